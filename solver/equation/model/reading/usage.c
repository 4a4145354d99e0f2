#include "solver/equation/model/reading/usage.h"

#include "solver/formula/syntax/parser.h"

static void mark(const model *m, const syntax *mentions, bool *used)
{
    for (; mentions; mentions = mentions->next_mention)
        used[mentions->definition - m->names.definitions] = true;
}

const bool *used_definitions(workspace *work, const model *m, const value *const *others, size_t count)
{
    bool *used = workspace_take(work, m->names.count, sizeof *used);
    if (!used)
        return NULL;
    for (size_t i = 0; i < m->names.count; i++)
        used[i] = m->mentioned[i];
    for (size_t i = 0; i < count; i++) {
        syntax *mentions = NULL;
        if (others[i]->text &&
            !syntax_parse(work, &m->names, &m->problem->limits, others[i], READ_CONSTANT, &mentions))
            return NULL;
        mark(m, mentions, used);
    }
    for (size_t k = m->names.count; k-- > 0;) /* each comes after those that it mentions */
        if (used[m->defined[k].index])
            mark(m, m->defined[k].mentions, used);
    return used;
}

bool model_used_names(workspace *work, const model *m, const value *const *others, size_t count,
                      used_names *out)
{
    const bool *used = used_definitions(work, m, others, count);
    *out = (used_names){.parameters = (const char **)workspace_take(work, m->names.count, sizeof(char *)),
                        .functions = (const char **)workspace_take(work, m->names.count, sizeof(char *))};
    if (!used || !out->parameters || !out->functions)
        return false;
    for (size_t i = 0; i < m->names.count; i++) {
        const definition *d = &m->names.definitions[i];
        if (!used[i] || !d->key || d->input == MAX_SWEPT)
            continue;
        if (d->function)
            out->functions[out->function_count++] = d->key;
        else
            out->parameters[out->parameter_count++] = d->key;
    }
    return true;
}
