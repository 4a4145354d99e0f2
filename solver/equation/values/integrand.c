/* Inside the domain an integrand is a result of each piece's program. Beyond it the equation's own formulas
 * do not count, so the integrand is cut there by itself. */
#include "solver/equation/values/integrand.h"

#include "solver/equation/compiled.h"
#include "solver/equation/path/resolver.h"
#include "solver/formula/evaluate/hidden.h"
#include "solver/formula/evaluate/vector.h"

/* An imaginary part up to this many times the noise is rounding, as in exp(i x) exp(-i x). A safety factor.
 */
static const double NOISE_MARGIN = 4;

/* A pole is judged from two distances: NEAR_POLE widths, which is clear of the doubt about its place, and
 * POLE_REACH widths. Between them, distance times value keeps POLE_SHARE of its size for any power of the
 * distance below -0.97. Those between that and -1 have an integral, but a double cannot come near it. */
static const double NEAR_POLE = 16, POLE_SHARE = 0.8;

integrand_piece integrand_on(const equation *eq, const piece *p, size_t integrand)
{
    return (integrand_piece){.equation = eq, .piece = p, .root = integrand_root(eq->model, integrand)};
}

/* A piece beyond the domain, with all that it points to. */
typedef struct {
    integrand_piece integrand;
    piece piece;
    branch branch;
} outer_piece;

static bool start_resolver(workspace *work, const equation *eq, const piece *rest, resolution mode,
                           resolver *r)
{
    if (!resolver_start(work, eq, r))
        return false;
    r->mode = mode;
    r->direction = creal(rest->direction);
    r->at = rest->from;
    r->end = rest->to;
    return true;
}

/* Takes the next piece off `rest`. A table that has run out is invalid on a stretch, but at a point it gives
 * its last row. */
static bool cut_next(resolver *r, int_list root, piece *rest, outer_piece *out)
{
    workspace *work = r->work;
    r->at = rest->from;
    if (!resolve_roots(r, root, &out->branch)) {
        if (work->fault.code != FAULT_INVALID)
            return false;
        work->fault.code = FAULT_NONE;
        out->integrand.held = true;
        if (!start_resolver(work, out->integrand.equation, rest, RESOLVE_POINT, r) ||
            !resolve_roots(r, root, &out->branch))
            return false;
    }
    out->piece = *rest;
    if (!out->integrand.held && r->until < rest->to - place_margin(rest->to))
        out->piece.to = r->until;
    out->piece.branch = &out->branch;
    out->integrand.piece = &out->piece;
    rest->from = out->piece.to;
    return workspace_spend(work, 0.2);
}

const integrand_piece *integrand_beyond(workspace *work, const equation *eq, size_t integrand, int side,
                                        double length)
{
    /* The branches outside may be longer than any inside, so they get registers of their own. */
    equation *own = equation_copy(work, eq);
    const double start = side ? eq->to : -eq->from;
    piece rest = {.from = start, .to = start + length, .direction = (side ? 1 : -1) * eq->pieces->direction};
    resolver r;
    if (!own || !start_resolver(work, eq, &rest, RESOLVE_STRETCH, &r))
        return NULL;
    int root = eq->model->roots[1].items[integrand_root(eq->model, integrand)], longest = 0;
    const integrand_piece *first = NULL, **link = &first;
    for (size_t count = 0; count == 0 || rest.from < rest.to; count++) {
        if (count > eq->problem->limits.layers) {
            fault_set(&work->fault, FAULT_LIMIT, &integrand_formula(eq->problem, integrand)->where,
                      "This formula switches more than %zu times outside the domain, before the "
                      "eigenfunctions have decayed. Multiply it by a window, such as (abs(x) < 10).",
                      eq->problem->limits.layers);
            return NULL;
        }
        outer_piece *next = workspace_take_zeros(work, 1, sizeof *next);
        if (!next)
            return NULL;
        next->integrand.equation = own;
        if (!cut_next(&r, (int_list){.items = &root, .count = 1}, &rest, next))
            return NULL;
        longest = r.longest > longest ? r.longest : longest;
        *link = &next->integrand;
        link = &next->integrand.next;
    }
    return registers_take(work, (size_t)longest, &own->state->registers) ? first : NULL;
}

