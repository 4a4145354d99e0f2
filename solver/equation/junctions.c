/* What the state does where two pieces meet.
 *
 * Read as distributions, the derivative of a G that jumps holds [G] delta, and the parts of the equation
 * around it turn that into  [G] sum_k s_k delta^(k).  The weights s_k come from passing the operator
 * u -> sum_k (s_k u)^(k)  down the skeleton. The terms in each delta^(k) must cancel. That of delta^(n-1)
 * gives the jump of y, the next that of y', and so on. For (p y')' it says that y and p y' are continuous.
 *
 * A coefficient that multiplies a delta may jump itself. So all is done twice, with the weights of either
 * side, and the equation has a meaning only if both agree. */
#include "solver/equation/junctions.h"

#include "solver/equation/compiled.h"

/* Noise is estimated to first order, so a comparison allows this many times it. */
static const double MARGIN_PER_NOISE = 8;

/* The argument of a delta crosses 0 simply if, at its slope there, it would change by this many margins over
 * the domain, or before it bends. A double zero has a slope of the order of the root of the noise. */
static const double SIMPLE_CROSSING = 1e6;

/* Values that should be equal, computed from the two sides of a junction, may differ by this share of their
 * terms. That is far above rounding and far below any jump that is meant. */
static const double AGREEMENT = 1e-10;

/* The same for noise, whose estimate is rough at the end of a piece. */
static const double AGREEMENT_PER_NOISE = 1e3;

/* Relative noise up to this is covered by the rounding that every junction is charged with. */
static const double ORDINARY_NOISE = 4 * DBL_EPSILON;

typedef cplx jump_rows[MAX_ORDER][MAX_ORDER + 1]; /* row m: the jump of y^(m), by the state before and 1 */

typedef struct {
    workspace *work;
    const equation *equation;
    const piece *pieces[2];
    double places[2];
    int terms;
    cplx *series[2];  /* of every root */
    cplx *weights[2]; /* for every part: order + 1 series s_k; the last stands for all the higher */
    double *errors;   /* of the matrix and the offset; NULL if they are not wanted */
    double *strength; /* for every part and side: 1 / |slope| of a delta that is here, else 0 */
} meeting;

static bool is_noisy(estimate z)
{
    return z.error > ORDINARY_NOISE * norm1(z.value);
}

static bool refuse(const meeting *at, const char *why)
{
    const equation *eq = at->equation;
    return fault_set(
        &at->work->fault, FAULT_INVALID, FIELD(eq->problem->coefficients.items ? "coefficients" : "equation"),
        "At %.*s = %.12g %s", QUOTED(eq->model->names.variable), creal(equation_x(eq, at->places[1])), why);
}

typedef struct {
    double distance, margin, slope, bend, sign;
} delta_reading;

static delta_reading read_delta(const equation *eq, const piece *p, double along, const skeleton_part *j)
{
    cplx series[3], values[2];
    double noise[2];
    piece_values(eq, p, along, j->root, 2, values, noise);
    delta_reading r = {norm1(values[0]), 0, 0, 0, creal(values[1])};
    piece_series(eq, p, along, j->root, 1, 3, series);
    r.slope = creal(series[1]);
    r.bend = norm1(series[2]);
    r.margin = MARGIN_PER_NOISE * noise[0] + place_margin(along) * fabs(r.slope);
    return r;
}

bool has_delta_at_ends(const equation *eq)
{
    const model *m = eq->model;
    for (int part = 0; part < m->part_count; part++) {
        const skeleton_part *j = &m->parts[part];
        for (int side = 0; side < 2 && j->op == OP_DELTA; side++) {
            const delta_reading r =
                read_delta(eq, equation_piece_at(eq, side ? eq->to : eq->from), side ? eq->to : eq->from, j);
            if (r.distance <= r.margin)
                return true;
        }
    }
    return false;
}

/* Inside the domain a delta is where its argument changes sign, so that a boundary a few roundings away does
 * not count it again. A domain of length 0 has its delta at the start. */
