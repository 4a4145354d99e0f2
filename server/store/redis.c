/* The store in Redis. Each call runs a script of redis_scripts.h, sent whole: that costs Redis a few
 * microseconds to hash, and leaves nothing to load again after it restarts. */
#include "server/store/backends.h"
#include "server/store/redis_link.h"
#include "server/store/redis_scripts.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { RULES = 6, MOST_WORDS = 16 };

/* Redis does nothing else while Lua copies and hashes a string, so long answers move in pieces. */
enum { PIECE_BYTES = 512 << 10 };

typedef struct {
    char text[32];
} numeral;

typedef struct {
    store base;
    redis_link *link;
    numeral rules[RULES];
    char consumer[17];
} redis_store;

static numeral numeral_of(double number)
{
    numeral n;
    (void)snprintf(n.text, sizeof n.text, "%.15g", number);
    return n;
}

/* A script with its own arguments: texts up to the first NULL, then perhaps bytes. */
typedef struct {
    const char *script, *texts[6];
    const char *bytes;
    size_t size;
    redisReply *reply;
} script_call;

/* An entry of the reply; "" if there is none. */
static const char *text_at(const script_call *call, size_t index)
{
    const redisReply *reply = call->reply;
    return reply && index < reply->elements && reply->element[index]->str ? reply->element[index]->str : "";
}

static long long integer_at(const script_call *call, size_t index)
{
    return strtoll(text_at(call, index), NULL, 10);
}

static store_outcome outcome_of(const script_call *call, error_text *why)
{
    static const char *const NAMES[] = {"ok", "missing", "removed", "conflict", "queue_full", "full"};
    for (store_outcome outcome = STORE_OK; outcome <= STORE_FULL; outcome++)
        if (strcmp(text_at(call, 0), NAMES[outcome]) == 0)
            return outcome;
    if (call->reply && store_format_is_known(integer_at(call, 1), why))
        error_set(why, "Redis: %s", call->reply->str ? call->reply->str : "unexpected reply");
    return STORE_UNAVAILABLE;
}

/* The caller frees call->reply, with `done`. */
static store_outcome run(store *base, script_call *call, error_text *why)
{
    redis_store *s = (redis_store *)base;
    const char *words[MOST_WORDS] = {"EVAL", call->script, "0"};
    size_t sizes[MOST_WORDS];
    int count = 3;
    for (int i = 0; i < RULES; i++)
        words[count++] = s->rules[i].text;
    for (const char **text = call->texts; *text; text++)
        words[count++] = *text;
    for (int i = 0; i < count; i++)
        sizes[i] = strlen(words[i]);
    if (call->bytes) {
        words[count] = call->bytes;
        sizes[count++] = call->size;
    }
    call->reply = redis_link_call(s->link, count, words, sizes, why);
    return outcome_of(call, why);
}

static store_outcome done(script_call *call, store_outcome outcome)
{
    freeReplyObject(call->reply);
    return outcome;
}

/* Records and claims both have the id at 1 and the text, if any, at 4. */
static store_outcome take_job(script_call *call, store_outcome outcome, job_id *id, buffer *text,
                              error_text *why)
{
    job_id_parse(id, text_at(call, 1), strlen(text_at(call, 1)));
    if (call->reply && call->reply->elements > 4 && call->reply->element[4]->len)
        put_bytes(text, call->reply->element[4]->str, call->reply->element[4]->len);
    if (text->failed)
        error_set(why, "out of memory");
    return done(call, text->failed ? STORE_UNAVAILABLE : outcome);
}

/* Adds to out->answer. */
static store_outcome run_for_record(store *base, script_call *call, job_record *out, error_text *why)
{
    const store_outcome outcome = run(base, call, why);
    out->status = job_status_named(text_at(call, 2));
    out->progress = strtod(text_at(call, 3), NULL);
    out->answer_size = (size_t)integer_at(call, 5);
    return take_job(call, outcome, &out->id, &out->answer, why);
}

static store_outcome submit(store *base, const submission *job, job_record *out, error_text *why)
{
    const digest sum = *job->key ? digest_of(job->text, job->size) : (digest){""};
    script_call call = {
        SCRIPT_SUBMIT, {job->id.text, job->owner, job->key, sum.text}, job->text, job->size, NULL};
    *out = (job_record){0};
    return run_for_record(base, &call, out, why);
}

static store_outcome read_job(store *base, const job_id *id, const char *owner, size_t room, job_record *out,
                              error_text *why)
{
    *out = (job_record){0};
    const numeral most = numeral_of((double)room);
    for (int pieces = 0;; pieces++) {
        const numeral piece = numeral_of(pieces);
        script_call call = {.script = SCRIPT_READ, .texts = {id->text, owner, most.text, piece.text}};
        const size_t before = out->answer.size;
        const store_outcome outcome = run_for_record(base, &call, out, why);
        if (outcome != STORE_OK || out->answer.size >= out->answer_size)
            return outcome;
        if (out->answer_size > room)
            return STORE_NO_ROOM;
        if (out->answer.size == before) {
            error_set(why, "Redis: a piece of an answer is missing");
            return STORE_UNAVAILABLE;
        }
        buffer_reserve(&out->answer, out->answer_size - out->answer.size);
    }
}

