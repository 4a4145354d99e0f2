#include "solver/tasks/eigen/self_adjoint/joints.h"

#include "solver/equation/conditions/implied.h"

/* What counts as rounding, generously: in the distance of a matrix from being unitary, and in an angle. */
static const double UNITARY = 1e-9, NO_ANGLE = 1e-10;

bool joint_before_panel(const chain *c, size_t k, joint *out)
{
    const panel *after = &c->panels[k];
    if (k == 0 || after->kind == PANEL_JUMP)
        return false;
    const panel *before = after - (after[-1].kind == PANEL_JUMP && k > 1 ? 2 : 1);
    const piece *pieces = c->equation->pieces;
    *out = (joint){JOINT_JUNCTION,
                   AT_BOTH,
                   {(size_t)(before->piece - pieces), before->to, true, true},
                   {(size_t)(after->piece - pieces), after->from, false, false}};
    return before != after - 1 || before->piece != after->piece;
}

static bool keeps_positions(const channel_layout *l, dense jump)
{
    bool kept = true;
    for (const channel *c = l->channels; c < l->channels + l->count; c++)
        for (int row = c->state; row < c->state + c->half; row++)
            for (int column = 0; column < l->order; column++)
                kept &= *dense_entry(jump, row, column) == (row == column);
    return kept;
}

/* J (the state before) - (the state after) = 0. No rows if a position jumps. */
static dense junction_rows(workspace *work, const channel_layout *l, const equation *eq, const joint *j)
{
    const int n = l->order;
    dense rows = dense_zeros(work, n, 2 * n);
    double *errors = workspace_take(work, (size_t)n * n, sizeof *errors);
    if (!rows.at || !errors ||
        !equation_junction_matrix(work, eq, &eq->pieces[j->near.piece], &eq->pieces[j->far.piece], rows.at,
                                  errors))
        return (dense){0};
    for (int i = 0; i < n; i++)
        *dense_entry(rows, i, n + i) = -1;
    rows.rows = keeps_positions(l, rows) ? n : 0;
    return rows;
}

static dense joint_rows(workspace *work, const channel_layout *l, const equation *eq, const joint *j)
{
    if (j->kind == JOINT_JUNCTION)
        return junction_rows(work, l, eq, j);
    return j->kind == JOINT_LISTED
               ? condition_rows(work, eq, equation_conditions(work, eq), equation_condition_count(eq),
                                j->sides)
               : condition_rows(work, eq, conditions_expand(work, eq, NULL), eq->order, j->sides);
}

/* The plane of a joint at one eigenvalue. */
typedef struct {
    chart charts[2];
    const chart *far;
    dense basis; /* without columns if the conditions give no plane */
} reading;

/* With the wavenumbers of `like`, or if that is NULL with its own. */
static bool read_joint(workspace *work, const factor_table *table, const equation *eq, const joint *j,
                       const reading *like, reading *out)
{
    out->far = j->sides == AT_BOTH ? &out->charts[1] : NULL;
    for (int side = 0; side < (out->far ? 2 : 1); side++) {
        if (!chart_read(work, table, eq, side ? j->far : j->near, &out->charts[side]))
            return false;
        if (like)
            chart_scale(&out->charts[side], like->charts[side].wavenumbers);
        else
            chart_scale_above(&out->charts[side], 1 / (eq->to - eq->from));
    }
    const dense rows = joint_rows(work, &table->layout, eq, j);
    out->basis = rows.rows == 0 ? (dense){.at = rows.at} : plane_basis(work, rows, out->charts, out->far);
    return out->basis.at != NULL;
}

/* The flux that one channel carries between two solutions, or 0 if that is lost in its rounding. */
static double channel_flux(const channel_layout *l, cayley_pair pair, int index, int a, int b)
{
    const channel *c = &l->channels[index];
    cplx sum = 0;
    double size = 0;
    for (int first = c->position; first < pair.plus.rows; first += l->half)
        for (int row = first; row < first + c->half; row++) {
            const cplx plus = conj(*dense_entry(pair.plus, row, a)) * *dense_entry(pair.plus, row, b);
            sum += plus - conj(*dense_entry(pair.minus, row, a)) * *dense_entry(pair.minus, row, b);
            size += norm1(plus);
        }
    return norm1(sum) > UNITARY * size ? cabs(sum) : 0;
}

/* The fluxes of all channels must add up to 0. Where only two have any, that gives the ratio of their
 * factors.
 */
static void guess_from_pair(const channel_layout *l, cayley_pair pair, int a, int b, offset_guesses *guesses)
{
    int carriers[2] = {0}, count = 0;
    double fluxes[2] = {0};
    for (int i = 0; i < l->count; i++) {
        const double flux = channel_flux(l, pair, i, a, b);
        if (flux > 0 && count < 2) {
            carriers[count] = i;
            fluxes[count] = flux;
        }
        count += flux > 0;
    }
    if (count == 2)
        offset_guess(guesses, carriers[0], carriers[1], log(fluxes[1] / fluxes[0]),
                     smaller(sqrt(fluxes[0] * fluxes[1]), 1));
}

