/* M is permuted into block triangular form (Dulmage and Mendelsohn), which leaves most blocks with one entry:
 * a plain division. A larger block is inverted in one of three ways. Numbers are inverted as numbers. A few
 * formulas go by Cramer's rule, so that the only poles are the zeros of the determinant. More go by
 * elimination, with the pivots that suit one place; where one vanishes elsewhere, the singularity is
 * removable. */
#include "solver/equation/model/system/mass.h"

#include "solver/base/matrix.h"
#include "solver/formula/algebra/cancel.h"
#include "solver/formula/algebra/shorthand.h"
#include "solver/formula/syntax/parser.h"

enum { MOST_BY_CRAMER = 4 };

/* A matrix is singular if its noise may change the inverse by this share. */
static const double SINGULAR_SHARE = 0.1;

/* Where a block is looked at, as shares of the domain. They are no simple fractions. */
static const double PROBES[] = {0.4142, 0.7321};

typedef uint64_t index_set;

static index_set only(int index)
{
    return (index_set)1 << index;
}

typedef struct {
    model *model;
    const mass_system *system;
    int equation_of[MAX_STATES]; /* the one that is solved for each unknown; -1 for none yet */
} ordering;

static int mass_entry(const mass_system *s, int row, int unknown)
{
    return s->mass[row + s->count * unknown];
}

static bool holds(const ordering *o, int row, int unknown)
{
    return !o->model->graph.nodes[mass_entry(o->system, row, unknown)].vanishes;
}

static bool refuse(const ordering *o, int row, const char *why)
{
    o->model->graph.failed = true;
    return fault_set(
        &o->model->graph.work->fault, FAULT_INVALID, equation_origin(o->model, row),
        "The equations cannot be solved for the highest derivative of each unknown: %s. Use this "
        "equation to remove an unknown from the others, or differentiate it.",
        why);
}

/* Finds the equation an unknown of its own, if need be by moving others along (Kuhn's augmenting path). */
static bool match(ordering *o, int row, index_set *tried)
{
    for (int k = 0; k < o->system->count; k++) {
        const int unknown = (row + k) % o->system->count;
        if (*tried & only(unknown) || !holds(o, row, unknown))
            continue;
        *tried |= only(unknown);
        if (o->equation_of[unknown] < 0 || match(o, o->equation_of[unknown], tried)) {
            o->equation_of[unknown] = row;
            return true;
        }
    }
    return false;
}

/* For each unknown, all whose highest derivatives its own depends on: Warshall's closure. */
static void find_dependence(const ordering *o, index_set *needs)
{
    const int count = o->system->count;
    for (int i = 0; i < count; i++) {
        needs[i] = 0;
        for (int j = 0; j < count; j++)
            needs[i] |= holds(o, o->equation_of[i], j) ? only(j) : 0;
    }
    for (int j = 0; j < count; j++)
        for (int i = 0; i < count; i++)
            needs[i] |= needs[i] & only(j) ? needs[j] : 0;
}

/* Matrices are by columns. */
typedef struct {
    int size;
    int unknowns[MAX_STATES];
    int *entries, *inverse;
    int divisor; /* of all entries of the inverse */

    cplx *probed, *probed_inverse, *room;
    double *noise, *inverse_noise;
    bool known; /* the probed values are true ones: none waits for a swept parameter */
} block;

static int probe_place(model *m, double share)
{
    const value_list domain = m->problem->domain;
    cplx ends[2] = {0, 1};
    for (int side = 0; side < 2 && domain.items; side++) {
        const int id = model_lower(m, &domain.items[side], READ_PLACE);
        ends[side] = is_number(&m->graph, id) ? m->graph.nodes[id].number : INFINITY;
    }
    const cplx start = is_finite(ends[0]) ? ends[0] : is_finite(ends[1]) ? ends[1] : 0;
    const cplx far = is_finite(ends[0]) ? ends[1] : ends[0];
    return graph_number(&m->graph, start + share * (is_finite(far) ? far - start : copysign(1, creal(far))));
}

/* What is not known yet stands in as a number near 1, and larger on the diagonal. */
static void probe(model *m, block *b, double share)
{
    graph *g = &m->graph;
    const int place = probe_place(m, share);
    b->known = true;
    for (int k = 0; k < b->size * b->size; k++) {
        const int id = graph_substitute(g, b->entries[k], place);
        const estimate z =
            is_number(g, id) ? number_of(g, id) : (estimate){(k % (b->size + 1) ? 1 : b->size) + sin(id), 0};
        b->known &= is_number(g, id);
        b->probed[k] = z.value;
        b->noise[k] = z.error + DBL_EPSILON / 2 * norm1(z.value);
    }
}

