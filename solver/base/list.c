#include "solver/base/list.h"

#include <string.h>

enum { FIRST_ROOM = 32 }; /* items; few lists outgrow it */

void *list_extend(workspace *work, void *items, size_t count, size_t *room, size_t size)
{
    if (count < *room)
        return items;
    *room = 2 * count > FIRST_ROOM ? 2 * count : FIRST_ROOM;
    void *moved = workspace_take(work, *room, size);
    return moved && count ? memcpy(moved, items, count * size) : moved;
}
