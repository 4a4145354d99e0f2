#include "solver/formula/evaluate/majorant.h"

#include "solver/formula/evaluate/hidden.h"

/* A register stays within `radius` of `centre`. The slope is infinite unless it is real. */
typedef struct {
    double centre, radius, slope;
} majorant;

static double size_of(majorant a)
{
    return fabs(a.centre) + a.radius;
}

/* The middle nodes of a panel are the furthest apart, by this share of its width. */
static const double WIDEST_GAP = M_PI / (2 * NODES);

double majorant_run(const setting *s, double from, double to, const registers *r)
{
    majorant *restrict m = r->extra;
    double *restrict noise = r->noise, fastest = 0; /* of the arguments of sines */
    for (int i = 0, count = s->count; i < count; i++) {
        const instruction *in = &s->code[i];
        if (in->op < OP_VARIABLE) {
            const cplx z = load(in, s->bindings, s->cells);
            m[i] = (majorant){creal(z), fabs(cimag(z)), cimag(z) == 0 ? 0 : INFINITY};
            noise[i] = load_noise(in, s->bindings, s->cells);
            continue;
        }
        if (in->op == OP_VARIABLE) {
            m[i] = (majorant){creal(s->direction) * (from / 2 + to / 2), (to - from) / 2, 1};
            noise[i] = 0;
            continue;
        }
        const majorant a = m[in->a], b = m[in->b];
        const double noise_a = noise[in->a], noise_b = noise[in->b], size_a = size_of(a), size_b = size_of(b);
        double carried = noise_a;
        if (in->op == OP_MULTIPLY) {
            m[i] = (majorant){a.centre * b.centre, a.radius * size_b + fabs(a.centre) * b.radius,
                              a.slope * size_b + size_a * b.slope};
            carried = noise_a * (size_b + noise_b) + noise_b * size_a;
        } else if (in->op == OP_ADD || in->op == OP_SUBTRACT) {
            m[i] = (majorant){in->op == OP_ADD ? a.centre + b.centre : a.centre - b.centre,
                              a.radius + b.radius, a.slope + b.slope};
            carried += noise_b;
        } else if (in->op == OP_NEGATE) {
            m[i] = (majorant){-a.centre, a.radius, a.slope};
            noise[i] = noise_a;
            continue;
        } else if (in->op == OP_DIVIDE && s->code[in->b].op < OP_VARIABLE && b.slope == 0) {
            m[i] = (majorant){a.centre / b.centre, a.radius / size_b, a.slope / size_b};
            carried = (noise_a + noise_b * size_of(m[i])) / size_b;
        } else if ((in->op == OP_SIN || in->op == OP_COS) && a.slope < INFINITY) {
            m[i] = (majorant){0, 1, a.slope};
            carried += ROUNDING;
            fastest = larger(fastest, a.slope);
        } else {
            m[i] = (majorant){0, INFINITY, INFINITY};
            fastest = can_hide(s->code, i) ? INFINITY : fastest;
        }
        noise[i] = carried + ROUNDING * size_of(m[i]);
    }
    return ALIASED_STEP / (WIDEST_GAP * fastest);
}
