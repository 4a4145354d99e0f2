/* The matrix, joined by the states of its forcing, is brought to Schur form T. Its roots are gathered into
 * groups: one for each wave, and one for all that does not oscillate. A triangular change of basis leaves of
 * T only what lies within groups, so that a multiple root needs no eigenvectors. In that basis the slope of
 * the matrix couples the groups, and a second change removes this to first order, as a panel of a system
 * does. */
#include "solver/chain/outline/local_modes.h"

#include "solver/base/sums.h"
#include "solver/equation/values/derivatives.h"

#include <cblas.h>
#include <lapacke.h>

/* The WKB approximation is used while k' / k^2, k'' / 4k^3 and the correction itself are below the first of
 * these, and not at all from the second. Chosen by experiment, so that the amplitude of Airy's function comes
 * down to the function itself just past its last peak. */
static const double ADIABATIC = 0.35, SUDDEN = 0.8;

/* The error of an eigenvalue turns the straight line of a rigid motion into a very long wave. So roots count
 * as rounded from a matrix of at least this size, over the length of the path. */
static const double LEAST_EIGEN_RADIUS = 100;

enum { MATRIX_DERIVATIVES = 3, NO_WAVE = -1 };

typedef struct {
    cplx root; /* the mean of its members, with respect to x */
    double weight;
    double trust; /* in what the forcing adds to it */
    bool driven;  /* all its members are the forcing's */
} group;

/* Matrices are size x size, by columns. */
struct local_modes {
    workspace *work;
    const equation *eq;
    int size; /* the order, and then any states of the forcing from the last to the first */
    double length;
    cplx *derivatives, *series; /* as for equation_matrix_derivatives */

    const piece *piece;
    double along;
    forcing_model forcing;
    double units[MAX_STATES], radius; /* the state is divided by these to balance the matrix */
    cplx *triangle, *basis, *inverse, *spare[3];
    group groups[MOST_LOCAL_MODES];
    int group_count, group_of[MOST_LOCAL_MODES];

    cplx shares[MOST_LOCAL_MODES]; /* of the state in each mode, times 2^exponent */
    double exponent;
    bool driven_only;
};

#define AT(matrix, i, j) (matrix)[(i) + m->size * (j)]

static bool is_forced(const local_modes *m)
{
    return m->size > m->eq->order;
}

static int derivative_count(const local_modes *m)
{
    return is_forced(m) ? FORCING_DERIVATIVES : MATRIX_DERIVATIVES;
}

local_modes *local_modes_new(workspace *work, const equation *eq, bool forced, double length)
{
    local_modes *m = workspace_take_zeros(work, 1, sizeof *m);
    if (!m)
        return NULL;
    m->work = work;
    m->eq = eq;
    m->size = eq->order + (forced ? FORCING_STATES : 0);
    m->length = length;
    /* Each matrix has spare columns: OpenBLAS reads past the last, and LAPACK works in one of them. */
    const size_t each = (size_t)m->size * (m->size + 4), count = (size_t)derivative_count(m);
    cplx **matrices[] = {&m->triangle, &m->basis,    &m->inverse,    &m->spare[0],
                         &m->spare[1], &m->spare[2], &m->derivatives};
    const size_t last = sizeof matrices / sizeof *matrices - 1;
    cplx *room = workspace_take_zeros(work, (last + count) * each + count * eq->entry_count, sizeof *room);
    if (!room)
        return NULL;
    for (size_t k = 0; k <= last; k++)
        *matrices[k] = room + k * each;
    m->series = m->derivatives + count * each;
    return m;
}

static void multiply(const local_modes *m, const cplx *a, const cplx *b, cplx *out)
{
    cblas_zgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, m->size, m->size, m->size, &(cplx){1}, a, m->size,
                b, m->size, &(cplx){0}, out, m->size);
}

static void set_identity(const local_modes *m, cplx *matrix)
{
    memset(matrix, 0, (size_t)m->size * m->size * sizeof *matrix);
    for (int i = 0; i < m->size; i++)
        AT(matrix, i, i) = 1;
}

