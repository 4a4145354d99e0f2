/* The modes of an equation at one place, from its matrix and the derivatives of that. They stand in where a
 * panel is too short to tell its own modes apart. For constant coefficients they are exact. Otherwise they
 * are the WKB modes with their first correction, and their weight fades where that approximation fails. */
#ifndef DTMM_SOLVER_CHAIN_OUTLINE_LOCAL_MODES_H
#define DTMM_SOLVER_CHAIN_OUTLINE_LOCAL_MODES_H

#include "solver/chain/outline/forcing.h"
#include "solver/chain/outline/waves.h"
#include "solver/equation/equation.h"

enum { MOST_LOCAL_MODES = MAX_STATES + FORCING_STATES };

typedef struct local_modes local_modes;

local_modes *local_modes_new(workspace *work, const equation *eq, bool forced, double length);

/* Moves them to a place. Where they cannot be found there are no waves. */
bool local_modes_find(local_modes *m, const piece *p, double along);

/* Splits a state among them. With NULL for the state, only the waves of the forcing itself are kept. */
void local_modes_split(local_modes *m, const scaled *state);

/* The waves of that state in one unknown. Returns their count, at most MOST_LOCAL_MODES. */
int local_modes_waves(const local_modes *m, int unknown, wave *out);

/* The fastest frequency that is not the forcing's; 0 without forcing. */
double local_modes_free_frequency(const local_modes *m);

#endif