static bool weigh_delta(const meeting *at, const skeleton_part *j, double strength[2])
{
    const equation *eq = at->equation;
    const bool inside = at->places[0] == at->places[1] && at->places[0] > eq->from && at->places[0] < eq->to;
    delta_reading r[2];
    bool near[2];
    for (int side = 0; side < 2; side++) {
        r[side] = read_delta(eq, at->pieces[side], at->places[side], j);
        near[side] = r[side].distance <= (inside ? 8 : 1) * r[side].margin;
    }
    const bool beside = inside && near[0] && near[1] && r[0].sign == r[1].sign;
    const bool counted = eq->from == eq->to && at->pieces[1]->branch->outward > 0;
    for (int side = 0; side < 2; side++) {
        const double length = eq->to > eq->from ? eq->to - eq->from : INFINITY;
        const double straight = larger(fabs(r[side].slope) / r[side].bend, length);
        const bool simple =
            r[side].slope != 0 && fabs(r[side].slope) * straight >= SIMPLE_CROSSING * r[side].margin;
        if (near[side] && (!simple || (beside && r[0].slope * r[1].slope < 0)))
            return refuse(at, "the argument of a delta touches 0 without crossing it, which has no meaning. "
                              "Write delta(x - a).");
        strength[side] = near[side] && !beside && !counted ? 1 / fabs(r[side].slope) : 0;
    }
    return true;
}

static cplx *weights_of(const meeting *at, int side, int part)
{
    return at->weights[side] + (size_t)part * (at->equation->order + 1) * at->terms;
}

static const cplx *root_series(const meeting *at, int side, int root)
{
    return at->series[side] + (size_t)root * at->terms;
}

/* Adds to an operand's weights what one series s_k of its user brings: (s u')^(k) = (s u)^(k+1) - (s' u)^(k).
 */
static void pass_down(const meeting *at, int side, const skeleton_part *j, int k, const cplx *s)
{
    const int terms = at->terms, top = at->equation->order;
    cplx *first = weights_of(at, side, j->a >= 0 ? j->a : j->b), weighted[MAX_ORDER + 1];
    if (j->op == OP_MULTIPLY || j->op == OP_DIVIDE)
        (j->op == OP_MULTIPLY ? series_multiply : series_divide)(s, root_series(at, side, j->root), terms,
                                                                 weighted);
    for (int d = 0; d < terms; d++) {
        if (j->op == OP_DERIVE) {
            first[(k < top ? k + 1 : top) * terms + d] += s[d];
            first[k * terms + d] -= d + 1 < terms ? (d + 1) * s[d + 1] : 0;
        } else if (j->op == OP_MULTIPLY || j->op == OP_DIVIDE) {
            first[k * terms + d] += weighted[d];
        } else {
            if (j->a >= 0)
                first[k * terms + d] += j->op == OP_NEGATE ? -s[d] : s[d];
            if (j->b >= 0)
                weights_of(at, side, j->b)[k * terms + d] += j->op == OP_SUBTRACT ? -s[d] : s[d];
        }
    }
}

static bool is_empty(const cplx *series, int terms)
{
    for (int d = 0; d < terms; d++)
        if (series[d] != 0)
            return false;
    return true;
}

static bool find_series(meeting *at, int side)
{
    const model *m = at->equation->model;
    const int first = substitute_root(m) + 1;
    at->series[side] = workspace_take(at->work, (size_t)m->first_watched * at->terms, sizeof(cplx));
    if (at->series[side])
        piece_series(at->equation, at->pieces[side], at->places[side], first, m->first_watched - first,
                     at->terms, at->series[side] + first * at->terms);
    return at->series[side] != NULL;
}

static bool find_weights(meeting *at, int side)
{
    const model *m = at->equation->model;
    at->weights[side] =
        workspace_take_zeros(at->work, (size_t)m->part_count * (m->order + 1) * at->terms, sizeof(cplx));
    if (!at->weights[side])
        return false;
    weights_of(at, side, m->part_count - 1)[0] = 1;
    for (int part = m->part_count; part-- > 0;) {
        const skeleton_part *j = &m->parts[part];
        for (int k = 0; k <= m->order && j->op != OP_DELTA && j->op != OP_UNKNOWN; k++)
            if (!is_empty(weights_of(at, side, part) + k * at->terms, at->terms))
                pass_down(at, side, j, k, weights_of(at, side, part) + k * at->terms);
        if (!workspace_spend(at->work, 0.01 * m->order * m->order))
            return false;
    }
    return true;
}

