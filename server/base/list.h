/* A doubly linked list whose nodes are fields of the items, so that queuing never allocates. */
#ifndef DTMM_SERVER_BASE_LIST_H
#define DTMM_SERVER_BASE_LIST_H

#include <stddef.h>

typedef struct list_node {
    struct list_node *previous, *next;
} list_node;

/* All zeros is an empty list. */
typedef struct {
    list_node *first, *last;
    size_t count;
} list;

static inline void *bytes_before(void *address, size_t offset)
{
    return (char *)address - offset;
}

/* The struct of that type whose `field` is at `address`. */
#define CONTAINER(address, type, field) ((type *)bytes_before(address, offsetof(type, field)))

static inline void list_append(list *items, list_node *node)
{
    *node = (list_node){.previous = items->last};
    *(items->last ? &items->last->next : &items->first) = node;
    items->last = node;
    items->count++;
}

static inline list_node *list_remove(list *items, list_node *node)
{
    *(node == items->first ? &items->first : &node->previous->next) = node->next;
    *(node == items->last ? &items->last : &node->next->previous) = node->previous;
    items->count--;
    return node;
}

/* Removes the first node. NULL if there is none. */
static inline list_node *list_shift(list *items)
{
    return items->first ? list_remove(items, items->first) : NULL;
}

#endif
