/* Connections to one Redis. Each call borrows one, so any number of threads may call at once. Broken ones are
 * replaced, and while Redis is away calls fail at once, apart from an occasional try. */
#ifndef DTMM_SERVER_STORE_REDIS_LINK_H
#define DTMM_SERVER_STORE_REDIS_LINK_H

#include "server/base/error.h"

#include <hiredis/hiredis.h>

typedef struct redis_link redis_link;

/* `url` is redis://[[USER]:PASSWORD@]HOST[:PORT][/DATABASE]. NULL, with *why set, if it is malformed or Redis
 * turns it down, but not if Redis cannot be reached. No error ever quotes the password. */
redis_link *redis_link_open(const char *url, error_text *why);
void redis_link_close(redis_link *link);

/* The reply, which may be an error, is the caller's to free. NULL, with *why set, if there was none. */
redisReply *redis_link_call(redis_link *link, int count, const char **words, const size_t *sizes,
                            error_text *why);

/* Seconds since a call last found Redis away; INFINITY if none has. */
double redis_link_steady_for(redis_link *link);

#endif
