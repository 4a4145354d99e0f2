/* On a circle, a function that is analytic inside has no negative Fourier frequencies. */
#include "solver/tasks/eigen/complex_plane/analytic.h"

#include "solver/base/matrix.h"
#include "solver/tasks/eigen/common/trial.h"

enum {
    POINTS = 64,     /* on the circle; powers up to 61 are not aliased onto the frequencies tested */
    FREQUENCIES = 2, /* -1 and -2, which show a simple and a double pole */
    /* These bound the cost: later pieces and values are not tested. */
    PIECES = 16,
    MOST_VALUES = 512
};

static const double SAMPLE_SHARE = 0.4142; /* of a piece: not a round place, where a term might vanish */
static const double NEGLIGIBLE = 1e-8;     /* a Fourier coefficient, beside the values: well above rounding */

typedef struct {
    cplx sums[MOST_VALUES][FREQUENCIES];
    double sizes[MOST_VALUES];
    cplx turn; /* the point on the unit circle */
    int next;
} transform;

static void add(transform *t, cplx item)
{
    if (t->next == MOST_VALUES)
        return;
    t->sizes[t->next] += norm1(item);
    for (int k = 0; k < FREQUENCIES; k++) {
        item *= t->turn;
        t->sums[t->next][k] += item;
    }
    t->next++;
}

static bool add_conditions(workspace *work, const equation *eq, transform *t)
{
    const condition *conditions = equation_conditions(work, eq);
    for (int i = 0; conditions && i < eq->order; i++)
        for (size_t k = 0; k < conditions[i].term_count; k++)
            add(t, conditions[i].terms[k].weight);
    return conditions != NULL;
}

/* The last row of a junction holds both a jump in p and a delta. */
static bool add_junction(workspace *work, const equation *eq, const piece *before, const piece *after,
                         transform *t)
{
    const int n = eq->order;
    cplx matrix[MAX_ENTRIES], offset[MAX_ORDER];
    const junction kind = equation_junction(work, eq, before, after, matrix, offset);
    if (kind != JUNCTION_JUMP)
        matrix_identity(n, matrix);
    add(t, matrix[n - 1]);
    add(t, matrix[n * n - 1]);
    return kind != JUNCTION_FAILED;
}

static bool add_equation(workspace *work, const equation *eq, transform *t)
{
    if (eq->problem->condition_kind == CONDITIONS_LISTED && !add_conditions(work, eq, t))
        return false;
    const piece *last = NULL;
    for (size_t k = 0; k < eq->piece_count && k < PIECES; k++) {
        const piece *p = &eq->pieces[k];
        cplx a[MAX_ORDER + 1] = {0};
        if (p->repeat)
            continue;
        if (!equation_at(eq, p, p->from + SAMPLE_SHARE * (p->to - p->from), a, NULL) ||
            (last && !add_junction(work, eq, last, p, t)))
            return false;
        for (int m = 0; m < eq->order; m++)
            add(t, a[m]);
        last = p;
    }
    return true;
}

bool is_analytic(workspace *work, const equation *eq, cplx centre, double radius, bool *analytic)
{
    transform *t = workspace_take_zeros(work, 1, sizeof *t);
    if (!t)
        return false;
    const arena_mark mark = arena_here(&work->memory);
    *analytic = true;
    for (int i = 0; i < POINTS && *analytic; i++) {
        t->turn = cexp(2 * M_PI * I * (i + 0.5) / POINTS);
        t->next = 0;
        const equation *there = equation_rebind(work, eq, centre + radius * t->turn);
        *analytic = there && add_equation(work, there, t);
        arena_release(&work->memory, mark);
        if (!(*analytic || trial_forgiven(work)) || !workspace_spend(work, 10))
            return false;
    }
    for (int j = 0; j < t->next; j++)
        for (int k = 0; k < FREQUENCIES; k++)
            *analytic &= norm1(t->sums[j][k]) <= NEGLIGIBLE * t->sizes[j];
    return true;
}