/* The integrand is the last register of this setting. */
static setting setting_for(const integrand_piece *f)
{
    return setting_of(f->equation, f->piece, f->piece->branch->program->results[f->root] + 1);
}

bool integrand_vanishes(const integrand_piece *f)
{
    const program *code = f->piece->branch->program;
    return code->code[code->results[f->root]].node == ZERO;
}

cplx integrand_x(const integrand_piece *f, double along)
{
    const setting s = setting_for(f);
    return setting_x(&s, along);
}

/* Without overflow on the way, as there is in exp(x) / cosh(x). */
static estimate value_at(const integrand_piece *f, const setting *s, double along)
{
    const registers *r = &f->equation->state->registers;
    const int last = s->count - 1;
    f->equation->state->work->credit -= 0.05 * s->count;
    scalar_run(s, along, true, r);
    return is_finite(r->values[last]) ? (estimate){r->values[last], 0} : wide_estimate(s, along, last, r);
}

/* After vector_run. hidden_run does not report a pole that the nodes straddle, since a coefficient has none.
 */
static bool divisor_changes_sign(const setting *s, simd_level simd, const registers *r)
{
    for (const instruction *in = s->code; in < s->code + s->count; in++) {
        const bool power = in->op == OP_POWER && r->vectors[in->b].re[0] < 0;
        if (!(in->flags & VARIES) || (in->op != OP_DIVIDE && !power))
            continue;
        const box seen = SIMD_PICK(simd, vector_range)(r, power ? in->a : in->b).range;
        if (box_is_real(seen) && seen.re.low < 0 && seen.re.high > 0)
            return true;
    }
    return false;
}

void integrand_sample(const integrand_piece *f, double from, double to, integrand_nodes *out)
{
    workspace *work = f->equation->state->work;
    const registers *r = &f->equation->state->registers;
    const setting s = setting_for(f);
    const int last = s.count - 1;
    alignas(64) double along[NODES];
    for (int i = 0; i < NODES; i++)
        along[i] = f->held ? f->piece->from : from + (to - from) / 2 * (1 + work->tables->node[i]);
    work->credit -= 0.08 * s.count;
    SIMD_PICK(work->simd, vector_run)(&s, along, NULL, r);
    SIMD_PICK(work->simd, vector_noise)(&s, along, NULL, r);
    memcpy(out->noise, (const double *)r->extra + (size_t)last * NODES, sizeof out->noise);
    for (int i = 0; i < NODES; i++)
        out->values[i] = CMPLX(r->vectors[last].re[i], r->imaginary[last] ? r->vectors[last].im[i] : 0);

    /* A singular point on an end hides nothing: the nodes crowd towards it and show what it does. */
    const bool varies = !f->held && s.code[last].flags & VARIES;
    const double *hidden = varies ? hidden_run(&s, from, to, (double[]){from, to}, work->simd, r) : NULL;
    out->hidden = !hidden ? 0 : divisor_changes_sign(&s, work->simd, r) ? INFINITY : hidden[last];

    out->undefined = 0;
    out->real = true;
    for (int i = 0; i < NODES; i++) {
        const estimate found =
            is_finite(out->values[i]) ? (estimate){out->values[i], 0} : value_at(f, &s, along[i]);
        const cplx z = found.value;
        out->undefined += !is_finite(z);
        out->values[i] = is_finite(z) ? z : 0;
        out->noise[i] = is_finite(z) ? larger(found.error, usable_noise(out->noise[i], z)) : 0;
        out->real &= fabs(cimag(out->values[i])) <= NOISE_MARGIN * out->noise[i];
    }
    for (int i = 0; i < NODES && out->real; i++)
        out->values[i] = creal(out->values[i]);
}

bool integrand_has_pole(const integrand_piece *f, double along, double width)
{
    const setting s = setting_for(f);
    for (int sense = -1; sense <= 1 && !f->held; sense += 2) {
        const double near = along + sense * NEAR_POLE * width, far = along + sense * POLE_REACH * width;
        if (far > f->piece->from && far < f->piece->to &&
            NEAR_POLE * norm1(value_at(f, &s, near).value) >
                POLE_SHARE * POLE_REACH * norm1(value_at(f, &s, far).value))
            return true;
    }
    return false;
}
