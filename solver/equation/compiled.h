/* What a model and an equation hold. For solver/equation alone. */
#ifndef DTMM_SOLVER_EQUATION_COMPILED_H
#define DTMM_SOLVER_EQUATION_COMPILED_H

#include "solver/equation/equation.h"
#include "solver/formula/algebra/integrals.h"
#include "solver/formula/algebra/linear.h"
#include "solver/formula/evaluate/program.h"
#include "solver/formula/syntax/tree.h"

typedef enum {
    END_REGULAR,
    END_BRANCH_POINT, /* of a root, a logarithm or the like */
    END_QUOTIENT      /* a divisor vanishes */
} end_kind;

struct branch {
    const program *program; /* NULL for a group's head */
    const double *cells;    /* the values of the switches that it loads */
    end_kind ends[2];       /* at `from`, at `to` */
    double outward;         /* of an outside piece: a distance in `along` that leads away from the domain */
    double end_error;       /* how far rounding may have moved the switching point at `to` */
    double pivot; /* of a ray into the complex plane: where it meets the real axis, at x = `start` */
    size_t head;  /* how many entries back the head of its group is; 0 for none */
};

typedef struct {
    cplx x;
    double along;
} vertex;

/* Room for one value of every entry and of the flux factor, or of every state if those are more. Like the
 * registers, it belongs to whichever evaluation ran last. */
typedef struct {
    nodal **destinations;
    cplx *values; /* this and the next twice over */
    double *noise;
    double (*nodal_noise)[NODES];
} entry_room;

struct equation_state {
    workspace *work;
    bindings bindings;
    const vertex *vertices;
    size_t vertex_count;
    const piece *cuts; /* the pieces before singular points divide them */
    size_t cut_count;
    const piece *outside[2]; /* NULL unless the task needs them */
    unsigned singular_needs; /* the inputs on which the singular points depend */
    int longest;             /* program */
    registers registers;
    entry_room room;
};

/* One operation of the equation as it was written (its skeleton: see linear.h). Junctions need that form,
 * since (p y')' and p y'' + p' y' differ where p jumps.
 *
 * A system has only the derivatives and deltas, and after them one product for each term of a balance (see
 * junctions/balances.h): the part `a` times the root `root`, in the balance `form`. */
typedef struct {
    operation op;
    int a, b;  /* the parts that are its operands; -1 for a coefficient */
    int root;  /* the factor of a product or quotient; or a delta's argument, and after it two signs */
    int form;  /* the first root of what is differentiated, or multiplies the delta: weights, then the rest */
    int order; /* of that form; in a system, the count of its weights less 1 */
    const int *states; /* in a system, the state that each weight multiplies */
} skeleton_part;

/* What a model holds of a system beyond its layout. */
typedef struct {
    system_layout layout;
    system_layout shown; /* without the hidden states and the forcing */

    /* The node of the factor that the highest derivative of unknown j has in equation i, at [i + count j]. */
    const int *mass;
    int mass_root; /* in the tasks eigen and scatter: the first of those nodes among the roots */
    int count;     /* of the equations and unknowns, hidden ones too */

    const skeleton_part *eliminated; /* for each unknown: of one of order 0, its form */
    int balances, shown_balances;    /* the latter come first */
} compiled_system;

/* Such as "bounded at 0". */
typedef struct {
    end_word word;
    int place; /* a node */
    const origin *where;
} worded_condition;

/* A parameter or function that has become a node, and those that its formulas mention. */
typedef struct {
    int index;
    const syntax *mentions;
} defined_name;

struct model {
    problem *problem;
    graph graph;
    vocabulary names;
    int *meanings;         /* the node of each definition */
    unsigned *axes;        /* for each, a bit for every swept parameter that it mentions, directly or not */
    bool *mentioned;       /* for each definition: by a formula that is no definition itself */
    defined_name *defined; /* all of them, each after those that it mentions */
    problem_names shown;
    char *doubts;                      /* see reading/doubts.h */
    slice fused_unknown, fused_factor; /* mx and m, if the unknown could have been meant as such a product */
    unsigned doubt_kinds;
    unsigned used_axes; /* as `axes`, for the problem itself */
    int order;
    int entry_count;
    const compiled_system *system; /* NULL for one equation in its monic form */
    hidden_unknowns hidden;
    int sole_stack; /* the index of the one function that is layers, or -1 */

