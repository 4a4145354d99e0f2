/* A program on a stretch of the path, in interval arithmetic. */
#include "solver/formula/evaluate/program.h"

/* Each register is enclosed twice, by its operands and by the mean value theorem. The second tames the
 * overestimate of x^2 - 2x + 1, in which x stands more than once. */
void range_run(const setting *s, double from, double to, const registers *r, box **values, box **slopes)
{
    box *v = *values = r->extra, *slope = *slopes = v + s->count;
    const double middle = from + (to - from) / 2;
    const box offset = {.re = {from - middle, to - middle}};
    scalar_run(s, middle, true, r);
    for (int i = 0; i < s->count; i++) {
        const instruction *in = &s->code[i];
        if (!(in->flags & VARIES)) {
            v[i] = box_at(r->values[i]);
            slope[i] = box_at(0);
        } else if (in->op == OP_VARIABLE) {
            v[i] = box_between(setting_x(s, from), setting_x(s, to));
            slope[i] = box_at(s->direction);
        } else {
            v[i] = box_apply(in->op, v[in->a], v[in->b], in->a == in->b);
            slope[i] = box_slope(in->op, v[in->a], v[in->b], v[i], slope[in->a], slope[in->b]);
            if (is_finite(r->values[i]) && isfinite(box_largest(v[i]) + box_largest(slope[i])))
                v[i] = box_clip(v[i],
                                box_apply(OP_ADD, box_at(r->values[i]),
                                          box_apply(OP_MULTIPLY, slope[i], offset, false), false),
                                r->noise[i]);
        }
    }
}
