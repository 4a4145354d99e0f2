#include "solver/tasks/eigen/shooting/ends.h"

#include "solver/equation/conditions/implied.h"
#include "solver/equation/eigenvalue/undefined.h"

/* A relative difference that counts as rounding. The 64 is a safety factor. */
static const double ROUNDING = 64 * DBL_EPSILON;

/* The weights of y and of the slope in each condition, at one place. */
typedef struct {
    cplx row[2][2];
    double error[2][2];
} block;

/* On a bare interface the two conditions of "decaying" lie at one place, the first for the start. Each says
 * that the slope is a multiple of y, and one over that is a length. */
static bool gather_at_interface(const equation *eq, const condition *conditions, ends *e, block *at)
{
    double rates = 0;
    for (int side = 0; side < 2; side++) {
        for (int r = 0; r < 2; r++) {
            at[side].row[side][r] = conditions[side].terms[r].weight;
            at[side].error[side][r] = conditions[side].terms[r].weight_error;
        }
        rates += norm1(at[side].row[side][0]) / norm1(at[side].row[side][1]);
    }
    e->from = e->to = eq->from;
    e->length = rates > 0 ? 1 / rates : 1;
    return true;
}

/* False unless the conditions name exactly two places. */
static bool gather(const equation *eq, const condition *conditions, ends *e, block *at)
{
    if (eq->from == eq->to && goes_on(eq, 0) && goes_on(eq, 1))
        return gather_at_interface(eq, conditions, e, at);
    e->from = INFINITY;
    e->to = -INFINITY;
    for (int i = 0; i < 2; i++)
        for (size_t k = 0; k < conditions[i].term_count; k++) {
            e->from = smaller(e->from, conditions[i].terms[k].along);
            e->to = larger(e->to, conditions[i].terms[k].along);
        }
    const double direction = creal(equation_piece_at(eq, eq->from)->direction);
    for (int i = 0; i < 2; i++)
        for (size_t k = 0; k < conditions[i].term_count; k++) {
            const condition_term *t = &conditions[i].terms[k];
            if (t->along != e->from && t->along != e->to)
                return false;
            at[t->along == e->to].row[i][t->derivative] += t->derivative ? direction * t->weight : t->weight;
            at[t->along == e->to].error[i][t->derivative] += t->weight_error;
        }
    if (!(e->from < e->to))
        return false;
    if (e->to < eq->to) /* a condition on a jump takes the later side */
        e->to = nextafter(e->to, INFINITY);
    e->length = e->to - e->from;
    return true;
}

static cplx determinant(const block *b)
{
    return b->row[0][0] * b->row[1][1] - b->row[0][1] * b->row[1][0];
}

static bool is_singular(const block *b)
{
    return norm1(determinant(b)) <= ROUNDING * norm1(b->row[0][0] * b->row[1][1]);
}

/* Writes z as exp(i phase) times real numbers; false if it is not of that form. `units` make the entries
 * comparable. */
static bool split_phase(int count, const cplx *z, const double *units, double *real, cplx *phase)
{
    int top = 0;
    for (int i = 1; i < count; i++)
        if (norm1(z[i]) * units[i] > norm1(z[top]) * units[top])
            top = i;
    *phase = cimag(z[top]) == 0 ? 1 : z[top] / cabs(z[top]);
    bool fits = z[top] != 0;
    for (int i = 0; i < count; i++) {
        const cplx turned = z[i] * conj(*phase);
        real[i] = creal(turned);
        fits &= fabs(cimag(turned)) * units[i] <= ROUNDING * norm1(z[top]) * units[top];
    }
    return fits;
}

/* The combination of the two conditions that says nothing of the other end. */
static void isolate(const block *own, const block *other, cplx *weights, double *errors)
{
    const int column = norm1(other->row[0][1]) + norm1(other->row[1][1]) > 0;
    cplx first = other->row[1][column], second = -other->row[0][column];
    if (first == 0 || second == 0) { /* it is one of them: keep its own dependence on the eigenvalue */
        first = first != 0;
        second = second != 0;
    }
    for (int r = 0; r < 2; r++) {
        weights[r] = first * own->row[0][r] + second * own->row[1][r];
        errors[r] = norm1(first) * own->error[0][r] + norm1(second) * own->error[1][r];
    }
}

static ends_kind read_separated(const block *at, ends *e)
{
    const double units[2] = {e->length, 1};
    for (int side = 0; side < 2; side++) {
        cplx weights[2], phase;
        double real[2], errors[2];
        isolate(&at[side], &at[1 - side], weights, errors);
        if (!split_phase(2, weights, units, real, &phase))
            return ENDS_OTHER;
        e->state[side][0] = real[1];
        e->state[side][1] = side ? real[0] : -real[0];
        e->state_error[side] = errors[0] * fabs(real[1]) + errors[1] * fabs(real[0]);
    }
    return ENDS_SEPARATED;
}

