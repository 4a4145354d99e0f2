#include "api/job.h"

#include "api/read/explain.h"
#include "api/read/read.h"
#include "api/run/slices.h"
#include "api/write/problem_document.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Whether x may leave the real axis, in which case an answer needs `x_im`. A result says so itself, but a
 * failure and the header of a sweep's table are written without one. A point of the domain whose value is not
 * known, because it is swept or the job did not compile, counts as complex. */
static bool path_may_be_complex(workspace *work, const job *j)
{
    const problem *p = &j->request.problem;
    if (j->model && model_names(j->model)->inferred_domain)
        return false;
    bool may = p->domain.count > 2;
    for (size_t i = 0; i < p->domain.count && !may; i++) {
        const value *v = &p->domain.items[i];
        cplx z = v->number;
        const bool known = !v->text || (j->model && model_constant(work, j->model, v, &z));
        may = known ? cimag(z) != 0 : p->task != TASK_SCATTER;
    }
    return may;
}

static bool result_fits(workspace *work, job *j)
{
    const layout *l = &j->layout;
    const size_t most = j->request.problem.limits.result_numbers;
    const double numbers =
        (double)l->grid.points * (outputs_size(l->outputs, &l->sizes) + (double)l->grid.axis_count);
    const bool has_elements = l->outputs & OUTPUT_BIT(OUT_ELEMENTS);
    if (numbers > (double)most)
        return fault_set(
            &work->fault, FAULT_LIMIT,
            l->grid.axis_count            ? FIELD("sweep")
            : has_elements                ? FIELD("eigen")
            : l->sizes.of[EXTENT_SAMPLES] ? FIELD("samples")
                                          : FIELD("outputs"),
            "The result would hold %.0f numbers, and the limit is %zu. Ask for fewer %s%s`samples` or "
            "`outputs`, or split the job.",
            numbers, most, l->grid.axis_count ? "sweep points, " : "",
            has_elements ? "eigenvalues, `elements`, " : "");
    j->spare_numbers = most - (size_t)numbers;
    return true;
}

static bool find_used_names(workspace *work, job *j)
{
    const request *asked = &j->request;
    size_t count = 0;
    for (size_t k = 0; k < asked->problem.swept_count; k++)
        count += 2 + asked->axes[k].values.count;
    const value **points = (const value **)workspace_take(work, count, sizeof(value *)), **next = points;
    used_names *used = workspace_take(work, 1, sizeof *used);
    if (!points || !used)
        return false;
    for (const axis_request *a = asked->axes; a < asked->axes + asked->problem.swept_count; a++) {
        *next++ = &a->from;
        *next++ = &a->to;
        for (size_t i = 0; i < a->values.count; i++)
            *next++ = &a->values.items[i];
    }
    j->layout.used = used;
    return model_used_names(work, j->model, points, count, used);
}

static bool lay_out(workspace *work, job *j)
{
    const problem *p = &j->request.problem;
    const size_t order = (size_t)model_order(j->model);
    layout *l = &j->layout;
    l->system = problem_is_system(p) ? model_system(j->model) : NULL;
    const size_t unknowns = l->system ? (size_t)l->system->unknown_count : 1;
    l->has_sources = l->system && p->task == TASK_SCATTER;
    l->outputs = p->outputs;
    l->first_index = p->eigen.first;
    l->elements = p->eigen.elements;
    l->sizes = (extents){{[EXTENT_ORDER] = order,
                          [EXTENT_STATES] = order,
                          [EXTENT_DERIVATIVES] = order - 1,
                          [EXTENT_UNKNOWNS] = unknowns,
                          [EXTENT_SOURCES] = l->has_sources ? unknowns : 1,
                          [EXTENT_SAMPLES] = p->sample_count,
                          [EXTENT_LAYERS] = j->request.layer_count,
                          [EXTENT_EIGENVALUES] = p->eigen.count,
                          [EXTENT_PARTNERS] = p->eigen.count,
                          [EXTENT_ELEMENTS] = p->eigen.element_count},
                         solutions_extent(p)};
    if (!grid_lay_out(work, &j->request, j->model, &l->grid) || !result_fits(work, j))
        return false;
    l->may_be_complex = path_may_be_complex(work, j);
    l->names = model_names(j->model);
    l->inferred_task = j->request.inferred_task;
    if (j->request.wants_names && !find_used_names(work, j))
        return false;
    l->latex = j->request.wants_latex ? model_latex(work, j->model) : NULL;
    return l->latex || !j->request.wants_latex;
}

static bool prepare(workspace *work, job *j, const char *text, size_t size, const job_limits *limits)
{
    const double start = seconds_now();
    work->deadline = start + limits->seconds;
    if (!request_read(work, text, size, limits, &j->request))
        return false;
    work->deadline = start + j->request.seconds;
    j->layout.condition_count = j->request.problem.conditions.count;
    j->model = model_compile(work, &j->request.problem);
    return j->model && lay_out(work, j) && slices_cut(work, j);
}