/* Entry c of a part's form on one side: the weight of y^(c), or for c = order the rest. */
static cplx form_entry(const meeting *at, int side, const skeleton_part *j, int c)
{
    const bool rest = c == at->equation->order;
    return rest || c <= j->order ? *root_series(at, side, j->form + (rest ? j->order + 1 : c)) : 0;
}

/* The terms in one delta^(k), by the state before and 1. */
typedef struct {
    cplx pivot; /* the weight of the jump that they decide */
    cplx known[MAX_ORDER + 1];
    double size[MAX_ORDER + 1]; /* of all that went into `known` */
} balance;

static void add_term(balance *b, int c, cplx weight, cplx term, double size)
{
    if (term != 0) { /* a weight that does not exist is harmless where nothing jumps */
        b->known[c] += weight * term;
        b->size[c] += norm1(weight) * size;
    }
}

/* What the jumps found so far add to a form. */
static void add_jumps(const meeting *at, int side, const skeleton_part *j, cplx weight, jump_rows jumps,
                      balance *b)
{
    const int n = at->equation->order;
    for (int m = 0; m <= j->order && m < n; m++)
        for (int c = 0; c <= n; c++)
            if (jumps[m][c] != 0) {
                const cplx term = form_entry(at, side, j, m) * jumps[m][c];
                add_term(b, c, weight, term, norm1(term));
            }
}

static void add_derivative(const meeting *at, const skeleton_part *j, cplx weight, int m, jump_rows jumps,
                           balance *b)
{
    for (int c = 0; c <= at->equation->order; c++) {
        const cplx before = form_entry(at, 0, j, c), after = form_entry(at, 1, j, c);
        const double size = norm1(before) + norm1(after);
        if (!(norm1(after - before) <= 4 * DBL_EPSILON * size))
            add_term(b, c, weight, after - before, size);
    }
    add_jumps(at, 1, j, weight, jumps, b);
    if (m <= j->order)
        b->pivot += weight * form_entry(at, 1, j, m);
}

static bool add_deltas(const meeting *at, int side, int k, jump_rows jumps, balance *b)
{
    const model *m = at->equation->model;
    for (int part = 0; part < m->part_count; part++) {
        const skeleton_part *j = &m->parts[part];
        const int own = at->strength[2 * part + side] != 0 ? side : 1 - side;
        if (at->strength[2 * part + own] == 0)
            continue;
        const cplx weight = weights_of(at, own, part)[k * at->terms] * at->strength[2 * part + own] *
                            at->pieces[own]->direction;
        if (weight != 0 && (j->order >= m->order - k || k == m->order))
            return refuse(at, "a delta multiplies a derivative that is too high, or is differentiated too "
                              "often: the solution would hold a delta itself.");
        for (int c = 0; c <= m->order && weight != 0; c++)
            add_term(b, c, weight, form_entry(at, own, j, c), norm1(form_entry(at, own, j, c)));
        if (side == 1 && weight != 0)
            add_jumps(at, own, j, weight, jumps, b);
    }
    return true;
}

/* (exp(z) - 1) / z */
static cplx mean_growth(cplx z)
{
    return z == 0 ? 1 : norm1(z) < 1 ? cexp(z / 2) * csinh(z / 2) / (z / 2) : (cexp(z) - 1) / z;
}

/* A delta that multiplies the very derivative which it makes jump is the limit of narrow pulses, across which
 * that derivative grows exponentially. */
