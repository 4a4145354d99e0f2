#include "api/read/tree_arena.h"

#include <stdalign.h>
#include <stdint.h>
#include <stdlib.h>

enum { SMALL_TEXT = 1024 }; /* the largest job that is parsed into the arena, in bytes */
enum { ARENA_BYTES = 8192 };

static _Thread_local struct {
    bool open, overflowed;
    size_t used; /* above 0 while a tree lives in it */
    alignas(16) char bytes[ARENA_BYTES];
} arena;

static bool is_in_arena(const void *room)
{
    return (uintptr_t)room - (uintptr_t)arena.bytes < ARENA_BYTES;
}

static void *take_for_tree(size_t size)
{
    if (!arena.open || size >= ARENA_BYTES - arena.used) {
        arena.overflowed |= arena.open;
        return malloc(size);
    }
    void *room = arena.bytes + arena.used;
    arena.used += (size + 15) & ~(size_t)15;
    return room;
}

static void give_back(void *room)
{
    if (!is_in_arena(room))
        free(room);
}

void tree_arena_install(void)
{
    json_set_alloc_funcs(take_for_tree, give_back);
}

void tree_free(json_t *root)
{
    if (!is_in_arena(root) || arena.overflowed)
        json_decref(root);
    if (is_in_arena(root))
        arena.used = 0;
}

bool tree_arena_suits(size_t size)
{
    return size <= SMALL_TEXT && arena.used == 0;
}

json_t *tree_arena_parse(const char *text, size_t size, size_t flags, json_error_t *error)
{
    arena.open = true;
    arena.overflowed = false;
    json_t *root = json_loadb(text, size, flags, error);
    arena.open = false;
    /* The root is allocated first. If it is not in the arena, then no part of the tree is. */
    if (!is_in_arena(root))
        arena.used = 0;
    return root;
}
