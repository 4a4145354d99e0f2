#include "server/http/watchdog.h"

#include "server/http/handoff.h"

#include <poll.h>

enum { POLLED_AT_ONCE = 128 };

typedef struct {
    struct pollfd sockets[POLLED_AT_ONCE];
    request *requests[POLLED_AT_ONCE];
    size_t count;
} suspended_batch;

static void abandon_those_who_left(suspended_batch *batch)
{
    if (batch->count && poll(batch->sockets, batch->count, 0) > 0)
        for (size_t i = 0; i < batch->count; i++)
            if (batch->sockets[i].revents)
                request_abandon(batch->requests[i], true);
    batch->count = 0;
}

void watchdog_check(connection_set *set, double now)
{
    const service_phase phase = set->service->phase;
    suspended_batch batch;
    batch.count = 0;
    for (list_node *node = set->items.first; node; node = node->next) {
        connection *c = CONTAINER(node, connection, node);
        request *r = c->request;
        if (!r || !r->then) {
            connection_check_deadline(c, now);
        } else if (phase >= (r->in_pool ? PHASE_STOPPING : PHASE_DRAINING)) {
            request_abandon(r, false);
        } else {
            batch.sockets[batch.count] = (struct pollfd){c->socket, POLLRDHUP, 0};
            batch.requests[batch.count++] = r;
            if (batch.count == POLLED_AT_ONCE)
                abandon_those_who_left(&batch);
        }
    }
    abandon_those_who_left(&batch);
}
