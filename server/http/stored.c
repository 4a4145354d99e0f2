#include "server/http/stored.h"

#include "server/http/handoff.h"
#include "server/http/reply.h"
#include "server/http/solve.h"
#include "server/jobs/runner.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_IDEMPOTENCY_KEY = 255, EVENT_BLOCK = 32 << 10 };
static const double LONGEST_WAIT = 60, SECONDS_BETWEEN_HEARTBEATS = 10;

/* Builds the job's document in the answer's own buffer, so that a large answer is never held twice. A
 * server-sent event must be one line, so line breaks become spaces; in JSON they are only ever white
 * space. */
static buffer write_document(job_record *record, bool as_event)
{
    buffer text = record->answer;
    record->answer = (buffer){0};
    for (size_t i = 0; i < text.size; i++)
        if (text.bytes[i] == '\n')
            text.bytes[i] = ' ';
    const char *field = !text.size ? "" : record->status == JOB_SUCCEEDED ? ",\"result\":" : ",\"error\":";
    char head[160];
    (void)snprintf(head, sizeof head, "%s{\"id\":\"%s\",\"status\":\"%s\",\"progress\":%.6g%s",
                   as_event ? "data: " : "", record->id.text, job_status_name(record->status),
                   record->progress, field);
    put_before(&text, head);
    put(&text, as_event ? "}\n\n" : "}\n");
    return text;
}

static void call_done(store_call *call)
{
    request *r = CONTAINER(call, request, call);
    buffer_free(&r->document);
    if (call->outcome == STORE_OK)
        r->document = write_document(&call->record, r->route->handle == stream_job);
    request_return(r);
}

static void call_store(request *r, store_call_kind kind, double seconds, request_step *then)
{
    r->call.kind = kind;
    r->call.job.owner = r->owner.text;
    r->call.until = seconds_now() + seconds;
    r->call.share = &r->share;
    r->call.done = call_done;
    request_to_store(r, then);
}

static void reply_with_outcome(request *r, store_outcome outcome, int status_if_found)
{
    switch (outcome) {
    case STORE_OK:
        reply_buffer(r, status_if_found, "application/json", &r->document);
        break;
    case STORE_REMOVED:
        reply_static(r, 204, NULL, "", 0);
        break;
    case STORE_MISSING:
        reply_problem(r, 404, "not_found", "There is no such job. It may have expired or been deleted.");
        break;
    case STORE_CONFLICT:
        reply_problem(
            r, 409, "idempotency_conflict",
            "This Idempotency-Key was used for a different job. Send the same bytes, or a new key.");
        break;
    case STORE_QUEUE_FULL:
        reply_queue_full(r);
        break;
    case STORE_FULL:
        reply_problem(r, 503, "overloaded",
                      "The store is full. Delete finished jobs, or wait until they expire.");
        break;
    case STORE_NO_ROOM:
        reply_memory_busy(r);
        break;
    case STORE_UNAVAILABLE:
        reply_problem(r, 503, "store_unavailable",
                      "The store of jobs cannot be used just now. Try again, or use /v1/solve.");
        break;
    }
}

/* Takes the id from the path. False, with a reply, if no job can have it. */
static bool take_id(request *r)
{
    const char *segment = r->url + strlen("/v1/jobs/");
    if (job_id_parse(&r->call.job.id, segment, strcspn(segment, "/")))
        return true;
    reply_with_outcome(r, STORE_MISSING, 0);
    return false;
}

static void job_stored(request *r)
{
    reply_with_outcome(r, r->call.outcome, 202);
    if (r->call.outcome != STORE_OK)
        return;
    char location[64];
    (void)snprintf(location, sizeof location, "/v1/jobs/%s", r->call.record.id.text);
    reply_header(r, "Location", location);
    runner_wake(r->service->runner);
}

