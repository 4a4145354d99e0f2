#include "server/http/loop.h"

#include "server/http/daemon.h"
#include "server/http/handoff.h"
#include "server/http/watchdog.h"

#include <errno.h>
#include <sys/epoll.h>
#include <unistd.h>

enum { EVENTS_AT_ONCE = 32, ACCEPTS_AT_ONCE = 16 };

static bool watch(loop *l, int file, unsigned events, void *tag)
{
    return epoll_ctl(l->events, EPOLL_CTL_ADD, file, &(struct epoll_event){events, {.ptr = tag}}) == 0;
}

static void set_accepting(loop *l, bool wanted)
{
    if (wanted && !l->accepting)
        l->accepting = watch(l, l->listener, EPOLLIN | EPOLLEXCLUSIVE, &l->listener);
    else if (!wanted && l->accepting)
        l->accepting = epoll_ctl(l->events, EPOLL_CTL_DEL, l->listener, NULL) != 0;
}

bool loop_open(loop *l, service_context *s, int listener, const char *certificate, const char *key)
{
    *l = (loop){.service = s, .listener = listener, .events = epoll_create1(EPOLL_CLOEXEC)};
    l->connections = (connection_set){.service = s, .events = l->events};
    inbox_open(&l->requests.inbox);
    l->daemon = daemon_start(&l->connections, &l->requests, certificate, key);
    /* The inbox's eventfd is edge-triggered, so it never needs to be read. */
    return l->daemon && random_hex(l->requests.id_prefix, sizeof l->requests.id_prefix - 1) &&
           watch(l, l->requests.inbox.wakeup, EPOLLIN | EPOLLET, NULL) &&
           watch(l, MHD_get_daemon_info(l->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd, EPOLLIN, NULL);
}

void loop_close(loop *l)
{
    if (l->daemon)
        MHD_stop_daemon(l->daemon);
    close(l->events);
    inbox_close(&l->requests.inbox);
}

void loop_wake(loop *l)
{
    inbox_wake(&l->requests.inbox);
}

static void accept_connections(loop *l)
{
    /* The kernel always wakes the loop that has watched the listener longest. To spread connections over
     * several loops, each accepts one and then registers again, which puts it
     * last. */
    const bool takes_turns = l->service->settings.http_threads > 1;
    for (int i = 0; i < (takes_turns ? 1 : ACCEPTS_AT_ONCE); i++) {
        struct sockaddr_storage peer;
        socklen_t size = sizeof peer;
        const int socket =
            accept4(l->listener, (struct sockaddr *)&peer, &size, SOCK_NONBLOCK | SOCK_CLOEXEC);
        if (socket < 0) {
            /* Most likely we are out of descriptors. The next pass of the watchdog tries again. */
            if (errno != EAGAIN && errno != ECONNABORTED)
                set_accepting(l, false);
            return;
        }
        if (connections_admit(&l->connections, socket))
            MHD_add_connection(l->daemon, socket, (struct sockaddr *)&peer, size);
    }
    set_accepting(l, !takes_turns);
    set_accepting(l, true);
}

static void wait_for_events(loop *l)
{
    MHD_UNSIGNED_LONG_LONG due = 0;
    const bool daemon_has_work = MHD_get_timeout(l->daemon, &due) == MHD_YES && due == 0;
    const bool may_sleep = !daemon_has_work && inbox_prepare_to_sleep(&l->requests.inbox);
    const int timeout = l->connections.items.count || !l->accepting ? WATCHDOG_MILLISECONDS : -1;
    struct epoll_event events[EVENTS_AT_ONCE];
    const int count = epoll_wait(l->events, events, EVENTS_AT_ONCE, may_sleep ? timeout : 0);
    for (int i = 0; i < count; i++) {
        if (events[i].data.ptr == &l->listener)
            accept_connections(l);
        else if (events[i].data.ptr)
            connection_discard_input(events[i].data.ptr);
    }
}

static void continue_requests(loop *l)
{
    list done = inbox_take_all(&l->requests.inbox);
    while (done.first)
        request_continue(CONTAINER(list_shift(&done), request, inbox_node));
}

void *loop_run(void *context)
{
    loop *l = context;
    set_accepting(l, true);
    do {
        wait_for_events(l);
        continue_requests(l);
        MHD_run(l->daemon);
        pool_dispatch(l->service->pool); /* once for all the requests that have just been read */
        const double now = seconds_now();
        if (now >= l->next_watchdog) {
            l->next_watchdog = now + 1e-3 * WATCHDOG_MILLISECONDS;
            watchdog_check(&l->connections, now);
            set_accepting(l, true);
        }
    } while (l->requests.open || l->service->phase < PHASE_DRAINING);
    set_accepting(l, false);
    MHD_stop_daemon(l->daemon); /* which would abort the process if a connection were suspended */
    l->daemon = NULL;
    connections_forget(&l->connections);
    l->has_ended = true;
    return NULL;
}
