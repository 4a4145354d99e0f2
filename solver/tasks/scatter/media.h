/* The uniform media on the two sides of a scatterer. Index 0 is the left, and 1 the right. */
#ifndef DTMM_SOLVER_TASKS_SCATTER_MEDIA_H
#define DTMM_SOLVER_TASKS_SCATTER_MEDIA_H

#include "solver/equation/ends/waves.h"
#include "solver/layers/propagator.h"

/* See surface.h. Only `kind` is set for a medium. */
typedef struct {
    enum { SURFACE_MEDIUM, SURFACE_WAVES, SURFACE_WALL } kind;
    end_waves waves;
    estimate to_outside[4]; /* from the state at the end of the path to that in the medium which stands in */
    cplx determinant;
    double error; /* of that, relative */
} surface;

typedef struct {
    int near, far;           /* the wave arrives in `near` */
    const piece *outside[2]; /* NULL at an open end or a wall */
    surface surfaces[2];
    medium sides[2];

    /* From media_find_wavenumbers: */
    scaled p[2];
    cplx k[2];
    double k_error[2];

    /* How fast a medium amplifies a wave, in the units of k^2: for a real, positive p it is -Im(k^2).
     * Negative if the medium absorbs, and 0 if rounding could account for it. */
    double gain[2];
} media;

bool media_locate(workspace *work, const equation *eq, media *m); /* sets all above `sides` */
bool media_sample(workspace *work, const equation *eq, media *m); /* sets `sides` where there is an outside */

bool media_refuse_unbounded(workspace *work);

/* Refuses an evanescent incident medium. */
bool media_check(workspace *work, const media *m);

/* Finds p on the far side from the determinant of the state matrix between the media, and with it the branch
 * of each k. Refuses an incident wave with more than a little gain. */
bool media_find_wavenumbers(workspace *work, scaled determinant, double determinant_error, media *m);

/* Of the outgoing wave with amplitude 1: Re(p k). */
scaled media_flux(const media *m, int side);

#endif
