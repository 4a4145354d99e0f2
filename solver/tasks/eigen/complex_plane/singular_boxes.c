#include "solver/tasks/eigen/complex_plane/singular_boxes.h"

#include "solver/base/list.h"
#include "solver/equation/eigenvalue/variation.h"

/* A pole keeps up to some 16 boxes in doubt at each size. Halving stops where there are more than this. */
enum { MOST_BOXES = 1024 };

/* Along a curve the boxes double with every other halving, so those stop at this share of the region. */
static const double CURVE_SHARE = 1.0 / 64;

/* A box is tiny at so many roundings of its place or, near 0, at this share of the region. */
static const double TINY = 64 * DBL_EPSILON, TINY_SHARE = 1e-20;

bool box_list_add(workspace *work, box_list *list, box b)
{
    list->items = list_extend(work, list->items, list->count, &list->room, sizeof b);
    if (list->items)
        list->items[list->count++] = b;
    return list->items != NULL;
}

double box_list_distance(const box_list *list, box b)
{
    double least = INFINITY;
    for (size_t i = 0; i < list->count; i++)
        least = smaller(least, box_distance(b, list->items[i]));
    return least;
}

/* Adds a box to the answer, or its halves to the next generation, or drops it. */
static bool sort_box(workspace *work, const equation *eq, box b, double whole, box_list *next,
                     singular_boxes *out)
{
    variation v;
    if (!equation_variation(work, eq, b.low, b.high, &v))
        return false;
    const bool tiny = box_radius(b) <= TINY * norm1(b.low) + TINY_SHARE * whole;
    const bool curve = v.spread || v.singularity == SINGULAR_BREAK;
    if (v.singularity == SINGULAR_NONE || (tiny && v.singularity == SINGULAR_REMOVABLE))
        return true;
    if (tiny || !next || (curve && box_radius(b) <= CURVE_SHARE * whole))
        return box_list_add(work, tiny ? &out->points : &out->curves, b);
    box halves[2];
    box_cut(b, 0.5, halves);
    return box_list_add(work, next, halves[0]) && box_list_add(work, next, halves[1]);
}

bool singular_boxes_find(workspace *work, const equation *eq, box region, singular_boxes *out)
{
    const double whole = box_radius(region); /* the list writes over `region` */
    box_list generations[2] = {{&region, 1, 1}};
    out->points.count = out->curves.count = 0;
    for (box_list *now = generations, *next = now + 1; now->count > 0;) {
        next->count = 0;
        for (size_t i = 0; i < now->count; i++)
            if (!sort_box(work, eq, now->items[i], whole, now->count <= MOST_BOXES ? next : NULL, out))
                return false;
        box_list *done = now;
        now = next;
        next = done;
    }
    return true;
}