    /* The nodes that a piece's program computes, inside the domain and outside: the entries, the flux factor,
     * the substitute, the integrands, the eliminated unknowns, the mass matrix, what the skeleton needs, and
     * what must not jump. */
    int_list roots[2];
    int first_watched;
    bool has_flux, has_deltas;
    const skeleton_part *parts; /* none if the flux factor tells all */
    int part_count;

    linear_condition *conditions; /* those that are formulas, and then those of the hidden states */
    int condition_count;
    worded_condition *words; /* the others */
    int word_count;
    int_list end_divisors[2]; /* with conditions in words: every divisor that was written, at each end */
    int_list checked;         /* values that are not plain numbers, and must come out finite */

    unsigned inputs;    /* SWEPT and EIGEN, if the problem has them */
    unsigned cut_needs; /* the inputs on which the path and the switching points depend */
    bool examined;      /* for poles, once and for all */
    equation base;      /* bound as far as it can be without the inputs */
    equation_state base_state;
};

static inline int flux_root(const model *m)
{
    return m->entry_count;
}

static inline int substitute_root(const model *m)
{
    return m->entry_count + 1;
}

/* In the task eigen: integrand 0 is the weight of the norm, and the others are the problem's elements. */
static inline int integrand_root(const model *m, size_t integrand)
{
    return m->entry_count + 2 + (int)integrand;
}

/* Places this close are one: boundaries that differ by a few roundings leave no sliver between them. */
static inline double place_margin(double along)
{
    return 4 * DBL_EPSILON * fabs(along);
}

static inline int derivative_limit(const problem *p)
{
    return p->limits.order < MAX_ORDER ? p->limits.order : MAX_ORDER;
}

/* Where the problem states this equation; for that of an integral, where it states the first. */
const origin *equation_origin(const model *m, int index);

/* The steps of model_compile, in order. */
bool define_names(workspace *work, model *m);
bool build_equation(workspace *work, model *m);
bool bind_base(workspace *work, model *m);

/* Parses and lowers one of the problem's formulas, once the definitions are done. ZERO if the graph failed.
 */
int model_lower(model *m, const value *v, int mode);

/* A value that the problem did not give, and that is known as this node. */
value value_of_node(const model *m, int id, const char *field);

/* One that may be changed, though what it points to is still shared. */
equation *equation_copy(workspace *work, const equation *original);

/* The x of an end, as a message gives it. */
static inline double end_x(const equation *eq, int side)
{
    const double x = creal(eq->state->vertices[side].x);
    return eq->ends[side].nature == INFINITE_END ? copysign(INFINITY, x) : x;
}

/* A real domain may be continued by a ray into the complex plane. */
static inline bool is_off_axis(const equation *eq, const piece *p)
{
    return eq->complex_path || cimag(p->direction) != 0;
}

static inline setting setting_of(const equation *eq, const piece *p, int count)
{
    const bool off_axis = is_off_axis(eq, p);
    return (setting){.code = p->branch->program->code,
                     .count = count,
                     .cells = p->branch->cells,
                     .bindings = &eq->state->bindings,
                     .complex_path = off_axis,
                     .from = eq->complex_path ? p->from : p->branch->pivot,
                     .start = off_axis ? p->start : 0,
                     .direction = p->direction};
}

/* The values of `count` roots from `first` at one place, as equation_at gives those of the coefficients. */
bool piece_values(const equation *eq, const piece *p, double along, int first, int count, cplx *out,
                  double *noise);

/* A root's Taylor series at an end where its formula is 0/0. Near there it is more accurate than the formula.
 */
typedef struct {
    cplx centre;
    int count; /* 0 if there is no series */
    cplx terms[MOST_TERMS];
} expansion;

/* The side, 0 or 1, of the nearer end of that kind; -1 if the piece has none. */
int nearer_quotient_end(const piece *p, double along);
void expand_at_end(const equation *eq, const piece *p, int side, int root, expansion *out);

/* Taylor coefficient d at x; with an infinite error if the series does not reach so far. */
estimate expansion_at(const expansion *e, cplx x, int d);

/* The direct value of a formula, unless the other is closer and consistent with it. */
estimate better_of(estimate direct, estimate other);

/* The Taylor series of `count` roots from `first`, `terms` of each; NaN for a term that does not exist. */
void piece_series(const equation *eq, const piece *p, double along, int first, int count, int terms,
                  cplx *out);

#endif
