#include "solver/equation/model/system/build.h"

#include "solver/equation/model/conditions.h"
#include "solver/equation/model/roots.h"
#include "solver/equation/model/system/balances.h"
#include "solver/equation/model/system/mass.h"
#include "solver/formula/algebra/shorthand.h"

#include <stdio.h>

typedef struct {
    workspace *work;
    model *model;
    written_system written;
    compiled_system *system;
    system_unknown *unknowns; /* the hidden ones too */
    int *solved[2];           /* as mass_system has it: inside the domain and outside */
} builder;

/* Appends to a list in a message, or ends it with dots where the room does. */
static void add_name(char *text, size_t size, slice name, int primes)
{
    static const char PRIMES[MAX_ORDER + 1] = "''''''''''''''''";
    const size_t used = strlen(text);
    const char *comma = used > 1 ? ", " : "";
    if (used + LONGEST_QUOTE + MAX_ORDER + 16 < size)
        (void)snprintf(text + used, size - used, "%s%.*s%.*s", comma, QUOTED(name), primes, PRIMES);
    else if (text[used - 1] != '.')
        (void)snprintf(text + used, size - used, ", ...");
}

const char *system_state_text(const system_layout *layout, char *text, size_t size)
{
    (void)snprintf(text, size, "(");
    for (const system_unknown *u = layout->unknowns; u < layout->unknowns + layout->unknown_count; u++)
        for (int derivative = 0; derivative < u->order; derivative++)
            add_name(text, size, slice_of(u->name), derivative);
    (void)snprintf(text + strlen(text), size - strlen(text), ")");
    return text;
}

bool refuse_equation_count(workspace *work, const model *m)
{
    const problem *p = m->problem;
    const int count = m->names.unknown_count;
    char names[256] = "(";
    for (int k = 0; k < count; k++)
        add_name(names, sizeof names, m->names.unknowns[k], 0);
    return fault_set(
        &work->fault, FAULT_INVALID, model_field(m),
        "A system needs as many equations as unknowns, but there %s %zu for the %d unknown%s %s). %s",
        p->equations.count == 1 ? "is" : "are", p->equations.count, count, count == 1 ? "" : "s", names,
        p->equations.count > (size_t)count
            ? "Put what holds at points into `initial` or `conditions`, and list in `unknowns` one that is "
              "never differentiated."
            : "Add an equation, or define a name that is no unknown in `parameters` or `functions`.");
}

static equation_terms *find_all_terms(const builder *b, bool uniform)
{
    equation_terms *all = workspace_take(b->work, b->written.count, sizeof *all);
    for (int e = 0; all && e < b->written.count; e++)
        if (!find_terms(b->model, b->written.roots[e], uniform, &all[e]))
            return NULL;
    return all;
}

static const char *name_of(const builder *b, int index)
{
    const vocabulary *names = &b->model->names;
    if (index >= b->model->hidden.first)
        return "integral";
    const slice name = names->unknowns ? names->unknowns[index] : names->unknown;
    char *text = workspace_take_zeros(b->work, (size_t)name.length + 1, 1);
    return text ? memcpy(text, name.start, name.length) : NULL;
}

/* An integral in a condition is no part of the equations, so it must not raise the order of an unknown. */
static bool find_orders(const builder *b, const equation_terms *equations)
{
    const model *m = b->model;
    const int in_equations = b->written.riccati ? 2 : m->hidden.first + b->written.fed_back;
    for (int e = 0; e < b->written.count; e++) {
        const int_list derivatives = equations[e].whole.derivatives;
        for (int t = 0; t < derivatives.count; t++) {
            const int index = derivatives.items[t] / UNKNOWN_UNIT,
                      derivative = derivatives.items[t] % UNKNOWN_UNIT;
            system_unknown *u = &b->unknowns[index];
            if (derivative > u->order && e >= in_equations && index < in_equations)
                return fault_set(
                    &b->work->fault, FAULT_INVALID, FIELD("conditions"),
                    "An integral in a condition can use no higher derivative than the equations do.");
            u->order = derivative > u->order ? derivative : u->order;
        }
    }
    return true;
}

