/* Chooses the store that --store names. Only this module knows that there are two kinds. */
#ifndef DTMM_SERVER_STORE_OPEN_H
#define DTMM_SERVER_STORE_OPEN_H

#include "server/store/store.h"

/* `address` is a redis:// URL, the path of an SQLite file, or NULL for SQLite in memory. NULL, with *why set,
 * for a mistake that will not go away by itself: a Redis that cannot be reached is not one. */
store *store_open(const char *address, const store_rules *rules, error_text *why);
bool store_is_shared(const char *address); /* whether other processes may use it at the same time */

#endif
