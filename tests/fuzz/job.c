/* Fuzzes a whole job, from its bytes to its answer.
 *
 * Changing bytes at random seldom gets past the JSON reader, so most mutations change one value of the
 * document, and two jobs cross by a field of one taking its place in the other. */
#include "tests/fuzz/checks.h"

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed);
size_t LLVMFuzzerCustomCrossOver(const uint8_t *first, size_t first_size, const uint8_t *second,
                                 size_t second_size, uint8_t *out, size_t room, unsigned seed);

/* The axis before that of the samples has one entry for each name. */
static void check_axis(const json_t *quantity, const json_t *names, const char *body)
{
    const json_t *list = json_object_get(quantity, "re");
    while (json_is_array(json_array_get(json_array_get(list, 0), 0)))
        list = json_array_get(list, 0);
    require(!names || json_array_size(list) == 0 ||
                (json_array_size(list) == json_array_size(names) && json_is_array(json_array_get(list, 0))),
            "the samples of a system follow its names", body);
}

/* JSON has no infinity and no NaN, so a number is finite. No field is required of a result: at a singular or
 * infinite end a sample may be null, and whole fields may be left out. */
static void check_result(const json_t *document, const json_t *result, const char *body)
{
    const json_t *estimate = json_object_get(result, "error_estimate");
    require(json_is_number(estimate) && json_number_value(estimate) >= 0, "the error estimate is finite",
            body);
    static const char *const AXES[][2] = {
        {"y", "unknowns"}, {"basis", "unknowns"}, {"eigenfunctions", "unknowns"}, {"state", "state"}};
    for (size_t i = 0; i < sizeof AXES / sizeof *AXES; i++)
        check_axis(json_object_get(json_object_get(result, "samples"), AXES[i][0]),
                   json_object_get(document, AXES[i][1]), body);
}

static void check_table(const answer *a)
{
    require(a->body && strlen(a->body) == a->size, "a table is text of the stated size", a->body);
    size_t width = 0, cells = 1;
    bool quoted = false;
    for (const char *c = a->body; *c; c++) {
        quoted ^= *c == '"';
        cells += *c == ',' && !quoted;
        if (*c != '\n')
            continue;
        width = width ? width : cells;
        require(!quoted && cells == width, "each row is one line, as wide as the header", a->body);
        cells = 1;
    }
}

/* The value at a JSON pointer, or NULL. Names with ~ or / in them are not followed. */
static const json_t *follow(const json_t *node, const char *pointer)
{
    while (node && *pointer == '/') {
        const size_t length = strcspn(++pointer, "/");
        node = json_is_array(node) ? json_array_get(node, strtoul(pointer, NULL, 10))
                                   : json_object_getn(node, pointer, length);
        pointer += length;
    }
    return node;
}

/* A position counts characters in the formula that the pointer names, as the user typed it. */
static void check_position(const json_t *refusal, const json_t *given, const char *body)
{
    const char *pointer = json_string_value(json_object_get(refusal, "pointer"));
    const char *text = pointer ? json_string_value(follow(given, pointer)) : NULL;
    const double position = json_number_value(json_object_get(refusal, "position"));
    require(!text || position <= count_characters(text), "a position lies within its formula", body);
}

static void check_answer(const answer *a, const json_t *given)
{
    json_t *document = require_json(a);
    const json_t *points = json_object_get(document, "results");
    if (a->status != 200) {
        require(a->status == 400 || a->status == 413 || a->status == 422, "the status is documented",
                a->body);
        require_problem(document, a->body);
        check_position(document, given, a->body);
    } else if (!points) {
        check_result(document, document, a->body);
    }
    for (size_t i = 0; i < json_array_size(points); i++) {
        const json_t *point = json_array_get(points, i), *error = json_object_get(point, "error");
        if (error)
            require_problem(error, a->body);
        else
            check_result(document, point, a->body);
    }
    json_decref(document);
}