static bool lay_out_state(const builder *b, const equation_terms *equations)
{
    model *m = b->model;
    system_layout *layout = &b->system->layout;
    *layout = (system_layout){.unknowns = b->unknowns,
                              .unknown_count = m->hidden.first,
                              .feeds_back = b->written.fed_back > 0 || b->written.riccati,
                              .riccati = b->written.riccati};
    if (!find_orders(b, equations))
        return false;
    for (int k = 0; k < b->written.count; k++) {
        b->unknowns[k].name = name_of(b, k);
        b->unknowns[k].first = m->order;
        m->order += b->unknowns[k].order;
        layout->shown_order = k < layout->unknown_count ? m->order : layout->shown_order;
        if (!b->unknowns[k].name)
            return false;
    }
    const origin *whole = model_field(m);
    if (layout->shown_order == 0)
        return refuse_underived(b->work, whole);
    if (layout->shown_order > m->problem->limits.order || m->order > MAX_STATES)
        return fault_set(
            &b->work->fault, FAULT_LIMIT, whole, "The system has order %d%s, and the limit is %d.", m->order,
            m->order > layout->shown_order ? " with its integrals" : "", m->problem->limits.order);
    for (int k = layout->unknown_count; k < b->written.count; k++)
        if (b->unknowns[k].order > 1)
            return fault_set(
                &b->work->fault, FAULT_INVALID, whole,
                "An integral is differentiated twice. Write the derivative of its integrand instead.");
    return true;
}

static bool solve_for_highest(const builder *b, const equation_terms *equations, int **solved)
{
    graph *g = &b->model->graph;
    const int count = b->written.count, n = b->model->order;
    int *mass = workspace_take_zeros(b->work, (size_t)count * (count + 2 * (n + 1)), sizeof *mass);
    if (!mass)
        return false;
    const mass_system s = {count, mass, n + 1, mass + count * count, mass + count * (count + n + 1)};
    for (int e = 0; e < count; e++) {
        const term_sum *sum = &equations[e].whole;
        g->source = (source_mark){equation_origin(b->model, e), -1};
        s.right[e * s.width + n] = negative(g, forcing_root(b->model, sum->rest));
        for (int t = 0; t < sum->weights.count; t++) {
            const int index = sum->derivatives.items[t] / UNKNOWN_UNIT,
                      derivative = sum->derivatives.items[t] % UNKNOWN_UNIT;
            if (derivative >= b->unknowns[index].order)
                mass[e + count * index] = sum->weights.items[t];
            else
                s.right[e * s.width + b->unknowns[index].first + derivative] =
                    negative(g, sum->weights.items[t]);
        }
    }
    b->system->mass = b->system->mass ? b->system->mass : mass;
    *solved = s.solved;
    return mass_solve(b->model, &s);
}

/* Entry (row, column) of (A f), where `row` is a state of this unknown. */
static int entry_node(const builder *b, int side, int unknown, int row, int column)
{
    const system_unknown *u = &b->unknowns[unknown];
    if (row + 1 < u->first + u->order)
        return column == row + 1 ? ONE : ZERO;
    return b->solved[side][unknown * (b->model->order + 1) + column];
}

static void add_entries(const builder *b, entry_place *places, int first_column, int end_column)
{
    model *m = b->model;
    for (int k = 0; k < b->written.count; k++) {
        for (int row = b->unknowns[k].first; row < b->unknowns[k].first + b->unknowns[k].order; row++)
            for (int column = first_column; column < end_column; column++) {
                const int inside = entry_node(b, 0, k, row, column),
                          outside = entry_node(b, 1, k, row, column);
                if (inside == ZERO && outside == ZERO)
                    continue;
                places[m->entry_count++] = (entry_place){row, column};
                add_root(m, inside, outside);
            }
        if (k + 1 == m->hidden.first && first_column == 0)
            b->system->shown.matrix_entries = m->entry_count;
    }
}

static bool add_matrix(const builder *b)
{
    model *m = b->model;
    const int n = m->order;
    compiled_system *s = b->system;
    entry_place *places = workspace_take(b->work, (size_t)n * (n + 1), sizeof *places);
    if (!places)
        return false;
    s->layout.places = places;
    s->shown = s->layout;
    add_entries(b, places, 0, n);
    s->layout.matrix_entries = m->entry_count;
    add_entries(b, places, n, n + 1);
    return true;
}

