#include "server/store/open.h"

#include "server/store/backends.h"

#include <string.h>

bool store_is_shared(const char *address)
{
    return address && strstr(address, "://");
}

store *store_open(const char *address, const store_rules *rules, error_text *why)
{
    if (!store_is_shared(address))
        return store_open_sqlite(address, rules, why);
    if (strncmp(address, "redis://", strlen("redis://")) == 0)
        return store_open_redis(address, rules, why);
    error_set(why,
              "--store takes a file's path or a redis:// URL; for Redis over TLS, go through a local proxy");
    return NULL;
}
