#include "solver/equation/model/reading/cutting.h"

#include "solver/base/list.h"
#include "solver/formula/syntax/parser.h"

enum { MOST_STATEMENTS = 8 * MAX_STATES }; /* room for equations, conditions and definitions alike */

bool may_hold_several(const char *text)
{
    const char *sign = strchr(text, '=');
    if (sign)
        sign = strchr(sign + 1 + (sign[1] == '='), '=');
    return sign || strstr(text, " for ") ||
           strpbrk(text, ",;\n\r\\&\xEF"); /* full-width signs start with that byte */
}

token stretch_next(stretch *s)
{
    return s->from.next < s->to.next ? lexer_next(&s->from) : (token){0};
}

token stretch_next_outside(stretch *s, lexer *before)
{
    for (int depth = 0;;) {
        *before = s->from;
        const token t = stretch_next(s);
        const bool outside = depth == 0 && t.kind != '(';
        depth += (t.kind == '(') - (t.kind == ')' && depth > 0);
        if (outside || t.kind == TOKEN_END)
            return t;
    }
}

static bool add_statement(statements *all, statement s, lexer to)
{
    s.text.to = to;
    stretch look = s.text;
    if (stretch_next(&look).kind == TOKEN_END)
        return true;
    if (all->count == MOST_STATEMENTS)
        return fault_set(
            &all->work->fault, FAULT_LIMIT, &s.source->where,
            "There are more than %d equations, conditions and definitions. Move the definitions into "
            "`parameters`.",
            MOST_STATEMENTS);
    statement *items = list_extend(all->work, all->items, all->count, &all->capacity, sizeof *items);
    if (!items)
        return false;
    all->items = items;
    all->items[all->count++] = s;
    return true;
}

/* A word such as `and` stands between two statements, where a name of that spelling would be a factor. */
static bool is_link(const statements *all, token t, token previous)
{
    static const char *const WORDS[] = {"and", "with", "where", "for"};
    const char *after = t.text.start + t.text.length;
    bool listed = false;
    for (size_t i = 0; i < sizeof WORDS / sizeof *WORDS; i++)
        listed |= slice_equal(t.text, slice_of(WORDS[i]));
    const bool between = (previous.kind == ')' || previous.kind >= TOKEN_NUMBER) && after[0] == ' ' &&
                         !strchr("+*/^([{'", after[strspn(after, " ")]);
    return listed && between && !vocabulary_defines(all->names, t.text) &&
           (strpbrk(after, "=<") || strstr(after, "≤") || strstr(after, " at "));
}

/* The comma of 1,5 is left to the parser, which takes it for a decimal one. */
static bool is_separator(const statements *all, token t, token previous, bool complete)
{
    if (t.kind == ',')
        return previous.kind != TOKEN_NUMBER || t.spaced || t.text.start[1] < '0' || t.text.start[1] > '9';
    return t.kind == ';' || (t.kind == TOKEN_NAME && complete && is_link(all, t, previous));
}

static bool breaks_line(lexer before)
{
    const size_t blank = strspn(before.next, " \t\r\n");
    return memchr(before.next, '\n', blank) || memchr(before.next, '\r', blank);
}

/* An equation may run over several lines. So a line starts a new statement only if it has an `=` or an `at`
 * of its own, and the statement before it has one too. */
bool cut_statements(statements *all, const value *source)
{
    translation plain;
    if (!formula_text(all->work, all->names, &all->problem->limits, source, &plain))
        return false;
    lexer at = {.next = plain.text, .positions = plain.positions, .names = all->names}, line = {0};
    statement current = {source, plain.dotted, true, {at, at}};
    bool complete = false;
    token previous = {0};
    for (int depth = 0; workspace_spend(all->work, 0.05);) {
        const lexer before = at;
        const token t = lexer_next(&at);
        if (t.kind == TOKEN_END)
            return add_statement(all, current, before);
        const bool relates = depth == 0 && (t.kind == '=' || t.kind == TOKEN_AT);
        const bool separates = depth == 0 && is_separator(all, t, previous, complete);
        if (depth == 0 && complete && !relates && breaks_line(before))
            line = before;
        if (separates || (relates && line.next)) {
            current.is_all = false;
            if (!add_statement(all, current, separates ? before : line))
                return false;
            current.text.from = separates ? at : line;
            line.next = NULL;
        }
        complete = relates || (complete && !separates);
        depth += (t.kind == '(') - (t.kind == ')' && depth > 0);
        previous = t;
    }
    return false;
}

static lexer past_blanks(lexer l)
{
    const int blank = (int)strspn(l.next, " \t\r\n");
    l.next += blank;
    l.position += blank;
    return l;
}

bool value_of(workspace *work, const statement *s, const stretch *parts, int count, value *out)
{
    if (count == 0 && s->is_all) {
        *out = *s->source;
        return true;
    }
    if (count == 0)
        return value_of(work, s, &s->text, 1, out);
    size_t bytes = 0;
    for (int i = 0; i < count; i++)
        bytes += (size_t)(parts[i].to.next - parts[i].from.next);
    char *text = workspace_take_zeros(work, bytes + 1, 1), *end = text;
    int *positions = workspace_take_zeros(work, bytes + 1, sizeof *positions), characters = 0;
    if (!text || !positions || !workspace_spend(work, 0.002 * (double)bytes))
        return false;
    for (int i = 0; i < count; i++) {
        const lexer to = parts[i].to, from = i == 0 && to.next > parts[i].from.next
                                                 ? past_blanks(parts[i].from)
                                                 : parts[i].from;
        end = mempcpy(end, from.next, to.next - from.next);
        for (int k = from.position; k <= to.position; k++)
            positions[characters + k - from.position] = from.positions ? from.positions[k] : k;
        characters += to.position - from.position;
    }
    *out = (value){
        .text = text, .where = s->source->where, .positions = positions, .dotted = s->dotted, .given = true};
    return true;
}
