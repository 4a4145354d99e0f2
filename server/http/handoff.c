#include "server/http/handoff.h"

#include "server/http/reply.h"

/* When a step hands the request off again, the connection is already suspended. */
static void hand_off(request *r, request_step *then, bool to_pool)
{
    if (!r->suspended)
        MHD_suspend_connection(r->connection->handle);
    r->suspended = true;
    r->then = then;
    r->in_pool = to_pool;
}

void request_return(request *r)
{
    inbox_post(&r->set->inbox, &r->inbox_node);
}

static void task_done(pool_task *t)
{
    request_return(CONTAINER(t, request, task));
}

/* The task may finish before the connection is suspended. That is safe, because this same thread reads the
 * inbox, and does so only after we
 * return. */
void request_to_pool(request *r, request_step *then)
{
    r->task.text = r->body.bytes ? r->body.bytes : "";
    r->task.size = r->body.size;
    r->task.done = task_done;
    if (pool_enqueue(r->service->pool, &r->task))
        hand_off(r, then, true);
    else
        reply_queue_full(r);
}

void request_to_store(request *r, request_step *then)
{
    hand_off(r, then, false);
    store_io_submit(r->service->store_io, &r->call);
}

void request_continue(request *r)
{
    request_step *step = r->then;
    r->then = NULL;
    connection_expect(r->connection, r->service->settings.client_timeout);
    step(r);
    if (r->then)
        return;
    r->suspended = false;
    MHD_resume_connection(r->connection->handle);
}

void request_abandon(request *r, bool hung_up)
{
    r->hung_up |= hung_up;
    if (r->in_pool)
        pool_cancel(r->service->pool, &r->task);
    else
        store_io_interrupt(r->service->store_io, &r->call);
}
