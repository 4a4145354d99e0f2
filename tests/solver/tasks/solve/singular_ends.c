/* Solutions from and up to singular ends, in random frames, against closed forms. */
#include "tests/solver/tasks/special_functions.h"
#include "tests/solver/tasks/trials.h"

enum { PLACES = 5 };

static phrase bessel(frame f, double order, double reach, const double *t)
{
    return phrase_of("`equation`: `t(x)^2*L^2*y'' + t(x)*L*y' + (t(x)^2 - %.17g^2)*y = 0`, %s, %s", order,
                     frame_members(f, 0, reach).text, frame_samples(f, t, PLACES).text);
}

Test(singular_ends, the_natural_solution_of_bessels_equation)
{
    unsigned short rng[3] = {2401, 0, 0};
    for (int trial = 0; trial < draw_count(24); trial++) {
        const frame f = random_frame(rng);
        const double order = trial % 3 ? uniform(rng, 0, trial % 3 == 1 ? 1 : 15) : floor(uniform(rng, 0, 4));
        double reach = order + uniform(rng, 2, 60);
        if (fabsl(bessel_j(order, reach)) < 0.03) /* beside a zero the value at the end decides little */
            reach += 1.5;
        const double t[PLACES] = {0, 1e-7, uniform(rng, 0, 1), uniform(rng, 1, reach), reach};
        long double complex expected[PLACES];
        for (int k = 0; k < PLACES; k++)
            expected[k] = bessel_j(order, frame_sampled(f, t[k])) / bessel_j(order, frame_sampled(f, reach));
        attempt a = attempt_job("%s, `conditions`: [`y(%s) = 1`%s]", bessel(f, order, reach, t).text,
                                frame_place(f, reach).text, trial % 2 ? ", `bounded at a`" : "");
        attempt_expect(&a, "samples.y", expected, PLACES, 0);
        attempt_finish(&a, NULL);
    }
}

Test(singular_ends, bessel_functions_from_their_initial_values)
{
    unsigned short rng[3] = {2402, 0, 0};
    for (int trial = 0; trial < draw_count(16); trial++) {
        frame f = random_frame(rng);
        f.backward = false;
        const int order = trial % 2;
        const double reach = pow(10, uniform(rng, 0.1, 3));
        const double t[PLACES] = {0, 1e-9, uniform(rng, 0, 1), uniform(rng, 1, reach), reach};
        long double complex expected[PLACES];
        for (int k = 0; k < PLACES; k++)
            expected[k] = f.unit * jnl(order, frame_sampled(f, t[k]));
        attempt a = attempt_job("%s, `initial`: %s", bessel(f, order, reach, t).text,
                                order ? "[0, `U/(2*L)`]" : "[`U`, 0]");
        attempt_expect(&a, "samples.y", expected, PLACES, 0);
        attempt_finish(&a, NULL);
    }
}

/* F(p, q; c; t) for c > 1, where it is the only solution that is 1 at 0. The last sample is at 1. */
static attempt attempt_hypergeometric(frame f, double p, double q, double c, const double *t, int count)
{
    return attempt_job(
        "`equation`: `t(x)*(1 - t(x))*L^2*y'' + (%.17g - (%.17g + %.17g + 1)*t(x))*L*y' = %.17g*%.17g*y`, "
        "%s, %s, `conditions`: [`y(a) = 1`], `outputs`: [`samples.y`]",
        c, p, q, p, q, frame_members(f, 0, 1).text, frame_samples(f, t, count).text);
}

Test(singular_ends, the_hypergeometric_function_reaches_gausss_sum)
{
    unsigned short rng[3] = {2403, 0, 0};
    for (int trial = 0; trial < draw_count(24); trial++) {
        const frame f = random_frame(rng);
        /* A whole c - p - q brings a logarithm at 1. Sixty-fourths keep that difference exact. */
        const double p = round(uniform(rng, 40, 200)) / 64, q = round(uniform(rng, 10, 130)) / 64;
        const double c = p + q + (trial % 3 ? uniform(rng, 0.3, 3) : 1 + trial % 2);
        const double t[PLACES] = {0, 1e-8, uniform(rng, 0, 0.5), uniform(rng, 0.5, 0.95), 1};
        long double complex expected[PLACES];
        for (int k = 0; k < PLACES - 1; k++)
            expected[k] = hypergeometric(p, q, c, frame_sampled(f, t[k]));
        expected[PLACES - 1] = tgammal(c) * tgammal(c - p - q) / (tgammal(c - p) * tgammal(c - q));
        attempt a = attempt_hypergeometric(f, p, q, c, t, PLACES);
        attempt_expect(&a, "samples.y", expected, PLACES, 0);
        attempt_finish(&a, NULL);
    }
}

