#include "solver/paper/path/route.h"

#include "solver/paper/path/interpolant.h"
#include "solver/paper/path/mesh.h"

/* The quadrature of -a_{n-1} resolves it to this share, a few roundings: the normal form's w is the
 * exponential of the integral, so an absolute error there is a relative one in every output. */
static const double QUADRATURE_TOLERANCE = 4 * DBL_EPSILON;

/* A panel's integral counts as at least this large, so that a coefficient near 0 need not be resolved to its
 * own rounding. It is well below 1 because the errors of the panels add up. */
static const double LEAST_INTEGRAL = 0.01;

enum { QUADRATURE_ULPS = 64 }; /* the narrowest panel, in roundings of its place: two a node */

/* Between two segments, a smaller relative change in w or its derivatives is taken for rounding. They come
 * without error estimates, so this allows some hundreds of roundings. */
static const double SAME_SUBSTITUTION = 1e-13;

/* A coefficient jumps if it changes by more than this many times its errors. A safety factor. */
static const double JUMP_MARGIN = 4;

static size_t count_segments(const piece *pieces, size_t count)
{
    size_t total = 0;
    for (size_t i = 0; i < count; i++)
        if (pieces[i].repeat == 0) {
            total++;
        } else {
            total += pieces[i].repeat * count_segments(pieces + i + 1, pieces[i].span);
            i += pieces[i].span;
        }
    return total;
}

/* Writes pieces and starts; returns the place after the last. */
static segment *write_out(const piece *pieces, size_t count, double offset, segment *next)
{
    for (size_t i = 0; i < count; i++) {
        const piece *p = &pieces[i];
        if (p->repeat == 0) {
            *next++ = (segment){p, p->from + offset, 0};
            continue;
        }
        for (size_t turn = 0; turn < p->repeat; turn++)
            next = write_out(p + 1, p->span, offset + turn * p->length, next);
        i += p->span;
    }
    return next;
}

bool route_lay(workspace *work, const equation *eq, route *out)
{
    const size_t count = count_segments(eq->pieces, eq->piece_count);
    segment *segments = workspace_take(work, count, sizeof *segments);
    if (!segments)
        return false;
    write_out(eq->pieces, eq->piece_count, 0, segments);
    double end = eq->to;
    for (size_t i = count; i-- > 0; end = segments[i].from) {
        segments[i].to = end;
        segments[i].from = smaller(segments[i].from, end);
    }
    *out = (route){.work = work, .eq = eq, .segments = segments, .count = count, .reached = eq->from};
    return workspace_spend(work, 0.01 * count);
}

bool route_refuse(const route *r, double along, fault_code code, const char *field, const char *detail)
{
    fault_set(&r->work->fault, code, field ? FIELD(field) : NULL, "%s", detail);
    r->work->fault.has_x = true;
    r->work->fault.x = equation_x(r->eq, along);
    return false;
}

const segment *route_find(const route *r, double along)
{
    size_t low = 0, high = r->count;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        if (r->segments[middle].from <= along)
            low = middle;
        else
            high = middle;
    }
    return &r->segments[low];
}

bool segment_is_uniform(const route *r, const segment *s)
{
    return s->piece->constant && !r->eq->problem->substitute.given;
}

cplx segment_step(const segment *s, double from, double to)
{
    return s->piece->direction * (from == s->from && to == s->to ? s->piece->length : to - from);
}

typedef struct {
    route *route;
    const piece *piece;
} quadrature;

static int integrate_panel(void *context, double from, double to, bool last)
{
    const quadrature *q = context;
    route *r = q->route;
    const int highest = r->eq->order - 1;
    coefficient_panel panel;
    if (!mesh_sample(r->work, r->eq, q->piece, from, to, &panel))
        return PANEL_FAILED;
    interpolant damping;
    double noise = 0;
    for (int j = 0; j < NODES; j++) {
        damping.at[j] = -CMPLX(panel.a[highest].re[j], panel.a[highest].im[j]);
        noise = larger(noise, panel.noise[highest][j]);
    }
    const double allowed =
        noise + QUADRATURE_TOLERANCE * (interpolant_size(&damping) + LEAST_INTEGRAL / (to - from));
    if (!last && (panel.hiding || interpolant_tail(r->work->tables, &damping) > allowed))
        return PANEL_HALVE;
    r->integral +=
        (to - from) / 2 * q->piece->direction * interpolant_value(&damping, r->work->tables->weight);
    return PANEL_DONE;
}

