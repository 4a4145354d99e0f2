/* Binding: from a model and values for its inputs (swept parameters, the eigenvalue) to an equation on a cut
 * path. Every stage is done when the model is compiled if it can be, and again only for an input that it
 * depends on. */
#include "solver/equation/bind.h"

#include "solver/equation/eigenvalue/undefined.h"
#include "solver/equation/eigenvalue/weight.h"
#include "solver/equation/ends/assign.h"
#include "solver/equation/ends/trim.h"
#include "solver/equation/junctions/junctions.h"
#include "solver/equation/path/path.h"

enum { SPARE_REGISTERS = 3 }; /* for the indicators of singular points */

static bool check_values(workspace *work, const equation *eq)
{
    const bindings *b = &eq->state->bindings;
    const int_list checked = eq->model->checked;
    for (int k = 0; k < checked.count && b->doubtful; k++)
        if (is_known(eq, flags_of(b->graph, checked.items[k])) &&
            !bindings_require(work, b, checked.items[k]))
            return false;
    return true;
}

static bool take_registers(workspace *work, const model *m, equation_state *state)
{
    const size_t count = 2 + (size_t)(m->entry_count > m->order ? m->entry_count : m->order);
    entry_room *room = &state->room;
    room->nodal_noise = workspace_take(
        work, count, 2 * (sizeof(cplx) + sizeof(double)) + sizeof(nodal *) + sizeof *room->nodal_noise);
    if (!room->nodal_noise)
        return false;
    room->values = (cplx *)(room->nodal_noise + count);
    room->noise = (double *)(room->values + 2 * count);
    room->destinations = (nodal **)(room->noise + 2 * count);
    return registers_take(work, state->longest + SPARE_REGISTERS, &state->registers);
}

static bool cut_laid_path(workspace *work, equation *eq)
{
    equation_state *state = eq->state;
    if (!cut_path(work, eq))
        return false;
    for (int side = 0; side < 2; side++) {
        const bool open = faces_uniform_medium(eq, side);
        if (eq->ends[side].nature != INFINITE_END) /* that keeps the medium at its horizon */
            state->outside[side] = open ? cut_outside(work, eq, side) : NULL;
        const piece *outside = state->outside[side];
        if (open && !outside)
            return false;
        if (open && outside->branch->program->count > state->longest)
            state->longest = outside->branch->program->count;
    }
    if (!take_registers(work, eq->model, state))
        return false;
    set_jump_errors(eq);
    eq->delta_at_ends = has_delta_at_ends(eq);
    return true;
}

static bool cut(workspace *work, equation *eq)
{
    return lay_path(work, eq) && ends_assign_words(work, eq) && cut_laid_path(work, eq);
}

static bool examine(workspace *work, equation *eq, bool *postponed)
{
    const model *m = eq->model;
    if (!examine_pieces(work, eq, postponed))
        return false;
    for (int side = 0; side < 2; side++)
        if (eq->ends[side].nature == SINGULAR_END && eq->state->outside[side] &&
            eq->state->outside[side]->branch->outward != 0)
            eq->state->outside[side] = NULL;
    for (int root = m->first_watched; root < m->roots[0].count; root++)
        *postponed |= !is_known(eq, flags_of(&m->graph, m->roots[0].items[root]));
    eq->affine &= !((m->cut_needs | eq->state->singular_needs) & EIGEN);
    return *postponed || (check_watched(work, eq) && check_finite(work, eq));
}

bool bind_base(workspace *work, model *m)
{
    equation *eq = &m->base;
    eq->model = m;
    eq->problem = m->problem;
    eq->state = &m->base_state;
    eq->state->work = work;
    if (m->inputs & EIGEN && eq->affine && !deltas_and_conditions_are_affine(work, m, &eq->affine))
        return false;
    if (!bindings_start(work, &m->graph, &eq->state->bindings) || !check_values(work, eq))
        return false;
    bool postponed = true;
    if (!m->cut_needs && (!cut(work, eq) || !examine(work, eq, &postponed)))
        return false;
    m->examined = !postponed && !(m->inputs && eq->state->bindings.doubtful);
    return !m->examined || ends_check_conditions(work, eq);
}

equation *equation_copy(workspace *work, const equation *original)
{
    struct {
        equation equation;
        equation_state state;
    } *copy = workspace_take(work, 1, sizeof *copy);
    if (!copy)
        return NULL;
    copy->equation = *original;
    copy->state = *original->state;
    copy->equation.state = &copy->state;
    copy->state.work = work;
    return original->state->work == work || take_registers(work, original->model, &copy->state)
               ? &copy->equation
               : NULL;
}

static bool update(workspace *work, equation *eq, unsigned changed, bool examine_anew)
{
    bool postponed;
    if (!bindings_update(work, &eq->state->bindings, changed) || !check_values(work, eq))
        return false;
    if (eq->model->cut_needs & changed)
        return cut(work, eq) && examine(work, eq, &postponed) && ends_cut_again(work, eq);
    if (examine_anew)
        return examine(work, eq, &postponed) && ends_cut_again(work, eq);
    return !eq->state->bindings.doubtful || check_finite(work, eq);
}

