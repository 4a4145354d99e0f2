/* An event loop's connections: their number, their deadlines, and how they are closed.
 *
 * libmicrohttpd's own timeout is for silence only, which a byte a second defeats. So each connection has a
 * deadline of ours, which the watchdog checks. */
#ifndef DTMM_SERVER_HTTP_CONNECTION_H
#define DTMM_SERVER_HTTP_CONNECTION_H

#include "server/http/context.h"

#include <arpa/inet.h>
#include <microhttpd.h>

/* Beyond --max-connections a few are taken for one request each, to a route that needs no key. Otherwise a
 * full server would fail its liveness probe, and be restarted just when it is needed most. */
enum { SPARE_CONNECTIONS = 16 };
#define TOO_MANY_CONNECTIONS "There are too many connections. Try again."

/* The connections of one loop. */
typedef struct {
    service_context *service;
    int events; /* the loop's epoll, which watches the sockets that linger */
    list items;
} connection_set;

typedef struct {
    list_node node;
    connection_set *set;
    struct MHD_Connection *handle; /* NULL while it lingers */
    int socket;
    char peer[INET6_ADDRSTRLEN];
    struct request *request;  /* opaque here; NULL between requests */
    double since, deadline;   /* of its present wait for the client */
    unsigned long long moved; /* bytes both ways, when a deadline last passed */
    bool has_headers;         /* of its present request */
    bool is_spare;
    bool dropped; /* by us: libmicrohttpd is about to notice */
    bool lingers; /* the client may still be sending a body that we have refused */
} connection;

/* False if there is no room for another, in which case the client is told and the socket closed. */
bool connections_admit(connection_set *set, int socket);

/* For libmicrohttpd, with the connection_set as context. */
void connection_notified(void *context, struct MHD_Connection *handle, void **slot,
                         enum MHD_ConnectionNotificationCode what);

/* Gives the client that long from now. */
void connection_expect(connection *c, double seconds);

/* Drops the connection if its time is up. */
void connection_check_deadline(connection *c, double now);

void connection_discard_input(connection *c); /* of one that lingers */
void connections_forget(connection_set *set); /* those that linger once the daemon has stopped */

#endif
