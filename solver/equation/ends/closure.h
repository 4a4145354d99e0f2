/* How one open end has been closed. For solver/equation/ends alone. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_CLOSURE_H
#define DTMM_SOLVER_EQUATION_ENDS_CLOSURE_H

#include "solver/equation/compiled.h"
#include "solver/formula/asymptotic/asymptotic.h"

/* Which solutions are kept, before any condition on their limits. */
typedef enum { KEEP_ALL, KEEP_NATURAL, KEEP_OUTGOING } end_rule;

struct closure {
    double place; /* where the real path ends */
    end_rule rule;
    int most_kept; /* of the natural solutions. The largest go if the other conditions leave no room for them
                    */
    double error;

    /* A system's natural solutions are these instead. */
    uint64_t named; /* the states of the unknowns that have limits given, to which the rule does not apply */
    bool principal; /* the smaller half, bounded or not */
    int surplus;    /* otherwise so many of the largest go */

    /* The solutions that go as powers. */
    int slow;               /* how many there are */
    bool series_particular; /* a series gives the particular solution at the place, and not only its limit */
    approach to;            /* t is 1 at the place */
    const program *program; /* NULL if the coefficients have no series */
    asymptotic *registers;  /* of that program. Those that hold the eigenvalue are overwritten by each use */
    double mismatch;        /* between those series and the coefficients at the place, relative */
    bool plane_waves;       /* the series are there for the waves of scattering */
    bool constants_only;    /* of a system: they are hidden constants, which need no series of its entries */

    /* The other solutions, from the one that decays fastest. */
    int fast_kept;
    int vanishing[MAX_STATES]; /* how many of y, y', ... go to 0; of a system, all or none */
    bool uniform;              /* the coefficients keep their values from the place on */
    cplx level;                /* the limit of the particular solution, where no series gives it */

    const estimate *levels; /* of a system, for each state; then `level` is 0 */
    double horizon;         /* of a system: the furthest place at which all their roots are known */
    uint64_t muffled;       /* the hidden states whose integrands fade exponentially, where nothing grows */

    /* A ray, on which the path goes on from the place. */
    double length; /* 0 for none */
    cplx heading;  /* dx, outward */
    cplx turn;     /* times the rate of the outgoing wave, its growth along the whole ray */
};

/* At order 2 and in a system, "outgoing" means decay where no wave travels. */
static inline bool wave_goes_out(const equation *eq, int side)
{
    return eq->ends[side].word == WORD_OUTGOING &&
           (eq->ends[side].outgoing || (eq->order != 2 && !eq->system));
}

/* By f, deltas aside. */
static inline bool has_forcing(const equation *eq)
{
    return eq->system ? eq->entry_count > first_forcing(eq) : eq->present >> (unsigned)eq->order & 1;
}

/* The angle by which a ray is turned to make outgoing waves decay, where no more is known of them. */
static inline double usual_turn(const equation *eq)
{
    int highest = 4;
    for (int k = 0; k < unknown_count(eq); k++)
        highest = unknown_of(eq, k).order > highest ? unknown_of(eq, k).order : highest;
    return M_PI / highest;
}

static inline bool refuse_outside(workspace *work)
{
    fault_set(&work->fault, FAULT_INVALID, FIELD("conditions"),
              "A solution can decay or go out past an end only if the coefficients are finite beyond it.");
    return false;
}

static inline double sense_of_side(int side)
{
    return side ? 1 : -1;
}

/* The sign of x's change on leaving the domain. */
static inline double outward_of(const equation *eq, int side)
{
    const vertex *v = eq->state->vertices;
    return creal(v[1].x) < creal(v[0].x) ? -sense_of_side(side) : sense_of_side(side);
}

static inline const piece *outermost_piece(const equation *eq, int side)
{
    return side ? &eq->pieces[eq->piece_count - 1] : equation_piece_at(eq, eq->from);
}

/* The same, passing over a ray. */
static inline const piece *outermost_real_piece(const equation *eq, int side)
{
    const piece *p = outermost_piece(eq, side);
    return cimag(p->direction) == 0 ? p : side ? p - 1 : p + 1;
}

/* As fault_set, with the place of the end if that is finite. */
#define END_FAULT(work, eq, side, code, ...)                                                                \
    (fault_set(&(work)->fault, code, FIELD((code) == FAULT_SINGULAR_COEFFICIENT ? "domain" : "conditions"), \
               __VA_ARGS__),                                                                                \
     (work)->fault.x = end_x(eq, side), (work)->fault.has_x = is_finite((work)->fault.x), false)

#endif