static bool find_jumps(const meeting *at, int side, jump_rows jumps, double (*sizes)[MAX_ORDER + 1])
{
    const model *m = at->equation->model;
    const int n = m->order;
    memset(jumps, 0, n * sizeof *jumps);
    for (int row = 0; row < n; row++) {
        const int k = n - 1 - row;
        balance steps = {0}, kicks = {0};
        for (int part = 0; part < m->part_count; part++)
            if (m->parts[part].op == OP_DERIVE && weights_of(at, side, part)[k * at->terms] != 0)
                add_derivative(at, &m->parts[part], weights_of(at, side, part)[k * at->terms], row, jumps,
                               &steps);
        for (int c = 0; c <= n; c++)
            jumps[row][c] = steps.known[c] == 0 ? 0 : -steps.known[c] / steps.pivot;
        if (!add_deltas(at, side, k, jumps, &kicks))
            return false;
        const cplx growth = kicks.known[row] == 0 ? 1 : mean_growth(-kicks.known[row] / steps.pivot);
        for (int c = 0; c <= n; c++) {
            jumps[row][c] -= kicks.known[c] == 0 ? 0 : kicks.known[c] * growth / steps.pivot;
            sizes[row][c] = (steps.size[c] + kicks.size[c]) / norm1(steps.pivot);
        }
    }
    balance beyond = {0};
    return add_deltas(at, side, n, jumps, &beyond);
}

/* Adds its noise to each value that the jumps are made from, if that is more than ordinary. A value that is
 * the same on both sides stays so. Returns whether any has changed. */
static bool disturb_values(const meeting *at)
{
    const model *m = at->equation->model;
    bool disturbed = false;
    for (int part = 0; part < m->part_count; part++) {
        const skeleton_part *j = &m->parts[part];
        const bool has_form = j->op == OP_DELTA || j->op == OP_DERIVE,
                   has_factor = j->op == OP_MULTIPLY || j->op == OP_DIVIDE;
        const int first = has_form ? j->form : j->root, end = first + (has_form ? j->order + 2 : has_factor);
        for (int root = first; root < end; root++) {
            if (is_number(&m->graph, m->roots[0].items[root]) &&
                !is_noisy(number_of(&m->graph, m->roots[0].items[root])))
                continue;
            estimate z[2];
            for (int side = 0; side < 2; side++)
                piece_values(at->equation, at->pieces[side], at->places[side], root, 1, &z[side].value,
                             &z[side].error);
            if (!is_noisy(z[0]) && !is_noisy(z[1]))
                continue;
            at->series[0][root * at->terms] += z[0].value == z[1].value ? z[1].error : -z[0].error;
            at->series[1][root * at->terms] += z[1].error;
            disturbed = true;
        }
    }
    return disturbed;
}

/* The jumps are found once more from disturbed values, and the change is their error. */
static bool add_noise_errors(meeting *at, jump_rows jumps)
{
    const int n = at->equation->order;
    jump_rows other;
    double sizes[MAX_ORDER][MAX_ORDER + 1];
    if (!disturb_values(at))
        return true;
    if (!find_weights(at, 0) || !find_weights(at, 1) || !find_jumps(at, 1, other, sizes))
        return false;
    for (int row = 0; row < n; row++)
        for (int c = 0; c <= n; c++) {
            const double error = norm1(other[row][c] - jumps[row][c]);
            at->errors[row + n * c] += error < INFINITY ? error : norm1(jumps[row][c]);
            if (error > 0)
                account_enter(&at->work->account, SOURCE_NOISE, error / (norm1(jumps[row][c]) + error));
        }
    return true;
}

static junction general_junction(meeting *at, cplx *matrix, cplx *offset)
{
    const int n = at->equation->order;
    jump_rows jumps[2];
    double sizes[2][MAX_ORDER][MAX_ORDER + 1];
    if (!find_series(at, 0) || !find_series(at, 1) || !find_weights(at, 0) || !find_weights(at, 1) ||
        !find_jumps(at, 0, jumps[0], sizes[0]) || !find_jumps(at, 1, jumps[1], sizes[1]))
        return JUNCTION_FAILED;
    junction kind = JUNCTION_SMOOTH;
    for (int row = 0; row < n; row++)
        for (int c = 0; c <= n; c++) {
            const cplx jump = jumps[1][row][c];
            if (jump != jumps[0][row][c] &&
                !(norm1(jump - jumps[0][row][c]) <= AGREEMENT * (sizes[0][row][c] + sizes[1][row][c]))) {
                refuse(at, "a coefficient that jumps or vanishes multiplies a delta, or the derivative of a "
                           "jump, which has no single meaning. Move the factor inside the derivative, as in "
                           "(p(x)*y')', or the two apart.");
                return JUNCTION_FAILED;
            }
            *(c < n ? &matrix[c * n + row] : &offset[row]) += jump;
            kind = jump != 0 ? JUNCTION_JUMP : kind;
        }
    return !at->errors || add_noise_errors(at, jumps[1]) ? kind : JUNCTION_FAILED;
}

