/* The implementations of the store, which store_open chooses between. */
#ifndef DTMM_SERVER_STORE_BACKENDS_H
#define DTMM_SERVER_STORE_BACKENDS_H

#include "server/store/store.h"

store *store_open_sqlite(const char *path, const store_rules *rules, error_text *why);
store *store_open_redis(const char *url, const store_rules *rules, error_text *why);

#endif
