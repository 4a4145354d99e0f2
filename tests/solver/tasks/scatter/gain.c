/* The outgoing root and the warning of gain, against Airy's formula for one film between two media. */
#include "tests/support/jobs.h"
#include "tests/support/random.h"

#include <criterion/criterion.h>
#include <stdio.h>

enum { SEED = 7310, TRIALS = 240 };

/* Well above the default tolerance of a solve, and far below what the wrong root changes. */
static const double CLOSE = 1e-9;

/* The indices are in the order in which the wave meets them. The vacuum wavenumber is 1. */
typedef struct {
    cplx n[3], s;
    double thickness;
    bool tm, from_right;
    enum { STACK, PANELS, PIECEWISE, FORMS } form;
} film;

static double signed_trace(unsigned short *rng, double sign)
{
    return sign * pow(10, uniform(rng, -11, -3));
}

/* Lossless outer media. Successive trials go through polarisations, sides and forms. */
static film random_film(unsigned short *rng, int trial)
{
    film f = {.tm = trial % 2, .from_right = trial / 2 % 2, .form = trial / 4 % FORMS};
    f.n[0] = uniform(rng, 1.4, 2.2);
    f.n[1] = uniform(rng, 1.2, 2.5);
    f.n[1] += I * uniform(rng, 0, 0.2);
    f.n[2] = uniform(rng, 1, 1.9);
    f.thickness = uniform(rng, 0.1, 2);
    f.s = f.n[0] * sin(uniform(rng, 0, 1.3));
    return f;
}

#define PARTS(z) creal(z), cimag(z)

static json_t *solve_film(const film *f)
{
    char profile[240];
    if (f->form == PIECEWISE)
        snprintf(profile, sizeof profile,
                 "`domain`: [0, `d`], `functions`: {`n`: `piecewise(x < 0, a, x < d, b, c)`}");
    else
        snprintf(profile, sizeof profile,
                 "`functions`: {`n`: {`before`: `a`, `after`: `c`, `layers`: [{`thickness`: `d`, `value`: "
                 "`b`}]}}%s",
                 f->form == PANELS ? ", `samples`: 2, `outputs`: [`reflection`, `transmission`, "
                                     "`samples.y`, `layer_absorptance`]"
                                   : "");
    return solved("{`task`: `scatter`, `equation`: `%s`, `incident`: `%s`, %s, `parameters`: {`d`: %.17g,"
                  " `a`: `%.17g%+.17gi`, `b`: `%.17g%+.17gi`, `c`: `%.17g%+.17gi`, `s`: `%.17g%+.17gi`}}",
                  f->tm ? "(y'/n(x)^2)' + (1 - s^2/n(x)^2)*y = 0" : "y'' + (n(x)^2 - s^2)*y = 0",
                  f->from_right ? "right" : "left", profile, f->thickness, PARTS(f->n[f->from_right ? 2 : 0]),
                  PARTS(f->n[1]), PARTS(f->n[f->from_right ? 0 : 2]), PARTS(f->s));
}

/* The root with its cut along the negative imaginary axis, which neither a travelling nor an evanescent wave
 * of a lossless medium comes near. */
static cplx continued_root(cplx square)
{
    return cexp(I * M_PI / 4) * csqrt(-I * square);
}

static void expect_airy(const film *f, const json_t *reply, int trial)
{
    cplx k[3], y[3]; /* y = p k, the admittance */
    for (int i = 0; i < 3; i++) {
        k[i] = continued_root(f->n[i] * f->n[i] - f->s * f->s);
        y[i] = f->tm ? k[i] / (f->n[i] * f->n[i]) : k[i];
    }
    const cplx first = (y[0] - y[1]) / (y[0] + y[1]), second = (y[1] - y[2]) / (y[1] + y[2]);
    const cplx phase = cexp(I * k[1] * f->thickness), echoes = 1 + first * second * phase * phase;
    const cplx r = (first + second * phase * phase) / echoes, t = (1 + first) * (1 + second) * phase / echoes;
    cr_expect_leq(cabs(entry(reply, "reflection", 0) - r), CLOSE, "seed %d, trial %d", SEED, trial);
    cr_expect_leq(cabs(entry(reply, "transmission", 0) - t), CLOSE, "seed %d, trial %d", SEED, trial);
    const double entering = creal(conj(1 + r) * y[0] * (1 - r)) / creal(y[0]);
    const double leaving = creal(conj(t) * y[2] * t) / creal(y[0]);
    if (f->form != PANELS) {
        cr_expect_leq(fabs(real_at(reply, "transmittance") - leaving), CLOSE, "trial %d", trial);
        return;
    }
    cr_expect_leq(cabs(entry(reply, "samples.y", f->from_right) - (1 + r)), CLOSE, "trial %d", trial);
    cr_expect_leq(cabs(entry(reply, "samples.y", !f->from_right) - t), CLOSE, "trial %d", trial);
    cr_expect_leq(cabs(entry(reply, "layer_absorptance", 0) - (entering - leaving)), CLOSE, "trial %d",
                  trial);
}

