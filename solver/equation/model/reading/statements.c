/* problem_sort_statements: tells equations, conditions, definitions and the domain apart, where one text
 * holds several of them. */
#include "solver/equation/model/conditions.h"
#include "solver/equation/model/reading/cutting.h"
#include "solver/equation/model/reading/unknowns.h"
#include "solver/formula/source.h"

typedef enum { IS_EQUATION, IS_CONDITION, IS_PARAMETER, IS_FUNCTION, IS_DOMAIN, IS_UNCLEAR } statement_kind;

typedef struct {
    workspace *work;
    problem *problem;
    vocabulary names;
    statements all;
    statement_kind *kinds;
    slice argument; /* the first name that stands alone in brackets and has no meaning: likely the variable */
} sorter;

static bool is_free_name(const sorter *s, token t)
{
    return t.kind == TOKEN_NAME && !name_meaning(&s->names, t.text, READ_EQUATION).kind;
}

static bool is_variable(const sorter *s, slice name)
{
    if (s->problem->variable)
        return slice_equal(name, s->names.variable);
    return !vocabulary_find(&s->names, name) && (is_usual_variable(name) || slice_equal(name, s->argument));
}

/* Whether the bracket that has just opened holds a point, and not the variable or something that varies. */
static bool holds_point(const sorter *s, stretch rest)
{
    stretch look = rest;
    if (stretch_next(&look).kind == TOKEN_NAME &&
        slice_equal(stretch_next(&look).text, slice_of("="))) /* y(x = 0) */
        return true;
    for (int depth = 1; depth > 0; s->work->credit -= 0.05) {
        const token t = stretch_next(&rest);
        if (t.kind == TOKEN_END || t.kind == TOKEN_PRIMES || (t.kind == TOKEN_NAME && is_variable(s, t.text)))
            return false;
        depth += (t.kind == '(') - (t.kind == ')');
    }
    return true;
}

/* What the tokens of a statement show. */
typedef struct {
    bool relation, at, point, derivative, free_derivative;
} features;

/* A condition takes a free name or a derivative at a point, and an equation has a derivative that is not. */
static bool features_of(const sorter *s, stretch rest, features *f)
{
    enum { DEEPEST_POINT = 8 }; /* in brackets; each look at one reads all that it holds */
    *f = (features){0};
    int depth = 0, diff_depth = -1;
    for (token t = stretch_next(&rest), next; t.kind != TOKEN_END; t = next) {
        if (!workspace_spend(s->work, 0.1))
            return false;
        next = stretch_next(&rest);
        depth += (t.kind == '(') - (t.kind == ')');
        diff_depth = diff_depth < 0 && slice_equal(t.text, slice_of("diff")) ? depth : diff_depth;
        const bool ends_diff = t.kind == ')' && depth == diff_depth;
        const bool derivative = ends_diff || t.kind == TOKEN_PRIMES || t.kind == TOKEN_LEIBNIZ;
        const bool at_point = next.kind == '(' && depth < DEEPEST_POINT &&
                              (derivative || is_free_name(s, t)) && holds_point(s, rest);
        diff_depth = ends_diff ? -1 : diff_depth;
        f->relation |= depth == 0 && t.kind == '=';
        f->at |= depth == 0 && t.kind == TOKEN_AT;
        f->point |= at_point;
        f->derivative |= derivative;
        f->free_derivative |= derivative && !at_point;
    }
    return true;
}

/* k = ... or V(x) = ...; `rest` is left at the right side. *head is the text before the sign. */
static statement_kind read_head(const sorter *s, stretch *rest, stretch *head, slice *argument)
{
    *head = *rest;
    *argument = (slice){0};
    if (stretch_next(rest).kind != TOKEN_NAME)
        return IS_EQUATION;
    head->to = rest->from;
    token t = stretch_next(rest);
    if (t.kind == '(') {
        const token inside = stretch_next(rest);
        if (!is_free_name(s, inside) && !is_variable(s, inside.text))
            return IS_EQUATION;
        if (stretch_next(rest).kind != ')')
            return IS_EQUATION;
        *argument = inside.text;
        head->to = rest->from;
        t = stretch_next(rest);
    }
    return t.kind != '=' ? IS_EQUATION : argument->length ? IS_FUNCTION : IS_PARAMETER;
}