/* To first order the error of the inverse N is |N| noise |N|. */
static bool invert_probed(block *b)
{
    const int n = b->size;
    if (!matrix_invert_in(n, b->probed, b->probed_inverse, NULL, b->room))
        return false;
    bool regular = true;
    for (int i = 0; i < n; i++) {
        double left[MAX_STATES] = {0};
        for (int k = 0; k < n * n; k++)
            left[k / n] += norm1(b->probed_inverse[i + n * (k % n)]) * b->noise[k];
        regular &= left[i] < SINGULAR_SHARE;
        for (int j = 0; j < n; j++) {
            b->inverse_noise[i + n * j] = 0;
            for (int k = 0; k < n; k++)
                b->inverse_noise[i + n * j] += left[k] * norm1(b->probed_inverse[k + n * j]);
        }
    }
    return regular;
}

/* Of the rows and columns in these sets, expanded along the first of the columns. */
static int minor_of(graph *g, const block *b, unsigned rows, unsigned columns)
{
    if (!columns)
        return ONE;
    const int column = __builtin_ctz(columns);
    int sum = ZERO;
    bool odd = false;
    for (unsigned left = rows; left; left &= left - 1, odd = !odd) {
        const int row = __builtin_ctz(left);
        const int term = times(g, b->entries[row + b->size * column],
                               minor_of(g, b, rows & ~(1U << row), columns & (columns - 1)));
        sum = odd ? minus(g, sum, term) : plus(g, sum, term);
    }
    return sum;
}

static void invert_by_cramer(graph *g, block *b)
{
    unsigned all = 0;
    for (int i = 0; i < b->size; i++)
        all |= 1U << i;
    for (int i = 0; i < b->size; i++)
        for (int j = 0; j < b->size; j++) {
            const int minor = minor_of(g, b, all & ~(1U << j), all & ~(1U << i));
            b->inverse[i + b->size * j] = (i + j) % 2 ? negative(g, minor) : minor;
        }
    b->divisor = minor_of(g, b, all, all);
}

static void swap_rows(block *b, int i, int j)
{
    for (int k = 0; k < b->size * b->size; k += b->size) {
        const int entry = b->entries[i + k], inverse = b->inverse[i + k];
        const cplx probed = b->probed[i + k];
        b->entries[i + k] = b->entries[j + k];
        b->inverse[i + k] = b->inverse[j + k];
        b->probed[i + k] = b->probed[j + k];
        b->entries[j + k] = entry;
        b->inverse[j + k] = inverse;
        b->probed[j + k] = probed;
    }
}

/* Gauss-Jordan. The diagonal is preferred, since no pivot on that of a definite matrix ever vanishes. */
static void invert_by_elimination(graph *g, block *b)
{
    const int n = b->size;
    for (int k = 0; k < n * n; k++)
        b->inverse[k] = k % (n + 1) == 0 ? ONE : ZERO;
    for (int p = 0; p < n && !g->failed; p++) {
        int best = p;
        for (int i = p + 1; i < n; i++)
            best = norm1(b->probed[i + n * p]) > (best == p ? 10 : 1) * norm1(b->probed[best + n * p]) ? i
                                                                                                       : best;
        swap_rows(b, p, best);
        for (int i = 0; i < n; i++) {
            if (i == p || b->entries[i + n * p] == ZERO)
                continue;
            const int share = over(g, b->entries[i + n * p], b->entries[p + n * p]);
            const cplx probed_share = b->probed[i + n * p] / b->probed[p + n * p];
            for (int j = 0; j < n; j++) {
                b->inverse[i + n * j] =
                    minus(g, b->inverse[i + n * j], times(g, share, b->inverse[p + n * j]));
                if (j <= p)
                    continue;
                b->entries[i + n * j] =
                    minus(g, b->entries[i + n * j], times(g, share, b->entries[p + n * j]));
                b->probed[i + n * j] -= probed_share * b->probed[p + n * j];
            }
        }
    }
    for (int k = 0; k < n * n; k++)
        b->inverse[k] = b->inverse[k] == ZERO ? ZERO : over(g, b->inverse[k], b->entries[k % n * (n + 1)]);
}