static bool add_eliminated(const builder *b)
{
    model *m = b->model;
    const int n = m->order;
    skeleton_part *forms = workspace_take_zeros(b->work, m->hidden.first, sizeof *forms);
    b->system->eliminated = forms;
    for (int k = 0; forms && k < m->hidden.first; k++) {
        if (b->unknowns[k].order > 0)
            continue;
        int *states = workspace_take(b->work, n, sizeof *states);
        if (!states)
            return false;
        forms[k] = (skeleton_part){.form = m->roots[0].count, .order = -1, .states = states};
        for (int column = 0; column <= n; column++) {
            const int inside = b->solved[0][k * (n + 1) + column];
            if (column < n && inside != ZERO)
                states[++forms[k].order] = column;
            if (column == n || inside != ZERO)
                add_root(m, inside, b->solved[1][k * (n + 1) + column]);
        }
    }
    return forms != NULL;
}

/* Fluxes and the test for self-adjointness need the equations as they were written. */
static void add_mass(const builder *b)
{
    model *m = b->model;
    const bool wanted = m->problem->task == TASK_EIGEN || m->problem->task == TASK_SCATTER;
    b->system->mass_root = m->roots[0].count;
    for (int k = 0; wanted && k < b->system->count * b->system->count; k++)
        add_root(m, b->system->mass[k], b->system->mass[k]);
}

static void describe(model *m)
{
    equation *eq = &m->base;
    eq->system = &m->system->layout;
    eq->order = m->order;
    eq->entry_count = m->entry_count;
    eq->forced = m->entry_count > eq->system->matrix_entries || forces_at_junctions(m);
    for (int k = 0; k < eq->system->unknown_count; k++) {
        const skeleton_part *form = &m->system->eliminated[k];
        eq->forced |=
            eq->system->unknowns[k].order == 0 && m->roots[0].items[form->form + form->order + 1] != ZERO;
    }
    eq->may_jump = m->part_count > 0;
    for (int part = 0; part < m->part_count; part++)
        m->has_deltas |= m->parts[part].op == OP_DELTA;
}

/* Whether anything may look beyond the domain. */
static bool needs_outside(const model *m)
{
    const problem *p = m->problem;
    bool worded = p->condition_kind == CONDITIONS_DECAYING || p->condition_kind == CONDITIONS_OUTGOING;
    for (size_t i = 0; i < p->conditions.count; i++)
        worded |= p->conditions.items[i].text && is_worded(p->conditions.items[i].text);
    return worded || p->task == TASK_SCATTER || p->task == TASK_EIGEN;
}

bool build_system(workspace *work, model *m, written_system written)
{
    const problem *p = m->problem;
    if (p->method != METHOD_AUTO || p->substitute.given || p->normal_form)
        return fault_set(
            &work->fault, FAULT_INVALID, FIELD(p->method != METHOD_AUTO ? "method" : "substitute"),
            "The paper's own methods and `substitute` take one linear equation without integrals. Leave "
            "this field out.");
    builder b = {.work = work,
                 .model = m,
                 .written = written,
                 .system = workspace_take_zeros(work, 1, sizeof *b.system),
                 .unknowns = workspace_take_zeros(work, written.count, sizeof *b.unknowns)};
    const equation_terms *equations = b.system && b.unknowns ? find_all_terms(&b, false) : NULL;
    int_list integrands = {0};
    if (!equations || !lay_out_state(&b, equations) || !solve_for_highest(&b, equations, &b.solved[0]) ||
        !lower_integrands(work, m, &integrands))
        return false;
    b.system->count = written.count;
    b.solved[1] = b.solved[0];
    if (needs_outside(m)) {
        const equation_terms *uniform = find_all_terms(&b, true);
        if (!uniform || !solve_for_highest(&b, uniform, &b.solved[1]))
            return false;
    }
    if (!add_matrix(&b))
        return false;
    add_root(m, ONE, ONE); /* the flux factor */
    add_root(m, ONE, ONE); /* the substitute */
    for (int k = 0; k < integrands.count; k++)
        add_root(m, integrands.items[k], integrands.items[k]);
    if (!add_eliminated(&b))
        return false;
    add_mass(&b);
    if (!add_balances(work, m, equations, b.unknowns, b.system))
        return false;
    scan_roots(m);
    m->system = b.system;
    if (!m->graph.failed)
        describe(m);
    return !m->graph.failed;
}
