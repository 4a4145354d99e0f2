/* An event loop: one thread that drives one libmicrohttpd daemon in epoll mode.
 *
 * Its connections and requests are touched by that thread alone; other threads reach it only through its
 * inbox. It accepts connections itself. That lets it answer a client past the limit on connections, and drain
 * without MHD_quiesce_daemon. */
#ifndef DTMM_SERVER_HTTP_LOOP_H
#define DTMM_SERVER_HTTP_LOOP_H

#include "server/http/request.h"

#include <microhttpd.h>
#include <pthread.h>

typedef struct {
    service_context *service;
    pthread_t thread;
    atomic_bool has_ended;
    int listener; /* a socket that all loops share */
    int events;   /* this loop's epoll */
    struct MHD_Daemon *daemon;
    connection_set connections;
    request_set requests;
    bool accepting;
    double next_watchdog;
} loop;

/* `certificate` and `key` are PEM text, or both NULL. Close it even after a failure. */
bool loop_open(loop *l, service_context *s, int listener, const char *certificate, const char *key);
void *loop_run(void *context); /* returns when the service is draining and no request is left */
void loop_close(loop *l);

void loop_wake(loop *l); /* from any thread */

#endif