/* For c = p + q the function grows as a logarithm towards 1, and for a smaller c as a power. */
Test(singular_ends, a_sample_without_a_limit_is_null)
{
    unsigned short rng[3] = {2404, 0, 0};
    for (int trial = 0; trial < draw_count(16); trial++) {
        const frame f = random_frame(rng);
        const double p = round(uniform(rng, 100, 200)) / 64, q = round(uniform(rng, 100, 200)) / 64;
        const double c = p + q - (trial % 2 ? uniform(rng, 0.01, 2) : 0), t[] = {uniform(rng, 0.1, 0.9), 1};
        attempt a = attempt_hypergeometric(f, p, q, c, t, 2);
        attempt_expect(&a, "samples.y",
                       (long double complex[]){hypergeometric(p, q, c, frame_sampled(f, t[0])), NAN}, 2, 0);
        attempt_claim(&a, !a.reply || json_is_null(field(a.reply, "samples.y.re.1")), "null at the end");
        attempt_finish(&a, NULL);
    }
}

/* The Laplacian of exp(-t^2) in d dimensions is (4 t^2 - 2 d) exp(-t^2). */
Test(singular_ends, a_source_in_a_ball_adds_no_singular_solution)
{
    unsigned short rng[3] = {2405, 0, 0};
    for (int trial = 0; trial < draw_count(16); trial++) {
        const frame f = random_frame(rng);
        const double d = trial % 2 ? uniform(rng, 2, 6) : 2 + trial / 2 % 2, loss = uniform(rng, 0.1, 30);
        const double t[PLACES] = {0, 1e-5, uniform(rng, 0, 1), 1.5, 4};
        long double complex expected[PLACES];
        for (int k = 0; k < PLACES; k++)
            expected[k] = f.unit * expl(-powl(frame_sampled(f, t[k]), 2));
        attempt a = attempt_job(
            "`equation`: `L^2*y'' + (%.17g - 1)/t(x)*L*y' - %.17g*y = "
            "U*(4*t(x)^2 - 2*%.17g - %.17g)*exp(-t(x)^2)`, %s, %s, `conditions`: `bounded`",
            d, loss, d, loss, frame_members(f, 0, INFINITY).text, frame_samples(f, t, PLACES).text);
        attempt_expect(&a, "samples.y", expected, PLACES, 0);
        attempt_finish(&a, NULL);
    }
}

/* Order 4: under an even load, a clamped round plate sags as (R^2 - t^2)^2 / 64. */
Test(singular_ends, a_loaded_round_plate)
{
    unsigned short rng[3] = {2406, 0, 0};
    for (int trial = 0; trial < draw_count(16); trial++) {
        const frame f = random_frame(rng);
        const double radius = uniform(rng, 1, 5), t[PLACES] = {0, 1e-4, uniform(rng, 0, 1), 1, radius};
        const phrase rim = frame_place(f, radius);
        long double complex expected[PLACES];
        for (int k = 0; k < PLACES; k++)
            expected[k] =
                f.unit * powl(powl(frame_sampled(f, radius), 2) - powl(frame_sampled(f, t[k]), 2), 2) / 64;
        attempt a = attempt_job(
            "`equation`: `L^4*y'''' + 2*L^3*y'''/t(x) - L^2*y''/t(x)^2 + L*y'/t(x)^3 = U`, %s, %s, "
            "`conditions`: [`y(%s) = 0`, `y'(%s) = 0`]",
            frame_members(f, 0, radius).text, frame_samples(f, t, PLACES).text, rim.text, rim.text);
        attempt_expect(&a, "samples.y", expected, PLACES, 0);
        attempt_finish(&a, NULL);
    }
}

/* exp(u) solves y'' = (u'' + u'^2) y. Here u'' is |t|^p or log |t|, on both sides of 0. */
Test(singular_ends, an_integrable_singularity_inside_is_crossed)
{
    unsigned short rng[3] = {2490, 0, 0};
    for (int trial = 0; trial < draw_count(12); trial++) {
        const frame f = random_frame(rng);
        const double p = uniform(rng, -0.7, -0.1), t[PLACES] = {-1, uniform(rng, -1, 0), 0.01, 0.5, 1};
        const bool power = trial % 2;
        long double complex expected[PLACES];
        for (int k = 0; k < PLACES; k++) {
            const long double z = fabsl(frame_sampled(f, t[k]));
            expected[k] = expl(power ? (powl(z, p + 2.0L) - 1) / ((p + 1.0L) * (p + 2.0L))
                                     : z * z * (logl(z) / 2 - 0.75L) + 0.75L);
        }
        const phrase potential =
            power ? phrase_of("abs(t(x))^%.17g + abs(t(x))^(2*%.17g + 2)/(%.17g + 1)^2", p, p, p)
                  : phrase_of("log(abs(t(x))) + t(x)^2*(log(abs(t(x))) - 1)^2");
        attempt a =
            attempt_job("`equation`: `L^2*y'' = (%s)*y`, %s, %s, `conditions`: [`y(%s) = 1`, `y(%s) = 1`], "
                        "`outputs`: [`samples.y`]",
                        potential.text, frame_members(f, -1, 1).text, frame_samples(f, t, PLACES).text,
                        frame_place(f, -1).text, frame_place(f, 1).text);
        attempt_expect(&a, "samples.y", expected, PLACES, 0);
        attempt_finish_within(&a,
                              f.shift == 0 ? 1e-10 : 1e-3); /* a place off 0 is known only to its rounding */
    }
}
