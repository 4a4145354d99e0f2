/* Scattering with infinite and singular ends, in random frames, against closed forms. A mirrored frame turns
 * the direction of incidence round. Waves are measured from x = 0, so a shift turns their phases. */
#include "tests/solver/tasks/special_functions.h"
#include "tests/solver/tasks/trials.h"

/* A wave in y'' + q(t) y = 0, for t from `low` to infinity. It arrives from t = -infinity if the domain
 * reaches there, and otherwise from +infinity. */
static attempt attempt_wave(frame f, phrase q, double low, const char *more)
{
    f.backward = f.length < 0; /* the task takes only ascending domains */
    return attempt_job("`task`: `scatter`, `equation`: `U*L^2*y'' + U*(%s)*y = 0`, %s, `incident`: `%s`%s",
                       q.text, frame_members(f, low, INFINITY).text,
                       (low == -INFINITY) == (f.length > 0) ? "left" : "right", more);
}

/* exp(ikt) is exp(ikx/L) over this. */
static long double complex turn(frame f, long double k)
{
    return cexpl(I * k * f.shift / f.length);
}

static void expect_shares(const attempt *a, long double reflectance, long double transmittance)
{
    attempt_expect_one(a, "reflectance", reflectance, 1);
    attempt_expect_one(a, "transmittance", transmittance, 1);
    attempt_expect_one(a, "absorptance", 0, 1);
}

static void expect_left_out(const attempt *a, const char *name)
{
    attempt_claim(a, !json_object_get(a->reply, name), phrase_of("no %s", name).text);
}

/* Nothing passes a wall or a centre. */
static void expect_only_reflection(attempt *a, long double complex reflection)
{
    attempt_expect_one(a, "reflection", reflection, 1);
    attempt_expect_one(a, "reflectance", 1, 1);
    attempt_expect_one(a, "absorptance", 0, 1);
    expect_left_out(a, "transmission");
    expect_left_out(a, "transmittance");
    attempt_finish(a, NULL);
}

Test(open_ends, a_sech_squared_barrier_or_well)
{
    unsigned short rng[3] = {2601, 0, 0};
    for (int trial = 0; trial < draw_count(32); trial++) {
        const frame f = random_frame(rng);
        const double k = pow(10, uniform(rng, -1.5, 1)), height = uniform(rng, -20, 40);
        const long double complex s = csqrtl(0.25L - height) - 0.5L, ik = I * k;
        const long double complex common =
            complex_gamma(-s - ik) * complex_gamma(1 + s - ik) / complex_gamma(-ik);
        const long double complex reflection =
            common * complex_gamma(ik) / (complex_gamma(-s) * complex_gamma(1 + s));
        const long double complex transmission = common / complex_gamma(1 - ik);
        attempt a = attempt_wave(f, phrase_of("%.17g^2 - %.17g*sech(t(x))^2", k, height), -INFINITY, "");
        attempt_expect_one(&a, "reflection", reflection * turn(f, 2 * k), 1);
        attempt_expect_one(&a, "transmission", transmission, 0);
        expect_shares(&a, powl(cabsl(reflection), 2), powl(cabsl(transmission), 2));
        attempt_finish(&a, NULL);
    }
}

/* Across the step the wave number goes from k to q. This is the amplitude of exp(ikt) before it, in the
 * hypergeometric solution that is exp(iqt) behind it. */
static long double complex before_step(long double k, long double q)
{
    return complex_gamma(1 - 2 * I * q) * complex_gamma(-2 * I * k) /
           (complex_gamma(-I * (k + q)) * complex_gamma(1 - I * (k + q)));
}

Test(open_ends, a_smooth_step)
{
    unsigned short rng[3] = {2602, 0, 0};
    for (int trial = 0; trial < draw_count(32); trial++) {
        const frame f = random_frame(rng);
        const double k = pow(10, uniform(rng, -1, 0.7)), q = pow(10, uniform(rng, -1, 0.7));
        const long double complex transmission = 1 / before_step(k, q),
                                  reflection = before_step(-k, q) * transmission;
        attempt a = attempt_wave(f, phrase_of("%.17g^2 + (%.17g^2 - %.17g^2)/(1 + exp(-t(x)))", k, q, k),
                                 -INFINITY, "");
        attempt_expect_one(&a, "reflection", reflection * turn(f, 2 * k), 1);
        attempt_expect_one(&a, "transmission", transmission * turn(f, k) / turn(f, q), 0);
        expect_shares(&a, powl(cabsl(reflection), 2), powl(cabsl(transmission), 2) * q / k);
        attempt_finish(&a, NULL);
    }
}

/* The regular wave goes as sin(kt - eta log(2kt) - l pi/2 + sigma), with sigma = arg Gamma(l + 1 + i eta). */
Test(open_ends, coulomb_phase_shifts)
{
    unsigned short rng[3] = {2603, 0, 0};
    for (int trial = 0; trial < draw_count(32); trial++) {
        const frame f = random_frame(rng);
        const double k = pow(10, uniform(rng, -1, 1)), eta = uniform(rng, -6, 6);
        const double l = trial % 2 ? uniform(rng, 0, 8) : floor(uniform(rng, 0, 4));
        const long double phase = cargl(complex_gamma(l + 1.0L + I * eta)) - l * M_PIl / 2;
        attempt a = attempt_wave(
            f, phrase_of("%.17g^2 - 2*%.17g*%.17g/t(x) - %.17g*(%.17g + 1)/t(x)^2", k, eta, k, l, l), 0, "");
        expect_only_reflection(&a, -cexpl(2 * I * phase) / turn(f, 2 * k));
    }
}

