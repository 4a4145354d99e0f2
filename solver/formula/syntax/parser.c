/* Recursive descent:
 *     equation   = comparison ["=" comparison]
 *     comparison = sum {("<" | ">" | ...) sum}
 *     sum        = product {("+" | "-") product}
 *     product    = signed {["*" | "/"] signed}
 *     signed     = ("+" | "-") signed | postfix ["^" signed]
 *     postfix    = primary {primes | superscript} */
#include "solver/formula/syntax/parser.h"

#include "solver/formula/syntax/advice.h"
#include "solver/formula/syntax/notation/translate.h"

enum { DEEPEST = 1000 }; /* what the stack bears, whatever the limit is set to */

typedef struct {
    workspace *work;
    const vocabulary *names;
    const origin *where;
    reading mode;
    lexer lexer;
    token token, previous;
    size_t depth, depth_limit;
    int brackets;
    bool in_bars, after_equals;
    int comma_between_digits; /* the position of the last one, or -1 */
    syntax **mentions;
} parser;

#define REFUSE(p, at, ...) ((void)FORMULA_FAULT((p)->work, FAULT_INVALID, (p)->where, at, __VA_ARGS__), NULL)

static syntax *comparison(parser *p);
static syntax *primary(parser *p);
static syntax *signed_factor(parser *p);

static bool is_number_token(token t)
{
    return t.kind == TOKEN_NUMBER || t.kind == TOKEN_IMAGINARY;
}

static bool starts_factor(const parser *p)
{
    const int kind = p->token.kind;
    return kind == '(' || is_number_token(p->token) || kind == TOKEN_NAME || kind == TOKEN_LEIBNIZ ||
           (kind == '|' && !p->in_bars);
}

static bool starts_power(const parser *p)
{
    return p->token.kind == '^' || p->token.kind == TOKEN_SUPERSCRIPT;
}

static void advance(parser *p)
{
    p->previous = p->token;
    p->token = lexer_next(&p->lexer);
    if (p->token.kind == TOKEN_NUMBER && !p->token.spaced && p->previous.kind == ',' &&
        p->previous.position > 0) {
        const char before = p->previous.text.start[-1];
        if (before >= '0' && before <= '9')
            p->comma_between_digits = p->previous.position;
    }
}

static bool accept(parser *p, int kind)
{
    if (p->token.kind != kind)
        return false;
    advance(p);
    return true;
}

static syntax *make(parser *p, syntax_kind kind, token at, syntax *first)
{
    syntax *s = workspace_spend(p->work, 0.05) ? workspace_take(p->work, 1, sizeof *s) : NULL;
    if (s)
        *s = (syntax){
            .kind = kind, .position = at.position, .text = at.text, .number = at.number, .first = first};
    return s;
}

static syntax *wrap(parser *p, syntax_kind kind, token at, syntax *child)
{
    return child ? make(p, kind, at, child) : NULL;
}

static bool descend(parser *p)
{
    return ++p->depth <= p->depth_limit ||
           FORMULA_FAULT(
               p->work, FAULT_LIMIT, p->where, p->token.position,
               "The formula is nested more than %zu levels deep. Move parts of it into `functions`.",
               p->depth_limit);
}

static syntax *decimal_comma(parser *p, int position)
{
    return REFUSE(p, position, "This looks like a decimal comma. Write numbers with a point, as in 1.5.");
}

/* Whether the current token stands between two equations. */
static bool equals_follows(const parser *p)
{
    return p->after_equals && p->brackets == 0 && strchr(p->lexer.next, '=');
}

