/* How a value depends on the eigenvalue E while that ranges over a box, from interval arithmetic.
 *
 * A bound on a whole coefficient would lose a faint line or pole in a large background. So each operation
 * that can make a narrow feature or a singularity is judged by itself, and the verdict is carried forward. */
#ifndef DTMM_SOLVER_FORMULA_EVALUATE_DEPENDENCE_H
#define DTMM_SOLVER_FORMULA_EVALUATE_DEPENDENCE_H

#include "solver/formula/evaluate/program.h"

/* What may happen somewhere in the box, on the way to a value. */
enum {
    MAY_DIVIDE = 1 << 0, /* by 0, or meet the pole of a function */
    MAY_BRANCH = 1 << 1, /* meet a branch cut or a corner */
    MAY_SPREAD = 1 << 2, /* do one of those in an argument that varies with x */
    MAY_SWITCH = 1 << 3  /* a comparison may turn, or a table change its row; then nothing else is known */
};

typedef struct {
    bool eigen;  /* it depends on E */
    bool varies; /* and on x, so that the boxes hold for a stretch of the path */
    unsigned hazards;
    cplx centre;      /* the value in the middle of the box, unless it varies */
    box value, slope; /* the slope is by E */

    /* Bounds |slope / value|. For a product it is the sum over the factors, and so is finite for E x at 0. */
    double relative_slope;

    /* Over a change of 1 / roughness in E, every operation on the way is close to a polynomial. */
    double roughness;
    bool loose; /* the roughness may fall on a shorter stretch of the path */

    /* The most factors that are multiplied together. n of them can make a feature n times narrower. */
    double degree;

    /* In a tiny box round E0 the value goes as (E - E0)^order. A pole stays negative in any sum. */
    double order;

    /* A square root that meets its cut is continued across it, and then known only up to its sign. Each bit
     * stands for such a root, whose sign the value shares. So sqrt(E)^2 and cos(sqrt(E)) have none. */
    uint64_t signs;
} dependence;

/* The values of all that is free of x. */
typedef struct {
    const bindings *bindings;
    box offset; /* of E from the middle of its box */
    dependence *slots;
    /* From the low end of a real box, no table changes its row within this distance. Infinite if none does in
     * the box, or it cannot be told where. */
    double to_next_row;
} bound_dependence;

/* For the eigenvalues in a box. The bindings may be for any eigenvalue. */
bool dependence_bind(workspace *work, const bindings *b, box eigenvalues, bound_dependence *out);

dependence dependence_of_node(const bound_dependence *bound, int id);

/* One for each instruction of a program, for the places from `from` to `to`. */
void dependence_run(const bound_dependence *bound, const setting *s, double from, double to,
                    const registers *r, dependence *out);

/* op(a, b), for the arithmetic of the node `id`. */
dependence dependence_apply(const bound_dependence *bound, operation op, int id, const dependence *a,
                            const dependence *b);

dependence dependence_constant(cplx number);

#endif