static junction flux_junction(const meeting *at, cplx *matrix)
{
    const equation *eq = at->equation;
    cplx p[2];
    double noise[2] = {0, 0};
    if (eq->model->roots[0].items[flux_root(eq->model)] == ONE)
        return JUNCTION_SMOOTH;
    for (int side = 0; side < 2; side++)
        piece_values(eq, at->pieces[side], at->places[side], flux_root(eq->model), 1, &p[side],
                     at->errors ? &noise[side] : NULL);
    if (norm1(p[0] - p[1]) <= 4 * DBL_EPSILON * norm1(p[0]))
        return JUNCTION_SMOOTH;
    matrix[3] = elementary(OP_DIVIDE, p[0], p[1]);
    if (is_finite(matrix[3]) && matrix[3] != 0) {
        const double error = LIKELY_NOISE_SHARE * (noise[0] / norm1(p[0]) + noise[1] / norm1(p[1]));
        if (at->errors && error > DBL_EPSILON) {
            at->errors[3] = error * norm1(matrix[3]);
            account_enter(&at->work->account, SOURCE_NOISE, error);
        }
        return JUNCTION_JUMP;
    }
    refuse(at, "the factor p of (p y')' is 0 or infinite on one side, so the flux cannot be matched.");
    at->work->fault.code = FAULT_SINGULAR_COEFFICIENT;
    at->work->fault.has_x = true;
    at->work->fault.x = equation_x(eq, at->places[1]);
    return JUNCTION_FAILED;
}

/* How far a delta may lie from the double at which it is taken: its argument there, with the noise of that,
 * over its slope. It is 0 for delta(x - 0.5), and 2e-8 for delta(3x - 1e9). */
static double displacement_of(const meeting *at, int part)
{
    const int side = at->strength[2 * part + 1] != 0;
    const double strength = at->strength[2 * part + side];
    if (strength == 0)
        return 0;
    const registers *r = &at->equation->state->registers;
    const int reg = at->pieces[side]->branch->program->results[at->equation->model->parts[part].root];
    setting s = setting_of(at->equation, at->pieces[side], reg + 1);
    s.exact_place = true;
    scalar_run(&s, at->places[side], true, r);
    const double distance = (norm1(r->values[reg]) + r->noise[reg]) * strength;
    return distance < INFINITY ? distance : place_margin(at->places[side]);
}

/* Write the equation as s' = A s for the state s with a 1 appended, and the junction as s -> M s. Moving the
 * junction by d changes it by d (A M - M A), with the A of the side on which each stands. */
static void add_place_errors(const meeting *at, double distance, const cplx *matrix, const cplx *offset)
{
    const int n = at->equation->order;
    cplx a[2][MAX_ORDER + 1];
    for (int side = 0; side < 2; side++)
        if (!equation_at(at->equation, at->pieces[side], at->places[side], a[side], NULL))
            return;
    double rate = 0; /* a bound on the roots */
    for (int m = 0; m < n; m++)
        rate = larger(rate, pow(norm1(a[1][m]), 1.0 / (n - m)));
    account_enter(&at->work->account, SOURCE_PLACE,
                  distance * larger(rate, 1 / (at->equation->to - at->equation->from)));
    for (int c = 0; c <= n; c++) {
        const cplx *column = c < n ? matrix + n * c : offset;
        cplx highest = c < n ? 0 : a[1][n];
        for (int m = 0; m < n; m++)
            highest -= a[1][m] * column[m];
        for (int row = 0; row < n; row++) {
            const cplx after = row + 1 < n ? column[row + 1] : highest;
            const cplx before = matrix[row + n * (n - 1)] * (c < n ? -a[0][c] : a[0][n]) +
                                (c > 0 && c < n ? matrix[row + n * (c - 1)] : 0);
            at->errors[row + n * c] += distance * norm1(after - before);
        }
    }
}

