#include "server/http/request.h"

#include <stdlib.h>
#include <string.h>

enum { ID_NUMBER_DIGITS = 12 };

const char *request_header(const request *r, const char *name)
{
    return MHD_lookup_connection_value(r->connection->handle, MHD_HEADER_KIND, name);
}

request *request_new(request_set *set, connection *c)
{
    request *r = malloc(sizeof *r);
    if (!r)
        return NULL;
    *r = (request){.service = c->set->service, .set = set, .connection = c};
    c->request = r;
    set->open++;
    connection_expect(c, r->service->settings.client_timeout);
    r->started = c->since;
    return r;
}

void request_free(request *r)
{
    if (r->reply.response)
        MHD_destroy_response(r->reply.response);
    buffer_free(&r->body);
    buffer_free(&r->document);
    budget_resize(&r->service->memory, &r->share, 0);
    r->connection->request = NULL;
    r->connection->has_headers = false;
    r->set->open--;
    free(r);
}

void request_choose_id(request *r)
{
    const char *offered = request_header(r, "X-Request-Id");
    const size_t size =
        offered ? strspn(offered, "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ-_.") : 0;
    if (size && size < sizeof r->id && !offered[size]) {
        memcpy(r->id, offered, size);
        return;
    }
    char *digits = stpcpy(r->id, r->set->id_prefix);
    unsigned long long number = r->set->next_id++;
    for (int i = ID_NUMBER_DIGITS - 1; i >= 0; i--, number >>= 4)
        digits[i] = "0123456789abcdef"[number & 15];
}
