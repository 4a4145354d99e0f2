/* Where a name stands for something else: a formula taken at a point, and the dummy of an integral. */
#include "solver/formula/syntax/notation/write/writer.h"

static const substitution *point_of(const writer *w)
{
    const substitution *s = w->substitution;
    while (s && !s->at_point)
        s = s->outer;
    return s;
}

bool is_at_point(const writer *w)
{
    return point_of(w) != NULL;
}

slice name_for_dummy(const writer *w, slice name)
{
    for (const substitution *s = w->substitution; s; s = s->outer)
        if (is_empty(s->value) && slice_equal(name, s->name))
            return s->renamed;
    return name;
}

/* A value is written as it would be outside its own substitution. */
static void put_value(writer *w, const lexeme *at, const substitution *s)
{
    const substitution *current = w->substitution;
    w->substitution = s->outer;
    put_argument(w, s->value);
    put_text(w, at, ")");
    w->substitution = current;
}

void put_point(writer *w, const lexeme *at)
{
    if (!is_at_point(w))
        return;
    put_text(w, at, "(");
    put_value(w, at, point_of(w));
}

/* Touching letters are split by the parser, too late for one of them to be replaced. */
static bool may_hide(const lexeme *l, slice name)
{
    return l->kind == LEXEME_NAME && l->role == ROLE_FREE && name.length > 0 &&
           l->text.length > name.length && l->text.length <= 4 * name.length && !opens(l + 1, SHAPE_SQUARE) &&
           !memchr(l->text.start, '_', l->text.length) &&
           memmem(l->text.start, l->text.length, name.start, name.length);
}

static bool try_replacement(writer *w, const lexeme *l, const substitution *s)
{
    if (may_hide(l, s->name))
        REFUSE(w->t, l->position,
               "Put * or a space between the letters of `%.*s`, so that `%.*s` can be found.",
               QUOTED(l->text), QUOTED(s->name));
    if (!slice_equal(l->text, s->name))
        return false;
    put_gap(w, l);
    if (is_empty(s->value)) {
        put_slice(w, l, s->renamed);
    } else {
        put_opening(w, l);
        put_value(w, l, s);
    }
    return true;
}

const lexeme *try_substituted(writer *w, span rest)
{
    const lexeme *l = rest.from, *end = l + 1;
    for (const substitution *s = w->substitution; s && proceed(w->t, 0.1); s = s->outer)
        if (try_replacement(w, l, s))
            return end;
    if (l->role < ROLE_FUNCTION || !is_at_point(w))
        return NULL;
    const bool raised =
        end + 1 < rest.to && is_sign(end, "^") && without_braces(alone(end + 1)).from->kind == LEXEME_PRIMES;
    put_copy(w, l);
    end = raised ? put_exponent(w, (span){end, rest.to}) : end;
    for (; end < rest.to && end->kind == LEXEME_PRIMES; end++)
        put_copy(w, end);
    if (end == rest.to || !opens_call(end))
        put_point(w, l);
    return end;
}

static void put_under(writer *w, span operand, substitution s)
{
    s.outer = w->substitution;
    w->substitution = &s;
    put_expression(w, operand);
    w->substitution = s.outer;
}

/* An empty `name` stands for the variable. */
void put_substitution(writer *w, span operand, span name, span given)
{
    if (is_empty(given) || !(is_empty(name) || is_one_name(name)) ||
        (!is_empty(name) && name.from->role >= ROLE_FUNCTION)) {
        REFUSE(w->t, name.from->position,
               "Only the variable or a parameter can be given a value here, as in x = 0.");
        return;
    }
    const substitution s = {.name = is_empty(name) ? likely_variable(w->t->names) : name.from->text,
                            .value = given,
                            .at_point = is_empty(name) || name.from->role != ROLE_PARAMETER};
    const bool blank = is_single(operand) && opens(operand.from, SHAPE_BLANK);
    operand = without_brackets(blank ? inside(operand.from) : operand);
    if (s.at_point && is_one_name(operand) && operand.from->role == ROLE_FREE &&
        !slice_equal(operand.from->text, s.name)) {
        put_slice(w, operand.from, operand.from->text); /* an unknown that is not yet known as one */
        put_form(w, operand.to, "(#1)", &given);
        return;
    }
    put_opening(w, operand.from);
    put_under(w, operand, s);
    put_text(w, operand.to, ")");
}

