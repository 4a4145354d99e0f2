/* Cutting the path into pieces, from start to end.
 *
 * A repeat of a group of layers is cut like anything else. If its pieces all prove constant, and no other
 * switch changes for a while, a head is put before them and the cutting leaps over the further repeats. */
#include "solver/equation/path/crowding.h"
#include "solver/equation/path/path.h"
#include "solver/equation/path/resolver.h"

/* With deltas, a group ends this many margins short of another switch, so that a delta there is not taken
 * into it. Junctions look for a delta within 8 times their own margin; this is 8 times that again. */
static const double DELTA_CLEARANCE = 64;

/* Two values of a coefficient differ, and so it jumps, if they are further apart than this times their noise.
 */
static const double JUMP_PER_NOISE = 16;

/* A length that is known to so many roundings adds nothing to the rounding of the phase along it. */
static const double ORDINARY_ROUNDINGS = 4;

typedef struct {
    stack_level repeat;
    int level;
    size_t first_piece, repeats_left;
    double from, to, horizon;
} open_repeat;

typedef struct {
    resolver resolver;
    const equation *equation;
    piece_list pieces;
    int open_count;
    open_repeat open[DEEPEST_STACK + 1];
} cutter;

piece *piece_append(workspace *work, piece_list *list)
{
    if (list->count == list->room) {
        piece *items = workspace_take(work, 2 * list->room + 1, sizeof *items);
        if (!items)
            return NULL;
        if (list->count)
            memcpy(items, list->items, list->count * sizeof *items);
        *list = (piece_list){items, list->count, 2 * list->room + 1};
    }
    return &list->items[list->count++];
}

static double lead_margin(const resolver *r, double along)
{
    const graph *g = &r->model->graph;
    return dataset_margin(r->bindings->sets[g->nodes[g->nodes[r->lead].b].detail], along);
}

static interval along_path(const resolver *r, double low, double high)
{
    return r->direction > 0 ? (interval){low, high} : (interval){-high, -low};
}

/* A delta at the start of a group would be taken for one between its repeats. */
static void open_repeats(cutter *c)
{
    const resolver *r = &c->resolver;
    if (!r->lead_moved || r->mode == RESOLVE_POINT || (r->model->has_deltas && r->others_moved))
        return;
    for (int k = c->open_count ? c->open[c->open_count - 1].level + 1 : 0; k < r->place.depth; k++) {
        const stack_level *level = &r->place.levels[k];
        const interval span = along_path(r, level->low, level->high);
        const size_t left = r->direction > 0 ? level->after : level->before;
        if (left > 0 && fabs(span.low - r->at) <= lead_margin(r, r->at))
            c->open[c->open_count++] =
                (open_repeat){*level, k, c->pieces.count, left, span.low, span.high, r->end};
    }
}

static bool insert_head(cutter *c, const open_repeat *o, size_t repeat)
{
    resolver *r = &c->resolver;
    branch *own = workspace_take_zeros(r->work, 1, sizeof *own);
    const size_t span = c->pieces.count - o->first_piece;
    if (!own || !piece_append(r->work, &c->pieces))
        return false;
    piece *head = &c->pieces.items[o->first_piece];
    memmove(head + 1, head, span * sizeof *head);
    for (size_t k = 1; k <= span; k += 1 + head[k].span)
        ((branch *)head[k].branch)->head = k;
    const stack_part *group = o->repeat.group;
    const double passed = r->direction > 0 ? o->repeat.before + repeat : o->repeat.before + 1 - repeat;
    const double to = r->direction * (o->repeat.base + passed * group->period);
    head->to = r->at = to >= r->end - 2 * lead_margin(r, to) ? r->end : to;
    head->length = group->period;
    head->repeat = repeat;
    head->span = span;
    head->layers_per_repeat = group->layers_per_repeat;
    head->branch = own;
    return true;
}

static bool close_repeats(cutter *c, bool constant)
{
    const resolver *r = &c->resolver;
    for (int k = 0; k < c->open_count; k++)
        c->open[k].horizon = constant && r->lead_met ? smaller(c->open[k].horizon, r->horizon) : -INFINITY;
    while (c->open_count && c->open[c->open_count - 1].to <= r->at + lead_margin(r, r->at)) {
        const open_repeat *o = &c->open[--c->open_count];
        const double margin =
            lead_margin(r, larger(o->horizon, o->from)) * (r->model->has_deltas ? -DELTA_CLEARANCE : 1);
        const double repeat =
            smaller(o->repeats_left + 1.0, floor((o->horizon + margin - o->from) / o->repeat.group->period));
        if (repeat >= 2 && !insert_head(c, o, (size_t)repeat))
            return false;
    }
    return true;
}