static syntax *unexpected(parser *p, const char *wanted)
{
    const token t = p->token;
    if ((t.kind == ',' || slice_equal(t.text, slice_of(";"))) && p->mode >= READ_EQUATION &&
        equals_follows(p))
        return REFUSE(p, t.position, "%s",
                      p->mode == READ_EQUATION
                          ? "A second equation starts here. Give each its own entry in the list `equations`, "
                            "and put what holds at points into `initial` or `conditions`."
                          : "A second condition starts here. Give each its own entry in the list.");
    if (t.kind == TOKEN_INVALID)
        return REFUSE(p, t.position, "`%.*s` %s.", QUOTED(t.text), t.complaint);
    if (t.kind == TOKEN_END)
        return REFUSE(p, t.position, "The formula ends where %s should follow.", wanted);
    if (t.kind == ',' && p->previous.kind == TOKEN_NUMBER && is_number_token(lexer_next(&p->lexer)))
        return decimal_comma(p, t.position);
    if (t.kind == ')' && p->brackets == 0)
        return REFUSE(p, t.position, "This bracket closes nothing. Remove it, or open one before it.");
    return REFUSE(p, t.position, "Found `%.*s` where %s should stand.", QUOTED(t.text), wanted);
}

/* What stands in the brackets that open at the current token: one expression, or a list. */
static syntax *bracketed(parser *p, bool list)
{
    const token open = p->token;
    const int closer = open.kind == '|' ? '|' : ')';
    const bool in_bars = p->in_bars;
    if (!descend(p))
        return NULL;
    p->in_bars = closer == '|';
    p->brackets++;
    advance(p);
    syntax *first = comparison(p), *last = first;
    while (last && list && accept(p, ','))
        last = last->next = comparison(p);
    if (!last)
        return NULL;
    if (p->token.kind == TOKEN_END || p->token.kind == '=')
        return REFUSE(p, open.position, "This `%c` is not closed%s.", *open.text.start,
                      p->token.kind == '=' ? " before the `=`. To compare, write ==" : "");
    const char opener = *open.text.start;
    if (p->token.kind == ')' && closer == ')' && *p->token.text.start != strchr("()[]{}", opener)[1])
        return REFUSE(p, p->token.position, "`%c` closes a `%c`. Make the brackets match.",
                      *p->token.text.start, opener);
    if (!accept(p, closer))
        return unexpected(p, "a closing bracket");
    p->brackets--;
    p->depth--;
    p->in_bars = in_bars;
    return first;
}

static int capped_order(double order)
{
    const double cap = 1e6; /* far above any order that is accepted, and sums of two still fit in an int */
    return (int)smaller(order, cap);
}

static int primes(parser *p)
{
    return accept(p, TOKEN_PRIMES) ? capped_order(p->previous.number) : 0;
}

/* The 4 of y^(4), or 0 if no such thing follows. y^(1) and y^(2) are powers. */
static int raised_order(parser *p)
{
    lexer ahead = p->lexer;
    if (p->token.kind != '^' || lexer_next(&ahead).kind != '(')
        return 0;
    const token order = lexer_next(&ahead);
    if (order.kind != TOKEN_NUMBER || order.number < 3 || order.number != floor(order.number) ||
        lexer_next(&ahead).kind != ')')
        return 0;
    for (int k = 0; k < 4; k++)
        advance(p);
    return capped_order(order.number);
}

static syntax *unknown_argument(parser *p, syntax *s)
{
    if (p->token.kind != '(')
        return s;
    s->first = bracketed(p, false);
    return s->first ? s : NULL;
}

static syntax *unknown(parser *p, token name, int order)
{
    syntax *s = make(p, SYNTAX_UNKNOWN, name, NULL);
    if (!s)
        return NULL;
    s->order = order + primes(p);
    if (s->order == 0)
        s->order = raised_order(p);
    return unknown_argument(p, s);
}

static syntax *derivative(parser *p, token at, syntax *of, int order)
{
    syntax *s = wrap(p, SYNTAX_DERIVATIVE, at, of);
    if (s)
        s->order = order;
    return s;
}

/* diff(f), diff(f, n), diff(f, x), diff(f, x, x) or diff(f, x, n) */
static syntax *diff(parser *p, token name, syntax *of)
{
    syntax *count = of->next;
    int variables = 0;
    for (; count && count->kind == SYNTAX_VARIABLE; count = count->next)
        variables++;
    if (count && (count->next || variables > 1))
        return REFUSE(p, name.position, "Write a derivative as diff(y, 2): a formula and an order.");
    const double literal = !count                         ? larger(variables, 1)
                           : count->kind == SYNTAX_NUMBER ? creal(count->number)
                                                          : -1;
    const bool whole = literal >= 1 && literal == floor(literal);
    of->next = whole ? NULL : count;
    if (!whole || of->kind != SYNTAX_UNKNOWN || of->first)
        return derivative(p, name, of, whole ? capped_order(literal) : 0);
    of->order = capped_order(of->order + literal);
    return unknown_argument(p, of);
}

