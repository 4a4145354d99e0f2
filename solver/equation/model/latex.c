/* model_latex: the equation as it was understood, for typesetting. */
#include "solver/equation/compiled.h"
#include "solver/formula/syntax/parser.h"

#include <stdio.h>

static const char *formula_latex(workspace *work, const model *m, const value *v, reading mode,
                                 bool as_factor)
{
    syntax *mentions = NULL;
    const syntax *tree = syntax_parse(work, &m->names, &m->problem->limits, v, mode, &mentions);
    if (tree && mode == READ_EQUATION && tree->kind != SYNTAX_EQUATION) {
        syntax left = *tree, zero = {.kind = SYNTAX_NUMBER, .link = '='};
        left.next = &zero;
        return syntax_latex(work, &(syntax){.kind = SYNTAX_EQUATION, .first = &left}, false);
    }
    return tree ? syntax_latex(work, tree, as_factor) : NULL;
}

static const char *join(workspace *work, const char *first, const char *between, const char *second)
{
    const size_t size = first && second ? strlen(first) + strlen(between) + strlen(second) + 1 : 0;
    char *text = size ? workspace_take(work, size, 1) : NULL;
    if (text)
        (void)snprintf(text, size, "%s%s%s", first, between, second);
    return text;
}

/* Formulas in rows of this width. */
static const char *table_latex(workspace *work, const model *m, value_list list, size_t width, reading mode)
{
    const char **cells = (const char **)workspace_take(work, list.count, sizeof(char *));
    size_t size = 1;
    for (size_t i = 0; cells && i < list.count; i++) {
        cells[i] = formula_latex(work, m, &list.items[i], mode, false);
        if (!cells[i])
            return NULL;
        size += strlen(cells[i]) + strlen(" \\\\ ");
    }
    char *text = cells ? workspace_take(work, size, 1) : NULL, *end = text;
    for (size_t i = 0; text && i < list.count; i++)
        end = stpcpy(stpcpy(end, i == 0 ? "" : i % width ? " & " : " \\\\ "), cells[i]);
    return text;
}

static const char *system_latex(workspace *work, const model *m)
{
    const problem *p = m->problem;
    if (p->equations.items)
        return join(work, "\\begin{gathered}", "",
                    join(work, table_latex(work, m, p->equations, 1, READ_EQUATION), "", "\\end{gathered}"));
    const char *text = join(work, "Y' = ", "\\begin{pmatrix}",
                            table_latex(work, m, p->matrix, p->matrix_order, READ_FORMULA));
    if (!p->forcings.items)
        return join(work, text, "", "\\end{pmatrix} Y");
    text = join(work, text, "\\end{pmatrix} Y + \\begin{pmatrix}",
                table_latex(work, m, p->forcings, 1, READ_FORMULA));
    return join(work, text, "", "\\end{pmatrix}");
}

const char *model_latex(workspace *work, const model *m)
{
    const problem *p = m->problem;
    if (problem_is_system(p))
        return system_latex(work, m);
    if (!p->coefficients.items)
        return formula_latex(work, m, &p->equation, READ_EQUATION, false);
    const char *text = "";
    for (int k = (int)p->coefficients.count; text && k-- > 0;) {
        const value *v = &p->coefficients.items[k];
        const char *term = name_latex(work, m->names.unknown, k);
        if (v->text || v->number != 1)
            term = join(work, formula_latex(work, m, v, READ_FORMULA, true), "\\,", term);
        if (v->text || v->number != 0)
            text = join(work, text, *text ? " + " : "", term);
    }
    return join(work, text, " = ",
                p->forcing.given ? formula_latex(work, m, &p->forcing, READ_FORMULA, false) : "0");
}