/* A switch may change and leave all as it was, as a sign does where its argument only touches 0. */
static bool continues(const cutter *c, const branch *next, double segment_start)
{
    const resolver *r = &c->resolver;
    if (r->at == segment_start || r->lead_moved || r->model->has_deltas)
        return false;
    const piece *last = &c->pieces.items[c->pieces.count - 1];
    return last->to == r->at && !last->branch->head && last->layer == r->layer &&
           last->branch->program == next->program &&
           memcmp(last->branch->cells, next->cells, next->program->cell_count * sizeof(double)) == 0;
}

/* A whole layer has its thickness as given. An error in that acts as twice the relative error in a_0 would.
 */
static void set_length(const resolver *r, piece *p)
{
    p->length = p->to - p->from;
    if (!r->lead_met || r->mode == RESOLVE_POINT)
        return;
    const interval whole = along_path(r, r->place.cell.low, r->place.cell.high);
    if (fabs(p->from - whole.low) > lead_margin(r, p->from) ||
        fabs(p->to - whole.high) > lead_margin(r, p->to))
        return;
    p->length = r->place.thickness;
    if (r->place.thickness_noise > ORDINARY_ROUNDINGS * DBL_EPSILON * p->length)
        p->jump_error = smaller(2 * r->place.thickness_noise / p->length, 1);
}

static bool add_piece(cutter *c, const vertex *start, cplx direction)
{
    resolver *r = &c->resolver;
    branch *b = workspace_take_zeros(r->work, 1, sizeof *b);
    if (!b || !resolve_roots(r, r->model->roots[0], b))
        return false;
    open_repeats(c);
    const bool longer = continues(c, b, start->along);
    piece *p = longer ? &c->pieces.items[c->pieces.count - 1] : piece_append(r->work, &c->pieces);
    if (!p)
        return false;
    if (!longer)
        *p = (piece){.from = r->at,
                     .start = r->complex_path ? start->x : equation_x(c->equation, r->at),
                     .direction = direction,
                     .constant = !b->program->varies,
                     .layer = r->layer,
                     .branch = b};
    p->to = r->at = r->mode == RESOLVE_POINT                    ? r->at
                    : r->until >= r->end - place_margin(r->end) ? r->end
                                                                : r->until;
    set_length(r, p);
    ((branch *)p->branch)->end_error = r->until_error;
    return close_repeats(c, p->constant);
}

/* Switches at a point are decided by looking this far beyond it: the length of the domain, but no less than
 * some millions of roundings of x. */
static double reach_of(const equation *eq)
{
    return larger(eq->to - eq->from, eq->to > eq->from ? 1e-9 * fabs(eq->to) : larger(fabs(eq->to), 1));
}

static bool refuse_crowding(const cutter *c, double along)
{
    fault *f = &c->resolver.work->fault;
    fault_set(f, FAULT_LIMIT, FIELD("domain"),
              "The coefficients switch ever faster towards this point, more than %zu times in all, so "
              "no solution can be followed to it.",
              c->equation->problem->limits.layers);
    f->has_x = true;
    f->x = equation_x(c->equation, along);
    return false;
}

static bool cut_segment(cutter *c, const vertex *start, size_t *steps_left)
{
    resolver *r = &c->resolver;
    const cplx side = start[1].x - start->x, direction = side == 0 ? 1 : side / cabs(side);
    r->direction = creal(direction) < 0 ? -1 : 1;
    r->endless = has_infinite_end(c->equation);
    r->at = start->along;
    r->mode = side == 0 ? RESOLVE_POINT : RESOLVE_STRETCH;
    r->end = side == 0 ? r->at + reach_of(c->equation) : start[1].along;
    crowding crowd = {.start = r->at, .end = r->end, .mark = r->at};
    do {
        if ((*steps_left)-- == 0)
            return fault_set(&r->work->fault, FAULT_LIMIT, FIELD("domain"),
                             "The coefficients switch more than %zu times. %s",
                             r->model->problem->limits.layers,
                             has_infinite_end(c->equation) ? ENDLESS_SWITCHING : "Shorten the domain.");
        if (!add_piece(c, start, r->complex_path ? direction : r->direction) ||
            !workspace_spend(r->work, 0.2))
            return false;
        double place;
        if (!r->lead_moved && crowds_without_end(&crowd, r->at, r->model->problem->limits.layers, &place))
            return refuse_crowding(c, place);
    } while (r->at < start[1].along);
    return true;
}