/* Derivative d of the matrix, in the units of the state, with zeros for the states of the forcing. */
static void read_matrix(const local_modes *m, int d, cplx *out)
{
    const int n = m->eq->order;
    memset(out, 0, (size_t)m->size * m->size * sizeof *out);
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            AT(out, i, j) = m->derivatives[i + n * (j + (n + 1) * d)] * (m->units[j] / m->units[i]);
}

/* The Schur form of the matrix alone, with its vectors for a basis. */
static bool triangulate(local_modes *m)
{
    const int n = m->eq->order;
    lapack_int low, high;
    for (int i = 0; i < n; i++)
        m->units[i] = 1;
    read_matrix(m, 0, m->triangle);
    set_identity(m, m->basis);
    if (LAPACKE_zgebal_work(LAPACK_COL_MAJOR, 'S', n, m->triangle, m->size, &low, &high, m->units) != 0)
        return false;
    m->radius = m->eq->problem->task == TASK_EIGEN ? LEAST_EIGEN_RADIUS / m->length : 0;
    for (int k = 0; k < m->size * n; k++)
        m->radius = larger(m->radius, norm1(m->triangle[k]));
    return LAPACKE_zgees_work(LAPACK_COL_MAJOR, 'V', 'N', NULL, n, m->triangle, m->size, &low, m->spare[0],
                              m->basis, m->size, m->spare[1], 4 * n, (double *)m->spare[2], NULL) == 0;
}

static void join_forcing(local_modes *m)
{
    const int n = m->eq->order;
    forcing_fit(n, m->derivatives + n * n, (size_t)n * (n + 1), &m->forcing);
    for (int k = 0; k < FORCING_STATES; k++) {
        const int j = m->size - 1 - k;
        AT(m->triangle, j, j) = m->forcing.roots[k];
        if (k > 0)
            AT(m->triangle, j, j + 1) = 1;
        for (int i = 0; i < n; i++)
            for (int r = 0; r < n; r++)
                AT(m->triangle, i, j) += conj(AT(m->basis, r, i)) * m->forcing.factors[r][k] / m->units[r];
    }
}

static cplx along_path(const local_modes *m, cplx root)
{
    return root * m->piece->direction;
}

/* Labels each wave with the first of those that coincide with it, directly or through others. */
static void label_waves(const local_modes *m, int *label)
{
    for (int j = 0; j < m->size; j++) {
        const cplx root = along_path(m, AT(m->triangle, j, j));
        label[j] = wave_weight(root, m->radius, m->length) > 0 ? j : NO_WAVE;
        for (int i = 0; i < j && label[j] != NO_WAVE; i++) {
            if (label[i] == NO_WAVE || !waves_coincide(root, along_path(m, AT(m->triangle, i, i)), m->length))
                continue;
            const int kept = label[i] < label[j] ? label[i] : label[j], gone = label[i] + label[j] - kept;
            for (int k = 0; k <= j; k++)
                label[k] = label[k] == gone ? kept : label[k];
        }
    }
}

static cplx mean_over(const local_modes *m, int index, const cplx *matrix)
{
    cplx sum = 0;
    int count = 0;
    for (int j = 0; j < m->size; j++) {
        sum += m->group_of[j] == index ? AT(matrix, j, j) : 0;
        count += m->group_of[j] == index;
    }
    return sum / count;
}

static void find_groups(local_modes *m)
{
    int label[MOST_LOCAL_MODES];
    label_waves(m, label);
    for (int j = 0; j < m->size; j++) {
        m->group_of[j] = label[j] == NO_WAVE ? NO_WAVE
                         : label[j] < j      ? m->group_of[label[j]]
                                             : m->group_count;
        if (label[j] == j)
            m->groups[m->group_count++].driven = j >= m->eq->order;
    }
    for (int index = 0; index < m->group_count; index++) {
        group *g = &m->groups[index];
        g->root = mean_over(m, index, m->triangle);
        g->weight = wave_weight(along_path(m, g->root), m->radius, m->length);
        g->trust = is_forced(m) ? forcing_trust(&m->forcing, g->root) : 0;
    }
}