static equation *with_eigenvalue(workspace *work, const equation *eq, cplx eigenvalue, bool examine_anew)
{
    equation *copy = equation_copy(work, eq);
    if (!copy)
        return NULL;
    copy->state->bindings.inputs[MAX_SWEPT] = eigenvalue;
    return update(work, copy, EIGEN, examine_anew) ? copy : NULL;
}

static bool check_condition_weights(workspace *work, const equation *eq)
{
    const model *m = eq->model;
    for (int i = 0; i < m->condition_count; i++)
        for (int k = 0; k < m->conditions[i].weights.count; k++)
            if (!bindings_require(work, &eq->state->bindings, m->conditions[i].weights.items[k]))
                return false;
    return true;
}

static const equation *bind_at(workspace *work, const model *m, const cplx *swept, cplx eigenvalue)
{
    equation *eq = equation_copy(work, &m->base);
    if (!eq || !m->inputs)
        return eq && ends_prepare(work, eq) ? eq : NULL;
    for (size_t axis = 0; axis < m->problem->swept_count; axis++)
        eq->state->bindings.inputs[axis] = swept[axis];
    eq->state->bindings.inputs[MAX_SWEPT] = eigenvalue;
    if (!update(work, eq, m->inputs, !m->examined) ||
        (m->inputs & EIGEN && !check_condition_weights(work, eq)))
        return NULL;
    /* Rebinding does not look at singular points that stay where they are, so look at a second, unremarkable
     * eigenvalue now: E/x is bounded for E = 0 alone. */
    const bool fixed =
        m->inputs & EIGEN && !m->examined && !((m->cut_needs | eq->state->singular_needs) & EIGEN);
    equation *other = eq;
    if (fixed || (m->inputs & EIGEN && has_open_end(eq)))
        other = with_eigenvalue(work, eq, eigenvalue + M_LN2 * (1 + norm1(eigenvalue)),
                                fixed || eq->state->singular_needs & EIGEN);
    if (!other)
        return NULL;
    eq = has_open_end(other) ? other : eq;
    return (m->examined || ends_check_conditions(work, eq)) && ends_prepare(work, eq) ? eq : NULL;
}

/* The eigenvalue is only the first of many that a search will try. If the problem is undefined there, as
 * E y'' + y is at 0, a neighbour serves as well. If that fails too, the first fault is the one to tell. */
const equation *equation_bind(workspace *work, const model *m, const cplx *swept, cplx eigenvalue)
{
    static const double SHIFTS[] = {1e-6, -1e-6, 0.3, -0.3}; /* relative, or absolute at 0; arbitrary */
    const equation *eq = bind_at(work, m, swept, eigenvalue);
    if (eq || !(m->inputs & EIGEN))
        return eq;
    const fault first = work->fault;
    const double size = eigenvalue == 0 ? 1 : norm1(eigenvalue);
    for (size_t i = 0; !eq && i < sizeof SHIFTS / sizeof *SHIFTS; i++) {
        if (!eigenvalue_forgiven(work))
            return NULL;
        eq = bind_at(work, m, swept, eigenvalue + SHIFTS[i] * size);
    }
    if (!eq && eigenvalue_forgiven(work))
        work->fault = first;
    return eq;
}

const equation *equation_rebind(workspace *work, const equation *eq, cplx eigenvalue)
{
    return with_eigenvalue(work, eq, eigenvalue, eq->state->singular_needs & EIGEN);
}

const equation *equation_shorten(workspace *work, const equation *eq, double from, double to)
{
    equation *part = equation_copy(work, eq);
    if (!part)
        return NULL;
    const vertex ends[2] = {{equation_x(eq, from), from}, {equation_x(eq, to), to}};
    part->state->vertices = ends;
    part->from = from;
    part->to = to;
    part->start = ends[0].x;
    part->end = ends[1].x;
    bool postponed;
    const bool done = cut_laid_path(work, part) && examine(work, part, &postponed);
    part->state->vertices = eq->state->vertices;
    return done ? part : NULL;
}

equation equation_homogeneous(const equation *eq)
{
    equation copy = *eq;
    copy.forced = false;
    if (eq->system)
        copy.entry_count = eq->system->matrix_entries;
    else
        copy.present &= ~(1U << eq->order);
    return copy;
}

equation equation_shown(const equation *eq)
{
    equation copy = *eq;
    if (eq->system) {
        copy.system = &eq->model->system->shown;
        copy.order = copy.system->shown_order;
    }
    return equation_homogeneous(&copy);
}

cplx equation_value(const equation *eq, const value *v)
{
    return v->text ? bindings_value(&eq->state->bindings, v->slot) : v->number;
}

const piece *equation_outside(workspace *work, const equation *eq, int side)
{
    if (!eq->state->outside[side])
        fault_set(&work->fault, FAULT_INVALID, FIELD("domain"),
                  "There is no uniform medium beyond this end of the domain.");
    return eq->state->outside[side];
}
