/* The task and the method, and the fields that only some of them take. */
#include "api/base/outputs.h"
#include "api/read/sections.h"

#include <string.h>

const char *const TASK_NAMES[TASK_FLOQUET + 1] = {
    [TASK_SOLVE] = "solve", [TASK_SCATTER] = "scatter", [TASK_EIGEN] = "eigen", [TASK_FLOQUET] = "floquet"};

static const char *const METHOD_NAMES[] = {[METHOD_AUTO] = "auto",
                                           [METHOD_KERNEL] = "kernel",
                                           [METHOD_EXPONENT] = "exponent",
                                           [METHOD_DYSON] = "dyson",
                                           [METHOD_JUMP] = "jump"};

#define METHOD_BIT(m) (1U << (m))
#define ANY_METHOD (~0U)

/* A field that would have no effect is refused, since its author expects one. */
static bool fields_fit(const reader *r, const node *fields, const problem *p)
{
    static const struct {
        job_field field;
        unsigned tasks, methods;
        const char *home;
    } RULES[] = {
        {JOB_EIGEN, TASK_BIT(TASK_EIGEN), ANY_METHOD, "\"task\": \"eigen\""},
        {JOB_INCIDENT, TASK_BIT(TASK_SCATTER), ANY_METHOD, "\"task\": \"scatter\""},
        {JOB_INITIAL, TASK_BIT(TASK_SOLVE), ANY_METHOD, "\"task\": \"solve\""},
        {JOB_INITIAL_ENVELOPE, TASK_BIT(TASK_SOLVE), ANY_METHOD, "\"task\": \"solve\""},
        {JOB_SUBSTITUTE, TASK_BIT(TASK_SOLVE), ANY_METHOD, "\"task\": \"solve\""},
        {JOB_CONDITIONS, TASK_BIT(TASK_SOLVE) | TASK_BIT(TASK_SCATTER) | TASK_BIT(TASK_EIGEN), ANY_METHOD,
         "the tasks `solve`, `scatter` and `eigen`"},
        {JOB_TERMS, TASK_BIT(TASK_SOLVE), METHOD_BIT(METHOD_DYSON), "\"method\": \"dyson\""},
        {JOB_STEPS, TASK_BIT(TASK_SOLVE), METHOD_BIT(METHOD_JUMP), "\"method\": \"jump\""},
        {JOB_JUMP_WIDTH, TASK_BIT(TASK_SOLVE),
         METHOD_BIT(METHOD_KERNEL) | METHOD_BIT(METHOD_EXPONENT) | METHOD_BIT(METHOD_DYSON),
         "the methods `kernel`, `exponent` and `dyson`"},
    };
    if (p->task != TASK_SOLVE && p->method != METHOD_AUTO)
        return refuse(r, &fields[JOB_METHOD], "The task `%s` has only the method `auto`. Leave `method` out.",
                      TASK_NAMES[p->task]);
    for (size_t i = 0; i < COUNT_OF(RULES); i++) {
        const node *n = &fields[RULES[i].field];
        const bool fits_task = RULES[i].tasks & TASK_BIT(p->task);
        if (n->json && !(fits_task && RULES[i].methods & METHOD_BIT(p->method)))
            return refuse(r, n, "`%s` goes with %s, but the %s is `%s`. Change that, or leave `%s` out.",
                          n->where.name, RULES[i].home, fits_task ? "method" : "task",
                          fits_task ? METHOD_NAMES[p->method] : TASK_NAMES[p->task], n->where.name);
    }
    return true;
}

static bool read_method_options(const reader *r, const node *fields, problem *p)
{
    if (p->method == METHOD_DYSON &&
        !require(r, &fields[JOB_TERMS], "the number of integrals that `dyson` sums"))
        return false;
    if (p->method == METHOD_JUMP &&
        !require(r, &fields[JOB_STEPS], "the number of equal layers that `jump` takes"))
        return false;
    const char *substitute = json_string_value(fields[JOB_SUBSTITUTE].json);
    p->normal_form = substitute && strcmp(substitute, "normal") == 0;
    return read_count(r, &fields[JOB_TERMS], 0, r->limits->layers, &p->terms) &&
           read_count(r, &fields[JOB_STEPS], 1, r->limits->layers, &p->steps) &&
           read_value(r, &fields[JOB_JUMP_WIDTH], &p->jump_width) &&
           (p->normal_form || read_value(r, &fields[JOB_SUBSTITUTE], &p->substitute));
}

/* A list, for which a single value may stand. */
static bool read_one_or_more(const reader *r, const node *n, value_list *out)
{
    const bool split =
        json_is_array(json_object_get(n->json, "re")) || json_is_array(json_object_get(n->json, "im"));
    if (!n->json || json_is_array(n->json) || split)
        return read_values(r, n, SIZE_MAX, out);
    *out = (value_list){workspace_take_zeros(r->work, 1, sizeof(value)), 1};
    return out->items && read_value(r, n, out->items);
}

