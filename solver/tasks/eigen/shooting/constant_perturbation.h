/* Ixaru's constant perturbation method: a fast way to shoot at many eigenvalues when the equation is
 *     y'' + (u(x) + E v) y = 0
 * with a constant v > 0 on each piece, as Schroedinger's is. The steps of its mesh are called sectors.
 *
 * Measure t from the middle of a short sector in half-widths, and write the equation as y'' = (Z + V(t)) y,
 * where Z holds E and V is a small polynomial. With eta_{-1}(Z) = cosh sqrt Z, eta_0 = sinh sqrt Z / sqrt Z
 * and eta_m = (eta_{m-2} - (2m - 1) eta_{m-1}) / Z, the solutions are series
 *     sum over m of C_m(t) t^(2m+1) eta_m(Z t^2)
 * whose polynomials C_m do not depend on Z. They are worked out once, and the series is as accurate at any
 * frequency as at none. All the corrections are summed. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_SHOOTING_CONSTANT_PERTURBATION_H
#define DTMM_SOLVER_TASKS_EIGEN_SHOOTING_CONSTANT_PERTURBATION_H

#include "solver/tasks/eigen/shooting/pruefer_angle.h"

enum { SECTOR_TERMS = 15 }; /* eta_{-1} to eta_13; a sector that needs more is halved */

typedef struct {
    const piece *piece;
    double from, half_width;
    double u, v;    /* Z = -half_width^2 (u + E v) */
    double error;   /* the sector is exact for a u(x) within this of the true one */
    double v_error; /* and a v within this relative distance */
    bool jumps;     /* at `from`, by the matrix (jump[0], 0; jump[1], jump[2]) on y and the slope */
    double jump[3];
    int terms;
    /* The state matrix from the middle out to the left and to the right end, by columns, is the sum over m of
     * series[m][side] eta_{m-1}, and Z eta_0 in the lower left corner. */
    double series[SECTOR_TERMS][2][4];
} sector;

typedef struct {
    sector *items;
    size_t count; /* 0: the problem does not suit sectors */
    double floor; /* the least -u / v */
    /* What does not belong to a sector: the relative error of the worst jump or condition, and the error of
     * an outer medium as one of the eigenvalue. */
    double point_error, outer_error;
} sector_list;

/* Cuts up the panels of a chain of `base`, the equation at E = 0, or of one that shares its pieces.
 * `weights` has the v of each panel. `allowed` is the target for the error of u / v. */
bool sectors_build(workspace *work, const equation *base, const chain *c, const double *weights,
                   double allowed, sector_list *out);

/* The error of an eigenvalue from all those above. `unit` is about the height of the lowest. */
double sectors_error(const sector_list *list, double at, double unit);

/* Takes solutions[i], for E = at[i], through `count` sectors, leaving their errors alone. */
SIMD_DECLARE(void, sectors_propagate, const sector *sectors, size_t count, bool backward, const double *at,
             pruefer_state *solutions, int solution_count);

#endif