bool joint_guess_offsets(workspace *work, const factor_table *table, const equation *eq, const joint *j,
                         offset_guesses *guesses)
{
    const arena_mark mark = arena_here(&work->memory);
    reading r;
    if (!read_joint(work, table, eq, j, NULL, &r))
        return false;
    const int columns = r.basis.columns;
    const cayley_pair pair = columns ? cayley_of(work, r.charts, r.far, r.basis) : (cayley_pair){0};
    if (columns && !pair.plus.at)
        return false;
    for (int a = 0; a < columns; a++)
        for (int b = 0; b <= a; b++)
            guess_from_pair(&table->layout, pair, a, b, guesses);
    arena_release(&work->memory, mark);
    return workspace_spend(work, 0.005 * columns * columns * columns);
}

static double distance_from_identity(dense a)
{
    double largest = 0;
    for (int k = 0; k < a.rows * a.rows; k++)
        largest = larger(norm1(a.at[k] - (k % (a.rows + 1) == 0)), largest);
    return largest;
}

/* Sets *out to the unitary matrix of the plane, or leaves it without rows if there is none. */
static bool unitary_of(workspace *work, const reading *r, dense *out)
{
    plane p;
    *out = (dense){0};
    if (r->basis.columns == 0)
        return true;
    if (!plane_start(work, r->basis, r->charts, r->far, &p)) { /* only a plane of another kind is singular */
        const bool singular = work->fault.code == FAULT_NOT_CONVERGED;
        work->fault = singular ? (fault){0} : work->fault;
        return singular;
    }
    const dense square = dense_product(work, dense_adjoint(work, p.unitary), p.unitary);
    if (square.at && distance_from_identity(square) <= UNITARY)
        *out = p.unitary;
    return square.at != NULL;
}

/* The sum of the angles, each in [0, pi) but for rounding, and how many are 0. */
static bool sum_angles(workspace *work, dense unitary, double *sum, int *zeros)
{
    double angles[MAX_STATES];
    if (!pruefer_angles(work, unitary, angles))
        return false;
    *sum = *zeros = 0;
    for (int j = 0; j < unitary.rows; j++) {
        *sum += angles[j] + (angles[j] < -NO_ANGLE ? M_PI : 0);
        *zeros += fabs(angles[j]) <= NO_ANGLE;
    }
    return true;
}

/* A plane has only softened if it is reached from the other by angles that all rise: if those of their
 * quotient, each in [0, pi), add up to the difference of their own sums. */
static bool compare_planes(workspace *work, const dense *unitary, bool rising, joint_verdict *out)
{
    const dense quotient = dense_product(work, dense_adjoint(work, unitary[0]), unitary[1]);
    double sums[2], forward, backward;
    int zeros;
    if (!quotient.at || !sum_angles(work, unitary[0], &sums[0], &out->held))
        return false;
    out->change = distance_from_identity(quotient);
    if (out->change <= NO_ANGLE)
        return true;
    if (!pruefer_angle_sum(work, unitary[1], out->held, &sums[1]) ||
        !sum_angles(work, quotient, &forward, &zeros) ||
        !sum_angles(work, dense_adjoint(work, quotient), &backward, &zeros))
        return false;
    const bool fell = fabs(forward - (sums[1] - sums[0])) > M_PI_2,
               rose = fabs(backward - (sums[0] - sums[1])) > M_PI_2;
    out->signs.positive |= rising ? rose : fell;
    out->signs.negative |= rising ? fell : rose;
    return true;
}

bool joint_compare(workspace *work, const factor_table *table, const equation *first, const equation *second,
                   bool rising, const joint *j, joint_verdict *out)
{
    const arena_mark mark = arena_here(&work->memory);
    reading readings[2];
    dense unitary[2];
    out->change = 0;
    if (!read_joint(work, table, second, j, NULL, &readings[1]) ||
        !read_joint(work, table, first, j, &readings[1], &readings[0]) ||
        !unitary_of(work, &readings[0], &unitary[0]) || !unitary_of(work, &readings[1], &unitary[1]))
        return false;
    for (int k = 0; k < readings[1].basis.rows * readings[1].basis.columns; k++)
        out->real &= cimag(readings[1].basis.at[k]) == 0;
    if (unitary[0].rows == 0 || unitary[1].rows == 0)
        out->obstacle = j->kind == JOINT_JUNCTION
                            ? "it is not self-adjoint at a delta or a jump, or an unknown jumps there"
                            : "it is not self-adjoint under these conditions";
    else if (!compare_planes(work, unitary, rising, out))
        return false;
    arena_release(&work->memory, mark);
    return true;
}