static syntax *raise(parser *p, token at, syntax *base, syntax *exponent)
{
    if (!base || !exponent)
        return NULL;
    base->next = exponent;
    return make(p, SYNTAX_POWER, at, base);
}

/* What a built-in function needs instead of `count` arguments; NULL if they will do. */
static const char *arguments_wanted(recipe r, size_t count)
{
    if (r == RECIPE_PIECEWISE)
        return count >= 3 && count % 2 ? NULL : "pairs of a test and a value, and then the value otherwise";
    if (r == RECIPE_MOD)
        return count == 2 ? NULL : "two arguments";
    if (r == RECIPE_MIN || r == RECIPE_MAX)
        return count >= 2 ? NULL : "two or more arguments";
    return count == 1 || r == RECIPE_DIFF ? NULL : "one argument";
}

static syntax *arguments(parser *p, token name, recipe r)
{
    if (p->token.kind != '(')
        return REFUSE(p, name.position, "`%.*s` is a function. Give it an argument in brackets: %.*s(%.*s).",
                      QUOTED(name.text), QUOTED(name.text), QUOTED(p->names->variable));
    syntax *first = bracketed(p, true);
    size_t count = 0;
    for (const syntax *s = first; s; s = s->next)
        count++;
    const char *wanted = first ? arguments_wanted(r, count) : NULL;
    if (!wanted)
        return first;
    if (p->comma_between_digits > name.position && (r < RECIPE_MOD || count > 2))
        return decimal_comma(p, p->comma_between_digits);
    return REFUSE(p, name.position, "`%.*s` takes %s.", QUOTED(name.text), wanted);
}

/* What follows a √ without brackets. */
static syntax *radicand(parser *p)
{
    syntax *s = descend(p) ? primary(p) : NULL;
    p->depth--;
    if (s && (starts_power(p) || (starts_factor(p) && !p->token.spaced)))
        return REFUSE(p, p->token.position,
                      "It is ambiguous whether this stands under the root. Use brackets: √(2*x), or √(2)*x.");
    return s;
}

/* Also sin^2(x) and sin²(x), but not sin^-1(x), which has two meanings. */
static syntax *builtin_call(parser *p, token name, const builtin *b)
{
    const token caret = p->token;
    syntax *exponent = NULL;
    if (accept(p, '^') || caret.kind == TOKEN_SUPERSCRIPT) {
        if (p->token.kind != (caret.kind == '^' ? TOKEN_NUMBER : TOKEN_SUPERSCRIPT) || p->token.number < 0)
            return REFUSE(p, caret.position,
                          "Put the power after the argument, as in sin(x)^2. The inverse "
                          "functions are asin, acos and so on.");
        exponent = make(p, SYNTAX_NUMBER, p->token, NULL);
        if (!exponent)
            return NULL;
        exponent->text.length *= caret.kind == '^';
        advance(p);
    }
    const bool bare_root = slice_equal(name.text, slice_of("√")) && p->token.kind != '(';
    syntax *s = bare_root ? radicand(p) : arguments(p, name, b->recipe);
    if (s && b->recipe == RECIPE_DIFF) {
        s = diff(p, name, s);
    } else {
        s = wrap(p, SYNTAX_BUILTIN, name, s);
        if (s)
            s->builtin = b;
    }
    return exponent ? raise(p, caret, s, exponent) : s;
}