/* One word for both ends. */
static bool read_named_conditions(const reader *r, const node *n, problem *p)
{
    static const char *const NAMES[] = {"periodic", "decaying", "bounded",   "regular",
                                        "finite",   "outgoing", "dirichlet", "neumann"};
    static const condition_kind KINDS[COUNT_OF(NAMES)] = {
        CONDITIONS_PERIODIC, CONDITIONS_DECAYING, CONDITIONS_BOUNDED,   CONDITIONS_BOUNDED,
        CONDITIONS_BOUNDED,  CONDITIONS_OUTGOING, CONDITIONS_DIRICHLET, CONDITIONS_NEUMANN};
    int chosen = 0;
    if (!read_choice(r, n, NAMES, COUNT_OF(NAMES), &chosen))
        return false;
    p->condition_kind = KINDS[chosen];
    return p->condition_kind != CONDITIONS_PERIODIC || p->task != TASK_SCATTER ||
           refuse(r, n,
                  "`periodic` goes with the tasks `solve` and `eigen`. For the bands of a periodic medium, "
                  "use the task `floquet`.");
}

static bool read_conditions(const reader *r, const node *n, problem *p)
{
    if (!n->json)
        return true;
    const char *text = json_string_value(n->json);
    if (text && !strpbrk(text, "=(") && !strstr(text, " at "))
        return read_named_conditions(r, n, p);
    if (!text && !json_is_array(n->json))
        return refuse_type(r, n, "a list, such as [\"y(0) = 0\", \"y(1) = 0\"]");
    for (size_t i = 0; i < json_array_size(n->json); i++) {
        const node item = node_child(json_array_get(n->json, i), &n->where, NULL, i);
        if (!json_is_string(item.json))
            return refuse_type(r, &item, "an equation in quotes, such as \"y(0) = 1\"");
    }
    p->condition_kind = CONDITIONS_LISTED;
    return read_one_or_more(r, n, &p->conditions);
}

/* Initial data or conditions: whichever picks out a solution. */
static bool read_data(const reader *r, const node *fields, problem *p)
{
    const node *given = NULL;
    for (const node *n = &fields[JOB_INITIAL]; n <= &fields[JOB_CONDITIONS]; n++) {
        if (n->json && given)
            return refuse(r, n, "Give `%s` or `%s`, not both: each fixes the solution.", given->where.name,
                          n->where.name);
        given = n->json ? n : given;
    }
    return read_one_or_more(r, &fields[JOB_INITIAL], &p->initial) &&
           read_one_or_more(r, &fields[JOB_INITIAL_ENVELOPE], &p->initial_envelope) &&
           read_conditions(r, &fields[JOB_CONDITIONS], p);
}

enum { PARAMETER, RANGE, COUNT, FIRST, NEAR, WEIGHT, ELEMENTS, EIGEN_FIELDS };

static bool read_eigen_range(const reader *r, const node *fields, eigen_request *e)
{
    for (const node *n = &fields[COUNT]; n <= &fields[NEAR]; n++)
        if (n->json)
            return refuse(r, n, "`range` gives all the eigenvalues in it. Leave out `range` or `%s`.",
                          n->where.name);
    if (!read_values(r, &fields[RANGE], SIZE_MAX, &e->range))
        return false;
    return e->range.count == 2 || refuse(r, &fields[RANGE], "`range` is a list of two values: [low, high].");
}

static bool read_eigen(const reader *r, const node *n, eigen_request *e)
{
    static const char *const NAMES[EIGEN_FIELDS] = {"parameter", "range",  "count",   "first",
                                                    "near",      "weight", "elements"};
    static const size_t HIGHEST_INDEX = 1000000000000000; /* an index must stay exact in a double */
    node fields[EIGEN_FIELDS];
    if (!require(r, n, "the eigenvalues to find, such as {\"parameter\": \"E\", \"count\": 10}") ||
        !read_fields(r, n, NAMES, EIGEN_FIELDS, fields) || !read_text(r, &fields[PARAMETER], &e->parameter) ||
        !read_value(r, &fields[WEIGHT], &e->weight) || !read_elements(r, &fields[ELEMENTS], e))
        return false;
    if (fields[RANGE].json)
        return read_eigen_range(r, fields, e);
    if (fields[NEAR].json && fields[FIRST].json)
        return refuse(r, &fields[FIRST],
                      "`near` orders eigenvalues by distance, not by index. Leave out `near` or `first`.");
    return require(r, &fields[COUNT], "the number of eigenvalues to find, unless there is a `range`") &&
           read_count(r, &fields[COUNT], 1, r->limits->result_numbers / 2, &e->count) &&
           read_count(r, &fields[FIRST], 0, HIGHEST_INDEX, &e->first) &&
           read_value(r, &fields[NEAR], &e->near);
}

bool read_task(const reader *r, const node *fields, request *out)
{
    problem *p = &out->problem;
    out->inferred_task = fields[JOB_EIGEN].json && !fields[JOB_TASK].json;
    static const char *const SIDES[] = {"left", "right"};
    int chosen_task = out->inferred_task ? TASK_EIGEN : TASK_SOLVE, chosen_method = METHOD_AUTO, side = 0;
    if (!read_choice(r, &fields[JOB_TASK], TASK_NAMES, COUNT_OF(TASK_NAMES), &chosen_task) ||
        !read_choice(r, &fields[JOB_METHOD], METHOD_NAMES, COUNT_OF(METHOD_NAMES), &chosen_method) ||
        !read_choice(r, &fields[JOB_INCIDENT], SIDES, COUNT_OF(SIDES), &side))
        return false;
    p->task = (task)chosen_task;
    p->method = (method)chosen_method;
    p->from_right = side == 1;
    if (!fields_fit(r, fields, p) || !read_method_options(r, fields, p) || !read_data(r, fields, p))
        return false;
    return p->task != TASK_EIGEN || read_eigen(r, &fields[JOB_EIGEN], &p->eigen);
}
