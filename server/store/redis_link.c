#include "server/store/redis_link.h"

#include "solver/base/workspace.h"

#include <ctype.h>
#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_KEPT = 8 }; /* idle connections */
enum { DEFAULT_PORT = 6379, CONNECT_SECONDS = 1, COMMAND_SECONDS = 3 };
static const double SECONDS_BETWEEN_TRIES = 0.25;

struct redis_link {
    char *url;                                     /* cut into the next four */
    const char *user, *password, *host, *database; /* all but the host may be NULL */
    int port;

    pthread_mutex_t lock;
    redisContext *kept[MOST_KEPT];
    size_t kept_count;
    bool away;
    double failed_at, next_try;
    error_text failure;
};

static char *decode_percents(char *text)
{
    char *out = text;
    for (const char *in = text; *in; in++) {
        const bool escaped = *in == '%' && isxdigit((unsigned char)in[1]) && isxdigit((unsigned char)in[2]);
        *out++ = escaped ? (char)strtol((char[]){in[1], in[2], '\0'}, NULL, 16) : *in;
        in += escaped ? 2 : 0;
    }
    *out = '\0';
    return text;
}

static bool is_number(const char *text)
{
    return *text && strlen(text) <= 5 && !text[strspn(text, "0123456789")];
}

static bool parse_url(redis_link *link)
{
    char *rest = link->url + strlen("redis://"), *at = strrchr(rest, '@');
    if (at) {
        *at = '\0';
        char *user = strchr(rest, ':') ? strsep(&rest, ":") : NULL;
        link->user = user && *user ? decode_percents(user) : NULL;
        link->password = decode_percents(rest);
        rest = at + 1;
    }
    char *port = strsep(&rest, "/");
    link->database = rest && *rest ? rest : NULL;
    if (*port == '[') { /* an IPv6 address */
        link->host = strsep(&port, "]") + 1;
        if (!port || *strsep(&port, ":"))
            return false;
    } else {
        link->host = strsep(&port, ":");
    }
    link->port = !port ? DEFAULT_PORT : is_number(port) ? (int)strtol(port, NULL, 10) : 0;
    return *link->host && link->port > 0 && link->port < 65536 &&
           (!link->database || is_number(link->database));
}

/* An error by which Redis says that it cannot serve for now. After READONLY, a new connection may find the
 * server that has taken over. */
static bool means_away(const redisReply *reply)
{
    static const char *const SIGNS[] = {"LOADING", "BUSY", "READONLY", "MASTERDOWN", "max number of clients"};
    for (size_t i = 0; reply->type == REDIS_REPLY_ERROR && i < sizeof SIGNS / sizeof *SIGNS; i++)
        if (strstr(reply->str, SIGNS[i]))
            return true;
    return false;
}

typedef enum { CONNECTED, UNREACHABLE, TURNED_DOWN } contact;

/* Frees the reply, which may be NULL. */
static contact judge_reply(const redis_link *link, redisContext *connection, redisReply *reply,
                           error_text *why)
{
    contact outcome = reply ? CONNECTED : UNREACHABLE;
    const bool timed_out = connection->err == REDIS_ERR_IO && errno == EAGAIN;
    const char *cause = timed_out ? "it did not answer in time" : connection->errstr;
    if (reply && reply->type == REDIS_REPLY_ERROR) {
        cause = reply->str;
        outcome = means_away(reply) ? UNREACHABLE : TURNED_DOWN;
    }
    if (outcome != CONNECTED)
        error_set(why, "Redis at %s:%d: %s", link->host, link->port, cause);
    freeReplyObject(reply);
    return outcome;
}

