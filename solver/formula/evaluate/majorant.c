#include "solver/formula/evaluate/majorant.h"

#include "solver/formula/evaluate/hidden.h"

typedef struct {
    double size, slope; /* the slope is infinite unless the register is real */
} majorant;

/* The middle nodes of a panel are the furthest apart, by this share of its width. */
static const double WIDEST_GAP = M_PI / (2 * NODES);

double majorant_run(const setting *s, double from, double to, const registers *r)
{
    majorant *m = r->extra;
    double *noise = r->noise, fastest = 0; /* of the arguments of sines */
    for (int i = 0; i < s->count; i++) {
        const instruction *in = &s->code[i];
        if (in->op < OP_VARIABLE) {
            const cplx z = load(in, s->bindings, s->cells);
            m[i] = (majorant){norm1(z), cimag(z) == 0 ? 0 : INFINITY};
            noise[i] = load_noise(in, s->bindings, s->cells);
            continue;
        }
        if (in->op == OP_VARIABLE) {
            m[i] = (majorant){larger(fabs(from), fabs(to)), 1};
            noise[i] = 0;
            continue;
        }
        const majorant a = m[in->a], b = m[in->b];
        const double noise_a = noise[in->a], noise_b = noise[in->b];
        double carried = noise_a;
        if (in->op == OP_MULTIPLY) {
            m[i] = (majorant){a.size * b.size, a.slope * b.size + a.size * b.slope};
            carried = noise_a * (b.size + noise_b) + noise_b * a.size;
        } else if (in->op == OP_ADD || in->op == OP_SUBTRACT) {
            m[i] = (majorant){a.size + b.size, a.slope + b.slope};
            carried += noise_b;
        } else if (in->op == OP_NEGATE) {
            m[i] = a;
            noise[i] = noise_a;
            continue;
        } else if (in->op == OP_DIVIDE && s->code[in->b].op < OP_VARIABLE && b.slope == 0) {
            m[i] = (majorant){a.size / b.size, a.slope / b.size};
            carried = (noise_a + noise_b * m[i].size) / b.size;
        } else if ((in->op == OP_SIN || in->op == OP_COS) && a.slope < INFINITY) {
            m[i] = (majorant){1, a.slope};
            carried += ROUNDING;
            fastest = larger(fastest, a.slope);
        } else {
            m[i] = (majorant){INFINITY, INFINITY};
            fastest = can_hide(s->code, i) ? INFINITY : fastest;
        }
        noise[i] = carried + ROUNDING * m[i].size;
    }
    return ALIASED_STEP / (WIDEST_GAP * fastest);
}
