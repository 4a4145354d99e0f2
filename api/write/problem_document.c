#include "api/write/problem_document.h"

#include <stdlib.h>
#include <string.h>

static const char CONTENT_TYPE[] = "application/problem+json";

static const struct {
    int status;
    const char *code;
} FAULTS[] = {
    [FAULT_NONE] = {500, "internal_error"},
    [FAULT_UNREADABLE] = {400, "invalid_json"},
    [FAULT_INVALID] = {422, "invalid_job"},
    [FAULT_NONLINEAR] = {422, "nonlinear_equation"},
    [FAULT_SINGULAR_COEFFICIENT] = {422, "singular_coefficient"},
    [FAULT_NO_UNIQUE_SOLUTION] = {422, "no_unique_solution"},
    [FAULT_NOT_CONVERGED] = {422, "not_converged"},
    [FAULT_LIMIT] = {422, "limit_exceeded"},
    [FAULT_TIME_LIMIT] = {422, "time_limit"},
    [FAULT_CANCELLED] = {499, "cancelled"}, /* the status that logs use for a caller who has gone */
};

const char *fault_name(const fault *f)
{
    return FAULTS[f->code].code;
}

/* A problem whose type is about:blank has the phrase of its status as title. */
static const char *title_of(int status)
{
    static const struct {
        int status;
        const char *phrase;
    } PHRASES[] = {
        {400, "Bad Request"},
        {401, "Unauthorized"},
        {403, "Forbidden"},
        {404, "Not Found"},
        {405, "Method Not Allowed"},
        {406, "Not Acceptable"},
        {408, "Request Timeout"},
        {409, "Conflict"},
        {413, "Content Too Large"},
        {421, "Misdirected Request"},
        {422, "Unprocessable Content"},
        {499, "Client Closed Request"},
        {500, "Internal Server Error"},
        {503, "Service Unavailable"},
    };
    for (size_t i = 0; i < sizeof PHRASES / sizeof *PHRASES; i++)
        if (PHRASES[i].status == status)
            return PHRASES[i].phrase;
    return "Error";
}

static void open_problem(buffer *b, int status, const char *code, const char *detail)
{
    put(b, "{\"type\":\"about:blank\",\"title\":");
    put_json_string(b, title_of(status));
    put(b, ",\"status\":");
    put_integer(b, status);
    put(b, ",\"code\":");
    put_json_string(b, code);
    put(b, ",\"detail\":");
    put_json_string(b, detail);
}

/* The names of the list that end in this mark. A name needs no escapes. */
static void put_undefined(buffer *b, const char *before, const char *list, char mark)
{
    put(b, before);
    const char *gap = "\"";
    for (size_t length = 0; *list; list += length + 1) {
        length = strcspn(list, " (");
        if (list[length] != mark)
            continue;
        put(b, gap);
        put_bytes(b, list, length);
        put_char(b, '"');
        gap = ",\"";
    }
    put_char(b, ']');
}

void put_fault(buffer *b, const fault *f, bool complex_path)
{
    if (f->code == FAULT_NONE) {
        open_problem(b, FAULTS[f->code].status, fault_name(f),
                     "The solve failed without a cause. Please report this job.");
        put_char(b, '}');
        return;
    }
    open_problem(b, FAULTS[f->code].status, fault_name(f), f->detail);
    put(b, ",\"pointer\":");
    put_json_string(b, f->place);
    if (f->position >= 0) {
        put(b, ",\"position\":");
        put_integer(b, f->position);
    }
    if (f->undefined[0]) {
        put_undefined(b, ",\"undefined\":{\"parameters\":[", f->undefined, ' ');
        put_undefined(b, ",\"functions\":[", f->undefined, '(');
        put_char(b, '}');
    }
    if (f->has_x) {
        put(b, ",\"x\":");
        put_real(b, creal(f->x), "null");
    }
    if (f->has_x && (complex_path || cimag(f->x) != 0)) {
        put(b, ",\"x_im\":");
        put_real(b, cimag(f->x), "null");
    }
    put_char(b, '}');
}

answer answer_from(buffer *b, int status, const char *code, const char *content_type)
{
    put_char(b, '\0');
    answer a = {status, code, content_type, b->bytes, b->size - 1};
    if (b->failed) {
        free(b->bytes);
        a = (answer){503, "overloaded", CONTENT_TYPE, NULL, 0};
    }
    *b = (buffer){0};
    return a;
}

answer answer_fault(const fault *f, bool complex_path)
{
    buffer b = {0};
    put_fault(&b, f, complex_path);
    return answer_from(&b, FAULTS[f->code].status, fault_name(f), CONTENT_TYPE);
}

answer answer_problem(int status, const char *code, const char *detail)
{
    buffer b = {0};
    open_problem(&b, status, code, detail);
    put_char(&b, '}');
    return answer_from(&b, status, code, CONTENT_TYPE);
}