/* a < x < b, with either sign of inequality. Gives the two ends. */
static bool read_interval(stretch rest, stretch ends[2])
{
    ends[0] = rest;
    token t;
    do
        t = stretch_next_outside(&rest, &ends[0].to);
    while (t.kind != TOKEN_END && t.kind != '=' && t.kind != '<' && t.kind != TOKEN_AT_MOST);
    if (t.kind == TOKEN_END || t.kind == '=' || stretch_next(&rest).kind != TOKEN_NAME)
        return false;
    t = stretch_next(&rest);
    ends[1] = rest;
    return (t.kind == '<' || t.kind == TOKEN_AT_MOST) && ends[0].from.next < ends[0].to.next &&
           stretch_next(&rest).kind != TOKEN_END;
}

/* Whether a word that ends in this name carries a derivative in any statement. */
static bool is_differentiated(const sorter *s, slice name)
{
    for (const statement *item = s->all.items; item < s->all.items + s->all.count; item++) {
        stretch rest = item->text;
        for (token t = stretch_next(&rest), next; t.kind != TOKEN_END && workspace_spend(s->work, 0.05);
             t = next) {
            next = stretch_next(&rest);
            const bool marked = t.kind == TOKEN_LEIBNIZ || next.kind == TOKEN_PRIMES;
            if (marked && t.text.length >= name.length &&
                slice_equal(slice_from(t.text, t.text.length - name.length), name))
                return true;
        }
    }
    return false;
}

/* V(s) = s^2, where s might else be a point that was left undefined. */
static bool defines_function(const sorter *s, stretch rest)
{
    stretch head;
    slice argument;
    return read_head(s, &rest, &head, &argument) == IS_FUNCTION &&
           memmem(rest.from.next, rest.to.next - rest.from.next, argument.start, argument.length) &&
           !is_differentiated(s, stretch_next(&head).text);
}

static bool classify(sorter *s, const statement *item, statement_kind *out)
{
    features f;
    stretch rest = item->text, head, ends[2];
    slice argument;
    if (!features_of(s, rest, &f))
        return false;
    const bool integral = slice_equal(stretch_next(&rest).text, slice_of("integral"));
    rest = item->text;
    if (f.at || (!f.free_derivative && (f.point || integral) && !defines_function(s, rest)))
        *out = IS_CONDITION;
    else if (f.derivative)
        *out = IS_EQUATION;
    else if (!f.relation)
        *out = read_interval(rest, ends) ? IS_DOMAIN : item == s->all.items ? IS_EQUATION : IS_UNCLEAR;
    else
        *out = read_head(s, &rest, &head, &argument);
    return true;
}

/* The variable of y''(s) + y(s) = 0, which tells y(s) from a condition. */
static void find_argument(sorter *s)
{
    stretch rest = s->all.items->text;
    for (token t = stretch_next(&rest), before = {0}; t.kind != TOKEN_END && !s->argument.length;) {
        const token next = stretch_next(&rest);
        if (t.kind == TOKEN_LEIBNIZ)
            s->argument = t.by;
        else if (before.kind == '(' && (next.kind == ')') && is_free_name(s, t))
            s->argument = t.text;
        before = t;
        t = next;
    }
}

/* Appends the definitions to those that the problem has. */
static bool add_definitions(sorter *s, const problem *given)
{
    problem *p = s->problem;
    p->parameters =
        workspace_take_zeros(s->work, given->parameter_count + s->all.count, sizeof *p->parameters);
    p->functions = workspace_take_zeros(s->work, given->function_count + s->all.count, sizeof *p->functions);
    if (!p->parameters || !p->functions)
        return false;
    for (p->parameter_count = 0; p->parameter_count < given->parameter_count; p->parameter_count++)
        p->parameters[p->parameter_count] = given->parameters[p->parameter_count];
    for (p->function_count = 0; p->function_count < given->function_count; p->function_count++)
        p->functions[p->function_count] = given->functions[p->function_count];
    for (size_t i = 0; i < s->all.count; i++) {
        if (s->kinds[i] != IS_PARAMETER && s->kinds[i] != IS_FUNCTION)
            continue;
        stretch rest = s->all.items[i].text, head;
        slice argument;
        value name, formula;
        read_head(s, &rest, &head, &argument);
        if (!value_of(s->work, &s->all.items[i], &head, 1, &name) ||
            !value_of(s->work, &s->all.items[i], &rest, 1, &formula))
            return false;
        if (s->kinds[i] == IS_PARAMETER)
            p->parameters[p->parameter_count++] = (parameter){name.text, formula};
        else
            p->functions[p->function_count++] =
                (function){.name = name.text, .where = name.where, .formula = formula};
    }
    return true;
}

