/* An event loop: one thread that drives one libmicrohttpd daemon in epoll mode.
 *
 * Its connections and requests are touched by that thread alone. Other threads reach it only through its
 * inbox, and wake it only if it is asleep, so a busy loop collects a batch of answers without a system call.
 * It accepts connections itself, which lets it answer past the limit and drain without MHD_quiesce_daemon. */
#ifndef DTMM_SERVER_HTTP_LOOP_H
#define DTMM_SERVER_HTTP_LOOP_H

#include "server/service.h"

#include <microhttpd.h>
#include <pthread.h>

typedef struct {
    service *service;
    pthread_t thread;
    atomic_bool has_ended;
    int listener, events, bell; /* a socket that all loops share, our epoll, and an eventfd */
    struct MHD_Daemon *daemon;

    pthread_mutex_t lock;
    list inbox; /* requests whose task or store call is done */
    bool asleep;

    /* The thread's own. */
    list connections;
    size_t requests; /* under way */
    bool accepting;
    double next_patrol;
    char id_prefix[13];
    unsigned long long requests_begun;
} loop;

/* `certificate` and `key` are PEM text, or both NULL. Close it even after a failure. */
bool loop_open(loop *l, service *s, int listener, const char *certificate, const char *key);
void *loop_run(void *context); /* returns when the service is draining and no request is left */
void loop_close(loop *l);

/* From any thread. */
void loop_post(loop *l, list_node *letter);
void loop_wake(loop *l);

#endif
