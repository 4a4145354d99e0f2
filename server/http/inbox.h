/* The only way for other threads to reach an event loop: a list of finished work, and an eventfd to wake it.
 *
 * The eventfd is written only while the loop is asleep, so a busy loop collects a batch of answers without a
 * system call. */
#ifndef DTMM_SERVER_HTTP_INBOX_H
#define DTMM_SERVER_HTTP_INBOX_H

#include "server/base/list.h"

#include <pthread.h>
#include <stdbool.h>

typedef struct {
    int wakeup; /* the eventfd; -1 if it could not be made */
    pthread_mutex_t lock;
    list items;
    bool asleep;
} inbox;

void inbox_open(inbox *in);
void inbox_close(inbox *in);

/* From any thread. */
void inbox_post(inbox *in, list_node *item);
void inbox_wake(inbox *in);

/* From the loop. It may sleep only if this returns true, and the next post then wakes it. */
bool inbox_prepare_to_sleep(inbox *in);
list inbox_take_all(inbox *in);

#endif