static bool has_only_known_words(const sorter *s, const vocabulary *names, stretch rest)
{
    for (token t = stretch_next(&rest); t.kind != TOKEN_END; t = stretch_next(&rest))
        if (t.kind == TOKEN_NAME && !word_meaning(s->work, names, t.text, READ_FORMULA).kind)
            return false;
    return true;
}

/* What a statement such as v = ... is: it defines a constant or a function only if its right side holds no
 * other names than those. v = 2u is an equation. */
static statement_kind kind_of_definition(const sorter *s, vocabulary names, const statement *item)
{
    stretch rest = item->text, head;
    const statement_kind kind = read_head(s, &rest, &head, &names.variable);
    if (has_only_known_words(s, &names, rest))
        return kind;
    for (const char *v = USUAL_VARIABLES; *v && kind == IS_PARAMETER; v++) {
        names.variable = s->problem->variable ? s->names.variable : (slice){v, 1};
        if (names.variable.length && has_only_known_words(s, &names, rest) &&
            !is_differentiated(s, names.variable))
            return IS_FUNCTION;
    }
    return IS_EQUATION;
}

static bool take_definitions(sorter *s)
{
    bool any = false;
    for (size_t i = 0; i < s->all.count; i++)
        any |= s->kinds[i] == IS_PARAMETER || s->kinds[i] == IS_FUNCTION;
    const problem given = *s->problem;
    vocabulary with_all;
    if (!any)
        return true;
    if (!add_definitions(s, &given) || !vocabulary_build(s->work, s->problem, &with_all))
        return false;
    for (size_t i = 0; i < s->all.count; i++)
        if (s->kinds[i] == IS_PARAMETER || s->kinds[i] == IS_FUNCTION)
            s->kinds[i] = kind_of_definition(s, with_all, &s->all.items[i]);
    return add_definitions(s, &given);
}

static size_t count_signs(const statement *item)
{
    size_t signs = 0;
    stretch rest = item->text;
    lexer before;
    for (token t; (t = stretch_next_outside(&rest, &before)).kind != TOKEN_END && t.kind != TOKEN_AT;)
        signs += t.kind == '=';
    return signs;
}

/* y(0) = y(1) = 0 is a condition for each side but the last. */
static bool add_conditions(workspace *work, const statement *item, value_list *list)
{
    const size_t signs = count_signs(item);
    stretch parts[2] = {item->text, item->text}, rest = item->text;
    if (signs < 2)
        return value_of(work, item, NULL, 0, &list->items[list->count++]);
    for (size_t seen = 0; seen < signs;) /* to the last sign */
        seen += stretch_next_outside(&rest, &parts[1].from).kind == '=';
    rest = item->text;
    for (size_t made = 0; made < signs; made++) {
        for (parts[0].from = rest.from; stretch_next_outside(&rest, &parts[0].to).kind != '=';)
            ;
        if (!value_of(work, item, parts, 2, &list->items[list->count++]))
            return false;
    }
    return true;
}

/* The statements from `first` on are conditions, whatever they look like. */
static bool take_conditions(sorter *s, size_t first)
{
    size_t most = 0;
    for (size_t i = 0; i < s->all.count; i++)
        most += i >= first || s->kinds[i] == IS_CONDITION ? count_signs(&s->all.items[i]) + 1 : 0;
    if (most == 0)
        return true;
    value_list list = {workspace_take(s->work, most, sizeof(value)), 0};
    for (size_t i = 0; list.items && i < s->all.count; i++)
        if ((i >= first || s->kinds[i] == IS_CONDITION) && !add_conditions(s->work, &s->all.items[i], &list))
            return false;
    s->problem->conditions = list;
    return list.items != NULL;
}