/* The largest error in one row of a block, relative to that row. */
static double relative_error(const block *b, double length)
{
    double worst = 0;
    for (int i = 0; i < 2; i++)
        worst = larger(worst, (b->error[i][0] * length + b->error[i][1]) /
                                  (norm1(b->row[i][0]) * length + norm1(b->row[i][1])));
    return worst;
}

static ends_kind read_coupled(const block *at, ends *e)
{
    const double length = e->length, units[4] = {1, length, 1 / length, 1};
    const cplx scale = -1 / determinant(&at[0]);
    cplx link[4], phase;
    for (int r = 0; r < 2; r++) {
        link[2 * r] = scale * (at[0].row[1][1] * at[1].row[0][r] - at[0].row[0][1] * at[1].row[1][r]);
        link[2 * r + 1] = scale * (at[0].row[0][0] * at[1].row[1][r] - at[0].row[1][0] * at[1].row[0][r]);
    }
    if (!split_phase(4, link, units, e->link, &phase) || !isfinite(ends_imbalance(e, 0)))
        return ENDS_OTHER;
    const double sign = e->link[0] + e->link[3] < 0 ? -1 : 1;
    for (int i = 0; i < 4; i++)
        e->link[i] *= sign;
    e->cosine = sign * creal(phase);
    e->sine = sign * cimag(phase);
    e->link_error = relative_error(&at[0], length) + relative_error(&at[1], length);
    return ENDS_COUPLED;
}

static bool read_conditions(const equation *eq, const condition *conditions, ends *out)
{
    if (!conditions)
        return false;
    *out = (ends){.kind = ENDS_OTHER, .length = 1};
    block at[2] = {0};
    if (!gather(eq, conditions, out, at))
        return true;
    if (is_singular(&at[0]) && is_singular(&at[1]))
        out->kind = read_separated(at, out);
    else if (!is_singular(&at[0]) && !is_singular(&at[1]))
        out->kind = read_coupled(at, out);
    return true;
}

bool ends_read(workspace *work, const equation *eq, ends *out)
{
    return read_conditions(eq, conditions_expand(work, eq, NULL), out);
}

bool ends_read_listed(workspace *work, const equation *eq, ends *out)
{
    if (read_conditions(eq, conditions_with_walls(work, eq), out))
        return true;
    *out = (ends){.kind = ENDS_OTHER, .length = 1}; /* they join an open end to another place */
    return work->fault.code == FAULT_NO_UNIQUE_SOLUTION && eigenvalue_forgiven(work);
}

static bool are_equal(const block *a, const block *b)
{
    bool equal = true;
    for (int i = 0; i < 4; i++)
        equal &= a->row[i / 2][i % 2] == b->row[i / 2][i % 2];
    return equal;
}

bool ends_read_rates(workspace *work, const equation *base, const equation *stepped, const ends *e,
                     double rates[2][2], bool *plain)
{
    block at[2][2] = {0};
    for (int j = 0; j < 2; j++) {
        const equation *eq = j ? stepped : base;
        const condition *conditions = conditions_with_walls(work, eq);
        ends places;
        if (!conditions)
            return false;
        gather(eq, conditions, &places, at[j]);
    }
    const bool fixed = are_equal(&at[0][0], &at[1][0]) && are_equal(&at[0][1], &at[1][1]);
    *plain = fixed || (e->kind == ENDS_SEPARATED && is_singular(&at[1][0]) && is_singular(&at[1][1]));
    for (int side = 0; side < 2; side++) {
        cplx weights[2][2], phase;
        double real[2], errors[2];
        rates[side][0] = rates[side][1] = 0;
        if (fixed || !*plain)
            continue;
        for (int j = 0; j < 2; j++)
            isolate(&at[j][side], &at[j][1 - side], weights[j], errors);
        split_phase(2, weights[0], (double[]){e->length, 1}, real, &phase);
        for (int r = 0; r < 2; r++) {
            const cplx rate = -I * (weights[1][r] - weights[0][r]) * conj(phase);
            *plain &= fabs(cimag(rate)) <= ROUNDING * fabs(creal(rate));
            rates[side][1 - r] = r || side ? creal(rate) : -creal(rate);
        }
    }
    return true;
}

double ends_imbalance(const ends *e, double log_determinant)
{
    return fabs(log(e->link[0] * e->link[3] - e->link[1] * e->link[2]) + log_determinant);
}
