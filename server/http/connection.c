#include "server/http/connection.h"

#include <fcntl.h>
#include <linux/tcp.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <unistd.h>

enum { SLOWEST_BYTES_A_SECOND = 8 << 10 }; /* a client that keeps this up is given more time */
enum { DISCARDED_AT_ONCE = 64 << 10 };

static const double SECONDS_TO_LINGER = 5;       /* see linger */
static const double SECONDS_BEFORE_EVICTION = 1; /* a newer connection's request may be on its way */
static const double SECONDS_WHEN_STOPPING = 0.5; /* for a client to take its last answer */

void connection_expect(connection *c, double seconds)
{
    c->since = seconds_now();
    c->deadline = c->since + seconds;
}

static atomic_size_t *tally_of(const connection *c)
{
    service_context *s = c->set->service;
    return c->is_spare ? &s->spare_connections : &s->connections;
}

static void drop(connection *c, const char *reason)
{
    shutdown(c->socket, SHUT_RDWR);
    c->dropped = true;
    *tally_of(c) -= 1;
    if (c->handle)
        metrics_count(c->set->service->metrics, COUNT_DROPPED_CONNECTIONS, reason);
}

static void forget(connection *c)
{
    if (!c->handle)
        close(c->socket);
    *tally_of(c) -= !c->dropped;
    list_remove(&c->set->items, &c->node);
    free(c);
}

/* Makes room by dropping the connection that has waited longest without sending the headers of a request.
 * Otherwise silent connections could keep all others out. */
static bool evict_longest_idle(connection_set *set)
{
    connection *oldest = NULL;
    double since = seconds_now() - SECONDS_BEFORE_EVICTION;
    for (list_node *node = set->items.first; node; node = node->next) {
        connection *c = CONTAINER(node, connection, node);
        if (!c->dropped && !c->has_headers && c->since < since) {
            oldest = c;
            since = c->since;
        }
    }
    if (oldest)
        drop(oldest, "limit");
    return oldest;
}

static void send_refusal(int socket)
{
    const answer refusal = answer_problem(503, "overloaded", TOO_MANY_CONNECTIONS);
    buffer text = {0};
    put_format(&text,
               "HTTP/1.1 503 Service Unavailable\r\nConnection: close\r\nRetry-After: 1\r\n"
               "Content-Type: %s\r\nContent-Length: %zu\r\n\r\n",
               refusal.content_type, refusal.size);
    put_bytes(&text, refusal.body, refusal.size);
    send(socket, text.bytes, text.size, MSG_NOSIGNAL);
    buffer_free(&text);
    free(refusal.body);
}

/* False at the end of the input. */
static bool discard(int socket)
{
    char ignored[DISCARDED_AT_ONCE];
    return recv(socket, ignored, sizeof ignored, 0) > 0;
}

bool connections_admit(connection_set *set, int socket)
{
    service_context *s = set->service;
    if (s->connections < s->settings.max_connections || evict_longest_idle(set) ||
        s->spare_connections < SPARE_CONNECTIONS)
        return true;
    metrics_count(s->metrics, COUNT_DROPPED_CONNECTIONS, "limit");
    if (!s->settings.tls_cert)
        send_refusal(socket);
    discard(socket);
    close(socket);
    return false;
}

static connection *connection_new(connection_set *set, struct MHD_Connection *handle)
{
    const int socket = MHD_get_connection_info(handle, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    connection *c = malloc(sizeof *c);
    if (!c) {
        shutdown(socket, SHUT_RDWR);
        return NULL;
    }
    *c = (connection){.set = set, .handle = handle, .socket = socket};
    const struct sockaddr *peer =
        MHD_get_connection_info(handle, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
    const void *address = peer->sa_family == AF_INET6
                              ? (const void *)&((const struct sockaddr_in6 *)peer)->sin6_addr
                              : (const void *)&((const struct sockaddr_in *)peer)->sin_addr;
    inet_ntop(peer->sa_family, address, c->peer, sizeof c->peer);
    connection_expect(c, set->service->settings.client_timeout);
    list_append(&set->items, &c->node);
    c->is_spare = set->service->connections >= set->service->settings.max_connections;
    *tally_of(c) += 1;
    return c;
}

/* Closing a socket that has unread input resets it, and a client that is still sending would never read our
 * refusal. So we keep the socket, and throw away what comes, until the client closes. */
static bool linger(connection *c)
{
    c->socket = fcntl(c->socket, F_DUPFD_CLOEXEC, 0);
    if (c->socket < 0)
        return false;
    c->handle = NULL;
    shutdown(c->socket, SHUT_WR);
    connection_expect(c, SECONDS_TO_LINGER);
    return epoll_ctl(c->set->events, EPOLL_CTL_ADD, c->socket, &(struct epoll_event){EPOLLIN, {.ptr = c}}) ==
           0;
}

void connection_discard_input(connection *c)
{
    if (c->dropped || !discard(c->socket))
        forget(c);
}

void connection_notified(void *context, struct MHD_Connection *handle, void **slot,
                         enum MHD_ConnectionNotificationCode what)
{
    connection *c = *slot;
    if (what == MHD_CONNECTION_NOTIFY_STARTED) {
        *slot = connection_new(context, handle);
    } else if (c && (!c->lingers || c->dropped || !linger(c))) {
        forget(c);
    }
}

void connections_forget(connection_set *set)
{
    for (list_node *node = set->items.first, *next; node; node = next) {
        next = node->next;
        forget(CONTAINER(node, connection, node));
    }
}

/* A large body or answer may take as long as it keeps up a pace. Only the kernel knows how much of an answer
 * has been taken, and it is asked only when a deadline has passed. */
static bool keeps_pace(connection *c)
{
    struct tcp_info info = {0};
    getsockopt(c->socket, IPPROTO_TCP, TCP_INFO, &info, &(socklen_t){sizeof info});
    const unsigned long long before = c->moved;
    c->moved = info.tcpi_bytes_acked + info.tcpi_bytes_received;
    return (double)(c->moved - before) >= SLOWEST_BYTES_A_SECOND * c->set->service->settings.client_timeout;
}

void connection_check_deadline(connection *c, double now)
{
    const service_context *s = c->set->service;
    const bool stopping = s->phase == PHASE_STOPPING;
    if (stopping)
        c->deadline = smaller(c->deadline, now + SECONDS_WHEN_STOPPING);
    if (now <= c->deadline || c->dropped)
        return;
    if (c->request && !stopping && keeps_pace(c))
        c->deadline = now + s->settings.client_timeout;
    else
        drop(c, c->request ? "slow" : "idle");
}
