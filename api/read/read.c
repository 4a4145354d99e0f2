#include "api/read/read.h"

#include "api/read/document.h"
#include "api/read/sections.h"
#include "api/read/tree_arena.h"

static const char *const FIELD_NAMES[JOB_FIELDS] = {
    [JOB_EQUATION] = "equation",
    [JOB_EQUATIONS] = "equations",
    [JOB_COEFFICIENTS] = "coefficients",
    [JOB_MATRIX] = "matrix",
    [JOB_UNKNOWNS] = "unknowns",
    [JOB_FORCING] = "forcing",
    [JOB_VARIABLE] = "variable",
    [JOB_CONSTANTS] = "constants",
    [JOB_PARAMETERS] = "parameters",
    [JOB_FUNCTIONS] = "functions",
    [JOB_DOMAIN] = "domain",
    [JOB_INITIAL] = "initial",
    [JOB_INITIAL_ENVELOPE] = "initial_envelope",
    [JOB_CONDITIONS] = "conditions",
    [JOB_SAMPLES] = "samples",
    [JOB_OUTPUTS] = "outputs",
    [JOB_TOLERANCE] = "tolerance",
    [JOB_TASK] = "task",
    [JOB_METHOD] = "method",
    [JOB_TERMS] = "terms",
    [JOB_STEPS] = "steps",
    [JOB_JUMP_WIDTH] = "jump_width",
    [JOB_SUBSTITUTE] = "substitute",
    [JOB_INCIDENT] = "incident",
    [JOB_EIGEN] = "eigen",
    [JOB_SWEEP] = "sweep",
    [JOB_TIMEOUT] = "timeout",
};

static const double DEFAULT_TOLERANCE = 1e-12;

/* model_compile refuses a domain that is left out and cannot be inferred. */
static bool read_domain(const reader *r, const node *n, request *out)
{
    if (!n->json)
        return true;
    if (!read_values(r, n, r->limits->layers, &out->problem.domain))
        return false;
    return out->problem.domain.count >= 2 ||
           refuse(r, n, "`domain` needs a start and an end, such as [0, 1].");
}

static bool read_effort(const reader *r, const node *fields, request *out)
{
    const node *tolerance = &fields[JOB_TOLERANCE], *timeout = &fields[JOB_TIMEOUT];
    double seconds = INFINITY;
    if (!read_plain_number(r, tolerance, &out->problem.tolerance) || !read_plain_number(r, timeout, &seconds))
        return false;
    if (out->problem.tolerance <= 0 || out->problem.tolerance >= 1)
        return refuse(r, tolerance, "`tolerance` is a relative error, above 0 and below 1, such as 1e-9.");
    if (seconds <= 0)
        return refuse(r, timeout,
                      "`timeout` is a number of seconds above 0. Leave it out for the longest allowed.");
    out->seconds = smaller(seconds, r->limits->seconds);
    return true;
}

static bool read_job(const reader *r, json_t *root, request *out)
{
    const node whole = {.json = root};
    if (json_is_string(root) && json_string_value(root)[0] == '{')
        return refuse(r, &whole,
                      "The job is a string that holds JSON: it was encoded twice. Send the object itself.");
    node fields[JOB_FIELDS];
    problem *p = &out->problem;
    return read_fields(r, &whole, FIELD_NAMES, JOB_FIELDS, fields) && read_equations(r, fields, p) &&
           read_effort(r, fields, out) && read_constants(r, &fields[JOB_CONSTANTS], p) &&
           read_parameters(r, &fields[JOB_PARAMETERS], p) && read_functions(r, &fields[JOB_FUNCTIONS], out) &&
           read_domain(r, &fields[JOB_DOMAIN], out) && read_task(r, fields, out) &&
           read_sweep(r, &fields[JOB_SWEEP], out) && read_statements(r, fields, out) &&
           read_selection(r, fields, out);
}

bool request_read(workspace *work, const char *text, size_t size, const job_limits *limits, request *out)
{
    *out = (request){.problem = {.tolerance = DEFAULT_TOLERANCE}};
    out->problem.limits =
        (problem_limits){.order = limits->order < MAX_STATES ? (int)limits->order : MAX_STATES,
                         .formula_bytes = limits->formula_bytes,
                         .formula_depth = limits->formula_depth,
                         .layers = limits->layers,
                         .result_numbers = limits->result_numbers};
    json_t *root = document_parse(work, (excerpt){text, text + size}, limits);
    const bool read = root && read_job(&(reader){work, limits}, root, out);
    tree_free(root);
    return read;
}
