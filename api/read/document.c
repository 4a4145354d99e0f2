#include "api/read/document.h"

#include "api/read/explain.h"
#include "api/read/tree_arena.h"

#include <locale.h>
#include <string.h>

/* jansson recurses, and so does the reading of layers. A group of layers takes two levels. */
enum { MAX_DEPTH = 128 };

enum { PARSER_FLAGS = JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL | JSON_DECODE_ANY };

static const double MICROSECONDS_PER_BYTE = 0.03;

/* The closing quote of the string that opens at `at`, or else the last byte. */
static const char *end_of_string(const char *at, const char *end)
{
    for (at++; at < end && *at != '"'; at++)
        at += *at == '\\' && at + 1 < end;
    return at < end ? at : end - 1;
}

/* A tree takes up to 80 times the memory of its text, so the values are counted before it is built: the root,
 * the first in each list or object, and one after each comma. */
static bool within_limits(workspace *work, excerpt text, size_t most_values)
{
    if (excerpt_size(text) <= 2 * (size_t)MAX_DEPTH && excerpt_size(text) <= most_values)
        return true; /* too short to pass either limit */
    size_t values = 1;
    long depth = 0;
    bool just_opened = false;
    for (const char *at = text.start; at < text.end && values <= most_values && depth <= MAX_DEPTH; at++) {
        if ((unsigned char)*at <= ' ')
            continue;
        const bool closes = *at == ']' || *at == '}';
        values += *at == ',' || (just_opened && !closes);
        just_opened = *at == '[' || *at == '{';
        depth += just_opened - closes;
        if (*at == '"')
            at = end_of_string(at, text.end);
    }
    if (values > most_values)
        return fault_set(
            &work->fault, FAULT_LIMIT, NULL,
            "The job holds more than %zu JSON values. Give a count in place of a list of points, "
            "`repeat` for layers that recur, or a long table as `csv`.",
            most_values);
    if (depth > MAX_DEPTH)
        return fault_set(&work->fault, FAULT_LIMIT, NULL,
                         "Lists and objects are nested more than %d deep. Flatten the groups of layers.",
                         MAX_DEPTH);
    return true;
}

typedef struct {
    workspace *work;
    excerpt rest;
    bool stopped;
} source;

/* jansson takes the text in pieces, so that a long parse can be stopped. */
static size_t feed(void *piece, size_t room, void *context)
{
    source *from = context;
    const size_t size = excerpt_size(from->rest) < room ? excerpt_size(from->rest) : room;
    from->stopped = from->stopped || !workspace_spend(from->work, MICROSECONDS_PER_BYTE * (double)size);
    if (from->stopped)
        return (size_t)-1;
    memcpy(piece, from->rest.start, size);
    from->rest.start += size;
    return size;
}

/* jansson learns the decimal mark from localeconv, whose answer all threads share. A thread that parsed under
 * a locale of its own would spoil the numbers of the others. */
static json_t *parse_in_global_locale(source *from, json_error_t *error)
{
    const locale_t own = uselocale(LC_GLOBAL_LOCALE);
    json_t *root = tree_arena_suits(excerpt_size(from->rest))
                       ? tree_arena_parse(from->rest.start, excerpt_size(from->rest), PARSER_FLAGS, error)
                       : json_load_callback(feed, from, PARSER_FLAGS, error);
    uselocale(own);
    return root;
}

static json_t *parse_utf8(workspace *work, excerpt text)
{
    source from = {work, text, false};
    json_error_t error;
    json_t *root = parse_in_global_locale(&from, &error);
    if (from.stopped) {
        json_decref(root);
        return NULL;
    }
    if (!root)
        document_explain(&work->fault, text, &error);
    return root;
}

json_t *document_parse(workspace *work, excerpt body, const job_limits *limits)
{
    const arena_mark mark = arena_here(&work->memory);
    const bool readable = encoding_to_utf8(work, &body) && within_limits(work, body, limits->json_values);
    json_t *root = readable ? parse_utf8(work, body) : NULL;
    arena_release(&work->memory, mark);
    return root;
}
