#include "solver/tasks/eigen/self_adjoint/matrix_shot.h"

#include "solver/equation/conditions/implied.h"
#include "solver/tasks/eigen/self_adjoint/carry.h"

typedef struct {
    workspace *work;
    const matrix_setup *setup;
    const equation *eq;
    const condition *conditions;
    double tolerance;
    size_t panels;
} flight;

bool refuse_every_eigenvalue(workspace *work)
{
    return fault_set(&work->fault, FAULT_NO_UNIQUE_SOLUTION, FIELD("conditions"),
                     "These conditions leave a solution at every value of the eigenvalue. Check that none of "
                     "them follows from the others, and that every free motion has some weight.");
}

static bool own_chart(const flight *f, site at, chart *out)
{
    if (!chart_read(f->work, &f->setup->table, f->eq, at, out))
        return false;
    chart_scale_above(out, 1 / (f->eq->to - f->eq->from));
    return true;
}

/* Each angle starts in [0, pi). Then the count is that of the negative directions of the energy, by Morse's
 * index theorem, and so it is continuous in the eigenvalue even where the conditions hold that. */
static bool launch(const flight *f, int side, const chart *far, plane *out)
{
    workspace *work = f->work;
    chart near;
    const dense rows =
        condition_rows(work, f->eq, f->conditions, f->eq->order, far ? AT_BOTH : (condition_sides)side);
    if (!rows.at || !own_chart(f, site_of_end(f->eq, side), &near))
        return false;
    if (rows.rows == 0)
        return fault_set(
            &work->fault, FAULT_INVALID, FIELD("conditions"),
            "The eigenvalues have no index, since an end does not keep half of the solutions. Add "
            "`near` for those closest to a value.");
    const dense basis = plane_basis(work, rows, &near, far);
    return basis.at && (basis.columns > 0 || refuse_every_eigenvalue(work)) &&
           plane_start(work, basis, &near, far, out) &&
           pruefer_angle_sum(work, out->unitary, f->setup->held[side], &out->angle);
}

/* From one end to a place at which `last` is the chart. */
static bool fly(flight *f, int side, double to, const chart *last, plane *p)
{
    const arena_mark mark = arena_here(&f->work->memory);
    const chain_options options = {.tolerance = f->tolerance,
                                   .everywhere = true,
                                   .rows = f->eq->order,
                                   .homogeneous = true,
                                   .partial = true,
                                   .from = side ? to : f->eq->from,
                                   .to = side ? f->eq->to : to};
    const chain *c = chain_build(f->work, f->eq, &options);
    if (!c || !plane_carry(f->work, &f->setup->table, c, side, last, p))
        return false;
    f->panels += c->count;
    arena_release(&f->work->memory, mark);
    return true;
}

/* The momenta of the two planes point at each other, so they share a solution where the product of their
 * unitary matrices has the eigenvalue 1. */
static bool meet(workspace *work, const plane *a, const plane *b, matrix_angle *out)
{
    double sum = 0;
    out->count = a->unitary.rows;
    out->log_size = a->log_size + b->log_size;
    if (!pruefer_angles(work, dense_product(work, a->unitary, b->unitary), out->angles))
        return false;
    for (int j = 0; j < out->count; j++)
        sum += out->angles[j];
    out->turns = rint((a->angle + b->angle - sum) / M_PI);
    return isfinite(out->turns) || lose_count(work);
}

static bool shoot_separated(flight *f, double match, matrix_angle *out)
{
    const size_t index = (size_t)(equation_piece_at(f->eq, match) - f->eq->pieces);
    plane planes[2];
    chart last;
    if (!own_chart(f, (site){index, match, false, false}, &last))
        return false;
    for (int side = 0; side < 2; side++, last.sense = -last.sense)
        if (!launch(f, side, NULL, &planes[side]) || !fly(f, side, match, &last, &planes[side]))
            return false;
    return meet(f->work, &planes[0], &planes[1], out);
}

/* When the near states have come to the far end, they must equal the far ones. That is a plane too, in which
 * the differences of the positions are held, with the angle 0, and their sums are free, with pi / 2. */
static bool shoot_coupled(flight *f, matrix_angle *out)
{
    const int half = f->eq->order / 2;
    plane carried, joined = {.unitary = dense_zeros(f->work, 2 * half, 2 * half), .angle = half * M_PI_2};
    chart far;
    if (!joined.unitary.at || !own_chart(f, site_of_end(f->eq, 1), &far))
        return false;
    for (int i = 0; i < 2 * half; i++)
        *dense_entry(joined.unitary, i, (i + half) % (2 * half)) = -1;
    chart last = far;
    last.sense = -far.sense;
    return launch(f, 0, &far, &carried) && fly(f, 0, f->eq->to, &last, &carried) &&
           meet(f->work, &carried, &joined, out);
}

bool matrix_shoot(workspace *work, const matrix_setup *setup, const equation *eq, double match,
                  double tolerance, matrix_angle *out)
{
    flight f = {work, setup, eq, conditions_expand(work, eq, NULL), .tolerance = tolerance};
    const bool done =
        f.conditions && (setup->table.coupled ? shoot_coupled(&f, out) : shoot_separated(&f, match, out));
    out->panels = f.panels;
    return done;
}

double matrix_angle_gap(const matrix_angle *a, double level)
{
    const double place = a->turns - 1 - level, laps = floor(place / a->count);
    const double index = smaller(larger(place - laps * a->count, 0), a->count - 1);
    return a->angles[(int)index] + laps * M_PI;
}

double matrix_angle_total(const matrix_angle *a)
{
    double below = a->turns;
    for (int j = 0; j < a->count; j++)
        below -= a->angles[j] < 0;
    const double passed = matrix_angle_gap(a, below - 1), ahead = -matrix_angle_gap(a, below);
    return (below - 1 + (passed > 0 ? passed / (passed + ahead) : 0)) * M_PI;
}