/* Multiplies the basis by `change`, and finds its inverse. */
static bool change_basis(local_modes *m, const cplx *change)
{
    lapack_int pivots[MOST_LOCAL_MODES];
    multiply(m, m->basis, change, m->spare[2]);
    memcpy(m->basis, m->spare[2], (size_t)m->size * m->size * sizeof *m->basis);
    set_identity(m, m->inverse);
    return LAPACKE_zgesv_work(LAPACK_COL_MAJOR, m->size, m->size, m->spare[2], m->size, pivots, m->inverse,
                              m->size) == 0;
}

static cplx gap(const local_modes *m, int i, int j)
{
    return AT(m->triangle, j, j) - AT(m->triangle, i, i);
}

/* Solves T X = X D for a unit triangular X, and a D that couples only members of one group. D replaces T. */
static bool separate_groups(local_modes *m)
{
    cplx *x = m->spare[0], *t = m->spare[1], *d = m->triangle;
    set_identity(m, x);
    memcpy(t, d, (size_t)m->size * m->size * sizeof *t);
    for (int j = 0; j < m->size; j++)
        for (int i = j - 1; i >= 0; i--) {
            cplx sum = AT(t, i, j);
            for (int k = i + 1; k < j; k++)
                sum += times(AT(t, i, k), AT(x, k, j)) - times(AT(x, i, k), AT(d, k, j));
            const bool together = m->group_of[i] == m->group_of[j];
            AT(d, i, j) = together ? sum : 0;
            AT(x, i, j) = together ? 0 : sum / gap(m, i, j);
        }
    return change_basis(m, x);
}

/* Replaces R by the Z that solves Z D - D Z = R between groups, and is 0 within them. */
static void divide_by_gaps(const local_modes *m, cplx *z)
{
    for (int j = 0; j < m->size; j++)
        for (int i = m->size - 1; i >= 0; i--) {
            cplx sum = AT(z, i, j);
            for (int k = i + 1; k < m->size; k++)
                sum += times(AT(m->triangle, i, k), AT(z, k, j));
            for (int k = 0; k < j; k++)
                sum -= times(AT(z, i, k), AT(m->triangle, k, j));
            AT(z, i, j) = m->group_of[i] == m->group_of[j] ? 0 : sum / gap(m, i, j);
        }
}

/* Derivative d of the matrix, in the present basis. */
static void transform(const local_modes *m, int d, cplx *out)
{
    read_matrix(m, d, out);
    multiply(m, out, m->basis, m->spare[2]);
    multiply(m, m->inverse, m->spare[2], out);
}

static void fade_sudden_waves(local_modes *m, const cplx *slope, const cplx *curvature)
{
    for (int index = 0; index < m->group_count; index++) {
        group *g = &m->groups[index];
        const double k = fabs(cimag(along_path(m, g->root)));
        const double change =
            larger(modulus(mean_over(m, index, slope)), modulus(mean_over(m, index, curvature)) / (4 * k));
        g->weight *= fade(change / k / k, ADIABATIC, SUDDEN);
    }
}

/* The basis becomes itself times 1 - S, where S is the slope divided twice by the gaps. Two modes that cross
 * are left as they are. */
static bool correct_for_slope(local_modes *m)
{
    cplx *s = m->spare[0], *change = m->spare[1], drift[MOST_LOCAL_MODES];
    transform(m, 1, s);
    transform(m, 2, change);
    fade_sudden_waves(m, s, change);
    for (int j = 0; j < m->size; j++)
        drift[j] = AT(s, j, j);
    divide_by_gaps(m, s);
    divide_by_gaps(m, s);
    set_identity(m, change);
    for (int j = 0; j < m->size; j++)
        for (int i = 0; i < m->size; i++) {
            if (m->group_of[i] == m->group_of[j])
                continue;
            const double apart = modulus(gap(m, i, j)), mixing = sqrt(modulus(AT(s, i, j) * AT(s, j, i)));
            const double closing = modulus(drift[i] - drift[j]) / (2 * apart * apart);
            AT(change, i, j) = -fade(larger(mixing, closing), ADIABATIC, SUDDEN) * AT(s, i, j);
        }
    return change_basis(m, change);
}

