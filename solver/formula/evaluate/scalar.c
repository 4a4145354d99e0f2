/* A program at one place. */
#include "solver/formula/evaluate/program.h"

/* An argument counts as on a branch cut if its distance from it is below this share of its size. */
static const double ON_CUT = 1e-9;

bool registers_take(workspace *work, size_t count, registers *out)
{
    enum { SMALL_PARTS = 64 }; /* holds a value, its noise and a flag */
    enum { MANY = 10000 };     /* so many are touched now, since the first run could not be interrupted */
    char *room = (count < MANY ? workspace_take : workspace_take_zeros)(
        work, count, sizeof(nodal) + EXTRA_BYTES + SMALL_PARTS);
    if (!room)
        return false;
    out->work = work;
    out->vectors = (nodal *)room;
    out->extra = out->vectors + count;
    out->values = (cplx *)((char *)out->extra + count * EXTRA_BYTES);
    out->noise = (double *)(out->values + count);
    out->imaginary = (bool *)(out->noise + count);
    return true;
}

static double beside(double part, double guide)
{
    return signbit(guide + 0.0) == signbit(part + 0.0) ? part : copysign(DBL_TRUE_MIN, guide + 0.0);
}

static cplx on_side_of(operation op, cplx a, cplx guide)
{
    if (has_imaginary_cut(op))
        return fabs(creal(a)) < ON_CUT * norm1(a) ? CMPLX(beside(creal(a), creal(guide)), cimag(a)) : a;
    return fabs(cimag(a)) < ON_CUT * norm1(a) ? CMPLX(creal(a), beside(cimag(a), cimag(guide))) : a;
}

static inline void run(const setting *s, double along, bool with_noise, const cplx *guide, const registers *r)
{
    cplx *v = r->values;
    for (int i = 0; i < s->count; i++) {
        const instruction *in = &s->code[i];
        if (in->op < OP_VARIABLE) {
            v[i] = load(in, s->bindings, s->cells);
            r->noise[i] = with_noise ? load_noise(in, s->bindings, s->cells) : 0;
        } else if (in->op == OP_VARIABLE) {
            v[i] = setting_x(s, along);
            r->noise[i] = s->exact_place ? 0 : ROUNDING * (fabs(along) + (s->complex_path ? norm1(v[i]) : 0));
        } else {
            const bool guided = guide && has_cut(in->op);
            const bool root = guided && in->op <= OP_SQRT && norm1(v[in->a]) <= 4 * r->noise[in->a];
            const cplx a = root ? 0 : guided ? on_side_of(in->op, v[in->a], guide[in->a]) : v[in->a];
            v[i] = in->op == OP_ADD ? a + v[in->b] : elementary(in->op, a, v[in->b]);
            charge_values(r, in->op, a, v[in->b], 1);
            if (in->op == OP_DIVIDE && fpclassify(norm1(v[in->b])) == FP_SUBNORMAL &&
                s->code[in->b].flags & VARIES)
                v[i] =
                    NAN; /* the divisor has lost digits to underflow, so the caller must turn to wide_run */
            if (with_noise)
                r->noise[i] = (s->exact_place ? constant_noise : elementary_noise)(
                    in->op, a, v[in->b], v[i], root ? 0 : r->noise[in->a], r->noise[in->b]);
        }
    }
}

void scalar_run(const setting *s, double along, bool with_noise, const registers *r)
{
    run(s, along, with_noise, NULL, r);
}

void scalar_run_beside(const setting *s, double along, double inside, const registers *r)
{
    registers guide = *r;
    guide.values = r->extra;
    run(s, inside, false, NULL, &guide);
    run(s, along, true, guide.values, r);
}