static bool refuse_statement(const sorter *s, const statement *item, const char *why)
{
    stretch rest = item->text;
    return FORMULA_FAULT(s->work, FAULT_INVALID, &item->source->where, stretch_next(&rest).position, "%s",
                         why);
}

static bool take_domain(sorter *s, const statement *item)
{
    value_list *domain = &s->problem->domain;
    stretch ends[2];
    if (domain->items)
        return refuse_statement(s, item, "The interval is given twice. Give it either here or as `domain`.");
    *domain = (value_list){workspace_take(s->work, 2, sizeof(value)), 2};
    return domain->items && read_interval(item->text, ends) &&
           value_of(s->work, item, &ends[0], 1, &domain->items[0]) &&
           value_of(s->work, item, &ends[1], 1, &domain->items[1]);
}

static bool take_equations(sorter *s, size_t count)
{
    problem *p = s->problem;
    value_list list = {workspace_take(s->work, count, sizeof(value)), 0};
    for (size_t i = 0; list.items && i < count; i++) {
        const statement *item = &s->all.items[i];
        if (s->kinds[i] == IS_UNCLEAR)
            return refuse_statement(
                s, item,
                "This is neither an equation nor a condition. Write a condition as y(0) = 1 or "
                "\"bounded at 0\"; a word for both ends goes into `conditions`.");
        if (s->kinds[i] == IS_DOMAIN
                ? !take_domain(s, item)
                : s->kinds[i] == IS_EQUATION && !value_of(s->work, item, NULL, 0, &list.items[list.count++]))
            return false;
    }
    if (!list.items)
        return false;
    if (list.count == 0 || list.count > MAX_STATES)
        return list.count ? fault_set(&s->work->fault, FAULT_LIMIT, &list.items->where,
                                      "There are %zu equations, and the limit is %d.", list.count, MAX_STATES)
                          : refuse_statement(
                                s, s->all.items,
                                "There is no differential equation here. Write one, as in y'' + y = 0.");
    if (list.count == 1 && !p->equations.items) {
        p->equation = list.items[0];
    } else {
        p->equations = list;
        p->equation = (value){0};
    }
    return true;
}

static bool cut_all(sorter *s, value_list texts)
{
    for (size_t i = 0; i < texts.count; i++) {
        const size_t before = s->all.count;
        if (!cut_statements(&s->all, &texts.items[i]))
            return false;
        if (s->all.count == before)
            return FORMULA_FAULT(s->work, FAULT_INVALID, &texts.items[i].where, 0, "The formula is empty.");
    }
    return true;
}

static bool any_may_hold_several(value_list texts)
{
    for (size_t i = 0; i < texts.count; i++)
        if (may_hold_several(texts.items[i].text))
            return true;
    return false;
}

/* A text that is one statement is an equation, whatever it looks like. */
static bool classify_all(sorter *s, size_t count)
{
    s->kinds = workspace_take_zeros(s->work, s->all.count, sizeof *s->kinds);
    if (!s->kinds || count == 0)
        return s->kinds != NULL;
    find_argument(s);
    for (size_t i = 0; i < count; i++) {
        const statement *item = &s->all.items[i];
        if (!item->is_all && !classify(s, item, &s->kinds[i]))
            return false;
    }
    return true;
}

bool problem_sort_statements(workspace *work, problem *p)
{
    value single = p->equation;
    const value_list equations = single.text ? (value_list){&single, 1} : p->equations;
    if (!any_may_hold_several(equations) && !any_may_hold_several(p->conditions))
        return true;
    sorter s = {.work = work, .problem = p};
    s.all = (statements){.work = work, .problem = p, .names = &s.names};
    if (!vocabulary_build(work, p, &s.names) || !cut_all(&s, equations))
        return false;
    const size_t stated = s.all.count;
    return cut_all(&s, p->conditions) && classify_all(&s, stated) && take_definitions(&s) &&
           (stated == 0 || take_equations(&s, stated)) && take_conditions(&s, stated);
}