static bool invert(const ordering *o, block *b)
{
    graph *g = &o->model->graph;
    const size_t entries = (size_t)b->size * b->size;
    b->probed = workspace_take(g->work, 2 * entries + matrix_room(b->size), sizeof(cplx));
    b->noise = workspace_take(g->work, 2 * entries, sizeof(double));
    if (!b->probed || !b->noise)
        return false;
    b->probed_inverse = b->probed + entries;
    b->room = b->probed_inverse + entries;
    b->inverse_noise = b->noise + entries;
    bool regular = false, numbers = true;
    for (size_t k = 0; k < sizeof PROBES / sizeof *PROBES && !regular && !g->failed; k++) {
        probe(o->model, b, PROBES[k]);
        regular = invert_probed(b) || !b->known;
    }
    if (!regular)
        return !g->failed && refuse(o, o->equation_of[b->unknowns[b->size - 1]],
                                    "their factors in this one are a combination of those in others");
    for (size_t k = 0; k < entries; k++)
        numbers &= is_number(g, b->entries[k]);
    for (size_t k = 0; k < entries && numbers; k++)
        b->inverse[k] = graph_estimate(g, (estimate){b->probed_inverse[k], b->inverse_noise[k]});
    if (!numbers)
        (b->size <= MOST_BY_CRAMER ? invert_by_cramer : invert_by_elimination)(g, b);
    return !g->failed;
}

/* Moves the highest derivatives that have been solved for to the right side of this equation. */
static void substitute(const ordering *o, int row, index_set solved)
{
    const mass_system *s = o->system;
    graph *g = &o->model->graph;
    int *right = s->right + row * s->width;
    for (int j = 0; j < s->count; j++)
        for (int c = 0; solved & only(j) && mass_entry(s, row, j) != ZERO && c < s->width; c++)
            right[c] = minus(g, right[c], times(g, mass_entry(s, row, j), s->solved[j * s->width + c]));
}

static bool solve_block(const ordering *o, index_set members, index_set solved)
{
    const mass_system *s = o->system;
    graph *g = &o->model->graph;
    block b = {.divisor = ONE};
    for (index_set left = members; left; left &= left - 1)
        b.unknowns[b.size++] = __builtin_ctzll(left);
    const int n = b.size;
    b.entries = workspace_take(g->work, 2 * (size_t)n * n, sizeof(int));
    if (!b.entries)
        return false;
    b.inverse = b.entries + n * n;
    g->source = (source_mark){equation_origin(o->model, o->equation_of[b.unknowns[0]]), -1};
    for (int i = 0; i < n; i++) {
        substitute(o, o->equation_of[b.unknowns[i]], solved);
        for (int j = 0; j < n; j++)
            b.entries[i + n * j] = mass_entry(s, o->equation_of[b.unknowns[i]], b.unknowns[j]);
    }
    const source_mark source = g->source;
    if (n == 1)
        invert_by_cramer(g, &b);
    else if (!invert(o, &b))
        return false;
    g->source = source;
    for (int i = 0; i < n; i++)
        for (int c = 0; c < s->width; c++) {
            int sum = ZERO;
            for (int j = 0; j < n; j++)
                sum = plus(
                    g, sum,
                    times(g, b.inverse[i + n * j], s->right[o->equation_of[b.unknowns[j]] * s->width + c]));
            s->solved[b.unknowns[i] * s->width + c] = graph_cancelled_quotient(g, sum, b.divisor);
        }
    return !g->failed;
}

bool mass_solve(model *m, const mass_system *s)
{
    ordering o = {.model = m, .system = s};
    index_set needs[MAX_STATES] = {0}, solved = 0;
    for (int j = 0; j < s->count; j++)
        o.equation_of[j] = -1;
    for (int row = 0; row < s->count; row++)
        if (!match(&o, row, &(index_set){0}))
            return refuse(&o, row, "this one holds none, or only those that the others are needed for");
    find_dependence(&o, needs);
    /* Unknowns that need the same ones are a block, and it needs more than any block before it. */
    for (int size = 1; size <= s->count; size++)
        for (int i = 0; i < s->count; i++) {
            if (solved & only(i) || __builtin_popcountll(needs[i]) != size)
                continue;
            if (!solve_block(&o, needs[i] & ~solved, solved))
                return false;
            solved |= needs[i];
        }
    return true;
}