static store_outcome cancel(store *base, const job_id *id, const char *owner, job_record *out,
                            error_text *why)
{
    *out = (job_record){0};
    return run_for_record(base, &(script_call){.script = SCRIPT_CANCEL, .texts = {id->text, owner}}, out,
                          why);
}

static store_outcome claim_job(store *base, bool last_chances, job_claim *out, error_text *why)
{
    redis_store *s = (redis_store *)base;
    /* No lease could be renewed while Redis was down. So no job is taken over until Redis has been back for
     * a whole lease, which gives live workers time to renew. */
    const bool may_take_over = redis_link_steady_for(s->link) > base->rules.lease;
    const numeral passed_over = numeral_of(last_chances ? -1 : STORE_STRIKES - 2);
    script_call call = {.script = SCRIPT_CLAIM,
                        .texts = {s->consumer, may_take_over ? "yes" : "no", passed_over.text}};
    const store_outcome outcome = run(base, &call, why);
    *out = (job_claim){.attempt = integer_at(&call, 2), .strikes = (int)integer_at(&call, 3)};
    return take_job(&call, outcome, &out->id, &out->text, why);
}

/* Fills in the first two texts of the call. */
static store_outcome run_on_claim(store *base, const job_claim *claim, script_call call, error_text *why)
{
    const numeral attempt = numeral_of((double)claim->attempt);
    call.texts[0] = claim->id.text;
    call.texts[1] = attempt.text;
    return done(&call, run(base, &call, why));
}

static store_outcome renew(store *base, const job_claim *claim, double progress, error_text *why)
{
    const numeral share = numeral_of(progress);
    const script_call call = {.script = SCRIPT_RENEW,
                              .texts = {[2] = ((redis_store *)base)->consumer, share.text}};
    return run_on_claim(base, claim, call, why);
}

static store_outcome release(store *base, const job_claim *claim, error_text *why)
{
    return run_on_claim(base, claim, (script_call){.script = SCRIPT_RELEASE}, why);
}

static size_t piece_size(size_t left)
{
    return left < PIECE_BYTES ? left : PIECE_BYTES;
}

static store_outcome finish(store *base, const job_claim *claim, job_status status, const char *answer,
                            size_t size, error_text *why)
{
    const numeral total = numeral_of((double)size);
    size_t pieces = 1;
    for (size_t at = PIECE_BYTES; at < size; at += PIECE_BYTES) {
        const numeral piece = numeral_of((double)pieces++);
        const script_call call = {SCRIPT_PUT_PIECE,
                                  {[2] = ((redis_store *)base)->consumer, total.text, piece.text},
                                  answer + at,
                                  piece_size(size - at),
                                  NULL};
        const store_outcome outcome = run_on_claim(base, claim, call, why);
        if (outcome != STORE_OK)
            return outcome;
    }
    const numeral count = numeral_of((double)pieces);
    const script_call call = {SCRIPT_FINISH,
                              {[2] = job_status_name(status), total.text, count.text},
                              answer,
                              piece_size(size),
                              NULL};
    return run_on_claim(base, claim, call, why);
}

static store_outcome purge(store *base, store_totals *out, error_text *why)
{
    script_call call = {.script = SCRIPT_PURGE};
    const store_outcome outcome = run(base, &call, why);
    *out = (store_totals){(size_t)integer_at(&call, 1), (size_t)integer_at(&call, 2),
                          (size_t)integer_at(&call, 3)};
    return done(&call, outcome);
}

static void close_store(store *base)
{
    redis_store *s = (redis_store *)base;
    if (s->link)
        redis_link_close(s->link);
    free(s);
}

static bool check_format(store *base, error_text *why)
{
    script_call call = {.script = SCRIPT_CHECK};
    error_text cause;
    run(base, &call, &cause);
    const bool newer = strcmp(text_at(&call, 0), "newer") == 0;
    freeReplyObject(call.reply);
    return !newer || error_set(why, "cannot use the store in Redis: %s", cause.text);
}

store *store_open_redis(const char *url, const store_rules *rules, error_text *why)
{
    static const store_methods METHODS = {submit,  read_job, cancel, claim_job,  renew,
                                          release, finish,   purge,  close_store};
    redis_store *s = malloc(sizeof *s);
    if (!s) {
        error_set(why, "out of memory");
        return NULL;
    }
    *s = (redis_store){.base = {&METHODS, *rules},
                       .rules = {numeral_of(STORE_FORMAT), numeral_of(STORE_JOB_BYTES),
                                 numeral_of((double)rules->most_queued),
                                 numeral_of((double)rules->most_bytes), numeral_of(ceil(1000 * rules->lease)),
                                 numeral_of(ceil(1000 * rules->retention))}};
    if (random_hex(s->consumer, sizeof s->consumer - 1))
        s->link = redis_link_open(url, why);
    else
        error_set(why, "the system gives no random numbers");
    if (s->link && check_format(&s->base, why))
        return &s->base;
    close_store(&s->base);
    return NULL;
}
