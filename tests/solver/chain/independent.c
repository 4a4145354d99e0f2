/* Seeded random equations that have no closed form, against a solver that shares nothing with ours. */
#include "tests/solver/chain/manufactured.h"
#include "tests/support/extrapolation.h"
#include "tests/support/jobs.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>

enum { SAMPLES = 5, SHAPES = 5 };

/* level + height * shape(steepness * (x - centre)) */
typedef struct {
    wide level, height;
    double steepness, centre;
    int shape;
} coefficient;

typedef struct {
    int order;
    coefficient a[HIGHEST_ORDER + 1]; /* the last is the forcing */
} random_equation;

static const char *const SHAPE_NAMES[SHAPES] = {"cos", "tanh", "atan", "sech", ""};

static long double shape_at(int shape, long double u)
{
    switch (shape) {
    case 0:
        return cosl(u);
    case 1:
        return tanhl(u);
    case 2:
        return atanl(u);
    case 3:
        return 1 / coshl(u);
    default:
        return u;
    }
}

static wide top_derivative(const void *context, long double x, const wide *state)
{
    const random_equation *e = context;
    wide sum = 0;
    for (int m = 0; m <= e->order; m++) {
        const coefficient *a = &e->a[m];
        const wide here =
            a->level + (a->height == 0 ? 0 : a->height * shape_at(a->shape, a->steepness * (x - a->centre)));
        sum += m < e->order ? -here * state[m] : here;
    }
    return sum;
}

static wide random_size(unsigned short *rng, double scale, bool real)
{
    const double re = uniform(rng, -1, 1), im = real ? 0 : uniform(rng, -1, 1);
    return CMPLX(scale * re, scale * im);
}

/* Roots are about `frequency` in size. Coefficients may change sign, so turning points are common. */
static random_equation draw_equation(unsigned short *rng, int order, double frequency)
{
    random_equation e = {.order = order};
    const bool real = erand48(rng) < 0.6;
    for (int m = 0; m <= order; m++) {
        if (m > 0 && erand48(rng) < 0.5)
            continue;
        const double scale = pow(frequency, m < order ? order - m : order);
        coefficient *a = &e.a[m];
        a->level = random_size(rng, scale, real);
        a->height = random_size(rng, scale / 2, real);
        a->shape = (int)(SHAPES * erand48(rng));
        a->steepness = uniform(rng, 0.2, a->shape < SHAPES - 1 ? 4 : 1);
        a->centre = uniform(rng, -1, 1);
    }
    return e;
}

static void write_equation(const random_equation *e, char *text)
{
    text += sprintf(text, "diff(y, %d)", e->order);
    for (int m = 0; m <= e->order; m++) {
        const coefficient *a = &e->a[m];
        if (a->level == 0 && a->height == 0)
            continue;
        text += sprintf(text, " %c (%.17Lg%+.17Lgi + (%.17Lg%+.17Lgi)*%s(%.17g*(x%+.17g)))",
                        m < e->order ? '+' : '=', creall(a->level), cimagl(a->level), creall(a->height),
                        cimagl(a->height), SHAPE_NAMES[a->shape], a->steepness, -a->centre);
        if (m < e->order)
            text += m ? sprintf(text, "*diff(y, %d)", m) : sprintf(text, "*y");
    }
}

Test(independent, random_equations_with_forcing_and_turning_points)
{
    unsigned short rng[3] = {1965, 0, 0};
    for (int number = 0; number < trial_count(90); number++) {
        const int order = 1 + number % 6;
        const double frequency = round(pow(150, erand48(rng))), tolerance = number % 5 ? 1e-12 : 1e-7;
        const random_equation e = draw_equation(rng, order, frequency);
        const double from = uniform(rng, -1, 0), to = uniform(rng, 0, 1);
        wide state[HIGHEST_ORDER];
        for (int j = 0; j < order; j++)
            state[j] = uniform(rng, -1, 1) * pow(frequency, j);
        char equation[2048], initial[1024];
        write_equation(&e, equation);
        write_values(state, order, initial);
        json_t *reply =
            solved("{`equation`:`%s`,`domain`:[%.17g,%.17g],`initial`:%s,`samples`:%d,`tolerance`:%g,"
                   "`outputs`:[`samples.y`]}",
                   equation, from, to, initial, SAMPLES, tolerance);

        const plain_equation plain = {order, top_derivative, &e};
        const double step = (to - from) / (SAMPLES - 1);
        cplx want[SAMPLES] = {(cplx)state[0]};
        for (int i = 1; i < SAMPLES; i++) {
            extrapolate(&plain, from + (i - 1) * step, from + i * step, 8 + (int)(4 * frequency * step),
                        state);
            want[i] = (cplx)state[0];
        }
        const double error = distance_from(reply, "samples.y", want, SAMPLES);
        const double estimate = real_at(reply, "error_estimate");
        cr_expect(error <= 10 * estimate && estimate <= 1000 * tolerance,
                  "trial %d: error %.1e, estimate %.1e, %s on [%g, %g]", number, error, estimate, equation,
                  from, to);
        json_decref(reply);
    }
}