static void check_film(const film *f, int trial, bool amplifying, bool absorbing)
{
    json_t *reply = solve_film(f);
    expect_airy(f, reply, trial);
    cr_expect_eq(has_warning(reply, "amplifying_medium"), amplifying, "seed %d, trial %d", SEED, trial);
    cr_expect_eq(has_warning(reply, "absorbing_incident_medium"), absorbing, "seed %d, trial %d", SEED,
                 trial);
    json_decref(reply);
}

Test(gain, a_trace_of_either_sign_in_either_medium_continues_the_lossless_answer)
{
    unsigned short rng[3] = {SEED, 0, 0};
    for (int trial = 0; trial < TRIALS; trial++) {
        film f = random_film(rng, trial);
        const bool gain = erand48(rng) < 0.6, incident = erand48(rng) < 0.3;
        f.n[incident ? 0 : 2] += I * signed_trace(rng, gain ? -1 : 1) / 2;
        check_film(&f, trial, gain, incident && !gain);
    }
}

Test(gain, metals_and_strong_loss_or_gain_in_the_exit_medium)
{
    unsigned short rng[3] = {SEED, 1, 0};
    for (int trial = 0; trial < TRIALS; trial++) {
        film f = random_film(rng, trial);
        const bool gain = erand48(rng) < 0.3;
        f.n[2] = uniform(rng, 0.05, 3);
        f.n[2] += I * uniform(rng, 0, gain ? -4 : 4);
        check_film(&f, trial, gain, false);
    }
}

/* Rounding decides which of the two rules chooses the root, so they must agree. */
Test(gain, a_passive_medium_whose_k_squared_is_imaginary)
{
    unsigned short rng[3] = {SEED, 2, 0};
    for (int trial = 0; trial < TRIALS; trial++) {
        film f = random_film(rng, trial);
        f.s = trial % 5 ? f.s : 0;
        f.n[2] = csqrt(f.s * f.s + I * uniform(rng, 0.01, 10));
        check_film(&f, trial, false, false);
    }
}

Test(gain, a_complex_s_behind_an_absorbing_prism_is_told_from_gain)
{
    unsigned short rng[3] = {SEED, 3, 0};
    for (int trial = 0; trial < 2 * TRIALS; trial++) {
        film f = random_film(rng, trial);
        const cplx sine = f.s / f.n[0];
        const double loss = signed_trace(rng, 1) / 10;
        f.n[0] += I * loss;
        f.s = f.n[0] * sine;
        const bool gain = erand48(rng) < 0.4, plain_to_see = f.form != PIECEWISE || f.tm;
        if (gain)
            f.n[2] -= I * loss * (plain_to_see ? 0.5 : 2000);
        else if (erand48(rng) < 0.5)
            f.n[2] += I * loss * erand48(rng);
        check_film(&f, trial, gain, true);
    }
}

Test(gain, at_the_critical_angle_the_estimate_covers_both_roots)
{
    const cplx prism = CMPLX(1.5, 1e-8), s = prism / 1.5;
    const cplx near = csqrt(prism * prism - s * s), far = csqrt(1 - s * s);
    json_t *reply = solved("{`task`: `scatter`, `equation`: `y'' + (n(x)^2 - (n0/1.5)^2)*y = 0`,"
                           " `parameters`: {`n0`: `1.5 + 1e-8i`}, `outputs`: [`reflection`],"
                           " `functions`: {`n`: {`before`: `n0`, `after`: 1, `layers`: []}}}");
    const double estimate = real_at(reply, "error_estimate");
    for (int sign = -1; sign <= 1; sign += 2)
        cr_expect_leq(cabs(entry(reply, "reflection", 0) - (near - sign * far) / (near + sign * far)),
                      1.01 * estimate); /* the estimate is of first order in |k|, which is 1e-4 */
    cr_expect_leq(estimate, 10 * cabs(far));
    cr_expect_not(has_warning(reply, "amplifying_medium"));
    json_decref(reply);
}