/* Even in a condition, an integrand is read as a part of an equation. */
static syntax *integral(parser *p, token name)
{
    const reading mode = p->mode;
    p->mode = READ_EQUATION;
    syntax *first = bracketed(p, true);
    p->mode = mode;
    if (first && !(first->next && first->next->next && !first->next->next->next))
        return REFUSE(p, name.position,
                      "`integral` takes a formula and its two limits: integral(%.*s, 0, 1).",
                      QUOTED(p->names->unknown));
    name.text = p->names->variable;
    return wrap(p, SYNTAX_INTEGRAL, name, first);
}

static syntax *defined(parser *p, token name, const definition *d)
{
    const int order = d->function ? primes(p) : 0;
    syntax *s = d->function ? wrap(p, SYNTAX_FUNCTION, name, arguments(p, name, RECIPE_PLAIN))
                            : make(p, SYNTAX_PARAMETER, name, NULL);
    if (!s)
        return NULL;
    s->order = order;
    s->definition = d;
    s->next_mention = *p->mentions;
    *p->mentions = s;
    return s;
}

static syntax *variable(parser *p, token name)
{
    if (p->mode < READ_FORMULA)
        return REFUSE(p, name.position,
                      "This must be a constant, but it uses the variable `%.*s`. What varies "
                      "belongs in `functions`.",
                      QUOTED(name.text));
    if (p->mode == READ_CONDITION)
        return REFUSE(p, name.position, "A condition holds at points. Put a number in place of `%.*s`.",
                      QUOTED(name.text));
    return make(p, SYNTAX_VARIABLE, name, NULL);
}

/* Whether the name that has just been read carries a prime, here or further on. */
static bool is_primed_from_here(const parser *p, token name)
{
    lexer ahead = p->lexer;
    for (token before = name, t = p->token; t.kind != TOKEN_END; before = t, t = lexer_next(&ahead))
        if (t.kind == TOKEN_PRIMES && slice_equal(before.text, name.text))
            return true;
    return false;
}

static syntax *meaningless(parser *p, token name)
{
    char advice[256];
    vocabulary_advise(p->names, name.text, p->token.kind == '(', advice, sizeof advice);
    if (vocabulary_unknown(p->names, name.text) >= 0)
        return REFUSE(p, name.position,
                      "The unknown `%.*s` can stand only in the equation and its conditions.",
                      QUOTED(name.text));
    if (is_integral(name.text) && p->token.kind == '(')
        return REFUSE(p, name.position, "An integral can stand only in an equation or a condition.");
    if (p->names->unknowns && p->mode >= READ_EQUATION)
        return REFUSE(p, name.position,
                      "The name `%.*s` is not defined. %s If it is an unknown, list it in `unknowns`.",
                      QUOTED(name.text), advice);
    if (p->mode >= READ_EQUATION && is_primed_from_here(p, name))
        return REFUSE(p, name.position,
                      "`%.*s` is differentiated, but there is one unknown, and it is `%.*s`. %s For a "
                      "system, give a list of `equations`.",
                      QUOTED(name.text), QUOTED(p->names->unknown), advice);
    return REFUSE(p, name.position, "The name `%.*s` is not defined. %s", QUOTED(name.text), advice);
}

static syntax *named(parser *p, token name)
{
    if (slice_equal(name.text, p->names->variable))
        return variable(p, name);
    if (p->mode >= READ_EQUATION && vocabulary_unknown(p->names, name.text) >= 0)
        return unknown(p, name, 0);
    const definition *d = vocabulary_find(p->names, name.text);
    const builtin *b = builtin_function(name.text);
    if (d && (d->function || !b || p->token.kind != '('))
        return defined(p, name, d);
    if (b && p->token.kind == TOKEN_PRIMES)
        return REFUSE(p, p->token.position, "Put the prime after the argument, as in %.*s(%.*s)'.",
                      QUOTED(name.text), QUOTED(p->names->variable));
    if (b && p->token.kind != '(' && b->recipe == RECIPE_DELTA)
        return meaningless(p, name);
    if (b)
        return builtin_call(p, name, b);
    if (p->mode >= READ_EQUATION && is_integral(name.text) && p->token.kind == '(')
        return integral(p, name);
    cplx number;
    if (!builtin_constant(name.text, &number))
        return meaningless(p, name);
    syntax *s = make(p, SYNTAX_CONSTANT, name, NULL);
    if (s)
        s->number = number;
    return s;
}

