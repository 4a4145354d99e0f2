#include "solver/paper/methods/gaps.h"

#include "solver/paper/singular/turning_points.h"

/* Shares that size an exact gap. Any size gives the exact answer; a wide gap leaves less of the path to the
 * kernel, and a narrow one leaves D ill conditioned at its ends. All are chosen by experiment. */
static const double FIRST_REACH = 1.0 / 32; /* of the room up to the next turning point */
static const double LEAST_REACH = 1e-12;    /* of the path, to start from */
static const double MOST_REACH = 1.0 / 8;   /* of the path: the gap grows no further */

enum { MOST_RESIZINGS = 64 }; /* each by a factor 2, so more than a double has bits */

static double least_distance(int n, const cplx *k)
{
    double least = INFINITY;
    for (int i = 1; i < n; i++)
        for (int j = 0; j < i; j++)
            least = smaller(least, norm1(k[i] - k[j]));
    return least;
}

/* How far an exact gap reaches from `edge`, to the left (side -1) or the right (1): a small share of the room
 * there, at most a radian of phase, yet far enough for D to be well conditioned at its end. */
static bool exact_reach(const route *r, double edge, int side, double room, double *reach)
{
    const equation *eq = r->eq;
    const double length = eq->to - eq->from;
    bool growing = false;
    *reach = larger(FIRST_REACH * room, LEAST_REACH * length);
    for (int pass = 0; pass < MOST_RESIZINGS; pass++) {
        const double along = edge + side * *reach;
        medium m;
        if (along <= eq->from || along >= eq->to)
            break;
        if (!workspace_spend(r->work, eq->order) || !medium_at(r, route_find(r, along)->piece, along, &m))
            return false;
        if (!m.modal && *reach < MOST_REACH * length) {
            growing = true;
            *reach *= 2;
        } else if (m.modal && !growing && least_distance(eq->order, m.k) * *reach > 1) {
            *reach /= 2;
        } else {
            break;
        }
    }
    return true;
}

static bool exact_gap(const route *r, const turning_point_list *list, size_t i, gap *out)
{
    const turning_point *m = &list->items[i];
    const double length = r->eq->to - r->eq->from;
    double before, after;
    if (!exact_reach(r, m->from, -1, i > 0 ? m->from - m[-1].to : length, &before) ||
        !exact_reach(r, m->to, 1, i + 1 < list->count ? m[1].from - m->to : length, &after))
        return false;
    *out = (gap){m->from - before, m->to + after};
    return true;
}

static bool finite_gap(const route *r, const turning_point *m, double width, gap *out)
{
    const double place = m->place;
    *out = m->stretch ? (gap){m->from - width, m->to + width} : (gap){place - width, place + width};
    if (out->from < m->from && out->to > m->to)
        return true;
    return route_refuse(
        r, place, FAULT_INVALID, "jump_width",
        "`jump_width` is too small: that close to the singularity at this x, rounding cannot tell "
        "the wavenumbers apart. Make it larger.");
}

static bool find_gap(const route *r, const turning_point_list *list, size_t i, gap *out)
{
    const equation *eq = r->eq;
    const problem *p = eq->problem;
    const turning_point *m = &list->items[i];
    if (m->from == eq->from && m->to == eq->to)
        return route_refuse(
            r, eq->from, FAULT_INVALID, "method",
            "The equation is entirely degenerate: wavenumbers coincide everywhere, so it has no "
            "kernel. Give a `substitute` such as exp(x^2/2), or use the method `auto`.");
    if (p->jump_width.given)
        return finite_gap(r, m, creal(equation_value(eq, &p->jump_width)), out);
    if (p->method == METHOD_KERNEL)
        return exact_gap(r, list, i, out);
    return route_refuse(
        r, m->place, FAULT_INVALID, "method",
        "The kernel cannot be integrated across the singularity at this x. Give a `jump_width`, "
        "or use the method `kernel` or `auto`.");
}

const gap *gaps_find(const route *r)
{
    turning_point_list list = {0};
    if (r->eq->to > r->eq->from && !turning_points_find(r, &list))
        return NULL;
    gap *gaps = workspace_take(r->work, list.count + 1, sizeof *gaps);
    if (!gaps)
        return NULL;
    size_t count = 0;
    for (size_t i = 0; i < list.count; i++) {
        gap next = {0};
        if (list.items[i].jump)
            continue; /* the jump matrix is exact */
        if (!find_gap(r, &list, i, &next))
            return NULL;
        while (count > 0 && gaps[count - 1].to >= next.from) {
            count--;
            next = (gap){smaller(gaps[count].from, next.from), larger(gaps[count].to, next.to)};
        }
        gaps[count++] = next;
    }
    gaps[count] = (gap){INFINITY, INFINITY};
    return gaps;
}

static bool exact_state_matrix(const route *r, double from, double to, scaled *matrix, scaled *determinant)
{
    const int n = r->eq->order;
    const chain_options options = {
        .tolerance = r->eq->problem->tolerance, .homogeneous = true, .partial = true, .from = from, .to = to};
    const chain *c = chain_build(r->work, r->eq, &options);
    amplitude start[MAX_ENTRIES], end[MAX_ENTRIES] = {0};
    march columns[MAX_ORDER];
    for (int j = 0; j < n; j++) {
        for (int i = 0; i < n; i++)
            start[i + n * j] = (amplitude){.mantissa = i == j};
        columns[j] = (march){.start = start + n * j, .end = end + n * j};
    }
    if (!c || !chain_march(r->work, c, columns, n))
        return false;
    for (int e = 0; e < n * n; e++)
        matrix[e] = scaled_make(end[e].mantissa, end[e].exponent);
    scaled closed_form;
    chain_wronskian(c, determinant, &closed_form);
    return true;
}

static bool cross_by_chain(route *r, product *t, const segment *s, double from, double to)
{
    frame before, after;
    scaled matrix[MAX_ENTRIES], determinant;
    if (to <= from)
        return true;
    if (!route_substitution(r, s, from, &before) || !route_substitution(r, s, to, &after) ||
        !exact_state_matrix(r, from, to, matrix, &determinant))
        return false;
    product_by_frame(t, &before, false);
    product_apply(t, matrix, determinant);
    product_by_frame(t, &after, true);
    return true;
}

bool gap_cross(report *p, product *t, const segment *s, double from, double to)
{
    route *r = p->route;
    const bool exact = !r->eq->problem->jump_width.given;
    if (exact && segment_is_uniform(r, s)) {
        medium m;
        return medium_at(r, s->piece, from, &m) &&
               report_through(p, t, &m, from, to, segment_step(s, from, to));
    }
    product_to_state(t);
    while (report_next(p) < to) {
        const double along = report_next(p);
        if ((exact && !cross_by_chain(r, t, s, from, along)) || !report_sample(p, t))
            return false;
        from = along;
    }
    return !exact || cross_by_chain(r, t, s, from, to);
}