bool route_integral(route *r, double along, cplx *out)
{
    if (along < r->reached) {
        r->reached = r->eq->from;
        r->integral = 0;
    }
    along = smaller(along, r->eq->to);
    while (r->eq->problem->normal_form && r->reached < along) {
        const segment *s = route_find(r, r->reached);
        const double end = smaller(s->to, along);
        const mesh m = {integrate_panel, &(quadrature){r, s->piece}, QUADRATURE_ULPS};
        if (!mesh_cover(r->work, r->eq, &m, r->reached, end))
            return false;
        r->reached = end;
    }
    *out = r->integral;
    return true;
}

bool route_substitution(route *r, const segment *s, double along, frame *out)
{
    characteristic c;
    cplx integral;
    if (!route_integral(r, along, &integral))
        return false;
    if (!characteristic_at(r->eq, s->piece, along, false, &c))
        return characteristic_refuse(r->work, r->eq, s->piece, along);
    frame_of_substitution(r->eq, &c, integral, out);
    return true;
}

static bool substitutions_differ(const equation *eq, const characteristic *before,
                                 const characteristic *after)
{
    bool differ = norm1(after->w - before->w) > SAME_SUBSTITUTION * norm1(after->w);
    double unit = 1;
    for (int d = 1; d < eq->order; d++) {
        unit /= eq->to - eq->from;
        differ |=
            norm1(after->ratio[d] - before->ratio[d]) > SAME_SUBSTITUTION * (norm1(after->ratio[d]) + unit);
    }
    return differ;
}

/* Turns the jump of y's state into that of h's. */
static void substitute_joint(const equation *eq, const characteristic *before, const characteristic *after,
                             cplx *matrix)
{
    const int n = eq->order;
    frame left, right;
    cplx product[MAX_ENTRIES];
    frame_of_substitution(eq, before, 0, &left);
    frame_of_substitution(eq, after, 0, &right);
    matrix_multiply(n, matrix, left.basis, product);
    matrix_multiply(n, right.inverse, product, matrix);
    for (int i = 0; i < n * n; i++)
        matrix[i] = times_power_of_two(matrix[i], left.exponent - right.exponent);
}

bool route_joint(const route *r, size_t index, joint *out)
{
    const equation *eq = r->eq;
    const int n = eq->order;
    const segment *left = &r->segments[index - 1], *right = left + 1;
    characteristic before, after;
    if (!characteristic_at(eq, left->piece, left->to, false, &before))
        return characteristic_refuse(r->work, eq, left->piece, left->to);
    if (!characteristic_at(eq, right->piece, right->from, false, &after))
        return characteristic_refuse(r->work, eq, right->piece, right->from);
    out->coefficients_jump = false;
    for (int m = 0; m < n; m++)
        out->coefficients_jump |=
            norm1(after.a[m] - before.a[m]) > JUMP_MARGIN * (before.a_error[m] + after.a_error[m]);
    cplx offset[MAX_ORDER];
    const junction kind = eq->may_jump
                              ? equation_junction(r->work, eq, left->piece, right->piece, out->matrix, offset)
                              : JUNCTION_SMOOTH;
    if (kind == JUNCTION_FAILED)
        return false;
    if (kind == JUNCTION_SMOOTH)
        matrix_identity(n, out->matrix);
    out->state_jumps = false;
    for (int i = 0; i < n * n; i++) /* a delta that only forces leaves the identity */
        out->state_jumps |= out->matrix[i] != (i % (n + 1) == 0);
    if (is_substituted(eq) && (out->state_jumps || substitutions_differ(eq, &before, &after))) {
        out->state_jumps = true;
        substitute_joint(eq, &before, &after, out->matrix);
    }
    return workspace_spend(r->work, n);
}
