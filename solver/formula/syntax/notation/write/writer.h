/* The state of writing, and its steps. They call each other as formulas hold each other, so they share this
 * header.
 *
 * A step that is given the rest of an expression writes what that starts with and returns where it stopped.
 * One whose name starts with `try` returns NULL or false, having written nothing, if the start is not of its
 * kind. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_WRITE_WRITER_H
#define DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_WRITE_WRITER_H

#include "solver/formula/syntax/notation/translator.h"

/* While it holds, a name is written as something else. */
typedef struct substitution {
    const struct substitution *outer;
    slice name; /* empty in y'|_0 */
    span value; /* if it is empty, the name becomes `renamed` */
    slice renamed;
    bool at_point; /* the name is the variable, so an unknown without an argument gets the value as one */
} substitution;

typedef struct {
    translator *t;
    span all;
    char *text;
    int *positions;
    size_t bytes, characters, room, most_bytes;

    int depth;
    bool callable;           /* what was written last would take a bracket for its argument */
    bool testing;            /* = compares */
    bool imaginary_unit;     /* the text shows that this is what I means */
    const lexeme *separator; /* that goes before the next statement */
    const substitution *substitution;
} writer;

/* writer.c: characters. Each gets the position of the lexeme `at`. */
void put_slice(writer *w, const lexeme *at, slice text); /* with a space where two words would touch */
void put_text(writer *w, const lexeme *at, const char *text);
void put_touching(writer *w, const lexeme *at, slice text); /* never with a space */
void put_gap(writer *w, const lexeme *l);                   /* the one that the user left before it */
void put_copy(writer *w, const lexeme *l);
void put_primes(writer *w, const lexeme *at, int count);
void put_opening(writer *w, const lexeme *at); /* a bracket that the user did not write, so it is no call */
void put_function_name(writer *w, const lexeme *at, slice name); /* refused if the job has hidden it */
void finish_output(writer *w);

/* statements.c. `listed`: they stand in the brackets of a list. */
void put_statements(writer *w, span s, bool listed);
void put_interval(writer *w, const lexeme *at, const span *parts); /* the variable and its two ends */
bool equation_follows(span s, gap_width gap); /* before a separator, or a gap of this width */

/* definitions.c */
bool try_function(writer *w, span s);

/* solvers.c */
bool try_solver(writer *w, span statement);

/* expressions.c */
bool go_deeper(writer *w, const lexeme *at); /* the caller lowers w->depth again, whatever the outcome */
void put_expression(writer *w, span s);
void put_argument(writer *w, span s); /* refuses a comma in it */
void put_operand(writer *w, span s);  /* in brackets, unless it is a number or one name */
void put_group(writer *w, const lexeme *open);
const lexeme *operand_end(const writer *w, span rest);

/* In a form, #1 is the first argument, @1 is the same as an operand, and #* is all of them. */
void put_form(writer *w, const lexeme *at, const char *form, const span *arguments);

/* logic.c */
bool try_logic(writer *w, span s);
const lexeme *try_negation(writer *w, span rest);

/* names.c */
const lexeme *put_name(writer *w, span rest);
bool shows_imaginary_unit(writer *w);

/* calls.c */
const lexeme *try_call(writer *w, span rest);

/* choices.c */
void put_cases(writer *w, const lexeme *open);
void put_pairs(writer *w, const lexeme *name);
bool try_tests_first(writer *w, const lexeme *name);

/* derivatives.c */
void put_derivative(writer *w, const lexeme *at, span operand, span variables);
const lexeme *put_derivative_call(writer *w, span rest);
const lexeme *try_d_operator(writer *w, span rest);
const lexeme *try_raised_order(writer *w, span rest);
bool may_differentiate(writer *w, const lexeme *at); /* a formula, here; refuses if not */

/* leibniz.c */
bool try_leibniz(writer *w, const lexeme *at, span above, span below);
const lexeme *leibniz_slash(const writer *w, span rest, span *below); /* the / of a dy/dx, or NULL */
const lexeme *put_dv(writer *w, span rest);
const lexeme *put_partial(writer *w, span rest);

/* substitutions.c */
const lexeme *try_substituted(writer *w, span rest);
void put_point(writer *w, const lexeme *at); /* after an unknown, if it is taken at one */
bool is_at_point(const writer *w);
slice name_for_dummy(const writer *w, slice name); /* the variable for a dummy, else the name itself */
void put_substitution(writer *w, span operand, span name, span given);
void put_evaluation(writer *w, span operand, span place); /* at `0`, `x = 0` or `x -> 0` */
const lexeme *put_integral(writer *w, span rest);

/* latex.c */
const lexeme *put_command(writer *w, span rest);
const lexeme *put_exponent(writer *w, span rest);
void put_fraction(writer *w, const lexeme *at, span above, span below);
const lexeme *read_scripts(span rest, span *lower, span *upper); /* either may come first, or be missing */

/* applications.c */
const lexeme *try_application(writer *w, span rest);

#endif
