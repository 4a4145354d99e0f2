/* Lists that grow in the workspace. */
#ifndef DTMM_SOLVER_BASE_LIST_H
#define DTMM_SOLVER_BASE_LIST_H

#include "solver/base/workspace.h"

/* Room in a list for one item after its `count`; the list may move. NULL on failure. */
void *list_extend(workspace *work, void *items, size_t count, size_t *room, size_t size);

#endif
