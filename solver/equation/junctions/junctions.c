/* What the state does where two pieces meet: nothing, a change of y' that keeps p y' continuous, or the
 * general jumps of jumps.h. */
#include "solver/equation/junctions/junctions.h"

#include "solver/base/matrix.h"
#include "solver/equation/junctions/errors.h"

#include <string.h>

/* Noise is estimated to first order, so a comparison allows this many times it. */
static const double MARGIN_PER_NOISE = 8;

/* The argument of a delta crosses 0 simply if, at its slope there, it would change by this many margins over
 * the domain, or before it bends. A double zero has a slope of the order of the root of the noise. */
static const double SIMPLE_CROSSING = 1e6;

/* As AGREEMENT, for noise, whose estimate is rough at the end of a piece. */
static const double AGREEMENT_PER_NOISE = 1e3;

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
            if (eq->ends[side].nature == INFINITE_END)
                continue;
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
            return meeting_refuse(
                at, "the argument of a delta touches 0 without crossing it, which has no meaning. "
                    "Write delta(x - a).");
        strength[side] = near[side] && !beside && !counted ? 1 / fabs(r[side].slope) : 0;
    }
    return true;
}

static junction general_junction(meeting *at, cplx *matrix, cplx *offset)
{
    const int n = at->equation->order;
    jump_table jumps[2];
    if (!jumps_find_series(at, 0) || !jumps_find_series(at, 1) || !jumps_find_weights(at, 0) ||
        !jumps_find_weights(at, 1) || !jumps_find(at, 0, &jumps[0]) || !jumps_find(at, 1, &jumps[1]))
        return JUNCTION_FAILED;
    junction kind = JUNCTION_SMOOTH;
    for (int row = 0; row < n; row++)
        for (int c = 0; c <= n; c++) {
            const int k = row + n * c;
            const cplx jump = jumps[1].of[k];
            if (jump != jumps[0].of[k] &&
                !(norm1(jump - jumps[0].of[k]) <= AGREEMENT * (jumps[0].sizes[k] + jumps[1].sizes[k]))) {
                meeting_refuse(
                    at, "a coefficient that jumps or vanishes multiplies a delta, or the derivative of a "
                        "jump, which has no single meaning. Move the factor inside the derivative, as in "
                        "(p(x)*y')', or the two apart.");
                return JUNCTION_FAILED;
            }
            *(c < n ? &matrix[c * n + row] : &offset[row]) += jump;
            kind = jump != 0 ? JUNCTION_JUMP : kind;
        }
    return !at->errors || junction_add_noise_errors(at, jumps[1].of) ? kind : JUNCTION_FAILED;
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
    meeting_refuse(at,
                   "the factor p of (p y')' is 0 or infinite on one side, so the flux cannot be matched.");
    at->work->fault.code = FAULT_SINGULAR_COEFFICIENT;
    at->work->fault.has_x = true;
    at->work->fault.x = equation_x(eq, at->places[1]);
    return JUNCTION_FAILED;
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
    return at->errors && kind == JUNCTION_JUMP && !junction_add_place_errors(at, matrix, offset)
               ? JUNCTION_FAILED
               : kind;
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
    if (!eq->may_jump || (!eq->complex_path && (is_off_axis(eq, before) || is_off_axis(eq, after))))
        return JUNCTION_SMOOTH;
    while (before->repeat)
        before += before->span;
    while (after->repeat)
        after++;
    meeting at = {work,
                  eq,
                  {before, after},
                  {before->to, after->from},
                  .terms = eq->system ? 1 : n + 1,
                  .errors = errors};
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

bool equation_junction_matrix(workspace *work, const equation *eq, const piece *before, const piece *after,
                              cplx *matrix, double *errors)
{
    const int n = eq->order;
    const arena_mark mark = arena_here(&work->memory);
    cplx *offset = workspace_take(work, n, sizeof *offset);
    double *all = workspace_take(work, n, (n + 1) * sizeof *all);
    if (!offset || !all)
        return false;
    const junction kind = equation_junction_with_errors(work, eq, before, after, matrix, offset, all);
    if (kind == JUNCTION_SMOOTH)
        matrix_identity(n, matrix);
    for (int i = 0; i < n * n; i++)
        errors[i] = kind == JUNCTION_JUMP ? all[i] : 0;
    arena_release(&work->memory, mark);
    return kind != JUNCTION_FAILED;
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
                return meeting_refuse(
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
