/* A chain while it is built. */
#ifndef DTMM_SOLVER_CHAIN_COVER_BUILDER_H
#define DTMM_SOLVER_CHAIN_COVER_BUILDER_H

#include "solver/chain/draft.h"

typedef struct {
    workspace *work;
    const chain_options *options;
    chain *chain;
    size_t capacity;
    size_t next_point;     /* the first of options->points that lies beyond `at` */
    const piece *previous; /* NULL before the first */
    double at;             /* where the last panel ends */
    size_t layer;
    cplx *matrix, *room; /* for a junction with its offset, and a matrix_room */
    double *errors;      /* of that junction */
    draft draft;
    error_account account; /* of the panels so far */
} builder;

/* Room for one more panel, from b->at to `to`, with its matrices unset. Taking it again without
 * builder_keep gives the same slot. */
panel *builder_panel(builder *b, const piece *p, double to, bool forced);

/* Works out the panel's inverse, factors and determinant. False if its modes are not independent. */
bool panel_complete(const builder *b, panel *p);

void builder_keep(builder *b);

/* Whether one of the options' points lies strictly between b->at and `to`. */
static inline bool builder_holds_point(const builder *b, double to)
{
    return b->next_point < b->options->point_count && b->options->points[b->next_point] < to;
}

/* Whether the chain may be sampled there. */
bool builder_wants_interior(const builder *b, double to);

/* Each of these appends panels. `length` is that of [b->at, to], which a layer knows better than its ends.
 * `offset` and `errors` may be NULL; the latter is as equation_junction_with_errors gives it. */
SIMD_DECLARE(bool, builder_cover, builder *b, const piece *p, double to, double length);
bool builder_add_constant(builder *b, const piece *p, double to, double length, bool *done);
bool builder_add_matrix(builder *b, const piece *p, panel_kind kind, const cplx *matrix, const cplx *offset,
                        const double *errors);

/* Replaces the panels from index `first` on, which make up one cell, by the product of `count` such cells. */
bool builder_repeat(builder *b, size_t first, size_t count, double to);

#endif