static syntax *leibniz(parser *p, token t)
{
    const int order = capped_order(t.number);
    if (p->mode >= READ_EQUATION && vocabulary_unknown(p->names, t.text) >= 0)
        return unknown(p, t, order);
    if (t.text.length)
        return derivative(p, t, named(p, t), order);
    if (p->token.kind != '(')
        return REFUSE(p, p->token.position, "Put brackets round what is differentiated: d/dx(p(x)*dy/dx).");
    return derivative(p, t, wrap(p, SYNTAX_GROUP, t, bracketed(p, false)), order);
}

static syntax *primary(parser *p)
{
    const token t = p->token;
    if (t.kind == '(')
        return wrap(p, SYNTAX_GROUP, t, bracketed(p, false));
    if (accept(p, TOKEN_NAME))
        return named(p, t);
    if (accept(p, TOKEN_LEIBNIZ))
        return leibniz(p, t);
    if (t.kind == '|') {
        syntax *s = wrap(p, SYNTAX_BUILTIN, t, bracketed(p, false));
        if (s)
            s->builtin = builtin_function(slice_of("abs"));
        return s;
    }
    if (!accept(p, TOKEN_NUMBER) && !accept(p, TOKEN_IMAGINARY))
        return unexpected(p, "a number, a name or an opening bracket");
    syntax *s = make(p, SYNTAX_NUMBER, t, NULL);
    if (!s || t.kind == TOKEN_NUMBER)
        return s;
    if (starts_power(p))
        return REFUSE(p, p->token.position,
                      "It is ambiguous whether the number or only its unit is raised. Use brackets or *: "
                      "(2i)^2, or 2*i^2.");
    s->number = CMPLX(0, t.number);
    return s;
}

static syntax *postfix(parser *p)
{
    const size_t depth = p->depth;
    syntax *s = primary(p);
    while (s && (p->token.kind == TOKEN_PRIMES || p->token.kind == TOKEN_SUPERSCRIPT)) {
        token t = p->token;
        if (t.kind == TOKEN_PRIMES && s->kind < SYNTAX_UNKNOWN)
            return REFUSE(p, t.position,
                          "`%.*s` is not the unknown, a function or a group in brackets, so it "
                          "cannot take a prime.",
                          QUOTED(s->text));
        if (t.kind == TOKEN_PRIMES && s->kind == SYNTAX_UNKNOWN && !s->first) { /* y' ' */
            s->order = capped_order(s->order + primes(p));
            s = unknown_argument(p, s);
            continue;
        }
        if (!descend(p))
            return NULL;
        advance(p);
        t.text.length = 0;
        s = t.kind == TOKEN_PRIMES ? derivative(p, t, s, capped_order(t.number))
                                   : raise(p, t, s, make(p, SYNTAX_NUMBER, t, NULL));
    }
    p->depth = depth;
    return s;
}

static syntax *inner_factor(parser *p)
{
    syntax *s = descend(p) ? signed_factor(p) : NULL;
    p->depth--;
    return s;
}

static syntax *signed_factor(parser *p)
{
    const token sign = p->token;
    if (accept(p, '+'))
        return inner_factor(p);
    if (accept(p, '-'))
        return wrap(p, SYNTAX_NEGATIVE, sign, inner_factor(p));
    syntax *base = postfix(p);
    const token caret = p->token;
    if (!base || !accept(p, '^'))
        return base;
    syntax *exponent = inner_factor(p);
    if (exponent && exponent->kind != SYNTAX_GROUP && starts_factor(p) && !p->token.spaced)
        return REFUSE(p, p->token.position,
                      "It is ambiguous whether this factor belongs to the exponent. Use "
                      "brackets or *: e^(2*x), or e^2*x.");
    return raise(p, caret, base, exponent);
}

/* Parses the next item of a list, whose link is the token `at`. */
static syntax *append(parser *p, syntax *last, int link, token at, syntax *(*item)(parser *))
{
    syntax *s = last->next = item(p);
    if (s) {
        s->link = link;
        s->link_position = at.position;
    }
    return s;
}

