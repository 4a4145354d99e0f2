/* A model with a value for every parameter: the monic equation
 *     y^(n) + a_{n-1} y^(n-1) + ... + a_0 y = f
 * or the system Y' = A Y + f of system.h, on a path that is cut into pieces, on each of which the
 * coefficients are smooth. The "entries" of an equation are a_0 ... a_{n-1} and f, or those of A and f that
 * are not 0.
 *
 * A place on the path is a real number `along` that rises from start to end. On a real domain it is x, or -x
 * if the domain descends, so that no digit of x is lost. On a polygonal path it is the arc length.
 * Derivatives are always with respect to x. An equation belongs to the workspace that bound it. */
#ifndef DTMM_SOLVER_EQUATION_EQUATION_H
#define DTMM_SOLVER_EQUATION_EQUATION_H

#include "solver/equation/model.h"

typedef struct branch branch; /* which way every switch stands: side of a comparison, table row, layer */

/* Switches are frozen on a piece, so its formulas give the limits from inside at both its ends.
 *
 * An entry with `repeat` above 0 is no piece but the head of a group: the `span` entries after it, which may
 * hold groups too, occur `repeat` times. The head's from and to cover all repeats, its length is that of one,
 * and the entries have the places of the first. Only constant pieces without a delta between them are
 * grouped, so a later repeat differs from the first by its place alone. */
typedef struct {
    double from, to;
    double length;     /* to - from, but for a whole layer its thickness as given */
    double jump_error; /* a relative error of the coefficients that stands for the rounding of its ends */
    cplx start;        /* x at `from` */
    cplx direction;    /* dx / d along: 1 or -1 on a real domain */
    bool constant;     /* neither coefficients nor forcing vary */
    bool unbounded[2]; /* at `from`, at `to`: a coefficient has an integrable singularity there */
    size_t repeat, span;
    size_t
        layer; /* where exactly one function is layers: the index with repeats written out, else SIZE_MAX */
    size_t layers_per_repeat; /* of a group's head */
    const branch *branch;
} piece;

/* An end of a real domain is open if it is infinite, or if a coefficient or the forcing is unbounded there.
 */
typedef enum { ORDINARY_END, SINGULAR_END, INFINITE_END } end_nature;

/* The condition in words that the problem puts at an end. */
typedef enum { WORD_NONE, WORD_BOUNDED, WORD_DECAYING, WORD_OUTGOING } end_word;

typedef struct closure closure;
typedef struct outgoing_wave outgoing_wave;

/* What happens at an end: see ends/ends.h. No chain can reach an open end. The path of an equation goes on to
 * it, or to a place so far out that it stands for infinity, until the end is given a closure. */
typedef struct {
    end_nature nature;
    end_word word;
    bool regular; /* open, in an eigenvalue problem: all its solutions go as powers of the distance */
    const closure *closure;
    const outgoing_wave *outgoing; /* at order 2, with that word */
} domain_end;

typedef struct equation_state equation_state;

typedef struct {
    const model *model;
    const problem *problem;
    const system_layout *system; /* NULL for one equation in its monic form */
    int order;                   /* the length of the state, with any hidden part */
    int entry_count;
    unsigned
        present; /* not of a system. Bit m: a_m is not identically 0; bit `order`: nor is f, deltas aside */
    bool forced; /* by f or by a delta */
    bool complex_path;
    bool may_jump;      /* false: equation_junction is the identity everywhere */
    bool matches_flux;  /* order 2, no delta, and every junction just keeps y and p y' continuous */
    bool may_hide;      /* false: no feature can fall between the nodes of a resolved panel */
    bool affine;        /* in the eigenvalue: only a_0 depends on it, as u(x) + E v(x), and no piece moves */
    bool delta_at_ends; /* the tasks that give no meaning to one refuse it */
    double from, to;
    cplx start, end;
    domain_end ends[2];
    const piece *pieces; /* in order; a domain of length 0 has one piece, of length 0 */
    size_t piece_count;
    size_t layer_count; /* where exactly one function is layers: with repeats written out, empty ones too */
    equation_state *state;
} equation;

/* The first entry that is forcing. */
static inline int first_forcing(const equation *eq)
{
    return eq->system ? eq->system->matrix_entries : eq->order;
}

static inline bool has_entry(const equation *eq, int m)
{
    return eq->system || eq->present >> m & 1;
}

