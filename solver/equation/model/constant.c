/* model_constant: a formula that is no part of the problem, evaluated with the problem's parameters. */
#include "solver/equation/compiled.h"
#include "solver/formula/algebra/lower.h"

/* The model's graph cannot grow. Where only numbers are mentioned, an empty one will do in place of a copy.
 */
static bool scratch_graph(workspace *work, const model *m, const syntax *mentions, graph *g,
                          const int **meanings)
{
    for (const syntax *s = mentions; s; s = s->next_mention)
        if (s->definition->function ||
            !is_number(&m->graph, m->meanings[s->definition - m->names.definitions]))
            return graph_copy(work, g, &m->graph);
    int *numbers = workspace_take(work, m->names.count, sizeof *numbers);
    if (!numbers || !graph_start(work, g, m->graph.budget))
        return false;
    for (const syntax *s = mentions; s; s = s->next_mention) {
        const ptrdiff_t index = s->definition - m->names.definitions;
        numbers[index] = graph_estimate(g, number_of(&m->graph, m->meanings[index]));
    }
    *meanings = numbers;
    return true;
}

static bool evaluate_apart(workspace *work, const model *m, const value *v, cplx *out)
{
    syntax *mentions = NULL;
    const syntax *tree = syntax_parse(work, &m->names, &m->problem->limits, v, READ_CONSTANT, &mentions);
    graph g;
    lowering l = {&g, &m->names, m->meanings, MAX_ORDER, &v->where, READ_CONSTANT, NULL};
    if (!tree || !scratch_graph(work, m, mentions, &g, &l.meanings))
        return false;
    const int id = lower_syntax(&l, tree);
    if (g.failed)
        return false;
    if (flags_of(&g, id) & INPUTS)
        return fault_set(&work->fault, FAULT_INVALID, &v->where,
                         "This value cannot depend on a swept parameter or on the eigenvalue.");
    bindings b;
    if (!bindings_start(work, &g, &b) || !bindings_require(work, &b, id))
        return false;
    *out = bindings_value(&b, id);
    return true;
}

bool model_constant(workspace *work, const model *m, const value *v, cplx *out)
{
    *out = v->number;
    const arena_mark mark = arena_here(&work->memory);
    const bool found = !v->text || evaluate_apart(work, m, v, out);
    arena_release(&work->memory, mark);
    return found;
}