static syntax *list(parser *p, syntax_kind kind, syntax *first, const syntax *last)
{
    if (!last)
        return NULL;
    return first == last ? first : make(p, kind, (token){.position = first->position}, first);
}

static syntax *product(parser *p)
{
    syntax *first = signed_factor(p), *last = first;
    while (last) {
        const token t = p->token;
        if (accept(p, '*') || accept(p, '/')) {
            last = append(p, last, t.kind, t, signed_factor);
        } else if (!starts_factor(p)) {
            break;
        } else if (last->link == '/') {
            return REFUSE(p, t.position,
                          "It is ambiguous whether this factor belongs to the divisor. Use "
                          "brackets or *: 1/(2*x), or 1/2*x.");
        } else if (is_number_token(t) && p->previous.kind != ')') {
            return REFUSE(p, t.position, "An operator is missing before the number `%.*s`.", QUOTED(t.text));
        } else {
            last = append(p, last, LINK_IMPLIED, t, signed_factor);
        }
    }
    return list(p, SYNTAX_PRODUCT, first, last);
}

static syntax *sum(parser *p)
{
    syntax *first = product(p), *last = first;
    while (last && (accept(p, '+') || accept(p, '-')))
        last = append(p, last, p->previous.kind, p->previous, product);
    return list(p, SYNTAX_SUM, first, last);
}

/* Inside brackets == compares; outside it is the equation's own sign. */
static bool compares(const parser *p)
{
    const int kind = p->token.kind;
    return kind == '<' || kind == '>' || kind == TOKEN_AT_MOST || kind == TOKEN_AT_LEAST ||
           kind == TOKEN_UNEQUAL || (kind == '=' && p->token.text.length == 2 && p->brackets > 0);
}

static syntax *comparison(parser *p)
{
    syntax *first = sum(p), *last = first;
    while (last && compares(p)) {
        advance(p);
        last = append(p, last, p->previous.kind, p->previous, sum);
    }
    return list(p, SYNTAX_COMPARISON, first, last);
}

static syntax *whole(parser *p)
{
    if (p->token.kind == TOKEN_END)
        return REFUSE(p, 0, "The formula is empty.");
    syntax *first = comparison(p), *last = first;
    p->after_equals = last && p->mode >= READ_EQUATION && accept(p, '=');
    if (p->after_equals)
        last = append(p, last, '=', p->previous, comparison);
    if (last && p->token.kind == '=')
        return REFUSE(p, p->token.position, "%s",
                      p->mode >= READ_EQUATION
                          ? "There is a second `=`. Write one equation at a time."
                          : "This is a formula, not an equation. Keep only its right side.");
    if (last && p->token.kind != TOKEN_END)
        return unexpected(p, "an operator");
    return list(p, SYNTAX_EQUATION, first, last);
}

syntax *syntax_parse(workspace *work, const vocabulary *names, const problem_limits *limits,
                     const value *source, reading mode, syntax **mentions)
{
    parser p = {.work = work,
                .names = names,
                .where = &source->where,
                .mode = mode,
                .lexer.names = names,
                .depth_limit = limits->formula_depth < DEEPEST ? limits->formula_depth : DEEPEST,
                .comma_between_digits = -1,
                .mentions = mentions};
    if (!source->text) {
        syntax *s = make(&p, SYNTAX_NUMBER, p.token, NULL);
        if (s)
            s->number = source->number;
        return s;
    }
    if (strlen(source->text) > limits->formula_bytes) {
        fault_set(&work->fault, FAULT_LIMIT, p.where,
                  "The formula is longer than %zu bytes. Move parts of it into `functions`, or use a table.",
                  limits->formula_bytes);
        return NULL;
    }
    translation plain = {source->text, source->positions, false};
    if (!source->positions && !translate(work, names, source->text, p.where, &plain))
        return NULL;
    p.lexer.next = plain.text;
    p.lexer.positions = plain.positions;
    advance(&p);
    return whole(&p);
}
