#include "solver/equation/path/switches.h"

#include "solver/equation/path/emit.h"
#include "solver/equation/path/search.h"

/* A switch that changes often does so at like distances, so a search begins with a step of this share of the
 * last. Two such steps, the second twice as long, pass the next change. */
static const double NEXT_STRETCH = 0.4;

/* Signs of a pole of the argument: a value above this, half of which is noise. */
static const double POLE_SIZE = 1e6;

typedef struct {
    resolver *resolver;
    const node *node;
    const dataset *layout; /* of a table or stack */
    stack_place *place;
    probe probe;
    double limit; /* where its argument stops being one smooth formula */
} question;

static cell cell_at(const question *q, double x)
{
    if (q->node->op == OP_SIDE)
        return x < 0 ? (cell){0, -INFINITY, 0} : x > 0 ? (cell){2, 0, INFINITY} : (cell){1, 0, 0};
    if (!q->layout) /* a floor */
        return (cell){floor(x), floor(x), floor(x) + 1};
    if (q->layout->source->kind == FUNCTION_TABLE)
        return table_find(q->layout, x);
    stack_find(q->layout, x, q->place);
    return q->place->cell;
}

static double cell_margin(const question *q, double x)
{
    return q->layout ? dataset_margin(q->layout, x) : 0;
}

static bool refuse(const question *q, double along, const char *why)
{
    const resolver *r = q->resolver;
    const char *what = q->layout
                           ? "A table or layers"
                           : "A comparison, abs, sign, step, floor, mod, min, max, piecewise, cbrt or delta";
    if (r->complex_path)
        return FORMULA_FAULT(
            r->work, FAULT_INVALID, q->node->source.where, q->node->source.position,
            "%s is a real switch, and has no meaning on a complex path. Use a real domain of two "
            "points, or an analytic formula.",
            what);
    return FORMULA_FAULT(r->work, FAULT_INVALID, q->node->source.where, q->node->source.position,
                         "%s needs a real argument, but this one is %s at %.*s = %.15g.", what, why,
                         QUOTED(r->model->names.variable), r->direction * along + 0.0);
}

static bool leaves(const question *q, interval inside, double margin, level_crossing *out)
{
    const resolver *r = q->resolver;
    *out = (level_crossing){.along = q->limit};
    if (q->probe.setting.code[q->probe.setting.count - 1].op == OP_VARIABLE) {
        const double boundary = r->direction > 0 ? inside.high : -inside.low;
        if (boundary < q->limit - margin - place_margin(q->limit) || inside.low == inside.high)
            *out = (level_crossing){.side = (int)r->direction, .along = boundary};
    } else if (q->probe.setting.code[q->probe.setting.count - 1].flags & VARIES) {
        if (!find_exit(&q->probe, r->at, q->limit, inside, margin, out))
            return false;
    }
    return !out->complex_value || refuse(q, out->along, "complex");
}

/* The argument just after the place, where it may be 0/0 itself. */
static bool first_reading(const question *q, reading_at *out)
{
    const double at = q->resolver->at, span = q->limit - at;
    *out = probe_read(&q->probe, at);
    for (double step = larger(place_margin(at), finest_step(span));
         !is_finite(out->value) && step > 0 && step < span;) {
        *out = probe_read(&q->probe, at + step);
        step *= 4;
    }
    if (isnan(creal(out->value)) || (isinf(creal(out->value)) && q->node->op != OP_SIDE)) {
        for (int i = 0; i < q->probe.setting.count; i++)
            if (q->probe.setting.code[i].op == OP_INPUT &&
                !bindings_require(q->probe.work, q->probe.setting.bindings, q->probe.setting.code[i].node))
                return false;
        return refuse(q, at, "not finite");
    }
    return !(fabs(cimag(out->value)) > out->margin) || refuse(q, at, "complex");
}

/* Next to a pole the margin exceeds any value. It falls as the square of the distance, so 32 margins further
 * on it has collapsed, to well below the eighth that is asked for here. */
