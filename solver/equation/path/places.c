/* The domain, and finding places on it. */
#include "solver/equation/path/path.h"

static bool lay_polygon(workspace *work, equation *eq, vertex *vertices, size_t count)
{
    size_t kept = 1;
    vertices[0].along = 0;
    for (size_t i = 1; i < count; i++) {
        const double along = vertices[kept - 1].along + cabs(vertices[i].x - vertices[kept - 1].x);
        if (along > vertices[kept - 1].along || (i + 1 == count && kept == 1))
            vertices[kept++] = (vertex){vertices[i].x, along};
    }
    eq->state->vertex_count = kept;
    return workspace_spend(work, 0.02 * count);
}

/* An infinite end is replaced by a place so far out that nothing in any units lies beyond it: FAR_OUT, or
 * FAR_BEYOND times the other end. */
static const double FAR_OUT = 1e60, FAR_BEYOND = 1e20, FURTHEST = 1e300;

static bool stand_in_for_infinity(workspace *work, equation *eq, vertex *vertices, size_t count)
{
    double far = FAR_OUT;
    int infinite = 0;
    for (size_t i = 0; i < count; i++) {
        infinite += !is_finite(vertices[i].x);
        far = is_finite(vertices[i].x) ? larger(far, smaller(FAR_BEYOND * norm1(vertices[i].x), FURTHEST))
                                       : far;
    }
    eq->ends[0].nature = eq->ends[1].nature = ORDINARY_END;
    if (infinite == 0)
        return true;
    if (eq->complex_path || vertices[0].x == vertices[1].x || !takes_open_ends(eq->problem))
        return fault_set(&work->fault, FAULT_INVALID, FIELD("domain"), "%s",
                         eq->complex_path ? "Only a real domain of two points can have an infinite end."
                         : vertices[0].x == vertices[1].x ? "Both ends are the same infinity. Change one."
                         : eq->problem->task == TASK_FLOQUET
                             ? "The domain of the task floquet is one period, so it is finite."
                             : "The paper's methods need a finite domain. Use the method `auto`.");
    for (int side = 0; side < 2; side++)
        if (!is_finite(vertices[side].x)) {
            eq->ends[side].nature = INFINITE_END;
            vertices[side].x = copysign(far, creal(vertices[side].x));
        }
    return true;
}

bool lay_path(workspace *work, equation *eq)
{
    const value_list domain = eq->problem->domain;
    const int stack = eq->model->sole_stack;
    const dataset *layout = stack < 0 ? NULL : eq->state->bindings.sets[2 * stack];
    const size_t count = domain.items ? domain.count : 2;
    vertex *vertices = workspace_take(work, count, sizeof *vertices);
    if (!vertices)
        return false;
    eq->complex_path = count > 2;
    eq->layer_count = layout ? layout->whole.layers_per_repeat : 0;
    for (size_t i = 0; i < count; i++) {
        if (domain.items)
            vertices[i].x = equation_value(eq, &domain.items[i]);
        else if (layout)
            vertices[i].x = i == 0 ? layout->start : layout->end;
        eq->complex_path |= cimag(vertices[i].x) != 0;
    }
    eq->state->vertices = vertices;
    eq->state->vertex_count = count;
    if (!stand_in_for_infinity(work, eq, vertices, count) ||
        (eq->complex_path && !lay_polygon(work, eq, vertices, count)))
        return false;
    for (int i = 0; i < 2 && !eq->complex_path; i++)
        vertices[i].along =
            creal(vertices[1].x) < creal(vertices[0].x) ? -creal(vertices[i].x) : creal(vertices[i].x);
    const vertex first = vertices[0], last = vertices[eq->state->vertex_count - 1];
    eq->from = first.along;
    eq->to = last.along;
    eq->start = first.x;
    eq->end = last.x;
    return isfinite(eq->to - eq->from) || fault_set(&work->fault, FAULT_INVALID, FIELD("domain"),
                                                    "The domain is too long for a double. Change the units.");
}

cplx equation_x(const equation *eq, double along)
{
    if (!eq->complex_path)
        return (creal(eq->end) < creal(eq->start) ? -along : along) + 0.0;
    const vertex *vertices = eq->state->vertices;
    size_t low = 0, high = eq->state->vertex_count - 1;
    if (along >= eq->to)
        return eq->end;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(vertices[middle].along <= along ? &low : &high) = middle;
    }
    const cplx side = vertices[high].x - vertices[low].x;
    return vertices[low].x + side / cabs(side) * (along - vertices[low].along);
}

/* The last entry that starts at or before the place. */
static const piece *entry_at(const equation *eq, double along)
{
    size_t low = 0, high = eq->piece_count;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(eq->pieces[middle].from <= along ? &low : &high) = middle;
    }
    return &eq->pieces[low];
}

const piece *equation_piece_at(const equation *eq, double along)
{
    for (;;) {
        const piece *p = entry_at(eq, along), *holder = p;
        while (along >= holder->to && holder->branch->head)
            holder -= holder->branch->head;
        if (holder == p || along >= holder->to) /* the second: at the end of the domain */
            return p;
        /* Back to the first repeat. */
        const double moved = holder->from + fmod(along - holder->from + place_margin(along), holder->length);
        if (!(moved < along))
            return p;
        along = moved;
    }
}

static bool locate_on_polygon(const equation *eq, cplx x, double *along)
{
    const equation_state *state = eq->state;
    for (const vertex *v = state->vertices; v + 1 < state->vertices + state->vertex_count; v++) {
        const cplx side = v[1].x - v->x;
        const double length = cabs(side), margin = 8 * DBL_EPSILON * (norm1(v->x) + norm1(v[1].x));
        const cplx local = length > 0 ? (x - v->x) * conj(side / length) : x - v->x;
        state->work->credit -= 0.02;
        if (fabs(cimag(local)) <= margin && creal(local) >= -margin && creal(local) <= length + margin) {
            *along = creal(local) >= length - margin ? v[1].along : v->along + larger(creal(local), 0);
            return true;
        }
    }
    return false;
}

bool equation_locate(const equation *eq, cplx x, double *along)
{
    if (eq->complex_path)
        return locate_on_polygon(eq, x, along);
    const double place = creal(equation_x(eq, creal(x)));
    const bool infinite[2] = {eq->ends[0].nature == INFINITE_END, eq->ends[1].nature == INFINITE_END};
    const double margin =
        place_margin(larger(infinite[0] ? 0 : fabs(eq->from), infinite[1] ? 0 : fabs(eq->to)));
    /* The place that stands for infinity is no point of the domain, and nor is one near it. */
    const double reach[2] = {infinite[0] ? isinf(place) ? INFINITY : 0.75 * eq->from : margin,
                             infinite[1] ? isinf(place) ? INFINITY : -0.75 * eq->to : margin};
    if (!(fabs(cimag(x)) <= margin && place >= eq->from - reach[0] && place <= eq->to + reach[1]))
        return false;
    *along = larger(eq->from, smaller(place, eq->to));
    if (eq->piece_count > 1) /* 0.3 is on the jump that lies at 0.1 + 0.2 */
        *along = larger(entry_at(eq, *along + place_margin(*along))->from, *along);
    return true;
}

double equation_domain_end(const equation *eq, int side)
{
    return eq->state->vertices[side ? eq->state->vertex_count - 1 : 0].along;
}