static bool matrix_changes(const local_modes *m)
{
    const int n = m->eq->order;
    for (int d = 1; d < MATRIX_DERIVATIVES; d++)
        for (int k = 0; k < n * n; k++)
            if (m->derivatives[k + n * (n + 1) * d] != 0)
                return true;
    return false;
}

bool local_modes_find(local_modes *m, const piece *p, double along)
{
    const bool same = p == m->piece && p->constant;
    m->piece = p;
    m->along = along;
    if (same)
        return true;
    m->group_count = 0;
    if (equation_matrix_derivatives(m->eq, p, along, derivative_count(m), m->series, m->derivatives) &&
        triangulate(m)) {
        if (is_forced(m))
            join_forcing(m);
        find_groups(m);
    }
    if (m->group_count > 0 && !(separate_groups(m) && (!matrix_changes(m) || correct_for_slope(m))))
        m->group_count = 0;
    return workspace_spend(m->work, 5 + 0.04 * m->size * m->size * m->size);
}

void local_modes_split(local_modes *m, const scaled *state)
{
    const int n = state && m->group_count > 0 ? m->eq->order : 0;
    double top = -INFINITY;
    for (int i = 0; i < n; i++)
        top = state[i].mantissa != 0 ? larger(top, state[i].exponent) : top;
    m->exponent = isfinite(top) ? top : 0;
    m->driven_only = !state;
    memset(m->shares, 0, (size_t)m->size * sizeof *m->shares);
    for (int i = 0; i < n; i++) {
        const cplx entry =
            times_power_of_two(state[i].mantissa, state[i].exponent - m->exponent) / m->units[i];
        for (int j = 0; j < m->size; j++)
            m->shares[j] += times(AT(m->inverse, j, i), entry);
    }
}

/* The value of an unknown in each mode. False if it is an eliminated one, and not finite. */
static bool read_unknown(const local_modes *m, int unknown, cplx *values)
{
    const system_unknown u = unknown_of(m->eq, unknown);
    if (u.order > 0) {
        for (int j = 0; j < m->size; j++)
            values[j] = m->units[u.first] * AT(m->basis, u.first, j);
        return true;
    }
    cplx weights[MAX_STATES + 1];
    double noise[MAX_STATES + 1];
    if (!equation_eliminated_at(m->eq, m->piece, m->along, unknown, weights, noise))
        return false;
    for (int j = 0; j < m->size; j++) {
        values[j] = 0;
        for (int i = 0; i < m->eq->order; i++)
            values[j] += weights[i] * m->units[i] * AT(m->basis, i, j);
    }
    return true;
}

int local_modes_waves(const local_modes *m, int unknown, wave *out)
{
    cplx values[MOST_LOCAL_MODES];
    if (m->group_count == 0 || !read_unknown(m, unknown, values))
        return 0;
    int count = 0;
    for (int index = 0; index < m->group_count; index++) {
        const group *g = &m->groups[index];
        if (m->driven_only && !g->driven)
            continue;
        cplx from_state = 0, from_forcing = 0;
        for (int j = 0; j < m->size; j++) {
            if (m->group_of[j] != index)
                continue;
            from_state += times(values[j], m->shares[j]);
            from_forcing += g->trust > 0 ? g->trust * times(values[j], AT(m->inverse, j, m->size - 1)) : 0;
        }
        if (is_finite(from_state) && is_finite(from_forcing))
            out[count++] = (wave){scaled_add(tidy(from_state, m->exponent), tidy(from_forcing, 0)),
                                  cimag(along_path(m, g->root)), g->weight};
    }
    return count;
}

double local_modes_free_frequency(const local_modes *m)
{
    double fastest = 0;
    for (const group *g = m->groups; is_forced(m) && g < m->groups + m->group_count; g++)
        fastest = g->driven ? fastest : larger(fastest, fabs(cimag(along_path(m, g->root))));
    return fastest;
}
