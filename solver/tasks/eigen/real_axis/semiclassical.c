#include "solver/tasks/eigen/real_axis/semiclassical.h"

#include "solver/base/list.h"
#include "solver/equation/ends/ends.h"

/* A finite piece has at least EVEN_CELLS. Cells halve towards an open end or, on the whole line, towards 0,
 * down to SMALLEST or to some roundings of the place. */
enum { EVEN_CELLS = 48 };
static const double SMALLEST = 1e-24, SMALLEST_SHARE = 1e-12;

/* A cell that adds less than this is passed over in the search for a level, which ends within as much. */
static const double FEW_LEVELS = 0.01;

typedef struct {
    alignas(64) double along[NODES];
    double width[NODES];
    workspace *work;
    const equation *eq;
    potential_table *table;
    nodal *entries;
    int filled;
} tabulator;

/* In the logarithm of the distance z from a singular end, a_1 becomes a_1 - 1 / z. */
static double langer_term(const equation *eq, const piece *p, double along)
{
    double distance = INFINITY;
    for (int side = 0; side < 2; side++) {
        const double own = along - equation_domain_end(eq, side);
        distance = eq->ends[side].nature == SINGULAR_END && fabs(own) < fabs(distance) ? own : distance;
    }
    return creal(p->direction) / distance;
}

static double height_of(const equation *eq, const piece *p, double along, cplx a0, double a1)
{
    const double half = (a1 - langer_term(eq, p, along)) / 2;
    return (half * half - creal(a0)) / fabs(cimag(a0));
}

double potential_height(const equation *stepped, double along)
{
    const piece *p = equation_piece_at(stepped, along);
    cplx a[3];
    return equation_at(stepped, p, along, a, NULL) ? height_of(stepped, p, along, a[0], creal(a[1])) : NAN;
}

static double root_of(double x, int order)
{
    return order == 2 ? sqrt(x) : pow(x, 1.0 / order);
}

/* The entry that is the factor of this state in the equation of an unknown; NULL if there is none. */
static const nodal *factor_of(const tabulator *b, system_unknown u, int state)
{
    const system_layout *system = b->eq->system;
    if (!system)
        return has_entry(b->eq, state) ? &b->entries[state] : NULL;
    for (int m = 0; m < system->matrix_entries; m++)
        if (system->places[m].row == u.first + u.order - 1 && system->places[m].column == state)
            return &b->entries[m];
    return NULL;
}

/* The entries of a system stand on the other side of its equations, and a_0 changes its sign with every two
 * orders. Above order 2, (order / z)^order takes the place of Langer's correction: it outweighs the negative
 * multiples of 1 / z^order that bind nothing, as in the modes of a circular plate. */
static bool add_cells(tabulator *b, const piece *p, system_unknown u)
{
    potential_table *t = b->table;
    const nodal *a0 = u.order ? factor_of(b, u, u.first) : NULL;
    const nodal *a1 = u.order == 2 ? factor_of(b, u, u.first + 1) : NULL;
    const double side = b->eq->system ? -1 : 1, sign = u.order % 4 ? side : -side;
    for (int i = 0; i < b->filled && a0; i++) {
        const double v = sign * a0->im[i], potential = -sign * a0->re[i];
        const double height =
            u.order == 2 ? height_of(b->eq, p, b->along[i], CMPLX(-potential, v), a1 ? side * a1->re[i] : 0)
                         : (potential + pow(u.order * langer_term(b->eq, p, b->along[i]), u.order)) / fabs(v);
        if (!isfinite(height))
            continue;
        t->cells = list_extend(b->work, t->cells, t->count, &t->room, sizeof *t->cells);
        if (!t->cells)
            return false;
        t->cells[t->count++] =
            (potential_cell){height, b->width[i] * root_of(fabs(v), u.order) * M_1_PI, u.order};
        t->signs.positive |= v > 0;
        t->signs.negative |= v < 0;
        t->weight = t->weight == 0 || fabs(b->along[i]) <= 1 ? fabs(v) : t->weight;
    }
    return true;
}

