/* A model with a value for every parameter: the monic equation
 *     y^(n) + a_{n-1} y^(n-1) + ... + a_0 y = f
 * on a path that is cut into pieces, on each of which the coefficients are smooth.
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
    int order;
    unsigned present; /* bit m: a_m is not identically 0; bit `order`: nor is f, deltas aside */
    bool forced;      /* by f or by a delta */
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

/* a_0 ... a_{n-1} and f at NODES places (aligned to 64 bytes), into out[0..n]. Entries that are not `present`
 * are left alone, and so are all imaginary parts when the answer is SAMPLED_REAL. */
sampled equation_sample(const equation *eq, const piece *p, const double *along, nodal *out);

/* The same for up to NODES constant pieces, one a lane; lanes past `count` repeat the last. If `leading` is
 * not NULL it gets, for order 2, the p of the quantity p y' that is continuous (1 in plain form). */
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

/* After equation_sample on [from, to]: for each of the n + 1 entries, a bound on how far it may stray,
 * unseen, between the nodes or between a node and an end. 0 where interval bounds show nothing that the
 * samples do not; infinity where they bound nothing. */
void equation_hidden(const equation *eq, const piece *p, double from, double to, double *hidden);

/* The noise of equation_sample at each node, that of its constants and of `along` itself included. */
void equation_noise(const equation *eq, const piece *p, const double *along, double (*noise)[NODES]);

/* Its mean over the panel, for each entry that is `present`, as a rule without the rounding of `along`: that
 * differs from node to node, so a series shows it. Cheap, but only straight after equation_sample at
 * the same Chebyshev nodes; equation_hidden may come between. */
void equation_mean_noise(const equation *eq, const piece *p, const double *along, double *mean);

/* What can be said cheaply of all panels within [from, to] of a piece, so that most need neither of those
 * checks. */
typedef struct {
    double noise[MAX_ORDER + 1]; /* no mean noise is larger; infinite or NaN if that is not known */
    double plain_width;          /* no narrower panel hides anything */
} piece_bounds;

void equation_piece_bounds(const equation *eq, const piece *p, double from, double to, piece_bounds *out);

/* a_0 ... a_{n-1} and f at one place, as limits from inside the piece where a formula is 0/0 there, and, if
 * `noise` is not NULL, their errors, for which a real `along` counts as exact. On a constant piece they
 * include its jump_error. False if one is not finite. */
bool equation_at(const equation *eq, const piece *p, double along, cplx *out, double *noise);

/* Their means over this distance from an `unbounded` end of a piece, from their series there, and the errors
 * of those. False, without a fault, if they have none that reaches so far. */
bool equation_means(workspace *work, const equation *eq, const piece *p, int side, double width, cplx *means,
                    double *errors);

/* Taylor coefficients in x, `terms` <= MAX_ORDER + 2 of each: out[m * terms + d] for a_m, then a row for f
 * and a row for the problem's `substitute` (1 if it has none). False if one is not finite. */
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

/* sum of weight * y^(derivative)(along) = value */
typedef struct {
    double along;
    int derivative; /* below the order */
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
 * stand for, and `initial` where an end is open. A term at an end of the domain lies at that end of the path,
 * even if the path has been shortened or closed. Refuses a point outside the domain. */
const condition *equation_conditions(workspace *work, const equation *eq);
int equation_condition_count(const equation *eq);
const origin *equation_condition_origin(const equation *eq, int index); /* of one that is a formula */

/* The place of an end of the whole domain, whatever part of that the path covers. */
double equation_domain_end(const equation *eq, int side);

#endif
