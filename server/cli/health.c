/* dtmm health: asks the local server for /healthz, so that an image needs no HTTP client. */
#include "server/cli/commands.h"

#include <gnutls/gnutls.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { TIMEOUT_SECONDS = 3, STATUS_LINE = 12 };
static const char REQUEST[] = "GET /healthz HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n";

static int connect_to(const struct addrinfo *at)
{
    const struct timeval timeout = {TIMEOUT_SECONDS, 0};
    const int connection = socket(at->ai_family, SOCK_STREAM, 0);
    if (connection < 0)
        return -1;
    setsockopt(connection, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout);
    setsockopt(connection, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout);
    if (connect(connection, at->ai_addr, at->ai_addrlen) == 0)
        return connection;
    close(connection);
    return -1;
}

static int connect_to_server(const settings *set)
{
    const char *host =
        strcmp(set->host, "0.0.0.0") == 0 || strcmp(set->host, "::") == 0 ? "127.0.0.1" : set->host;
    char port[8];
    (void)snprintf(port, sizeof port, "%zu", set->port);
    struct addrinfo *found = NULL;
    if (getaddrinfo(host, port, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found) != 0)
        return -1;
    int connection = -1;
    for (const struct addrinfo *at = found; at && connection < 0; at = at->ai_next)
        connection = connect_to(at);
    freeaddrinfo(found);
    return connection;
}

/* The certificate is not checked: it names the public host, and nothing is sent or trusted but "alive". */
static void ask_over_tls(int connection, char *answer_text, size_t room)
{
    gnutls_certificate_credentials_t credentials = NULL;
    gnutls_session_t session = NULL;
    if (gnutls_certificate_allocate_credentials(&credentials) < 0)
        return;
    if (gnutls_init(&session, GNUTLS_CLIENT | GNUTLS_NO_TICKETS) >= 0) {
        gnutls_set_default_priority(session);
        gnutls_credentials_set(session, GNUTLS_CRD_CERTIFICATE, credentials);
        gnutls_transport_set_int(session, connection);
        if (gnutls_handshake(session) >= 0 && gnutls_record_send(session, REQUEST, strlen(REQUEST)) > 0)
            gnutls_record_recv(session, answer_text, room);
        gnutls_deinit(session);
    }
    gnutls_certificate_free_credentials(credentials);
}

int command_health(const settings *set, error_text *why)
{
    char text[1024] = "";
    const int connection = connect_to_server(set);
    if (connection < 0) {
        error_set(why, "nothing is listening on %s port %zu", set->host, set->port);
        return EXIT_FAILURE;
    }
    if (set->tls_cert)
        ask_over_tls(connection, text, sizeof text - 1);
    else if (send(connection, REQUEST, strlen(REQUEST), 0) > 0)
        recv(connection, text, sizeof text - 1, MSG_WAITALL);
    close(connection);
    if (strncmp(text, "HTTP/1.1 200", STATUS_LINE) == 0)
        return EXIT_SUCCESS;
    error_set(why, "the server on %s port %zu %s%.*s", set->host, set->port,
              *text ? "answered " : "did not answer", STATUS_LINE, text);
    return EXIT_FAILURE;
}