/* The solver blames `conditions` as a whole, even where they stand in the equation's text. */
static answer refuse_job(const job *j, fault cause, bool complex_path)
{
    if (j && j->request.conditions_field && strcmp(cause.place, "/conditions") == 0)
        (void)snprintf(cause.place, sizeof cause.place, "/%s", j->request.conditions_field);
    return answer_fault(&cause, complex_path);
}

static answer refuse_body(size_t size, size_t most)
{
    char detail[160];
    (void)snprintf(detail, sizeof detail, "The job has %zu bytes, and the limit is %zu. Send less at a time.",
                   size, most);
    return answer_problem(413, "body_too_large", detail);
}

/* The job must outlive this call, so it gets an arena of its own. That arena is swapped into the workspace
 * while the job is read, and the workspace's own is put back afterwards. */
job *job_read(workspace *work, const char *text, size_t size, const job_limits *limits, answer_format format,
              answer *refusal)
{
    if (size > limits->body_bytes) {
        *refusal = refuse_body(size, limits->body_bytes);
        return NULL;
    }
    workspace_reset(work);
    const arena borrowed = work->memory;
    work->memory = (arena){.limit = limits->solve_bytes};
    job *j = workspace_take_zeros(work, 1, sizeof *j);
    if (j) {
        j->writer = format == FORMAT_CSV ? &CSV_WRITER : &JSON_WRITER;
        j->solve_bytes = limits->solve_bytes;
    }
    if (j && prepare(work, j, size ? text : "", size, limits)) {
        j->memory = work->memory;
    } else {
        fault cause = work->fault;
        explain_single_backslash(&cause, (excerpt){text, size ? text + size : text});
        *refusal = refuse_job(j, cause, j && cause.has_x && path_may_be_complex(work, j));
        arena_free(&work->memory);
        j = NULL;
    }
    work->memory = borrowed;
    work->deadline = INFINITY;
    return j;
}

void job_free(job *j)
{
    if (!j)
        return;
    for (size_t i = 0; i < j->slice_count; i++)
        free(j->slices[i].text.bytes);
    arena memory = j->memory;
    arena_free(&memory);
}

size_t job_slice_count(const job *j)
{
    return j->slice_count;
}

bool job_run_slice(job *j, size_t slice, workspace *work)
{
    const size_t first = slice * j->points_per_slice;
    const size_t end = slice + 1 == j->slice_count ? j->layout.grid.points : first + j->points_per_slice;
    return slice_run(j, &j->slices[slice], first, end, work);
}

size_t job_bytes_held(const job *j)
{
    return j->memory.held + atomic_load(&j->text_bytes);
}

const model *job_model(const job *j)
{
    return j->model;
}

/* Appends the other slices' text to the first's, freeing each as it goes. */
static void join_slices(job *j)
{
    enum { ROOM_FOR_TAIL = 128 };
    slice_output *whole = &j->slices[0];
    size_t rest = 0;
    for (size_t i = 1; i < j->slice_count; i++)
        rest += j->slices[i].text.size;
    buffer_reserve(&whole->text, rest + ROOM_FOR_TAIL);
    for (size_t i = 1; i < j->slice_count; i++) {
        slice_output *s = &j->slices[i];
        put_bytes(&whole->text, s->text.bytes, s->text.size);
        free(s->text.bytes);
        s->text = (buffer){0};
        whole->spent.panels += s->spent.panels;
        whole->spent.seconds += s->spent.seconds;
    }
}

answer job_answer(job *j)
{
    if (atomic_load(&j->failed))
        return refuse_job(j, j->failure, j->layout.may_be_complex);
    for (size_t i = 0; i < j->slice_count; i++) {
        if (!j->slices[i].done) {
            fault_set(&j->failure, FAULT_CANCELLED, NULL, "The job was cancelled before all of it had run.");
            return answer_fault(&j->failure, false);
        }
    }
    join_slices(j);
    slice_output *whole = &j->slices[0];
    if (j->writer->tail)
        j->writer->tail(&whole->text, &j->layout, whole->spent);
    atomic_store(&j->text_bytes, 0);
    return answer_from(&whole->text, 200, NULL, j->writer->content_type);
}

answer job_solve(workspace *work, const char *text, size_t size, const job_limits *limits,
                 answer_format format)
{
    answer a;
    job *j = job_read(work, text, size, limits, format, &a);
    if (!j)
        return a;
    j->slice_count = 1; /* all points in one slice, so that the poll sees the progress of the whole job */
    job_run_slice(j, 0, work);
    a = job_answer(j);
    job_free(j);
    return a;
}
