#include "solver/base/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

/* gcc announces AddressSanitizer by a macro, and clang by a feature. */
#ifndef __has_feature
#define __has_feature(name) 0 /* NOLINT(bugprone-reserved-identifier) */
#endif

#if defined(__SANITIZE_ADDRESS__) || __has_feature(address_sanitizer)
#include <sanitizer/asan_interface.h>
enum { RED_ZONE = 16 };
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(start, size) ((void)0)
enum { RED_ZONE = 0 };
#endif

enum {
    ALIGNMENT = 64,          /* of the widest vector, and of a cache line */
    LEAST_ALIGNMENT = 16,    /* as malloc gives */
    FIRST_BLOCK = 16 << 10,  /* each later block doubles what is held, so malloc is seldom called */
    LARGEST_STEP = 16 << 20, /* until one adds this much, which bounds the room that goes unused */
    KEPT_BYTES = 4 << 20,    /* between solves: trades an idle thread's memory against calls of malloc */
    HUGE_PAGE = 2 << 20      /* on x86-64 */
};

struct arena_block {
    arena_block *previous;
    size_t size;
    char bytes[];
};

static char *aligned(char *address, size_t alignment)
{
    return address + (-(uintptr_t)address & (alignment - 1));
}

static arena_block *spare_block(arena *a, size_t size)
{
    for (arena_block **link = &a->spare; *link; link = &(*link)->previous) {
        arena_block *block = *link;
        if (block->size >= size) {
            *link = block->previous;
            return block;
        }
    }
    return NULL;
}

static void free_spares_beyond(arena *a, size_t kept)
{
    for (arena_block **link = &a->spare; *link;) {
        arena_block *block = *link;
        if (block->size <= kept) {
            kept -= block->size;
            link = &block->previous;
        } else {
            *link = block->previous;
            free(block);
        }
    }
}

/* Faulting in fresh memory page by page can take as long as the solve that fills it. */
static void ask_for_huge_pages(arena_block *block)
{
#ifdef MADV_HUGEPAGE
    if (block->size < 2 * (size_t)HUGE_PAGE)
        return;
    char *start = aligned(block->bytes, HUGE_PAGE);
    const size_t pages = (size_t)(block->bytes + block->size - start) / HUGE_PAGE;
    (void)madvise(start, pages * HUGE_PAGE, MADV_HUGEPAGE);
#else
    (void)block;
#endif
}

static arena_block *grow(arena *a, size_t bytes)
{
    const size_t needed = bytes + ALIGNMENT;
    if (a->limit && (a->held > a->limit || needed > a->limit - a->held))
        return NULL;
    arena_block *block = spare_block(a, needed);
    if (!block) {
        free_spares_beyond(a, KEPT_BYTES);
        const size_t step = a->held < LARGEST_STEP ? a->held + FIRST_BLOCK : LARGEST_STEP;
        const size_t size = needed > step ? needed : step;
        block = malloc(sizeof *block + size);
        if (!block)
            return NULL;
        block->size = size;
        ask_for_huge_pages(block);
        ASAN_POISON_MEMORY_REGION(block->bytes, size);
    }
    block->previous = a->block;
    a->block = block;
    a->held += block->size;
    a->end = block->bytes + block->size;
    return block;
}

static inline void *take_from_block(arena *a, size_t bytes, size_t alignment)
{
    char *start = aligned(a->next, alignment);
    a->next = start + bytes + RED_ZONE;
    ASAN_UNPOISON_MEMORY_REGION(start, bytes);
    return start;
}

/* Kept out of arena_take, which then has no registers to save. */
static __attribute__((noinline)) void *take_from_new_block(arena *a, size_t bytes, size_t alignment)
{
    arena_block *block = grow(a, bytes + RED_ZONE);
    if (!block)
        return NULL;
    a->next = block->bytes;
    return take_from_block(a, bytes, alignment);
}

void *arena_take(arena *a, size_t count, size_t size)
{
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 4)
        return NULL;
    const size_t alignment = size % ALIGNMENT == 0 ? ALIGNMENT : LEAST_ALIGNMENT;
    return a->block && (size_t)(a->end - a->next) >= bytes + RED_ZONE + alignment
               ? take_from_block(a, bytes, alignment)
               : take_from_new_block(a, bytes, alignment);
}

void arena_release(arena *a, arena_mark mark)
{
    while (a->block != mark.block) {
        arena_block *block = a->block;
        ASAN_POISON_MEMORY_REGION(block->bytes, block->size);
        a->block = block->previous;
        a->held -= block->size;
        block->previous = a->spare;
        a->spare = block;
    }
    a->next = mark.next;
    a->end = a->block ? a->block->bytes + a->block->size : NULL;
    ASAN_POISON_MEMORY_REGION(a->next, (size_t)(a->end - a->next));
}

void arena_reset(arena *a)
{
    arena_release(a, (arena_mark){NULL, NULL});
    free_spares_beyond(a, KEPT_BYTES);
}

void arena_free(arena *a)
{
    arena_release(a, (arena_mark){NULL, NULL});
    free_spares_beyond(a, 0);
}
