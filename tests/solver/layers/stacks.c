/* Random stacks of layers: identities, and a reference in extended precision. Asking for the field takes a
 * job from the closed form to the panels, so each property is tried on both. */
#include "tests/support/jobs.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>

enum { TRIALS = 120, MOST_LAYERS = 45 };

typedef long double complex exact_cplx;

typedef struct {
    bool tm;
    double s, outside[2];
    int count, repeat;
    double thickness[MOST_LAYERS];
    cplx index[MOST_LAYERS];
} design;

typedef struct {
    bool from_right, by_panels;
    double padding; /* of the outer media, on both sides */
} variant;

static design random_design(int seed, bool lossy)
{
    unsigned short rng[3] = {5001, seed, 77 * seed};
    design d = {.tm = seed % 2, .repeat = seed % 3 ? 1 : 2 + seed % 40};
    d.count = 1 + (int)(erand48(rng) * (d.repeat > 1 ? 4 : MOST_LAYERS));
    for (int side = 0; side < 2; side++)
        d.outside[side] = 1.5 + erand48(rng);
    d.s = 1.45 * erand48(rng); /* some layers are evanescent */
    for (int i = 0; i < d.count; i++) {
        d.thickness[i] = pow(10, 3 * erand48(rng) - 2);
        d.index[i] = 1 + 2 * erand48(rng);
        if (lossy && erand48(rng) < 0.5)
            d.index[i] += I * pow(10, 0.6 - 5 * erand48(rng));
    }
    return d;
}

static json_t *solve_design(const design *d, variant v)
{
    char layers[MOST_LAYERS * 128];
    int used = 0;
    for (int i = 0; i < d->count; i++)
        used += snprintf(layers + used, sizeof layers - used,
                         "%s{`thickness`: %.17g, `value`: {`re`: %.17g, `im`: %.17g}}", i ? ", " : "",
                         d->thickness[i], creal(d->index[i]), cimag(d->index[i]));
    return solved(
        "{`task`: `scatter`, `equation`: `%s`, `parameters`: {`s`: %.17g, `a`: %.17g, `b`: %.17g, `pad`: %g},"
        " `incident`: `%s`, `functions`: {`n`: {`before`: `a`, `after`: `b`, `layers`: ["
        "{`thickness`: `pad`, `value`: `a`}, {`repeat`: %d, `layers`: [%s]}, {`thickness`: `pad`, `value`: "
        "`b`}]}},"
        " `outputs`: [`reflection`, `transmission`, `reflectance`, `transmittance`, `absorptance`,"
        " `log10_transmittance`%s]}",
        d->tm ? "(y'/n(x)^2)' + (1 - s^2/n(x)^2)*y = 0" : "y'' + (n(x)^2 - s^2)*y = 0", d->s, d->outside[0],
        d->outside[1], v.padding, v.from_right ? "right" : "left", d->repeat, layers,
        v.by_panels ? ", `layer_absorptance`" : "");
}

static exact_cplx wavenumber(const design *d, exact_cplx n)
{
    return csqrtl(n * n - (long double)d->s * d->s);
}

static exact_cplx admittance(const design *d, exact_cplx n)
{
    return wavenumber(d, n) / (d->tm ? n * n : 1);
}

/* Carries the transmitted wave back to the near side, and notes the flux in front of each layer. */
static void reference(const design *d, exact_cplx *r, exact_cplx *t, long double *flux)
{
    const exact_cplx near = admittance(d, d->outside[0]);
    const int total = d->count * d->repeat;
    exact_cplx y = 1, slope = I * admittance(d, d->outside[1]);
    flux[total] = cimagl(slope);
    for (int i = total - 1; i >= 0; i--) {
        const exact_cplx n = d->index[i % d->count], pk = admittance(d, n);
        const exact_cplx angle = wavenumber(d, n) * d->thickness[i % d->count];
        const exact_cplx before = y * ccosl(angle) - slope * csinl(angle) / pk;
        slope = slope * ccosl(angle) + y * csinl(angle) * pk;
        y = before;
        flux[i] = cimagl(conjl(y) * slope);
    }
    *t = 2 / (y + slope / (I * near));
    *r = y * *t - 1;
    for (int i = 0; i <= total; i++)
        flux[i] *= creall(*t * conjl(*t)) / creall(near);
}

