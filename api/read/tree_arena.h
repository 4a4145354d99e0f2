/* A per-thread arena for the JSON tree of a small job.
 *
 * A third of the time to parse a small job would go to malloc and free. So its tree is allocated from a fixed
 * buffer, and from malloc only once that is full. Every other use of jansson gets malloc and free. */
#ifndef DTMM_API_READ_TREE_ARENA_H
#define DTMM_API_READ_TREE_ARENA_H

#include <jansson.h>
#include <stdbool.h>

/* Replaces jansson's allocator for the whole process, so call it before any thread starts, and never from
 * inside a host program. Without it the functions below still work, with malloc. */
void tree_arena_install(void);

/* Whether a text is small, and no earlier tree of this thread is still in the buffer. */
bool tree_arena_suits(size_t size);
json_t *tree_arena_parse(const char *text, size_t size, size_t flags, json_error_t *error);

/* Frees a tree, whether or not it is in the arena, on the thread that parsed it. Accepts NULL. */
void tree_free(json_t *root);

#endif
