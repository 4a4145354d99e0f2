#include "api/run/slices.h"

#include "solver/solver.h"

/* The cost of a point is not known beforehand. A sweep is cut into about WANTED_SLICES, so that a few slow
 * points still spread over the workers, while many quick points share the cost of handing out one slice. A
 * slow slice does not hold up other jobs, because the pool can pause it in the workspace's poll. */
enum { WANTED_SLICES = 64, MOST_POINTS_PER_SLICE = 128 };

static const double MICROSECONDS_PER_POINT = 2; /* beside what the solver counts itself */

static size_t divide_up(size_t a, size_t b)
{
    return (a + b - 1) / b;
}

bool slices_cut(workspace *work, job *j)
{
    const size_t points = j->layout.grid.points, even = divide_up(points, WANTED_SLICES);
    j->points_per_slice = even < MOST_POINTS_PER_SLICE ? even : MOST_POINTS_PER_SLICE;
    j->slice_count = divide_up(points, j->points_per_slice);
    j->slices = workspace_take_zeros(work, j->slice_count, sizeof *j->slices);
    return j->slices != NULL;
}

/* Points that run one after another into one buffer. */
typedef struct {
    job *job;
    slice_output *out;
    size_t first, current, end;
    size_t counted_bytes; /* of the buffer, in the job's text_bytes */
    workspace_poll *poll; /* the caller's */
    void *poll_context;
} run;

static void count_bytes(run *r)
{
    /* When the buffer has shrunk the difference wraps round, and so does the sum. */
    atomic_fetch_add(&r->job->text_bytes, r->out->text.capacity - r->counted_bytes);
    r->counted_bytes = r->out->text.capacity;
}

/* Stands between the solver, which knows the progress of one point, and the caller's poll. */
static bool relay_poll(void *context, double progress)
{
    run *r = context;
    count_bytes(r);
    const double done = (double)(r->current - r->first) + smaller(larger(progress, 0), 1);
    return !atomic_load(&r->job->failed) &&
           (!r->poll || r->poll(r->poll_context, done / (double)(r->end - r->first)));
}

/* Only the solve tells how many singularities there are, or eigenvalues in a range. So these are counted
 * against the limit on a result here, point by point. */
static bool listed_numbers_fit(job *j, const result *solved, workspace *work)
{
    size_t numbers = solved->singularity_count;
    if (j->request.problem.eigen.range.items) {
        const output_set lists =
            OUTPUT_BIT(OUT_EIGENVALUES) | OUTPUT_BIT(OUT_SAMPLES_EIGENFUNCTIONS) | OUTLINE_OUTPUTS;
        for (output_set rest = j->layout.outputs & lists; rest; rest &= rest - 1) {
            const output o = first_output(rest);
            if (solved->fields[o])
                numbers += (OUTPUT_FIELDS[o].kind == ENTRY_COMPLEX ? 2 : 1) * solved->fields[o]->count;
        }
        const quantity *elements = solved->fields[OUT_ELEMENTS];
        if (elements) /* an empty matrix still has its name written */
            numbers += elements->count ? 2 * elements->count : elements->shape[0];
    }
    if (j->writer == &CSV_WRITER && numbers > 0 && problem_wants(&j->request.problem, OUT_SINGULARITIES))
        numbers *= (size_t)larger(1, outputs_size(j->layout.outputs & ~SAMPLED_OUTPUTS, &j->layout.sizes));
    return numbers == 0 || atomic_fetch_add(&j->listed_numbers, numbers) + numbers <= j->spare_numbers ||
           fault_set(
               &work->fault, FAULT_LIMIT, solved->singularity_count ? FIELD("outputs") : FIELD("eigen"),
               "The result would hold more than %zu numbers. Narrow the range or the domain, or ask for "
               "fewer samples or sweep points.",
               j->request.problem.limits.result_numbers);
}

/* A task that does not suit the equation, such as `scatter` at order 3, suits it at no point. */
static bool ends_sweep(const fault *f)
{
    return f->code == FAULT_TIME_LIMIT || f->code == FAULT_CANCELLED || strcmp(f->place, "/task") == 0;
}

/* False when the whole job fails. */
static bool run_point(run *r, workspace *work)
{
    job *j = r->job;
    result solved = {0};
    outcome o = {.index = r->current, .result = &solved};
    grid_point(&j->layout.grid, r->current, o.swept);

    const double start = seconds_now();
    if (start > work->deadline && !workspace_check(work))
        return false;
    const bool succeeded = solver_run(work, j->model, j->layout.grid.axis_count ? o.swept : NULL, &solved);
    r->out->spent.seconds += seconds_now() - start;

    if (succeeded) {
        r->out->spent.panels += solved.panels;
        return listed_numbers_fit(j, &solved, work) && j->writer->point(&r->out->text, &j->layout, &o, work);
    }
    if (j->layout.grid.axis_count == 0 || ends_sweep(&work->fault))
        return false;
    const fault failure = work->fault;
    o.result = NULL;
    o.fault = &failure;
    return j->writer->point(&r->out->text, &j->layout, &o, work);
}

static bool run_points(run *r, workspace *work)
{
    if (r->first == 0)
        r->job->writer->head(&r->out->text, &r->job->layout);
    workspace_reset(work);
    for (r->current = r->first; r->current < r->end && !r->out->text.failed; r->current++) {
        const double credit = work->credit; /* kept, or a run of quick points would never reach the poll */
        workspace_reset(work);
        work->credit = credit;
        if (!workspace_spend(work, MICROSECONDS_PER_POINT) || !run_point(r, work))
            return false;
    }
    return !r->out->text.failed || fault_set(&work->fault, FAULT_LIMIT, NULL,
                                             "There is no memory left for the result. Ask for less.");
}

static double deadline_of(job *j)
{
    double deadline = atomic_load(&j->deadline);
    if (deadline != 0)
        return deadline;
    const double proposed = seconds_now() + j->request.seconds;
    return atomic_compare_exchange_strong(&j->deadline, &deadline, proposed) ? proposed : deadline;
}

bool slice_run(job *j, slice_output *out, size_t first, size_t end, workspace *work)
{
    if (atomic_load(&j->failed))
        return false;
    run r = {j, out, first, first, end, 0, work->poll, work->poll_context};
    work->poll = relay_poll;
    work->poll_context = &r;
    work->deadline = deadline_of(j);
    work->memory.limit = j->solve_bytes;

    out->done = run_points(&r, work);
    if (!out->done && !atomic_exchange(&j->failed, true))
        j->failure = work->fault;
    if (j->slice_count > 1)
        buffer_shrink(&out->text);
    count_bytes(&r);

    work->poll = r.poll;
    work->poll_context = r.poll_context;
    work->deadline = INFINITY;
    workspace_reset(work);
    return !atomic_load(&j->failed);
}