Test(stacks, agree_with_extended_precision_within_the_estimate)
{
    for (int seed = 0; seed < TRIALS; seed++) {
        const design d = random_design(seed, seed % 4 > 0);
        exact_cplx r, t;
        long double flux[4 * MOST_LAYERS];
        reference(&d, &r, &t, flux);
        for (int by_panels = 0; by_panels < 2; by_panels++) {
            json_t *reply = solve_design(&d, (variant){.by_panels = by_panels});
            const scaled found = scaled_entry(reply, "transmission", 0);
            double error = (double)cabsl(found.mantissa * exp2l(found.exponent) / t - 1);
            error = larger(error, (double)cabsl(entry(reply, "reflection", 0) - r));
            for (int i = 0; by_panels && i < d.count * d.repeat; i++)
                error = larger(
                    error, cabs(entry(reply, "layer_absorptance", i + 1) - (double)(flux[i] - flux[i + 1])));
            const double estimate = real_at(reply, "error_estimate");
            cr_expect(error <= 10 * estimate && estimate < 1e-9, "seed %d, panels %d: error %g, estimate %g",
                      seed, by_panels, error, estimate);
            json_decref(reply);
        }
    }
}

Test(stacks, conserve_power_without_loss)
{
    for (int seed = 0; seed < TRIALS; seed++) {
        const design d = random_design(seed, false);
        json_t *reply = solve_design(&d, (variant){.from_right = seed / 2 % 2, .by_panels = seed / 4 % 2});
        cr_expect_leq(fabs(real_at(reply, "reflectance") + real_at(reply, "transmittance") - 1), 1e-11,
                      "seed %d", seed);
        json_decref(reply);
    }
}

Test(stacks, transmit_alike_from_both_sides)
{
    for (int seed = 0; seed < TRIALS; seed++) {
        const design d = random_design(seed, true);
        json_t *left = solve_design(&d, (variant){0});
        json_t *right = solve_design(&d, (variant){.from_right = true, .by_panels = true});
        cr_expect_float_eq(real_at(left, "log10_transmittance"), real_at(right, "log10_transmittance"), 1e-10,
                           "seed %d", seed);
        double absorbed = 0;
        for (size_t i = 0; i < entry_count(right, "layer_absorptance"); i++)
            absorbed += creal(entry(right, "layer_absorptance", i));
        cr_expect_float_eq(absorbed, real_at(right, "absorptance"), 1e-11, "seed %d", seed);
        json_decref(left);
        json_decref(right);
    }
}

Test(stacks, padding_with_the_outer_media_only_turns_the_phase)
{
    for (int seed = 0; seed < TRIALS; seed++) {
        const design d = random_design(seed, true);
        json_t *bare = solve_design(&d, (variant){0});
        json_t *padded = solve_design(&d, (variant){.padding = 2.5, .by_panels = seed / 2 % 2});
        const cplx turn = cexp(5 * I * (cplx)wavenumber(&d, d.outside[0]));
        cr_expect_leq(cabs(entry(padded, "reflection", 0) - turn * entry(bare, "reflection", 0)), 1e-11,
                      "seed %d", seed);
        cr_expect_float_eq(real_at(padded, "transmittance"), real_at(bare, "transmittance"), 1e-11, "seed %d",
                           seed);
        json_decref(bare);
        json_decref(padded);
    }
}

Test(graded, conserve_power_and_are_reciprocal_at_every_frequency)
{
    static const char form[] =
        "{`task`: `scatter`, `equation`: `(y'/n(x)^2)' + %.17g*(1 - 1.1/n(x)^2)*y = 0`,"
        " `functions`: {`n`: `1.5 + %.17g*sin(%.17g*x) + x/4`}, `domain`: [0, 2], `incident`: `%s`}";
    unsigned short rng[3] = {5002, 0, 0};
    for (int i = 0; i < 40; i++) {
        const double square = pow(10, 10 * erand48(rng)), swing = 0.9 * erand48(rng),
                     pace = 4 + erand48(rng) / 2;
        json_t *left = solved(form, square, swing, pace, "left"),
               *right = solved(form, square, swing, pace, "right");
        const double error = 10 * (real_at(left, "error_estimate") + real_at(right, "error_estimate"));
        const double decades = real_at(left, "log10_transmittance");
        cr_expect_leq(error, 1e-6, "trial %d", i);
        cr_expect_leq(fabs(real_at(left, "absorptance")) + fabs(real_at(right, "absorptance")), error,
                      "trial %d", i);
        cr_expect_float_eq(decades, real_at(right, "log10_transmittance"), error * larger(-decades, 1),
                           "trial %d", i);
        json_decref(left);
        json_decref(right);
    }
}