/* With permittivity = permeability = m, the admittance is 1 whatever the sign of m. */
Test(gain, a_matched_negative_index_reflects_nothing_with_loss_or_gain)
{
    unsigned short rng[3] = {SEED, 4, 0};
    for (int trial = 0; trial < 40; trial++) {
        const bool gain = trial % 2;
        const double trace = signed_trace(rng, gain ? -1 : 1);
        json_t *reply = solved("{`task`: `scatter`, `equation`: `(y'/m(x))' + m(x)*y = 0`, `incident`: `%s`,"
                               " `functions`: {`m`: {`before`: 1, `after`: `%.17g%+.17gi`, `layers`: []}}}",
                               trial / 2 % 2 ? "right" : "left", uniform(rng, -3, -0.5), trace);
        cr_expect_leq(cabs(entry(reply, "reflection", 0)), 1e-14, "trial %d", trial);
        cr_expect_eq(has_warning(reply, "amplifying_medium"), gain, "trial %d", trial);
        json_decref(reply);
    }
}

Test(gain, a_lossy_negative_index_is_not_taken_for_a_negated_equation)
{
    json_t *refusal = refused("invalid_job", "{`task`: `scatter`, `equation`: `(y'/m(x))' + m(x)*y = 0`,"
                                             " `functions`: {`m`: {`before`: `-1 + 1e-6i`, `after`: -2,"
                                             " `layers`: []}}}");
    cr_expect_str_eq(text_at(refusal, "pointer"), "/incident");
    json_decref(refusal);
}

Test(gain, a_spline_that_dips_below_zero_is_named_and_pchip_cures_it)
{
    for (int trial = 0; trial < 2; trial++) {
        json_t *reply =
            solved("{`task`: `scatter`, `equation`: `y'' + n(x)^2*y = 0`, `functions`: {`glass`: {`x`: [1, 2,"
                   " 3, 4], `values`: [`1.5 + 1e-5i`, 1.5, 1.5, 1.5], `interpolation`: `%s`},"
                   " `n`: {`before`: 1, `after`: `glass(2.5)`, `layers`: []}}}",
                   trial ? "pchip" : "cubic");
        cr_expect_leq(fabs(real_at(reply, "reflectance") - 0.04), 1e-12); /* of second order in the dip */
        cr_expect_eq(has_warning(reply, "amplifying_medium"), !trial);
        json_decref(reply);
    }
}

Test(gain, rounding_is_neither_gain_nor_loss)
{
    for (int turns = -8; turns <= 8; turns++) {
        json_t *reply = solved(
            "{`task`: `scatter`, `equation`: `y'' + n(x)^2*y = 0`, `parameters`: {`one`:"
            " `exp(%d*2i*pi)`}, `functions`: {`n`: {`before`: `one`, `after`: `1.5*one`, `layers`: []}}}",
            turns);
        cr_expect_leq(fabs(real_at(reply, "reflectance") - 0.04), 1e-14);
        cr_expect_eq(json_array_size(field(reply, "warnings")), 0, "%d turns", turns);
        json_decref(reply);
    }
}

/* Such an `after` has no one value to compare with `before`. */
Test(gain, an_exit_medium_given_as_a_formula_in_x)
{
    for (int gain = 0; gain < 2; gain++) {
        json_t *reply =
            solved("{`task`: `scatter`, `equation`: `y'' + (n(x)^2 - (n0/2)^2)*y = 0`, `parameters`: {`n0`:"
                   " `1.5 + 1e-8i`}, `functions`: {`n`: {`before`: `n0`, `after`: `1 + x - %d*0.01i`,"
                   " `layers`: [{`thickness`: 1, `value`: 2}]}}}",
                   gain);
        cr_expect_eq(has_warning(reply, "amplifying_medium"), gain);
        json_decref(reply);
    }
}
