/* Random problems built round a known solution. Whatever their conditioning, the true error must lie within
 * ten times the estimate; and most of them must come out well, or that would be easy. */
#include "tests/support/jobs.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>

enum { TRIALS = 30, SAMPLES = 7 };

typedef long double complex exact_cplx;

typedef struct {
    unsigned short rng[3];
    int order;
    cplx rate;    /* the smooth part of the solution is exp(rate x) */
    double width; /* its layer is exp(-(x + x^2 / 2) / width); 0 for none */
    char *text;
    size_t size;
    FILE *job;
} trial;

static double uniform(trial *t, double low, double high)
{
    return low + (high - low) * erand48(t->rng);
}

/* Derivative d of the solution. The layer's follow from width y' = -(1 + x) y by Leibniz's rule. */
static exact_cplx solution(const trial *t, int d, long double x)
{
    exact_cplx smooth = cexpl(t->rate * x);
    long double thin = t->width > 0 ? expl(-(x + x * x / 2) / t->width) : 0, previous = 0;
    for (int m = 0; m < d; m++) {
        const long double next = t->width > 0 ? -((1 + x) * thin + m * previous) / t->width : 0;
        previous = thin;
        thin = next;
        smooth *= t->rate;
    }
    return smooth + thin;
}

static void begin_job(trial *t, bool real)
{
    const double re = uniform(t, -2, 2), im = real ? 0 : uniform(t, -3, 3);
    t->rate = CMPLX(re, im);
    t->job = open_memstream(&t->text, &t->size);
    cr_assert_not_null(t->job);
    (void)fprintf(t->job, "{`parameters`: {`c`: {`re`: %.17g, `im`: %.17g}, `s`: %.17g}, `equation`: `0", re,
                  im, t->width);
}

static void write_coefficient(trial *t, double scale)
{
    const double mean = uniform(t, -2, 2), swing = uniform(t, -1, 1), pace = uniform(t, 0, 4);
    (void)fprintf(t->job, " + %.3g*(%.3f + %.3f*sin(%.3f*x))*", scale, mean, swing, pace);
}

static void write_primes(trial *t, int count)
{
    (void)fprintf(t->job, "%.*s", count, "''''''");
}

/* A condition with one or two terms at random places. */
static void write_condition(trial *t)
{
    const int terms = uniform(t, 0, 1) < 0.3 ? 2 : 1;
    exact_cplx total = 0;
    (void)fprintf(t->job, "`0");
    for (int i = 0; i < terms; i++) {
        const double x = uniform(t, 0.02, 1), weight = uniform(t, 0.5, 2);
        const int d = t->order > 1 && uniform(t, 0, 1) < 0.3 ? 1 : 0;
        total += weight * solution(t, d, x);
        (void)fprintf(t->job, " + %.17g*y%s(%.17g)", weight, d ? "'" : "", x);
    }
    (void)fprintf(t->job, " = %.17g + (%.17g)*i`", (double)creall(total), (double)cimagl(total));
}

/* Returns the error estimate. */
static double finish_job(trial *t)
{
    const double thin = t->width > 0 ? smaller(t->width, 0.1) : 0.05;
    const double places[SAMPLES] = {0, thin / 2, 3 * thin, 0.37, uniform(t, 0, 1), 0.9, 1};
    cplx expected[SAMPLES];
    (void)fprintf(t->job, "`, `domain`: [0, 1], `outputs`: [`samples.y`], `conditions`: [");
    for (int i = 0; i < t->order; i++) {
        (void)fputs(i > 0 ? ", " : "", t->job);
        if (i == 0 && t->width > 0)
            (void)fputs("`y(0) = 2`", t->job);
        else
            write_condition(t);
    }
    for (int i = 0; i < SAMPLES; i++) {
        (void)fprintf(t->job, "%s%.17g", i > 0 ? ", " : "], `samples`: [", places[i]);
        expected[i] = (cplx)solution(t, 0, places[i]);
    }
    (void)fputs("]}", t->job);
    cr_assert_eq(fclose(t->job), 0);

    json_t *reply = solved("%s", t->text);
    const double error = distance_from(reply, "samples.y", expected, SAMPLES);
    const double estimate = real_at(reply, "error_estimate");
    cr_expect_leq(error, 10 * estimate, "error %g, estimate %g: %s", error, estimate, t->text);
    cr_expect_leq(real_at(reply, "stats.panels"), 200, "%s", t->text);
    json_decref(reply);
    free(t->text);
    return estimate;
}

/* The sum of b_m(x) (y^(m) - c^m exp(c x)) is 0, with roots of the size `pace`. */
Test(manufactured, smooth_solution_with_conditions_anywhere)
{
    for (int order = 1; order <= 6; order++) {
        trial t = {.rng = {4001, order, 0}, .order = order};
        int good = 0;
        for (int i = 0; i < TRIALS; i++) {
            const double pace = pow(10, uniform(&t, -1, 0.7));
            begin_job(&t, i % 2);
            for (int m = 0; m <= order; m++) {
                if (m < order)
                    write_coefficient(&t, pow(pace, order - m));
                (void)fputs(m < order ? "(y" : " + (y", t.job);
                write_primes(&t, m);
                (void)fprintf(t.job, " - c^%d*exp(c*x))", m);
            }
            good += finish_job(&t) < 1e-9;
        }
        cr_expect_geq(good, TRIALS * 2 / 3, "order %d", order);
    }
}

/* With u = s y' + (1 + x) y, which the layer makes 0, the sum of b_m(x) (u^(m) - its smooth part) is 0. */
Test(manufactured, boundary_layer_down_to_1e_10)
{
    for (int order = 1; order <= 6; order++) {
        trial t = {.rng = {4002, order, 0}, .order = order};
        int good = 0;
        for (int i = 0; i < TRIALS; i++) {
            t.width = pow(10, -1 - 9.0 * i / (TRIALS - 1));
            begin_job(&t, i % 2);
            for (int m = 0; m < order; m++) {
                if (m < order - 1)
                    write_coefficient(&t, 1);
                (void)fputs(m < order - 1 ? "((s*y' + (1 + x)*y)" : " + ((s*y' + (1 + x)*y)", t.job);
                write_primes(&t, m);
                (void)fprintf(t.job, " - c^%d*(s*c + 1 + x + %d/c)*exp(c*x))", m, m);
            }
            good += finish_job(&t) < 1e-9;
        }
        cr_expect_geq(good, TRIALS * 2 / 3, "order %d", order);
    }
}
