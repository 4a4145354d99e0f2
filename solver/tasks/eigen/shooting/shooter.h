/* Shooting for real problems of order 2, and for self-adjoint ones of any order: angles that depend
 * continuously on the eigenvalue, and pass a multiple of pi exactly at each eigenvalue. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_SHOOTING_SHOOTER_H
#define DTMM_SOLVER_TASKS_EIGEN_SHOOTING_SHOOTER_H

#include "solver/tasks/eigen/self_adjoint/matrix_shot.h"
#include "solver/tasks/eigen/shooting/constant_perturbation.h"
#include "solver/tasks/eigen/shooting/ends.h"

enum { MAX_SHOTS = 32 }; /* at one time; a multiple of every vector width */

/* The loosest tolerance of the chains and sectors of a shot, whatever the job allows: a safety limit, since a
 * miscounted zero would give the wrong eigenvalue altogether. */
static const double SHOOTING_TOLERANCE = 1e-9;

/* A shot is one integration, at the trial value `at`. Where angle[k mod 2] = k pi there is an eigenvalue, and
 * k is called its level. With separated conditions the two angles are the same, and k counts the zeros of the
 * eigenfunction. */
typedef struct {
    double at;
    double
        level; /* the only one that it is for, or NaN. Of a matrix of angles, it then has that level's own */
    double angle[2];
    double log_size; /* exp(log_size) sin(angle) is smooth even where the angle is a staircase */
    double angle_error, log_size_error;
    double start[2]; /* the angles of separated conditions */
    bool reversed;   /* their states, taken together, point against those angles */
} shot;

static inline double angle_rounding(double angle)
{
    return DBL_EPSILON * (M_PI + fabs(angle));
}

/* Levels are whole numbers, held in doubles. */
static inline double shot_gap(const shot *s, double level)
{
    return s->angle[(int64_t)level & 1] - level * M_PI;
}

/* The lowest level that is above the shot by more than `margin`. */
double shot_next_level(const shot *s, double margin);

typedef struct {
    workspace *work;
    const equation *eq;
    const equation *unclosed; /* if `eq` has been closed for many levels at once, what it came from */
    double sign;              /* a shot at `at` is for the eigenvalue sign * at */
    double match;             /* where the two solutions meet */
    double match_share;       /* the same as a share of the way between the conditions, in case those move */
    double unit;              /* a difference of eigenvalues that is small for this problem */
    double power, channels;   /* level k lies about unit (k / channels)^power above the floor */
    double lowest, highest;   /* no shot may go beyond these */
    bool has_edge;            /* `highest` is that of a continuum */
    double open_edge; /* that of an open end's continuum, which may lie well above `highest`; or infinite */
    bool saturates;   /* an angle too large to count is only known to be large, which is no failure */

    const matrix_setup *matrix; /* NULL for one equation of order 2; otherwise the ends mean nothing */
    ends ends;
    bool ends_vary;
    /* A varying condition fixes its angle only up to a multiple of `period`: the one nearest to `start`. */
    double start[2], period[2];

    /* If there are any sectors, they stand in for the chain, and the solutions meet before `match_sector`. */
    sector_list sectors;
    size_t match_sector;

    bool no_angle; /* a shot failed because the problem has no Pruefer angle there; no fault is set */
    size_t panels;
} shooter;

/* With separated conditions, no limits and no sectors. The caller sets `match` and `unit`. */
shooter shooter_start(workspace *work, const equation *eq);

/* Fills in up to MAX_SHOTS shots whose `at` and `level` are set. */
bool shoot(shooter *s, shot *shots, int count);

static inline bool shoot_at(shooter *s, double at, shot *out)
{
    out->at = at;
    out->level = NAN;
    return shoot(s, out, 1);
}

#endif