static void solve_and_check(const uint8_t *data, size_t size, answer_format format)
{
    const job_limits limits = small_limits();
    const double began = processor_seconds();
    const answer a = job_solve(shared_workspace(), (const char *)data, size, &limits, format);
    require_in_time(began);
    json_t *given = json_loadb((const char *)data, size, 0, NULL);
    if (format == FORMAT_CSV && a.status == 200)
        check_table(&a);
    else
        check_answer(&a, given);
    json_decref(given);
    free(a.body);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    solve_and_check(data, size, FORMAT_JSON);
    if (size % 8 == 0)
        solve_and_check(data, size, FORMAT_CSV);
    return 0;
}

static size_t draw(unsigned *seed, size_t count)
{
    return count ? (size_t)rand_r(seed) % count : 0;
}

static json_t *changed_number(double x, unsigned *seed)
{
    static const double corners[] = {0,    1,    -1,    2,      3,      16,     17,     0.5,
                                     1e-8, 1e15, 1e308, -1e308, 1e-300, 5e-324, 0x1p31, 0x1p64};
    switch (draw(seed, 6)) {
    case 0:
        return json_real(-x);
    case 1:
        return json_real(x + (double)draw(seed, 5) - 2);
    case 2:
        return json_real(x * pow(10, (double)draw(seed, 13) - 6));
    case 3:
        return json_sprintf("%g+%zui", x, draw(seed, 3));
    case 4:
        return json_string(draw(seed, 2) ? "inf" : "-inf");
    default:
        return json_real(corners[draw(seed, sizeof corners / sizeof *corners)]);
    }
}

static json_t *changed_text(const json_t *text)
{
    char buffer[512];
    size_t size = strnlen(json_string_value(text), sizeof buffer / 2);
    memcpy(buffer, json_string_value(text), size);
    size = LLVMFuzzerMutate((uint8_t *)buffer, size, size + 32);
    return json_stringn(buffer, size);
}

/* NULL if there is none. */
static const char *some_key(json_t *object, unsigned *seed)
{
    void *at = json_object_iter(object);
    for (size_t steps = draw(seed, json_object_size(object)); steps > 0; steps--)
        at = json_object_iter_next(object, at);
    return json_object_iter_key(at);
}

/* A new reference to `node` with one value inside it changed, dropped or doubled, or NULL to leave it. */
static json_t *changed(json_t *node, unsigned *seed)
{
    const size_t choice = draw(seed, 10);
    if (json_is_number(node))
        return changed_number(json_number_value(node), seed);
    if (json_is_string(node))
        return changed_text(node);
    if (json_array_size(node) > 0) {
        const size_t index = draw(seed, json_array_size(node));
        if (choice == 0)
            json_array_remove(node, index);
        else if (choice == 1)
            json_array_append_new(node, json_deep_copy(json_array_get(node, index)));
        else
            json_array_set_new(node, index, changed(json_array_get(node, index), seed));
    } else if (json_object_size(node) > 0) {
        const char *key = some_key(node, seed);
        if (choice == 0)
            json_object_del(node, key);
        else
            json_object_set_new(node, key, changed(json_object_get(node, key), seed));
    }
    return json_incref(node);
}

/* Releases the document, and returns its size, or 0 if it does not fit. */
static size_t write_out(json_t *document, uint8_t *out, size_t room)
{
    const size_t size = json_dumpb(document, (char *)out, room, JSON_COMPACT);
    json_decref(document);
    return size <= room ? size : 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed)
{
    json_t *document = draw(&seed, 8) ? json_loadb((const char *)data, size, 0, NULL) : NULL;
    if (!document)
        return LLVMFuzzerMutate(data, size, room);
    json_decref(changed(document, &seed));
    return write_out(document, data, room);
}

size_t LLVMFuzzerCustomCrossOver(const uint8_t *first, size_t first_size, const uint8_t *second,
                                 size_t second_size, uint8_t *out, size_t room, unsigned seed)
{
    json_t *taker = json_loadb((const char *)first, first_size, 0, NULL);
    json_t *giver = json_loadb((const char *)second, second_size, 0, NULL);
    const char *key = some_key(giver, &seed);
    if (key)
        json_object_set(taker, key, json_object_get(giver, key));
    json_decref(giver);
    return write_out(taker, out, room);
}
