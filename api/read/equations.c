/* What is to be solved: one equation, its coefficients, the equations of a system, or a system's matrix. */
#include "api/read/sections.h"

static bool check_order(const reader *r, const node *n, size_t count, size_t most, const char *what)
{
    if (count == 0)
        return refuse(r, n, "`%s` is empty. It needs at least one entry.", n->where.name);
    return count <= most || refuse_size(r, n, "There are %zu %s, and the limit is %zu.", count, what, most);
}

/* A list of strings. `example` completes "It must be ...". */
static bool read_texts(const reader *r, const node *n, const char *what, const char *example, value_list *out)
{
    if (!json_is_array(n->json))
        return refuse_type(r, n, "a list");
    for (size_t i = 0; i < json_array_size(n->json); i++) {
        const node item = node_child(json_array_get(n->json, i), &n->where, NULL, i);
        if (!json_is_string(item.json))
            return refuse_type(r, &item, example);
    }
    return check_order(r, n, json_array_size(n->json), MAX_STATES, what) &&
           read_values(r, n, MAX_STATES, out);
}

static bool read_row(const reader *r, const node *n, size_t order, value_list *out)
{
    if (!json_is_array(n->json) && !json_is_object(n->json))
        return refuse_type(r, n, "a list with one entry for each row of `matrix`");
    return read_values(r, n, SIZE_MAX, out) &&
           (out->count == order ||
            refuse(r, n, "`matrix` has %zu row%s, so this list needs as many entries, but it has %zu.", order,
                   order == 1 ? "" : "s", out->count));
}

static bool read_matrix(const reader *r, const node *n, const node *forcing, problem *p)
{
    if (!json_is_array(n->json))
        return refuse_type(r, n, "a list of rows, such as [[0, 1], [\"-x\", 0]]");
    const size_t order = p->matrix_order = json_array_size(n->json);
    if (!check_order(r, n, order, (size_t)p->limits.order, "rows"))
        return false;
    const origin *parent = node_as_parent(r, n);
    p->matrix = (value_list){workspace_take(r->work, order * order, sizeof(value)), order * order};
    if (!parent || !p->matrix.items)
        return false;
    for (size_t i = 0; i < order; i++) {
        const node item = node_child(json_array_get(n->json, i), parent, NULL, i);
        value_list row = {0};
        if (!read_row(r, &item, order, &row))
            return false;
        for (size_t j = 0; j < row.count; j++)
            p->matrix.items[i * order + j] = row.items[j];
    }
    return !forcing->json || read_row(r, forcing, order, &p->forcings);
}

static bool read_coefficients(const reader *r, const node *n, const node *forcing, problem *p)
{
    if (!read_values(r, n, (size_t)(p->limits.order < MAX_ORDER ? p->limits.order : MAX_ORDER) + 1,
                     &p->coefficients))
        return false;
    if (p->coefficients.count < 2)
        return refuse(r, n,
                      "`coefficients` lists a_0 to a_n, the leading one included, so it needs at least two.");
    return read_value(r, forcing, &p->forcing);
}

static bool read_unknowns(const reader *r, const node *n, problem *p)
{
    if (!n->json)
        return true;
    return read_texts(r, n, "unknowns", "a name in quotes, such as \"u\"", &p->unknowns) &&
           (!p->matrix.items || p->unknowns.count == p->matrix_order ||
            refuse(r, n, "`matrix` has %zu rows, so `unknowns` needs as many names.", p->matrix_order));
}

static bool read_given(const reader *r, const node *fields, const node *given, problem *p)
{
    const node *forcing = &fields[JOB_FORCING];
    if (given == &fields[JOB_COEFFICIENTS])
        return read_coefficients(r, given, forcing, p);
    if (given == &fields[JOB_MATRIX])
        return read_matrix(r, given, forcing, p);
    if (forcing->json)
        return refuse(
            r, forcing,
            "`forcing` goes with `coefficients` or `matrix`. With `%s`, write it as the right-hand side.",
            given->where.name);
    if (given == &fields[JOB_EQUATION] && !json_is_array(given->json))
        return read_formula(r, given, &p->equation);
    return read_texts(r, given, "equations", "an equation in quotes, such as \"u' = v\"", &p->equations);
}

bool read_equations(const reader *r, const node *fields, problem *p)
{
    const node *given = NULL;
    for (const node *n = &fields[JOB_EQUATION]; n <= &fields[JOB_MATRIX]; n++) {
        if (n->json && given)
            return refuse(r, n, "Give `%s` or `%s`, not both.", given->where.name, n->where.name);
        given = n->json ? n : given;
    }
    if (!given)
        return require(r, &fields[JOB_EQUATION], "what to solve, such as \"y'' + x*y = 0\"");
    return read_given(r, fields, given, p) && read_unknowns(r, &fields[JOB_UNKNOWNS], p) &&
           read_text(r, &fields[JOB_VARIABLE], &p->variable);
}