/* y'' + a_1 y' + a_0 y = f, for which there are closed forms. A system of two states is not that. */
static inline bool is_second_order(const equation *eq)
{
    return eq->order == 2 && !eq->system;
}

static inline int shown_order(const equation *eq)
{
    return eq->system ? eq->system->shown_order : eq->order;
}

static inline int unknown_count(const equation *eq)
{
    return eq->system ? eq->system->unknown_count : 1;
}

static inline system_unknown unknown_of(const equation *eq, int index)
{
    return eq->system ? eq->system->unknowns[index] : (system_unknown){.order = eq->order};
}

static inline bool is_open(const equation *eq, int side)
{
    return eq->ends[side].nature != ORDINARY_END;
}

static inline bool has_open_end(const equation *eq)
{
    return is_open(eq, 0) || is_open(eq, 1);
}

static inline bool has_infinite_end(const equation *eq)
{
    return eq->ends[0].nature == INFINITE_END || eq->ends[1].nature == INFINITE_END;
}

/* Whether solutions go on past this end of the path, into a uniform medium or towards an open end. Then the
 * conditions there come from the equation itself. */
static inline bool goes_on(const equation *eq, int side)
{
    return is_open(eq, side) || eq->ends[side].word != WORD_NONE;
}

/* Finds the switching points and refuses a pole inside the domain. Removable and integrable singularities and
 * branch points on the path become ends of pieces. With an eigenvalue in the problem, the equation is bound
 * at `eigenvalue`.
 */
const equation *equation_bind(workspace *work, const model *m, const cplx *swept, cplx eigenvalue);

/* The same equation at another eigenvalue, sharing all that does not depend on it. */
const equation *equation_rebind(workspace *work, const equation *eq, cplx eigenvalue);

/* Copies that share all else with the equation. The first has no forcing but from deltas, which a homogeneous
 * chain leaves out. The second has no hidden states either, and needs a system that does not feed back. */
equation equation_homogeneous(const equation *eq);
equation equation_shown(const equation *eq);

/* One of the problem's own constant values; binding has checked that it is finite. A layer's value that
 * varies along the path gives 0. */
cplx equation_value(const equation *eq, const value *v);

double equation_value_noise(const equation *eq, const value *v); /* 0 for a plain number */

/* The path. equation_locate finds the first passage through x, allowing for a few roundings at the ends, and
 * is false if there is none. equation_piece_at takes the later piece on a boundary, and never gives a head.
 */
cplx equation_x(const equation *eq, double along);
bool equation_locate(const equation *eq, cplx x, double *along);
const piece *equation_piece_at(const equation *eq, double along);

typedef enum { SAMPLED_REAL, SAMPLED_COMPLEX, SAMPLED_NOT_FINITE } sampled;

/* The entries at NODES places (aligned to 64 bytes). Those that the equation does not have are left alone,
 * and so are all imaginary parts when the answer is SAMPLED_REAL. */
sampled equation_sample(const equation *eq, const piece *p, const double *along, nodal *out);

/* False if the entry is the same all over the piece. */
bool equation_entry_varies(const piece *p, int entry);

/* As equation_sample for up to NODES constant pieces of one equation, one a lane; lanes past `count` repeat
 * the last. If `leading` is not NULL it gets, for order 2, the p of the quantity p y' that is continuous (1
 * in plain form). */
sampled equation_sample_constants(const equation *eq, const piece *const *pieces, int count, nodal *out,
                                  nodal *leading);

/* The noise of a_0 and of that p. */
typedef struct {
    alignas(64) double a0[NODES], leading[NODES];
} constants_noise;

/* As equation_sample_constants, with their noise in the first `count` lanes. That of the others is finite. */
sampled equation_sample_noisy_constants(const equation *eq, const piece *const *pieces, int count, nodal *out,
                                        nodal *leading, constants_noise *noise);

/* The forcing alone, where it is too small for a double: it is *out times 2^*exponent. False if not finite.
 */
bool equation_sample_faint_forcing(const equation *eq, const piece *p, const double *along, nodal *out,
                                   double *exponent);

/* After equation_sample on [from, to]: for each entry, a bound on how far it may stray,
 * unseen, between the nodes or between a node and an end. 0 where interval bounds show nothing that the
 * samples do not; infinity where they bound nothing. */
void equation_hidden(const equation *eq, const piece *p, double from, double to, double *hidden);

/* The noise of equation_sample at each node, that of its constants and of `along` itself included. */
void equation_noise(const equation *eq, const piece *p, const double *along, double (*noise)[NODES]);

