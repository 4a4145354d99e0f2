#include "solver/equation/model/conditions.h"

#include "solver/equation/model/reading/domain.h"
#include "solver/formula/syntax/parser.h"

#include <strings.h>

/* The word that a condition begins with, and in *length how many bytes it takes, with the spaces round it. */
static end_word leading_word(const char *text, size_t *length)
{
    static const struct {
        const char *name;
        end_word word;
    } WORDS[] = {{"bounded", WORD_BOUNDED},   {"regular", WORD_BOUNDED},   {"finite", WORD_BOUNDED},
                 {"decaying", WORD_DECAYING}, {"outgoing", WORD_OUTGOING}, {"ingoing", WORD_OUTGOING},
                 {"incoming", WORD_OUTGOING}};
    const char *start = text + strspn(text, " \t");
    for (size_t i = 0; i < sizeof WORDS / sizeof *WORDS; i++) {
        const char *end = start + strcspn(start, " \t");
        if (same_but_for_case((slice){start, (int)(end - start)}, slice_of(WORDS[i].name))) {
            *length = (size_t)(end - text) + strspn(end, " \t");
            return WORDS[i].word;
        }
    }
    return WORD_NONE;
}

/* A formula may begin with a parameter called `finite`, but then it has an equals sign or a bracket before
 * any `at`. */
bool is_worded(const char *text)
{
    size_t length;
    if (!leading_word(text, &length))
        return false;
    const char *rest = text + length;
    return !strpbrk(rest, "=(") || (strncasecmp(rest, "at", 2) == 0 && strchr(" \t", rest[2]));
}

/* "bounded at 0" or "bounded at x = 0". The words are blanked out, so that positions in the place stay right.
 */
static bool lower_worded(workspace *work, model *m, const value *v, worded_condition *out)
{
    size_t length = 0;
    const end_word word = leading_word(v->text, &length);
    if (strncasecmp(v->text + strspn(v->text, " \t"), "in", 2) == 0)
        return fault_set(&work->fault, FAULT_INVALID, &v->where,
                         "Waves are named as the domain sees them: one that falls into a horizon is "
                         "\"outgoing\". For a wave that arrives, use the task scatter.");
    if (strncasecmp(v->text + length, "at", 2) != 0 || !strchr(" \t+-(", v->text[length + 2]))
        return fault_set(
            &work->fault, FAULT_INVALID, &v->where,
            "Say at which end this holds, as in \"bounded at 0\" or \"outgoing at inf\". For both "
            "ends, give the word alone in place of the list.");
    length += 2 + strspn(v->text + length + 2, " \t");
    const slice variable = m->names.variable;
    if (strncmp(v->text + length, variable.start, variable.length) == 0) {
        const size_t after = length + variable.length + strspn(v->text + length + variable.length, " \t");
        length = v->text[after] == '=' ? after + 1 : length;
    }
    const size_t size = strlen(v->text) + 1;
    char *place = workspace_take(work, size, 1);
    value *rest = workspace_take(work, 1, sizeof *rest);
    if (!place || !rest)
        return false;
    memset(memcpy(place, v->text, size), ' ', length);
    *rest = *v;
    rest->text = place;
    *out = (worded_condition){word, model_lower(m, rest, READ_PLACE), &v->where};
    m->cut_needs |= flags_of(&m->graph, out->place) & INPUTS;
    return !m->graph.failed;
}

static bool lower_formula(workspace *work, model *m, const value *v, linear_condition *out)
{
    graph *g = &m->graph;
    const int root = model_lower(m, v, READ_CONDITION);
    if (g->failed || !condition_build(g, root, out))
        return false;
    if (out->samples.count == 0)
        return fault_set(&work->fault, FAULT_INVALID, &v->where,
                         "The condition says nothing of the unknown. Write it like %.*s(0) = 1.",
                         QUOTED(m->names.unknown));
    for (int k = 0; k < out->samples.count; k++) {
        const node *sample = &g->nodes[out->samples.items[k]];
        const int index = sample_unknown(sample), derivative = sample_derivative(sample);
        const int order = !m->system                ? m->order
                          : index < m->hidden.first ? m->system->layout.unknowns[index].order
                                                    : 1;
        if (derivative > 0 && derivative >= order)
            return FORMULA_FAULT(work, FAULT_INVALID, &v->where, sample->source.position,
                                 "A condition can use derivatives below the %s order, %d. Replace this one "
                                 "by what the equation says of it.",
                                 problem_is_system(m->problem) ? "unknown's" : "equation's", order);
    }
    return true;
}

/* A coefficient of 0 takes its divisor out of the equation, but not out of the graph. */
static bool take_divisors_at_ends(workspace *work, model *m)
{
    graph *g = &m->graph;
    const value_list domain = m->problem->domain;
    const int count = g->count;
    for (int side = 0; side < 2 && domain.items && domain.count == 2; side++) {
        const value *end = &domain.items[side];
        const int place = end->text ? end->slot : graph_number(g, end->number);
        for (int id = 0; id < count && is_finite(g->nodes[place].number) && !g->failed; id++) {
            const int divisor = g->nodes[id].b;
            if (g->nodes[id].op == OP_DIVIDE && (flags_of(g, divisor) & (ON_PATH | EIGEN)) == VARIES &&
                !list_push(work, &m->end_divisors[side], graph_substitute(g, divisor, place)))
                return false;
        }
    }
    return !g->failed;
}

static bool has_infinite_place(const model *m)
{
    const value_list domain = m->problem->domain;
    for (size_t i = 0; domain.items && i < domain.count; i++)
        if (domain.items[i].text && !is_finite(m->graph.nodes[domain.items[i].slot].number))
            return true;
    return false;
}

bool refuse_condition_count(workspace *work, const model *m, size_t count)
{
    const int n = model_order(m);
    return fault_set(&work->fault, FAULT_INVALID, FIELD("conditions"),
                     "%s of order %d needs %d condition%s, but the job has %zu.",
                     problem_is_system(m->problem) ? "A system" : "An equation", n, n, n == 1 ? "" : "s",
                     count);
}

bool lower_conditions(workspace *work, model *m)
{
    /* Each end may have a word and a limit of each derivative, and the rest may settle the solution alone. */
    const size_t most = 3 * (size_t)model_order(m) + 2;
    const value_list list = m->problem->conditions;
    const int_list hidden = m->hidden.conditions;
    if (list.count > most)
        return refuse_condition_count(work, m, list.count);
    m->conditions = workspace_take(work, list.count + hidden.count, sizeof *m->conditions);
    m->words = workspace_take(work, list.count, sizeof *m->words);
    if (!m->conditions || !m->words)
        return false;
    for (size_t i = 0; i < list.count; i++) {
        const value *v = &list.items[i];
        if (!(v->text && is_worded(v->text)
                  ? lower_worded(work, m, v, &m->words[m->word_count++])
                  : lower_formula(work, m, v, &m->conditions[m->condition_count++])))
            return false;
    }
    for (int k = 0; k < hidden.count; k++)
        if (!condition_build(&m->graph, hidden.items[k], &m->conditions[m->condition_count++]))
            return false;
    if (!m->problem->domain.items && m->sole_stack < 0 && !infer_domain(work, m))
        return false;
    const bool decaying = m->problem->condition_kind == CONDITIONS_DECAYING && has_infinite_place(m);
    return (m->word_count == 0 && !decaying) || take_divisors_at_ends(work, m);
}
