#include "server/http/guards.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

enum { LARGEST_KEY_FILE = 1 << 20 };

/* Moves *text to the next entry of a list and returns its size, which is 0 at the end. Only commas and line
 * breaks separate, or each word of a pass phrase would be a key. */
static size_t next_entry(const char **text)
{
    *text += strspn(*text, ", \t\r\n");
    size_t size = strcspn(*text, ",\r\n");
    while (size && isblank((unsigned char)(*text)[size - 1]))
        size--;
    return size;
}

static void add_keys(guards *g, const char *text)
{
    for (size_t size; (size = next_entry(&text)); text += size) {
        const digest key = digest_of(text, size);
        put_bytes(&g->keys, key.text, sizeof key);
        g->key_count++;
    }
}

static bool add_key_file(guards *g, const char *path, error_text *why)
{
    buffer file = {0};
    const size_t before = g->key_count;
    bool read = put_file(&file, path, LARGEST_KEY_FILE) ||
                error_set(why, "cannot read --api-keys-file %s: %s", path, strerror(errno));
    if (read && (file.size > LARGEST_KEY_FILE || strlen(file.bytes) != file.size))
        read = error_set(why, "--api-keys-file %s is not UTF-8 text of at most 1 MiB", path);
    char *rest = read ? file.bytes : NULL;
    if (rest && strncmp(rest, "\xEF\xBB\xBF", 3) == 0)
        rest += 3;
    while (rest) {
        char *line = strsep(&rest, "\n");
        for (char *mark = strchr(line, '#'); mark; mark = strchr(mark + 1, '#'))
            if (mark == line || mark[-1] == ' ' || mark[-1] == '\t')
                *mark = '\0'; /* a comment; elsewhere # is part of a key */
        add_keys(g, line);
    }
    buffer_free(&file);
    return read && (g->key_count > before || error_set(why, "--api-keys-file %s holds no key", path));
}

/* What follows SCHEME://, or NULL. */
static const char *authority_of(const char *page)
{
    const char *slashes = strstr(page, "://");
    return slashes ? slashes + 3 : NULL;
}

static bool add_origins(guards *g, const char *text, error_text *why)
{
    for (size_t size; (size = next_entry(&text)); text += size) {
        char page[300];
        (void)snprintf(page, sizeof page, "%.*s", (int)(size - (text[size - 1] == '/')), text);
        const char *authority = authority_of(page);
        if (strcmp(page, "*") != 0 && (!authority || !*authority || strpbrk(authority, "/*?# ")))
            return error_set(
                why, "--cors-origin takes * or an origin such as https://app.example.com, not %s", page);
        put_bytes(&g->origins, page, strlen(page) + 1);
    }
    return true;
}

bool guards_init(guards *g, const settings *set, error_text *why)
{
    *g = (guards){0};
    for (size_t i = 0; i < set->api_keys.count; i++)
        add_keys(g, set->api_keys.values[i]);
    if (set->api_keys.count && !g->key_count)
        return error_set(why, "--api-keys holds no key");
    if (set->api_keys_file && !add_key_file(g, set->api_keys_file, why))
        return false;
    for (size_t i = 0; i < set->cors_origins.count; i++)
        if (!add_origins(g, set->cors_origins.values[i], why))
            return false;
    return !(g->keys.failed || g->origins.failed) || error_set(why, "out of memory");
}

void guards_free(guards *g)
{
    buffer_free(&g->keys);
    buffer_free(&g->origins);
}

bool guards_identify(const guards *g, const char *authorization, digest *owner)
{
    owner->text[0] = '\0';
    if (!g->key_count)
        return true;
    if (!authorization || strncasecmp(authorization, "Bearer ", strlen("Bearer ")) != 0)
        return false;
    const char *token = authorization + strlen("Bearer ");
    token += strspn(token, " ");
    size_t size = strlen(token);
    while (size && token[size - 1] == ' ')
        size--;
    *owner = digest_of(token, size);
    const digest *keys = (const digest *)g->keys.bytes;
    bool known = false;
    for (size_t i = 0; i < g->key_count; i++)
        known |= digests_equal(owner, &keys[i]);
    return known;
}

bool guards_name_origin(const guards *g, const char *page)
{
    for (size_t at = 0; page && at < g->origins.size; at += strlen(g->origins.bytes + at) + 1)
        if (strcmp(g->origins.bytes + at, "*") == 0 || strcasecmp(g->origins.bytes + at, page) == 0)
            return true;
    return false;
}

/* A stranger can point a name of theirs at 127.0.0.1 once their page has loaded (DNS rebinding), and to the
 * browser we are then its own origin. That takes a name that DNS resolves, and plain HTTP, since we have no
 * certificate for it. */
static bool could_be_rebound(const char *page)
{
    if (strncasecmp(page, "http://", strlen("http://")) != 0)
        return false;
    const char *authority = authority_of(page);
    char name[300];
    (void)snprintf(name, sizeof name, "%.*s", (int)strcspn(authority, ":"), authority);
    const char *last_dot = strrchr(name, '.');
    struct in_addr address;
    return name[0] != '[' && inet_pton(AF_INET, name, &address) != 1 &&
           strcasecmp(last_dot ? last_dot + 1 : name, "localhost") != 0;
}

static bool is_host(const char *authority, const char *host)
{
    return authority && host && strcasecmp(authority, host) == 0;
}

bool guards_trust_page(const guards *g, const origin_headers *from)
{
    if (guards_name_origin(g, from->origin))
        return true;
    if (from->origin && g->on_loopback && could_be_rebound(from->origin))
        return false;
    /* Browsers send Sec-Fetch-Site to HTTPS and to loopback, and it is right whatever a proxy does to
     * Host. */
    if (from->fetch_site)
        return strcmp(from->fetch_site, "same-origin") == 0 || strcmp(from->fetch_site, "none") == 0;
    if (!from->origin)
        return true;
    const char *authority = authority_of(from->origin);
    return is_host(authority, from->host) || is_host(authority, from->forwarded_host);
}