static junction with_parts(meeting *at, cplx *matrix, cplx *offset)
{
    const model *m = at->equation->model;
    bool kicked = false;
    at->strength = workspace_take_zeros(at->work, 2 * (size_t)m->part_count, sizeof *at->strength);
    if (!at->strength)
        return JUNCTION_FAILED;
    for (int part = 0; part < m->part_count; part++) {
        if (m->parts[part].op == OP_DELTA &&
            !(weigh_delta(at, &m->parts[part], &at->strength[2 * part]) && workspace_spend(at->work, 0)))
            return JUNCTION_FAILED;
        kicked |= at->strength[2 * part] != 0 || at->strength[2 * part + 1] != 0;
    }
    const junction kind =
        m->has_flux && !kicked ? flux_junction(at, matrix) : general_junction(at, matrix, offset);
    double distance = 0;
    for (int part = 0; part < m->part_count && at->errors && kind == JUNCTION_JUMP; part++)
        distance = larger(distance, displacement_of(at, part));
    if (distance > 0)
        add_place_errors(at, distance, matrix, offset);
    return kind;
}

junction equation_junction_with_errors(workspace *work, const equation *eq, const piece *before,
                                       const piece *after, cplx *matrix, cplx *offset, double *errors)
{
    const int n = eq->order;
    for (int i = 0; errors && i < n * (n + 1); i++)
        errors[i] = 0;
    for (int i = 0; i < n * n; i++)
        matrix[i] = i % (n + 1) == 0;
    for (int i = 0; i < n; i++)
        offset[i] = 0;
    if (!eq->may_jump)
        return JUNCTION_SMOOTH;
    while (before->repeat)
        before += before->span;
    while (after->repeat)
        after++;
    meeting at = {work, eq, {before, after}, {before->to, after->from}, .terms = n + 1, .errors = errors};
    if (eq->model->part_count == 0)
        return flux_junction(&at, matrix);
    const arena_mark mark = arena_here(&work->memory);
    const junction kind = with_parts(&at, matrix, offset);
    arena_release(&work->memory, mark);
    for (int i = 0; errors && kind == JUNCTION_SMOOTH && i < n * (n + 1); i++)
        if (errors[i] > 0)
            return JUNCTION_JUMP;
    return kind;
}

junction equation_junction(workspace *work, const equation *eq, const piece *before, const piece *after,
                           cplx *matrix, cplx *offset)
{
    return equation_junction_with_errors(work, eq, before, after, matrix, offset, NULL);
}

bool check_watched(workspace *work, const equation *eq)
{
    const model *m = eq->model;
    const piece *before = NULL;
    for (const piece *p = eq->pieces;
         p < eq->pieces + eq->piece_count && m->first_watched < m->roots[0].count; p++) {
        for (int root = m->first_watched; root < m->roots[0].count && before && !p->repeat; root++) {
            cplx v[2];
            double noise[2];
            piece_values(eq, before, before->to, root, 1, &v[0], &noise[0]);
            piece_values(eq, p, p->from, root, 1, &v[1], &noise[1]);
            if (norm1(v[1] - v[0]) >
                AGREEMENT * (norm1(v[0]) + norm1(v[1])) + AGREEMENT_PER_NOISE * (noise[0] + noise[1]))
                return refuse(
                    &(meeting){work, eq, .places = {0, p->from}},
                    "a function jumps whose derivative the equation uses. Write that derivative with delta, "
                    "or put the unknown inside the group: (p(x)*y')' in place of p(x)*y'' + p'(x)*y'.");
            if (!workspace_spend(work, 0.1))
                return false;
        }
        before = p->repeat ? before : p;
    }
    return true;
}
