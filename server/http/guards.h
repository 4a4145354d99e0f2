/* Who may use the service. With --api-keys a request needs a bearer key. Without keys any program may call,
 * but a web page only if it is our own or its origin is named by --cors-origin. */
#ifndef DTMM_SERVER_HTTP_GUARDS_H
#define DTMM_SERVER_HTTP_GUARDS_H

#include "server/base/error.h"
#include "server/base/secret.h"
#include "server/base/settings.h"
#include "server/base/text.h"

typedef struct {
    buffer keys; /* an array of digests: the keys themselves are not kept */
    size_t key_count;
    buffer origins; /* each ends with a NUL */
    bool on_loopback;
} guards;

bool guards_init(guards *g, const settings *set, error_text *why); /* free it in either case */
void guards_free(guards *g);

/* Checks an Authorization header, which may be NULL, in a time that does not depend on how near it comes to a
 * key. *owner then stands for the key; it is empty if there are no keys. */
bool guards_identify(const guards *g, const char *authorization, digest *owner);

bool guards_name_origin(const guards *g, const char *page); /* whether it is one of --cors-origin */

/* The headers by which a browser tells whose page is asking. Any may be NULL. */
typedef struct {
    const char *origin, *fetch_site, *host, *forwarded_host;
} origin_headers;

/* For a service without keys: whether the request is from a program, from our own page or from a named
 * origin. */
bool guards_trust_page(const guards *g, const origin_headers *from);

#endif
