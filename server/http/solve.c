#include "server/http/solve.h"

#include "server/http/handoff.h"
#include "server/http/reply.h"

#include <stdlib.h>
#include <string.h>

/* CSV if Accept names it and does not prefer JSON. Of two that weigh the same, the first is preferred. */
static answer_format accepted_format(const char *accept)
{
    answer_format best = FORMAT_JSON;
    double best_weight = 0;
    while (accept && *(accept += strspn(accept, ", \t"))) {
        const size_t size = strcspn(accept, ","), type_size = strcspn(accept, ",; \t");
        const char *q = memmem(accept, size, "q=", 2);
        const double weight = q ? strtod(q + 2, NULL) : 1;
        const bool csv = type_size == strlen("text/csv") && strncasecmp(accept, "text/csv", type_size) == 0;
        if (weight > best_weight &&
            (csv || strncasecmp(accept, "application/json", strlen("application/json")) == 0)) {
            best = csv ? FORMAT_CSV : FORMAT_JSON;
            best_weight = weight;
        }
        accept += size;
    }
    return best;
}

void reply_with_task(request *r)
{
    if (r->task.answer.status == 499 && !r->hung_up) {
        free(r->task.answer.body);
        reply_shutting_down(r);
    } else {
        reply_answer(r, r->task.answer);
    }
}

static void count_outcome(const request *r)
{
    metrics_count(r->service->metrics, COUNT_SOLVES, r->reply.code ? r->reply.code : "ok");
}

static void job_solved(request *r)
{
    reply_with_task(r);
    count_outcome(r);
}

void solve_job(request *r)
{
    r->task.limits = &r->service->solve_limits;
    r->task.format = accepted_format(request_header(r, "Accept"));
    request_to_pool(r, job_solved);
    if (r->reply.status)
        count_outcome(r);
}