/* The outgoing wave is exp(iz) times the sum over m of (l + m)! / (m! (l - m)!) (i / 2z)^m, with z = kt. */
Test(open_ends, a_hard_sphere)
{
    unsigned short rng[3] = {2604, 0, 0};
    for (int trial = 0; trial < draw_count(32); trial++) {
        const frame f = random_frame(rng);
        const double k = pow(10, uniform(rng, -1.5, 1.3));
        const int l = trial % 6;
        const long double z = k * frame_sampled(f, 1);
        long double complex term = cexpl(I * z), outgoing = 0;
        for (int m = 0; m <= l; m++) {
            outgoing += term;
            term *= I / (2 * z) * (l + m + 1) * (l - m) / (m + 1);
        }
        attempt a = attempt_wave(f, phrase_of("%.17g^2 - %d/t(x)^2", k, l * (l + 1)), 1,
                                 phrase_of(", `conditions`: [`y(%s) = 0`]", frame_place(f, 1).text).text);
        expect_only_reflection(&a, -conjl(outgoing) / outgoing / turn(f, 2 * k));
    }
}

/* Under the attraction (w^2 + 1/4)/t^2 the centre is a horizon. The wave that falls in is sqrt(t) J(-iw, kt),
 * which far out goes as cos(kt + iw pi/2 - pi/4). */
Test(open_ends, a_centre_that_swallows_waves)
{
    unsigned short rng[3] = {2605, 0, 0};
    for (int trial = 0; trial < draw_count(24); trial++) {
        const frame f = random_frame(rng);
        const double k = pow(10, uniform(rng, -1, 1)), w = pow(10, uniform(rng, -1.5, 0.7));
        const long double size = expl(-M_PIl * w);
        attempt a = attempt_wave(f, phrase_of("%.17g^2 + (%.17g^2 + 1/4)/t(x)^2", k, w), 0, "");
        attempt_expect_one(&a, "reflection", -I * size / turn(f, 2 * k), 1);
        expect_shares(&a, size * size, 1 - size * size);
        expect_left_out(&a, "transmission");
        attempt_finish(&a, NULL);
    }
}

/* The Regge-Wheeler equation has no closed form, but it conserves flux, and the mass only sets the unit. */
static attempt attempt_black_hole(double mass, double frequency, int l)
{
    return attempt_job(
        "`task`: `scatter`, `variable`: `r`, `parameters`: {`M`: %.17g, `w`: %.17g}, "
        "`equation`: `(1 - 2*M/r)*((1 - 2*M/r)*y')' + (w^2 - (1 - 2*M/r)*(%d/r^2 - 6*M/r^3))*y = 0`, "
        "`domain`: [`2*M`, `inf`], `incident`: `right`",
        mass, frequency / mass, l * (l + 1));
}

Test(open_ends, what_a_black_hole_does_not_reflect_crosses_its_horizon)
{
    unsigned short rng[3] = {2606, 0, 0};
    for (int trial = 0; trial < draw_count(16); trial++) {
        const int l = 2 + trial % 3;
        const double frequency = l * uniform(rng, 0.1, 0.3);
        attempt unit = attempt_black_hole(1, frequency, l);
        attempt a = attempt_black_hole(pow(10, uniform(rng, -6, 13)), frequency, l);
        if (unit.reply) {
            const double reflectance = real_at(unit.reply, "reflectance");
            attempt_claim(&unit, reflectance > 0 && reflectance < 1, "a partial reflection");
            expect_shares(&a, reflectance, 1 - reflectance);
        }
        expect_left_out(&a, "transmission");
        attempt_finish(&unit, NULL);
        attempt_finish(&a, NULL);
    }
}

/* With x = tanh(s) the two are one barrier. The waves that arrive differ in their phase. */
Test(open_ends, a_wave_that_arrives_from_a_horizon_is_sampled_near_it)
{
    for (int side = 0; side < 2; side++) {
        const char *incident = side ? "right" : "left";
        json_t *line =
            solved("{`task`: `scatter`, `equation`: `y'' + 2*y = 3*sech(x)^2*y`, `domain`: [`-inf`, "
                   "`inf`], `samples`: [-3, 0, 3], `incident`: `%s`}",
                   incident);
        attempt a = attempt_job("`task`: `scatter`, `equation`: `((1 - x^2)*y')' + 2*y/(1 - x^2) = 3*y`, "
                                "`domain`: [-1, 1], `samples`: [`tanh(-3)`, 0, `tanh(3)`], `incident`: `%s`",
                                incident);
        const long double complex turn = entry(a.reply, "samples.y", 1) / entry(line, "samples.y", 1);
        long double complex expected[3];
        for (int k = 0; k < 3; k++)
            expected[k] = entry(line, "samples.y", k) * turn / cabsl(turn);
        attempt_expect(&a, "samples.y", expected, 3, 1);
        attempt_finish(&a, NULL);
        json_decref(line);
    }
}
