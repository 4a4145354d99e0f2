#include "server/http/server.h"

#include "server/base/threads.h"
#include "server/http/loop.h"

#include <errno.h>
#include <gnutls/gnutls.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { LARGEST_PEM = 1 << 20 };

/* Descriptors that connections must leave free: for the store and the log, and for each loop. */
enum { OTHER_FILES = 48, FILES_PER_LOOP = 4 };

struct http_server {
    int listener;
    char url[NI_MAXHOST + 32];
    buffer certificate, key;
    size_t opened, started;
    loop loops[];
};

static bool is_loopback(const struct sockaddr *address)
{
    if (address->sa_family == AF_INET6)
        return IN6_IS_ADDR_LOOPBACK(&((const struct sockaddr_in6 *)address)->sin6_addr);
    return ntohl(((const struct sockaddr_in *)address)->sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
}

/* -1, with errno set, on failure. */
static int listen_at(const struct addrinfo *at)
{
    const int listener = socket(at->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (listener < 0)
        return -1;
    setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
    if (at->ai_family == AF_INET6)
        setsockopt(listener, IPPROTO_IPV6, IPV6_V6ONLY, &(int){0}, sizeof(int));
    if (bind(listener, at->ai_addr, at->ai_addrlen) == 0 && listen(listener, SOMAXCONN) == 0)
        return listener;
    const int cause = errno;
    close(listener);
    errno = cause;
    return -1;
}

static bool open_listener(http_server *http, service_context *s, error_text *why)
{
    settings *set = &s->settings;
    char port[NI_MAXSERV];
    (void)snprintf(port, sizeof port, "%zu", set->port);
    struct addrinfo *found = NULL;
    const int failure = getaddrinfo(set->host, port, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    if (failure || !found)
        return error_set(why, "cannot listen on --host %s: %s", set->host, gai_strerror(failure));
    const struct addrinfo *chosen = found; /* of a name's addresses, that of IPv4 if it has one */
    for (const struct addrinfo *at = found; at && chosen->ai_family != AF_INET; at = at->ai_next)
        chosen = at;
    s->guards.on_loopback = is_loopback(chosen->ai_addr);
    http->listener = listen_at(chosen);
    if (http->listener < 0)
        error_set(why, "cannot listen on %s port %s: %s; choose another with --%s", set->host, port,
                  strerror(errno), errno == EADDRINUSE || errno == EACCES ? "port" : "host");
    freeaddrinfo(found);
    if (http->listener < 0)
        return false;

    struct sockaddr_storage bound;
    socklen_t size = sizeof bound;
    getsockname(http->listener, (struct sockaddr *)&bound, &size);
    getnameinfo((struct sockaddr *)&bound, size, NULL, 0, port, sizeof port, NI_NUMERICSERV);
    set->port = strtoul(port, NULL, 10);
    (void)snprintf(http->url, sizeof http->url, strchr(set->host, ':') ? "%s://[%s]:%zu" : "%s://%s:%zu",
                   set->tls_cert ? "https" : "http", set->host, set->port);
    return true;
}

static bool load_certificate(http_server *http, const settings *set, error_text *why)
{
    if (!set->tls_cert || !set->tls_key)
        return set->tls_cert == set->tls_key || error_set(why, "TLS needs both --tls-cert and --tls-key");
    if (!put_file(&http->certificate, set->tls_cert, LARGEST_PEM))
        return error_set(why, "cannot read --tls-cert %s: %s", set->tls_cert, strerror(errno));
    if (!put_file(&http->key, set->tls_key, LARGEST_PEM))
        return error_set(why, "cannot read --tls-key %s: %s", set->tls_key, strerror(errno));

    /* libmicrohttpd would refuse a bad pair without saying why. */
    const gnutls_datum_t certificate = {(unsigned char *)http->certificate.bytes,
                                        (unsigned)http->certificate.size},
                         key = {(unsigned char *)http->key.bytes, (unsigned)http->key.size};
    gnutls_certificate_credentials_t trial = NULL;
    int code = gnutls_certificate_allocate_credentials(&trial);
    if (code >= 0) {
        code = gnutls_certificate_set_x509_key_mem(trial, &certificate, &key, GNUTLS_X509_FMT_PEM);
        gnutls_certificate_free_credentials(trial);
    }
    return code >= 0 || error_set(why, "%s and %s are not a certificate and its unencrypted key, in PEM: %s",
                                  set->tls_cert, set->tls_key, gnutls_strerror(code));
}

/* Raises the limit on open files as far as allowed, and lowers --max-connections if it still does not fit. */
static void fit_connections_to_file_limit(settings *set)
{
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) != 0)
        return;
    if (setrlimit(RLIMIT_NOFILE, &(struct rlimit){files.rlim_max, files.rlim_max}) == 0)
        files.rlim_cur = files.rlim_max;
    const size_t others = OTHER_FILES + SPARE_CONNECTIONS + FILES_PER_LOOP * set->http_threads;
    if (set->max_connections + others > files.rlim_cur)
        set->max_connections = files.rlim_cur > others ? files.rlim_cur - others : 1;
}

http_server *http_server_open(service_context *s, error_text *why)
{
    http_server *http = calloc(1, sizeof *http + s->settings.http_threads * sizeof(loop));
    if (!http) {
        error_set(why, "out of memory");
        return NULL;
    }
    http->listener = -1;
    fit_connections_to_file_limit(&s->settings);
    bool ready = load_certificate(http, &s->settings, why) && open_listener(http, s, why);
    while (ready && http->opened < s->settings.http_threads)
        ready = loop_open(&http->loops[http->opened++], s, http->listener, http->certificate.bytes,
                          http->key.bytes) ||
                error_set(why, "cannot start libmicrohttpd: %s", strerror(errno));
    if (ready)
        return http;
    http_server_free(http);
    return NULL;
}

const char *http_server_url(const http_server *http)
{
    return http->url;
}

bool http_server_start(http_server *http)
{
    while (http->started < http->opened &&
           thread_start(&http->loops[http->started].thread, "http", loop_run, &http->loops[http->started]))
        http->started++;
    return http->started == http->opened;
}

void http_server_wake(http_server *http)
{
    for (size_t i = 0; i < http->started; i++)
        loop_wake(&http->loops[i]);
}

bool http_server_has_drained(const http_server *http)
{
    for (size_t i = 0; i < http->started; i++)
        if (!http->loops[i].has_ended)
            return false;
    return true;
}

void http_server_join(http_server *http)
{
    for (size_t i = 0; http && i < http->started; i++)
        pthread_join(http->loops[i].thread, NULL);
    if (http)
        shutdown(http->listener, SHUT_RDWR); /* or new clients would wait in its backlog */
}

void http_server_free(http_server *http)
{
    if (!http)
        return;
    for (size_t i = 0; i < http->opened; i++)
        loop_close(&http->loops[i]);
    if (http->listener >= 0)
        close(http->listener);
    buffer_free(&http->certificate);
    buffer_free(&http->key);
    free(http);
}
