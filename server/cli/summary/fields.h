/* A result taken apart into labelled single entries, and labelled curves along the samples. */
#ifndef DTMM_SERVER_CLI_SUMMARY_FIELDS_H
#define DTMM_SERVER_CLI_SUMMARY_FIELDS_H

#include "server/base/text.h"
#include "server/cli/summary/numbers.h"

/* The user's names, from which the labels are made. */
typedef struct {
    const char *variable, *eigenvalue;
    const json_t *unknowns;
    bool is_system;  /* so the solutions have an axis for the unknowns */
    bool is_indexed; /* the eigenvalues are the lowest from `first_index` on, and not those of a range or near
                        a value */
    size_t first_index;
} naming;

typedef struct {
    cell label;
    const char *field;  /* the result's own name for it */
    numbers values;     /* one entry, or one for each sample */
    double error_log10; /* absolute */
} item;

/* Both replace the contents of `items`, a buffer that is an array of `item`. A result may be a point of a
 * sweep. `samples.x` is no curve. */
void list_entries(buffer *items, const naming *names, const json_t *outcome);
void list_curves(buffer *items, const naming *names, const json_t *outcome);

static inline size_t item_count(const buffer *items)
{
    return items->size / sizeof(item);
}

static inline const item *item_at(const buffer *items, size_t index)
{
    return (const item *)items->bytes + index;
}

/* Whether a sampled field holds the solutions themselves. */
bool is_solution(const char *field);

/* The places of the samples. */
numbers places_of(const json_t *outcome);

/* Of the `sweep` of a result. */
const char *axis_name(const json_t *axes, size_t index);
numbers axis_values(const json_t *axes, size_t index);

#endif
