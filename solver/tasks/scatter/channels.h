/* A system that is uncoupled outside a scatterer. There each unknown is one equation of order 2, a channel,
 * with media of its own. Channel j has the entries 2j and 2j + 1 of the state. */
#ifndef DTMM_SOLVER_TASKS_SCATTER_CHANNELS_H
#define DTMM_SOLVER_TASKS_SCATTER_CHANNELS_H

#include "solver/tasks/scatter/media.h"

typedef struct {
    int count;
    int near, far;
    bool wall; /* at the far end, for all channels */
    media *of;

    /* From the state at an end of the path to that outside, or in the media that stand in at a closure. */
    junction_matrix to_outside[2];

    int equations[MAX_STATES / 2]; /* the one that each channel has on the near side */
    bool p_as_written;             /* Abel's formula bears out the factors of the highest derivatives */
    double neglected;              /* the relative size of the couplings that are left outside */
    double factor_error;           /* relative, of the factors of hermitian.h */
} channels;

/* Sets the media and the junctions. Refuses a system that is coupled outside. Any open end must be closed. */
bool channels_read(workspace *work, const equation *eq, channels *out);

/* Whether a wave travels in it on the near side. */
static inline bool channel_is_open(const media *m)
{
    return creal(m->sides[m->near].square) > 0;
}

/* Once the wavenumbers are known: what its equation is multiplied by for its p to be that of the flux. */
static inline cplx channel_factor(const media *m)
{
    return scaled_value(m->p[m->near]) / m->sides[m->near].p;
}

/* Far out towards an infinite end, a channel that is closed has only the solution that decays. */
static inline bool channel_has_waves(const media *m, int side)
{
    return m->surfaces[side].kind != SURFACE_WALL;
}

#endif
