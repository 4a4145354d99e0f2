/* Typed reading of a JSON tree, with a pointer to every fault.
 *
 * A field that is left out or null is a node without `json`. Each read_ function accepts such a node and
 * leaves its output alone, so a caller sets the default first. */
#ifndef DTMM_API_READ_NODE_H
#define DTMM_API_READ_NODE_H

#include "api/base/job_limits.h"
#include "solver/base/workspace.h"
#include "solver/problem.h"

#include <jansson.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

typedef struct {
    workspace *work;
    const job_limits *limits;
} reader;

typedef struct {
    json_t *json;
    origin where; /* all zeros for the root; its parents live in the workspace's memory */
} node;

/* Sets the fault, with a pointer to the node, and is false. */
#define refuse(r, n, ...) (fault_set(&(r)->work->fault, FAULT_INVALID, node_origin(n), __VA_ARGS__), false)
#define refuse_size(r, n, ...) (fault_set(&(r)->work->fault, FAULT_LIMIT, node_origin(n), __VA_ARGS__), false)
bool refuse_type(const reader *r, const node *n, const char *expected);

const origin *node_origin(const node *n);

/* The node's origin, in lasting memory, as the parent of its children. */
const origin *node_as_parent(const reader *r, const node *n);
node node_child(json_t *json, const origin *parent, const char *name, size_t index);

const char *copy_text(const reader *r, const char *text);

/* Fills fields[i] with the member names[i] of an object, which must be present, and refuses other members. */
bool read_fields(const reader *r, const node *n, const char *const *names, size_t count, node *fields);

/* Refuses a field that was left out; `purpose` completes "It gives ...". */
bool require(const reader *r, const node *n, const char *purpose);

bool read_text(const reader *r, const node *n, const char **out);
bool read_choice(const reader *r, const node *n, const char *const *names, size_t count, int *out);
bool read_plain_number(const reader *r, const node *n, double *out); /* a number, or one in quotes */
bool read_count(const reader *r, const node *n, size_t least, size_t most, size_t *out);

bool read_formula(const reader *r, const node *n, value *out); /* a string */
bool read_value(const reader *r, const node *n, value *out);

/* A list of at most `most` values, or {"re": [...], "im": [...]}. */
bool read_values(const reader *r, const node *n, size_t most, value_list *out);

#endif