void put_evaluation(writer *w, span operand, span place)
{
    place = without_brackets(place);
    const lexeme *sign = find_any(place, "= -> : ");
    if (sign < place.to)
        put_substitution(w, operand, (span){place.from, sign}, (span){sign + 1, place.to});
    else
        put_substitution(w, operand, (span){place.from, place.from}, place);
}

static const lexeme *find_name(span s, slice name)
{
    const lexeme *l = s.from;
    while (l < s.to && !(l->kind == LEXEME_NAME && slice_equal(l->text, name)) && !may_hide(l, name))
        l++;
    return l;
}

/* The d of the dx that ends an integrand, or rest.to. */
static const lexeme *find_differential(writer *w, span rest)
{
    int inner = 0;
    for (const lexeme *l = rest.from; l + 1 < rest.to && proceed(w->t, 0.2);) {
        span below;
        if (leibniz_slash(w, (span){l, rest.to}, &below)) {
            l = below.to;
            continue;
        }
        const bool ends = is_differential(l) && l[1].kind == LEXEME_NAME && l[1].role != ROLE_PARAMETER &&
                          l[1].role < ROLE_FUNCTION;
        if (ends && inner-- == 0)
            return l;
        inner += l->kind == LEXEME_INTEGRAL;
        l = argument_end(l, rest.to);
    }
    return rest.to;
}

/* In the language the variable is its own dummy. It may not have been inferred yet: then a limit shows it. */
static slice variable_of_integral(writer *w, const lexeme *dummy, const span *limits)
{
    const slice variable = likely_variable(w->t->names);
    if (w->t->names->variable.length || dummy->role == ROLE_VARIABLE)
        return variable;
    for (int k = 0; k < 2; k++)
        if (is_one_name(limits[k]) &&
            (limits[k].from->role == ROLE_FREE || limits[k].from->role == ROLE_VARIABLE))
            return limits[k].from->text;
    proceed(w->t, 0.02 * (w->all.to - w->all.from));
    return holds_role(w->all, ROLE_VARIABLE) ? variable : dummy->text;
}

const lexeme *put_integral(writer *w, span rest)
{
    const lexeme *at = rest.from;
    span limits[2];
    rest.from = read_scripts((span){at + 1, rest.to}, &limits[0], &limits[1]);
    const span integrand = {rest.from, find_differential(w, rest)};
    if (is_empty(limits[0]) || is_empty(limits[1]) || is_empty(integrand) || integrand.to == rest.to ||
        integrand.to[2].kind == LEXEME_PRIMES) {
        REFUSE(w->t, at->position,
               "Write an integral with both limits and a differential at its end: \\int_0^x y(s) \\, ds.");
        return rest.to;
    }
    const lexeme *dummy = integrand.to + 1;
    const substitution s = {.name = dummy->text, .renamed = variable_of_integral(w, dummy, limits)};
    const bool renames = !slice_equal(s.name, s.renamed);
    if (renames && find_name(integrand, s.renamed) < integrand.to)
        REFUSE(w->t, find_name(integrand, s.renamed)->position,
               "An integrand may depend only on its dummy `%.*s`. Take what depends on `%.*s` out of the "
               "integral: "
               "e^{s-x} is e^{-x} e^{s}.",
               QUOTED(s.name), QUOTED(s.renamed));
    put_gap(w, at);
    put_text(w, at, "integral(");
    if (is_at_point(w))
        REFUSE(w->t, at->position,
               "An integral cannot be taken at a point. Put the point in place of its limit.");
    if (renames)
        put_under(w, integrand, s);
    else
        put_argument(w, integrand);
    put_form(w, dummy, ", #1, #2)", limits);
    return dummy + 1;
}