static reading_at clear_of_pole(const question *q, reading_at start)
{
    if (!(start.margin > fabs(creal(start.value)) / 2 && fabs(creal(start.value)) > POLE_SIZE))
        return start;
    const reading_at further = probe_read(&q->probe, start.along + 32 * place_margin(start.along));
    return further.margin < start.margin / 8 ? further : start;
}

/* On a boundary, the cell is the one that the argument moves into. */
static bool first_cell(const question *q, reading_at start, cell *out)
{
    const double x = creal(start.value);
    *out = cell_at(q, x);
    const double boundary = x - out->low <= out->high - x ? out->low : out->high,
                 margin = cell_margin(q, boundary);
    if (!(fabs(x - boundary) <= start.margin + margin))
        return true;
    level_crossing first;
    if (!leaves(q, (interval){boundary, boundary}, margin, &first))
        return false;
    const double beyond = nextafter(boundary + first.side * margin, first.side > 0 ? INFINITY : -INFINITY);
    *out = cell_at(q, first.side ? beyond : boundary);
    if (isnan(out->value) && q->resolver->mode == RESOLVE_POINT)
        *out = cell_at(q, boundary);
    return true;
}

static bool refuse_outside(const question *q, reading_at start)
{
    const cplx last = probe_read(&q->probe, q->limit).value;
    const bool at_edge = !isnan(table_find(q->layout, creal(start.value)).value);
    const bool ends_outside = cimag(last) == 0 && isnan(table_find(q->layout, creal(last)).value);
    return dataset_refuse(q->probe.work, q->layout, at_edge && ends_outside ? last : creal(start.value));
}

/* A floor that must switch too often is refused before it has. */
static bool within_limit(const question *q, reading_at start)
{
    const resolver *r = q->resolver;
    const size_t limit = r->model->problem->limits.layers;
    const double steps = fabs(creal(probe_read(&q->probe, smaller(r->until, q->limit)).value - start.value));
    return !(steps > limit + 1.0) ||
           FORMULA_FAULT(r->work, FAULT_LIMIT, q->node->source.where, q->node->source.position,
                         "This switches more than %zu times. %s", limit,
                         r->endless ? ENDLESS_SWITCHING
                                    : "Shorten the domain; for one period use the task floquet.");
}

bool decide_switch(resolver *r, int id)
{
    const graph *g = &r->model->graph;
    const node *n = &g->nodes[id];
    node_state *state = &r->states[id];
    stack_place place;
    question q = {.resolver = r,
                  .node = n,
                  .place = id == r->lead ? &r->place : &place,
                  .limit = until_of(r, n->a),
                  .layout = n->op == OP_CELL ? r->bindings->sets[g->nodes[n->b].detail] : NULL};
    emit_anew(r);
    if (emit_root(r, n->a) < 0 || (!r->registers.values && !registers_take(r->work, r->room, &r->registers)))
        return false;
    state->moves = r->code[r->count - 1].flags & VARIES;
    if (state->moves && r->complex_path)
        return refuse(&q, 0, "");
    q.probe = (probe){r->work,
                      {r->code, r->count, r->decisions, r->bindings, .direction = r->direction},
                      &r->registers,
                      false,
                      state->decided ? state->last_stretch * NEXT_STRETCH : 0};
    q.place->layer = SIZE_MAX;
    reading_at start;
    cell found;
    level_crossing exit = {.along = q.limit};
    if (!first_reading(&q, &start) || !first_cell(&q, clear_of_pole(&q, start), &found))
        return false;
    if (isnan(found.value))
        return refuse_outside(&q, start);
    if (r->mode == RESOLVE_STRETCH &&
        ((n->op == OP_FLOOR && !state->decided && !within_limit(&q, start)) ||
         !leaves(&q, (interval){found.low, found.high},
                 cell_margin(&q, smaller(fabs(found.low), fabs(found.high))), &exit)))
        return false;
    state->decided = true;
    state->decision = found.value;
    state->valid_until = larger(exit.along, nextafter(r->at, INFINITY));
    state->last_stretch = state->valid_until - r->at;
    state->until_error = exit.error;
    state->layer = q.place->layer;
    return true;
}