bool cut_path(workspace *work, equation *eq)
{
    equation_state *state = eq->state;
    cutter c;
    c.equation = eq;
    c.pieces = (piece_list){0};
    c.open_count = 0;
    size_t steps_left = eq->problem->limits.layers + state->vertex_count;
    if (!resolver_start(work, eq, &c.resolver))
        return false;
    for (size_t i = 0; i + 1 < state->vertex_count; i++)
        if (!cut_segment(&c, &state->vertices[i], &steps_left))
            return false;
    eq->pieces = state->cuts = c.pieces.items;
    eq->piece_count = state->cut_count = c.pieces.count;
    eq->may_hide = false;
    for (const piece *p = eq->pieces; p < eq->pieces + eq->piece_count; p++)
        eq->may_hide |= !p->repeat && p->branch->program->may_hide;
    state->longest = c.resolver.longest;
    return true;
}

/* The largest jump of a coefficient between two neighbours, relative to that coefficient. */
static double relative_jump(const equation *eq, const piece *before, const piece *after)
{
    if ((before->branch->program->inputs | after->branch->program->inputs) &
        INPUTS) /* the cuts outlast them */
        return 1;
    const int count = flux_root(eq->model) + 1;
    const entry_room *room = &eq->state->room;
    cplx *a[2] = {room->values, room->values + count};
    double *noise[2] = {room->noise, room->noise + count}, jump = 0;
    piece_values(eq, before, before->to, 0, count, a[0], noise[0]);
    piece_values(eq, after, after->from, 0, count, a[1], noise[1]);
    for (int m = 0; m < count; m++) {
        const double change = norm1(a[1][m] - a[0][m]);
        if (change > JUMP_PER_NOISE * (noise[0][m] + noise[1][m]))
            jump = larger(change / larger(norm1(a[0][m]), norm1(a[1][m])), jump);
    }
    return jump;
}

/* Ends that are formulas have noise, which is spread over the path as a stretching of it. */
static void add_end_errors(const equation *eq)
{
    const value_list ends = eq->problem->domain;
    double noise = 0;
    for (size_t i = 0; ends.items && i < ends.count; i++)
        noise += equation_value_noise(eq, &ends.items[i]);
    const double length = eq->to - eq->from;
    if (length == 0 || noise <= ORDINARY_ROUNDINGS * DBL_EPSILON * length)
        return;
    for (size_t k = 0; k < eq->state->cut_count; k++)
        ((piece *)eq->state->cuts)[k].jump_error += smaller(2 * noise / length, 1);
}

/* A pulse of width 1e-9 at x = 0.3 is known to seven digits, and so is its effect. */
void set_jump_errors(const equation *eq)
{
    piece *cuts = (piece *)eq->state->cuts;
    add_end_errors(eq);
    for (piece *p = cuts; p + 1 < cuts + eq->state->cut_count; p++) {
        const double error = p->branch->end_error;
        if (p[1].repeat || error <= ORDINARY_ROUNDINGS * DBL_EPSILON * smaller(p->length, p[1].length))
            continue;
        const double shift = error * relative_jump(eq, p, p + 1);
        for (int side = 0; side < 2; side++)
            p[side].jump_error += smaller(shift / p[side].length, 1);
    }
}

const piece *cut_outside(workspace *work, const equation *eq, int side)
{
    const double sense = side ? 1 : -1, place = side ? eq->to : eq->from;
    const piece *inside = equation_piece_at(eq, place);
    const cplx direction = inside->direction;
    piece *p = workspace_take(work, 1, sizeof *p);
    branch *b = workspace_take_zeros(work, 1, sizeof *b);
    resolver r;
    if (!p || !b || !resolver_start(work, eq, &r))
        return NULL;
    resolver_offer(&r, inside->branch->program);
    r.mode = RESOLVE_POINT;
    r.direction = sense * creal(direction);
    r.at = sense * place;
    r.end = r.at + reach_of(eq);
    b->outward = sense * reach_of(eq);
    *p = (piece){.from = place,
                 .to = place,
                 .start = side ? eq->end : eq->start,
                 .direction = direction,
                 .constant = true,
                 .layer = SIZE_MAX,
                 .branch = b};
    return resolve_roots(&r, eq->model->roots[1], b) ? p : NULL;
}