/* Its mean over the panel, for each entry that the equation has, as a rule without the rounding of `along`:
 * that differs from node to node, so a series shows it. Cheap, but only straight after equation_sample at the
 * same Chebyshev nodes; equation_hidden may come between. */
void equation_mean_noise(const equation *eq, const piece *p, const double *along, double *mean);

/* What can be said cheaply of all panels within [from, to] of a piece, so that most need neither of those
 * checks. */
typedef struct {
    double
        *noise; /* the caller's room for each entry: no mean noise is larger; infinite or NaN if not known */
    double plain_width; /* no narrower panel hides anything */
} piece_bounds;

void equation_piece_bounds(const equation *eq, const piece *p, double from, double to, piece_bounds *out);

/* The entries at one place, as limits from inside the piece where a formula is 0/0 there, and, if
 * `noise` is not NULL, their errors, for which a real `along` counts as exact. On a constant piece they
 * include its jump_error. False if one is not finite. */
bool equation_at(const equation *eq, const piece *p, double along, cplx *out, double *noise);

/* The same as the n x (n + 1) matrix (A f), by columns. For one equation A is the companion matrix. */
bool equation_matrix_at(const equation *eq, const piece *p, double along, cplx *matrix, double *noise);

/* An eliminated unknown at one place: its weight on each state and then the rest, n + 1 numbers, with their
 * errors. False if one is not finite. */
bool equation_eliminated_at(const equation *eq, const piece *p, double along, int unknown, cplx *weights,
                            double *noise);

/* The means of the entries over this distance from an `unbounded` end of a piece, from their series there,
 * and the errors of those. False, without a fault, if they have none that reaches so far. */
bool equation_means(workspace *work, const equation *eq, const piece *p, int side, double width, cplx *means,
                    double *errors);

/* Not of a system. Taylor coefficients in x, `terms` <= MAX_ORDER + 2 of each: out[m * terms + d] for a_m,
 * then a row for f and a row for the problem's `substitute` (1 if it has none). False if one is not finite.
 */
bool equation_taylor(const equation *eq, const piece *p, double along, int terms, cplx *out);

/* Where the end of `before` meets the start of `after`: state after = matrix * state before + offset, with
 * the n x n matrix by columns and any delta included. The pair may be neighbours, the last and first piece of
 * a group or of the domain (a delta at its ends then counts once), or a piece and the outside. */
typedef enum { JUNCTION_SMOOTH, JUNCTION_JUMP, JUNCTION_FAILED } junction;
junction equation_junction(workspace *work, const equation *eq, const piece *before, const piece *after,
                           cplx *matrix, cplx *offset);

/* The same with the errors of the matrix and then of the offset, n x (n + 1), from the noise of the formulas
 * and from the rounding of a delta's place. They may make a junction that is otherwise smooth count as a
 * jump. */
junction equation_junction_with_errors(workspace *work, const equation *eq, const piece *before,
                                       const piece *after, cplx *matrix, cplx *offset, double *errors);

/* The matrix alone, with its errors; the identity where the junction is smooth. */
bool equation_junction_matrix(workspace *work, const equation *eq, const piece *before, const piece *after,
                              cplx *matrix, double *errors);

/* The uniform medium beyond the start (side 0) or the end (side 1) of a real domain: a constant piece of
 * length 0 with the coefficients' limits from outside, in which the p of (p y')' counts as constant. */
const piece *equation_outside(workspace *work, const equation *eq, int side);

/* sum of weight * state[derivative](along) = value */
typedef struct {
    double along;
    int derivative; /* the place in the state, which for one equation is the order of the derivative */
    cplx weight;
    double weight_error; /* beyond one rounding */
} condition_term;

typedef struct {
    const condition_term *terms;
    size_t term_count;
    cplx value;
    double value_error; /* beyond one rounding */
} condition;

/* The problem's conditions on values: those that it lists as formulas, those that "dirichlet" and "neumann"
 * stand for, `initial` where an end is open or a state is hidden, and those that fix the hidden states. A
 * term at an end of the domain lies at that end of the path, even if the path has been shortened or closed.
 * Refuses a point outside the domain. */
const condition *equation_conditions(workspace *work, const equation *eq);
int equation_condition_count(const equation *eq);
const origin *equation_condition_origin(const equation *eq, int index); /* of one that is a formula */

/* The place of an end of the whole domain, whatever part of that the path covers. */
double equation_domain_end(const equation *eq, int side);

#endif