static void job_checked(request *r)
{
    submission *offer = &r->call.job;
    *offer = (submission){.key = r->key.text, .text = r->body.bytes, .size = r->body.size};
    if (r->task.answer.status != 200)
        reply_with_task(r);
    else if (offer->size + STORE_JOB_BYTES > r->service->settings.max_stored)
        reply_problem(r, 422, "limit_exceeded",
                      "The job is larger than the store. Send less, or raise --max-stored.");
    else if (!random_hex(offer->id.text, JOB_ID_DIGITS))
        reply_with_outcome(r, STORE_UNAVAILABLE, 0);
    else
        call_store(r, CALL_SUBMIT, 0, job_stored);
}

void submit_job(request *r)
{
    const char *key = request_header(r, "Idempotency-Key");
    if (key && strlen(key) > LONGEST_IDEMPOTENCY_KEY) {
        reply_problem(r, 400, "bad_request", "Shorten Idempotency-Key to %d bytes.", LONGEST_IDEMPOTENCY_KEY);
        return;
    }
    if (key && *key) {
        char both[sizeof r->owner.text + LONGEST_IDEMPOTENCY_KEY + 1];
        r->key = digest_of(both, (size_t)snprintf(both, sizeof both, "%s %s", r->owner.text, key));
    }
    r->task.limits = &r->service->stored_limits;
    r->task.check_only = true;
    request_to_pool(r, job_checked);
}

static void job_found(request *r)
{
    reply_with_outcome(r, r->call.outcome, 200);
}

void show_job(request *r)
{
    const char *text = MHD_lookup_connection_value(r->connection->handle, MHD_GET_ARGUMENT_KIND, "wait");
    char *end = NULL;
    const double wait = text ? strtod(text, &end) : 0;
    if (!(wait >= 0) || (text && (end == text || *end)))
        reply_problem(r, 400, "bad_request", "`wait` must be a number of seconds, such as ?wait=10.");
    else if (take_id(r))
        call_store(r, CALL_AWAIT_END, smaller(wait, LONGEST_WAIT), job_found);
}

static void job_cancelled(request *r)
{
    store_io_notify(r->service->store_io, &r->call.job.id);
    job_found(r);
}

void cancel_job(request *r)
{
    if (take_id(r))
        call_store(r, CALL_CANCEL, 0, job_cancelled);
}

/* Leaves in r->document what is to be sent next: the event, or a heartbeat if nothing has changed. */
static void event_found(request *r)
{
    const store_call *call = &r->call;
    if (call->outcome == STORE_OK ? call->kind == CALL_AWAIT_CHANGE && !call->changed
                                  : call->outcome != STORE_MISSING) {
        r->document.size = 0;
        put(&r->document, ": waiting\n\n");
    }
    if (r->document.failed || !budget_resize(&r->service->memory, &r->share, r->document.size)) {
        buffer_free(&r->document);
        r->call.outcome = STORE_MISSING; /* which ends the stream; the client will connect again */
    }
}

static ssize_t read_events(void *context, uint64_t position, char *out, size_t room)
{
    (void)position;
    request *r = context;
    const size_t left = r->document.size - r->sent, size = left < room ? left : room;
    if (size) {
        memcpy(out, r->document.bytes + r->sent, size);
        r->sent += size;
        r->reply.size += size;
        return (ssize_t)size;
    }
    if (r->call.outcome == STORE_MISSING || job_has_finished(r->call.record.status) || r->hung_up ||
        r->service->phase >= PHASE_DRAINING)
        return MHD_CONTENT_READER_END_OF_STREAM;
    r->sent = 0;
    call_store(r, CALL_AWAIT_CHANGE, SECONDS_BETWEEN_HEARTBEATS, event_found);
    return 0;
}

static void open_stream(request *r)
{
    if (r->call.outcome != STORE_OK) {
        job_found(r);
        return;
    }
    event_found(r);
    reply_response(r, 200, "text/event-stream",
                   MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, EVENT_BLOCK, read_events, r, NULL));
    reply_header(r, "X-Accel-Buffering", "no"); /* or nginx holds the events back */
}

void stream_job(request *r)
{
    if (take_id(r))
        call_store(r, CALL_AWAIT_END, 0, open_stream);
}
