/* The solutions that meet self-adjoint conditions span a Lagrangian plane: with their positions U and momenta
 * V, the matrix U^H V is Hermitian. Then V + i U is regular, and (V - i U) / (V + i U) is unitary. Its
 * eigenvalues are exp(-2 i theta), and these theta are the matrix Pruefer angles. For one channel of order 2
 * the only one is Pruefer's own. One passes a multiple of pi, always upward, where some solution in the plane
 * has no position. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_SELF_ADJOINT_PLANE_H
#define DTMM_SOLVER_TASKS_EIGEN_SELF_ADJOINT_PLANE_H

#include "solver/tasks/eigen/self_adjoint/factors.h"

/* Positions and momenta at one place, scaled to be of like size. */
typedef struct {
    const channel_layout *layout;
    energy_form form;
    double sense; /* the sign of the change of x in the direction of travel, which the momenta take */
    double factors[MAX_CHANNELS];
    double wavenumbers[MAX_CHANNELS];
    double scales[MAX_CHANNELS]; /* each position is multiplied by one, and its momentum divided */
} chart;

/* One side of a place. */
typedef struct {
    size_t piece; /* its index */
    double along;
    bool earlier;  /* the side before the place */
    bool backward; /* travel is towards the start of the path */
} site;

/* All but the wavenumbers and the scales. */
bool chart_read(workspace *work, const factor_table *table, const equation *eq, site at, chart *out);

/* Sets those from given wavenumbers, or from its own, kept above `least`. */
void chart_scale(chart *c, const double *wavenumbers);
void chart_scale_above(chart *c, double least);

/* For each state, the factor that makes it of like size with the others. */
void chart_state_scales(const chart *c, double *scales);

/* V + i U and V - i U. With a chart for a `far` place, its states follow those of the near one. */
typedef struct {
    dense plus, minus;
} cayley_pair;

cayley_pair cayley_of(workspace *work, const chart *near, const chart *far, dense states);

/* Conditions that couple the ends are a plane in the states of both. Those of the far end stay where they are
 * while those of the near one are carried along the path. */
typedef struct {
    dense states;     /* a basis, for which V + i U = 1 */
    dense unitary;    /* V - i U */
    chart chart;      /* in which that holds; its form may be gone */
    const chart *far; /* NULL for separated conditions */
    double angle;     /* the sum of the Pruefer angles, followed continuously */
    double log_size;  /* of the determinant that has been taken out of the basis */
} plane;

/* The states that `rows` leave, of like size and in echelon form. No columns if the rows are dependent. */
dense plane_basis(workspace *work, dense rows, const chart *near, const chart *far);

/* All but the angle. */
bool plane_start(workspace *work, dense basis, const chart *near, const chart *far, plane *out);

/* After the states have changed, or for a new chart: makes V + i U = 1 again. */
bool plane_normalise(workspace *work, plane *p, const chart *c, cayley_pair pair);

/* The angles of a unitary matrix, ascending in [-pi/2, pi/2]. */
bool pruefer_angles(workspace *work, dense unitary, double *angles);

/* Their sum, with each in [0, pi). The `held` ones nearest to 0 are 0 but for rounding, and count as that. */
bool pruefer_angle_sum(workspace *work, dense unitary, int held, double *sum);

typedef enum { AT_START, AT_END, AT_BOTH } condition_sides;

/* Which ends the terms of a condition lie at. False if one lies elsewhere. */
bool condition_sides_of(const equation *eq, const condition *c, condition_sides *out);

/* The weights of the conditions that lie wholly at one end, or of them all over the states of both ends. It
 * has no rows unless their number is right. */
dense condition_rows(workspace *work, const equation *eq, const condition *conditions, int count,
                     condition_sides sides);

/* At an end of the path, looking inward. */
static inline site site_of_end(const equation *eq, int side)
{
    const double along = side ? eq->to : eq->from;
    return (site){(size_t)(equation_piece_at(eq, along) - eq->pieces), along, side, side};
}

#endif
