#include "server/store/store.h"

#include <string.h>

static const char *const STATUS_NAMES[] = {"queued", "running", "succeeded", "failed", "cancelled"};

void store_close(store *s)
{
    if (s)
        s->methods->close(s);
}

bool store_format_is_known(long long format, error_text *why)
{
    return format <= STORE_FORMAT ||
           error_set(
               why, "its data has format %lld, from a newer dtmm, and this one reads format %d; upgrade dtmm",
               format, STORE_FORMAT);
}

const char *job_status_name(job_status status)
{
    return STATUS_NAMES[status];
}

job_status job_status_named(const char *name)
{
    for (job_status status = JOB_QUEUED; name && status <= JOB_CANCELLED; status++)
        if (strcmp(name, STATUS_NAMES[status]) == 0)
            return status;
    return JOB_FAILED;
}

bool job_id_parse(job_id *id, const char *text, size_t size)
{
    if (size != JOB_ID_DIGITS)
        return false;
    memcpy(id->text, text, size);
    id->text[size] = '\0';
    return strspn(id->text, "0123456789abcdef") == size;
}