static contact connect_anew(const redis_link *link, redisContext **out, error_text *why)
{
    redisContext *c = redisConnectWithTimeout(link->host, link->port, (struct timeval){CONNECT_SECONDS, 0});
    *out = NULL;
    if (!c) {
        error_set(why, "out of memory");
        return UNREACHABLE;
    }
    contact outcome = CONNECTED;
    if (c->err || redisSetTimeout(c, (struct timeval){COMMAND_SECONDS, 0}) || redisEnableKeepAlive(c))
        outcome = judge_reply(link, c, NULL, why);
    if (outcome == CONNECTED && link->password)
        outcome = judge_reply(
            link, c, redisCommand(c, "AUTH %s %s", link->user ? link->user : "default", link->password), why);
    if (outcome == CONNECTED)
        outcome =
            judge_reply(link, c, redisCommand(c, "SELECT %s", link->database ? link->database : "0"), why);
    if (outcome == CONNECTED)
        *out = c;
    else
        redisFree(c);
    return outcome;
}

/* A connection at rest has nothing to read, unless Redis has closed it. */
static bool is_closed(const redisContext *connection)
{
    return poll(&(struct pollfd){connection->fd, POLLIN, 0}, 1, 0) != 0;
}

/* False if it is not our turn to try. Otherwise *kept is a connection or NULL. */
static bool borrow(redis_link *link, redisContext **kept, error_text *why)
{
    pthread_mutex_lock(&link->lock);
    const bool may_try = !link->away || seconds_now() >= link->next_try;
    if (!may_try)
        *why = link->failure;
    else if (link->away)
        link->next_try = INFINITY; /* one try at a time */
    *kept = may_try && link->kept_count ? link->kept[--link->kept_count] : NULL;
    pthread_mutex_unlock(&link->lock);
    return may_try;
}

/* `failure` is NULL if Redis answered. */
static void give_back(redis_link *link, redisContext *connection, const error_text *failure)
{
    pthread_mutex_lock(&link->lock);
    link->away = failure;
    if (failure) {
        link->failure = *failure;
        link->failed_at = seconds_now();
        link->next_try = link->failed_at + SECONDS_BETWEEN_TRIES;
    } else if (link->kept_count < MOST_KEPT) {
        link->kept[link->kept_count++] = connection;
        connection = NULL;
    }
    pthread_mutex_unlock(&link->lock);
    redisFree(connection);
}

redisReply *redis_link_call(redis_link *link, int count, const char **words, const size_t *sizes,
                            error_text *why)
{
    redisContext *connection = NULL;
    if (!borrow(link, &connection, why))
        return NULL;
    if (!connection || is_closed(connection)) {
        redisFree(connection);
        connect_anew(link, &connection, why);
    }
    redisReply *reply = connection ? redisCommandArgv(connection, count, words, sizes) : NULL;
    if (connection && (!reply || means_away(reply))) {
        judge_reply(link, connection, reply, why);
        reply = NULL;
    }
    give_back(link, connection, reply ? NULL : why);
    return reply;
}

double redis_link_steady_for(redis_link *link)
{
    pthread_mutex_lock(&link->lock);
    const double seconds = link->away ? 0 : seconds_now() - link->failed_at;
    pthread_mutex_unlock(&link->lock);
    return seconds;
}

static bool set_up(redis_link *link, error_text *why)
{
    if (!link->url)
        return error_set(why, "out of memory");
    if (!parse_url(link))
        return error_set(why, "--store is not of the form redis://[[USER]:PASSWORD@]HOST[:PORT][/DATABASE]");
    redisContext *connection = NULL;
    error_text cause;
    if (connect_anew(link, &connection, &cause) == TURNED_DOWN)
        return error_set(why, "cannot use the store: %s", cause.text);
    give_back(link, connection, connection ? NULL : &cause);
    return true;
}

redis_link *redis_link_open(const char *url, error_text *why)
{
    redis_link *link = malloc(sizeof *link);
    if (!link) {
        error_set(why, "out of memory");
        return NULL;
    }
    *link = (redis_link){.url = strdup(url), .lock = PTHREAD_MUTEX_INITIALIZER, .failed_at = -INFINITY};
    if (set_up(link, why))
        return link;
    redis_link_close(link);
    return NULL;
}

void redis_link_close(redis_link *link)
{
    while (link->kept_count)
        redisFree(link->kept[--link->kept_count]);
    free(link->url);
    free(link);
}