static bool flush(tabulator *b, const piece *p)
{
    for (int i = b->filled; i < NODES && b->filled; i++)
        b->along[i] = b->along[0];
    const bool has_weight = b->filled && equation_sample(b->eq, p, b->along, b->entries) == SAMPLED_COMPLEX;
    for (int j = 0; j < unknown_count(b->eq) && has_weight; j++)
        if (!add_cells(b, p, unknown_of(b->eq, j)))
            return false;
    b->filled = 0;
    return workspace_spend(b->work, 0.3 * b->eq->entry_count);
}

/* The distance to the nearest place on which cells close in, but no less than the smallest cell there. */
static double distance_from(const double *anchors, int count, double along)
{
    double least = INFINITY;
    for (int k = 0; k < count; k++)
        least = smaller(least, larger(fabs(along - anchors[k]) * (along < anchors[k] ? 0.4 : 2.0 / 3),
                                      larger(SMALLEST, SMALLEST_SHARE * fabs(anchors[k]))));
    return least;
}

static bool tabulate_piece(tabulator *b, const piece *p)
{
    const equation *eq = b->eq;
    double ends[2] = {p->from, p->to}, anchors[2];
    bool open[2], endless[2];
    int count = 0;
    for (int side = 0; side < 2; side++) {
        open[side] = is_open(eq, side) && ends[side] == (side ? eq->to : eq->from);
        endless[side] = open[side] && eq->ends[side].nature == INFINITE_END && !eq->ends[side].closure;
    }
    for (int side = 0; side < 2; side++) {
        if (!endless[side] && (endless[1 - side] || (open[side] && eq->ends[side].nature == SINGULAR_END)))
            anchors[count++] = open[side] ? equation_domain_end(eq, side) : ends[side];
        if (open[side] && !eq->ends[side].closure)
            ends[side] = end_horizon(eq, side);
    }
    if (endless[0] && endless[1])
        anchors[count++] = 0;
    const double widest = (ends[1] - ends[0]) / (p->constant ? 1 : EVEN_CELLS);
    for (double at = ends[0]; at < ends[1];) {
        const double next =
            smaller(larger(at + smaller(distance_from(anchors, count, at), widest), nextafter(at, INFINITY)),
                    ends[1]);
        b->along[b->filled] = at / 2 + next / 2;
        b->width[b->filled++] = next - at;
        if (b->filled == NODES && !flush(b, p))
            return false;
        at = next;
    }
    return flush(b, p);
}

bool potential_tabulate(workspace *work, const equation *stepped, potential_table *out)
{
    *out = (potential_table){0};
    tabulator b = {.work = work, .eq = stepped, .table = out};
    b.entries = workspace_take(work, stepped->entry_count, sizeof *b.entries);
    if (!b.entries)
        return false;
    for (const piece *p = stepped->pieces; p < stepped->pieces + stepped->piece_count; p++)
        if (!p->repeat && !tabulate_piece(&b, p))
            return false;
    return true;
}

static double count_in(const potential_cell *cells, size_t count, double at)
{
    double sum = 0;
    for (size_t k = 0; k < count; k++)
        if (cells[k].height < at)
            sum += cells[k].capacity * root_of(at - cells[k].height, cells[k].order);
    return sum;
}

double semiclassical_count(const potential_table *t, double at)
{
    return count_in(t->cells, t->count, at);
}

/* It lies below where any one cell would hold that many levels by itself. Few cells matter up to there. */
double semiclassical_level(potential_table *t, double levels, double top)
{
    double low = top, high = top;
    for (const potential_cell *c = t->cells; c < t->cells + t->count; c++) {
        const double root = levels / c->capacity;
        high = smaller(c->height + (c->order == 2 ? root * root : pow(root, c->order)), high);
    }
    size_t kept = 0;
    for (size_t k = 0; k < t->count; k++) {
        const potential_cell c = t->cells[k];
        if (count_in(&c, 1, high) > FEW_LEVELS) {
            low = smaller(low, c.height);
            t->cells[k] = t->cells[kept];
            t->cells[kept++] = c;
        }
    }
    for (double middle = middle_double(low, high); low < middle && middle < high;
         middle = middle_double(low, high)) {
        const double excess = count_in(t->cells, kept, middle) - levels;
        if (fabs(excess) < FEW_LEVELS * (1 + sqrt(levels)))
            return middle;
        *(excess < 0 ? &low : &high) = middle;
    }
    return high;
}
