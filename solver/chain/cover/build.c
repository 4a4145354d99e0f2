/* chain_build: walks the pieces of the path in order, through junctions and groups of layers, and has each
 * piece covered with panels. */
#include "solver/base/matrix.h"
#include "solver/chain/cover/builder.h"

/* Fewer repeats than this are quicker written out. */
enum { FEWEST_IN_A_PRODUCT = 4 };

/* Keeps a sample that lies on the boundary of two repeats, but for rounding, out of the product. */
static const double JUST_SHORT = 1 - 1e-9;

/* How far a repeat of a group lies from the first. */
typedef struct {
    double along;
    size_t layers;
} displacement;

static bool add_junction(builder *b, const piece *p)
{
    const equation *eq = b->chain->equation;
    if (!b->previous || !eq->may_jump)
        return true;
    cplx *offset = b->matrix + eq->order * eq->order;
    const junction kind =
        equation_junction_with_errors(b->work, eq, b->previous, p, b->matrix, offset, b->errors);
    if (kind != JUNCTION_JUMP)
        return kind == JUNCTION_SMOOTH;
    return builder_add_matrix(b, p, PANEL_JUMP, b->matrix, b->options->homogeneous ? NULL : offset,
                              b->errors);
}

static bool add_piece(builder *b, const piece *p, displacement moved)
{
    const chain_options *o = b->options;
    const double from = p->from + moved.along;
    double to = larger(p->to + moved.along, b->at), length = p->length;
    if (o->partial && (from < o->from || to > o->to)) {
        to = smaller(to, o->to);
        length = to - b->at;
    } else if (o->partial && (to <= o->from || from >= o->to)) {
        length = 0;
    }
    if (!(length > 0))
        return true;
    b->layer = p->layer == SIZE_MAX ? SIZE_MAX : p->layer + moved.layers;
    if (!add_junction(b, p) || !workspace_spend(b->work, 0.3))
        return false;
    b->previous = p;
    bool done = false;
    if (p->constant && !builder_add_constant(b, p, to, length, &done))
        return false;
    return done || SIMD_PICK(b->work->simd, builder_cover)(b, p, to, length);
}

static bool add_pieces(builder *b, const piece *pieces, size_t count, displacement moved);

/* How many repeats from `index` on may be multiplied out: those that nothing will be sampled in. */
static size_t free_repeats(const builder *b, const piece *head, double start, size_t index)
{
    const chain_options *o = b->options;
    if (!o->products || o->everywhere || index == 0 || (b->chain->equation->forced && !o->homogeneous))
        return 0;
    if (b->next_point > 0 && o->points[b->next_point - 1] == b->at)
        return 0;
    if (o->partial && b->at <= o->from)
        return 0;
    double stop = b->next_point < o->point_count ? o->points[b->next_point] : INFINITY;
    if (stop >= b->chain->equation->to)
        stop = INFINITY;
    if (o->partial)
        stop = smaller(stop, o->to);
    const double whole = smaller(floor((stop - start) / head->length * JUST_SHORT), (double)head->repeat);
    return whole > (double)index ? (size_t)whole - index : 0;
}

static bool add_group(builder *b, const piece *head, displacement moved)
{
    const chain_options *o = b->options;
    const double start = head->from + moved.along;
    size_t index = 0;
    if (o->partial && o->from > start + head->length)
        index = (size_t)smaller((o->from - start) / head->length - 1, (double)head->repeat);
    while (index < head->repeat && !(o->partial && b->at >= o->to)) {
        const size_t first = b->chain->count, count = free_repeats(b, head, start, index);
        const double abel_error = b->chain->abel_error;
        const error_account before = b->account;
        const displacement here = {moved.along + (double)index * head->length,
                                   moved.layers + index * head->layers_per_repeat};
        if (!workspace_spend(b->work, 0.05) || !add_pieces(b, head + 1, head->span, here))
            return false;
        if (count < FEWEST_IN_A_PRODUCT || b->chain->count == first) {
            index++;
            continue;
        }
        index += count;
        for (int source = 0; source < ERROR_SOURCES; source++)
            b->account.booked[source] +=
                (b->account.booked[source] - before.booked[source]) * (double)(count - 1);
        b->chain->abel_error += (b->chain->abel_error - abel_error) * (double)(count - 1);
        if (!builder_repeat(b, first, count, start + (double)index * head->length))
            return false;
    }
    /* The sums above may miss the group's end by a rounding. */
    const double end = head->to + moved.along;
    if (b->chain->count > 0 && !(o->partial && (end >= o->to || end <= o->from))) {
        panel *last = &b->chain->panels[b->chain->count - 1];
        b->at = last->to = larger(end, last->from);
    }
    return true;
}

static bool add_pieces(builder *b, const piece *pieces, size_t count, displacement moved)
{
    for (const piece *p = pieces; p < pieces + count; p += p->repeat ? 1 + p->span : 1)
        if (!(p->repeat ? add_group(b, p, moved) : add_piece(b, p, moved)))
            return false;
    return true;
}

const chain *chain_build(workspace *work, const equation *eq, const chain_options *options)
{
    builder b;
    b.work = work;
    b.options = options;
    b.capacity = b.next_point = 0;
    b.previous = NULL;
    b.at = options->partial ? options->from : eq->from;
    b.layer = SIZE_MAX;
    b.account = (error_account){0};
    b.chain = workspace_take(work, 1, sizeof(chain));
    if (!b.chain)
        return NULL;
    *b.chain = (chain){.equation = eq,
                       .order = eq->order,
                       .rows = eq->system          ? eq->order
                               : options->rows > 1 ? options->rows
                                                   : 1,
                       .real = !eq->complex_path};
    while (b.next_point < options->point_count && options->points[b.next_point] <= b.at)
        b.next_point++;
    const size_t n = (size_t)eq->order;
    b.matrix = workspace_take(work, n * (n + 1) + matrix_room(eq->order), sizeof(cplx) + sizeof(double));
    if (!b.matrix)
        return NULL;
    b.room = b.matrix + n * (n + 1);
    b.errors = (double *)(b.room + matrix_room(eq->order));
    if (!draft_start(work, eq, options, b.chain->rows, &b.draft) ||
        !add_pieces(&b, eq->pieces, eq->piece_count, (displacement){0, 0}))
        return NULL;
    if (b.chain->count == 0) {
        matrix_identity(eq->order, b.matrix);
        if (!builder_add_matrix(&b, equation_piece_at(eq, b.at), PANEL_SLOW, b.matrix, NULL, NULL))
            return NULL;
    }
    for (int source = 0; source < ERROR_SOURCES; source++)
        account_enter(&work->account, source, b.account.booked[source]);
    return b.chain;
}
