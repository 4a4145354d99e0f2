#include "server/http/inbox.h"

#include <sys/eventfd.h>
#include <unistd.h>

void inbox_open(inbox *in)
{
    *in = (inbox){.wakeup = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), .lock = PTHREAD_MUTEX_INITIALIZER};
}

void inbox_close(inbox *in)
{
    close(in->wakeup);
}

void inbox_wake(inbox *in)
{
    eventfd_write(in->wakeup, 1);
}

void inbox_post(inbox *in, list_node *item)
{
    pthread_mutex_lock(&in->lock);
    list_append(&in->items, item);
    const bool was_asleep = in->asleep;
    in->asleep = false;
    pthread_mutex_unlock(&in->lock);
    if (was_asleep)
        inbox_wake(in);
}

bool inbox_prepare_to_sleep(inbox *in)
{
    pthread_mutex_lock(&in->lock);
    const bool is_empty = in->items.count == 0;
    in->asleep = is_empty;
    pthread_mutex_unlock(&in->lock);
    return is_empty;
}

list inbox_take_all(inbox *in)
{
    pthread_mutex_lock(&in->lock);
    const list items = in->items;
    in->items = (list){0};
    in->asleep = false;
    pthread_mutex_unlock(&in->lock);
    return items;
}
