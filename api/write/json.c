/* Results as JSON, written straight to the buffer. */
#include "api/write/problem_document.h"
#include "api/write/range.h"
#include "api/write/reading.h"
#include "api/write/writer.h"

enum { UNUSUAL_ENTRY_COST = 4 }; /* roughly, in ordinary entries */

typedef enum { PLAIN_RE, PLAIN_IM, SCALED_RE, SCALED_IM, SCALED_EXP10 } part;

typedef struct {
    buffer *out;
    workspace *work;
    const quantity *q;
    bool ordinary;     /* every entry can be written as it is stored */
    bool beyond_range; /* some entry needs `scaled` */
} quantity_writer;

/* Scans the entries once, to learn whether they can take the fast path and whether `scaled` is needed. */
static quantity_writer writer_for(buffer *b, workspace *work, const quantity *q)
{
    quantity_writer w = {b, work, q, true, false};
    for (size_t i = 0; i < q->count && !w.beyond_range; i++) {
        const double size = fabs(q->re[i]) + fabs(q->im[i]);
        if (q->exponent[i] == 0 && size <= DBL_MAX && (size >= 2 * DBL_MIN || size == 0))
            continue;
        cplx plain = 0;
        const entry_range range = entry_plain(q, i, &plain);
        w.ordinary = false;
        w.beyond_range = range == RANGE_ABOVE || range == RANGE_BELOW;
    }
    return w;
}

static void put_unusual_entry(const quantity_writer *w, part p, size_t i)
{
    cplx z = 0;
    const entry_range range = entry_plain(w->q, i, &z);
    if (p >= SCALED_RE && range != RANGE_ABSENT) {
        const scientific s = scientific_of(quantity_get(w->q, i));
        if (p == SCALED_EXP10 && fabs(s.exp10) < 0x1p63) {
            put_integer(w->out, (int64_t)s.exp10);
            return;
        }
        z = p == SCALED_EXP10 ? s.exp10 : s.mantissa;
    }
    put_real(w->out, p == PLAIN_IM || p == SCALED_IM ? cimag(z) : creal(z), "null");
}

static void put_entry(const quantity_writer *w, part p, size_t i)
{
    if (w->ordinary)
        put_real(w->out, p == PLAIN_RE ? w->q->re[i] : w->q->im[i], "null");
    else
        put_unusual_entry(w, p, i);
}

/* The block with that index among those that span the extents from `depth` on. */
static bool put_block(const quantity_writer *w, part p, int depth, size_t index)
{
    const size_t length = w->q->shape[depth];
    const bool innermost = depth + 1 == w->q->rank;
    const double cost = MICROSECONDS_PER_NUMBER * (w->ordinary ? 1 : UNUSUAL_ENTRY_COST);
    put_char(w->out, '[');
    for (size_t i = 0; i < length; i++) {
        if (i > 0)
            put_char(w->out, ',');
        if (innermost)
            put_entry(w, p, index * length + i);
        if (innermost ? !workspace_spend(w->work, cost) : !put_block(w, p, depth + 1, index * length + i))
            return false;
    }
    put_char(w->out, ']');
    return true;
}

static bool put_part(const quantity_writer *w, const char *before, part p)
{
    put(w->out, before);
    if (w->q->rank > 0)
        return put_block(w, p, 0, 0);
    put_entry(w, p, 0);
    return true;
}

static bool put_complex(const quantity_writer *w)
{
    if (!put_part(w, "{\"re\":", PLAIN_RE) || !put_part(w, ",\"im\":", PLAIN_IM))
        return false;
    if (w->beyond_range && (!put_part(w, ",\"scaled\":{\"re\":", SCALED_RE) ||
                            !put_part(w, ",\"im\":", SCALED_IM) || !put_part(w, ",\"exp10\":", SCALED_EXP10)))
        return false;
    put_bytes(w->out, "}}", w->beyond_range ? 2 : 1);
    return true;
}

static bool put_singularities(buffer *b, const result *r, workspace *work)
{
    put_char(b, '[');
    for (size_t i = 0; i < r->singularity_count; i++) {
        put(b, i ? ",{\"x\":" : "{\"x\":");
        put_real(b, creal(r->singularities[i].x), "null");
        if (r->complex_path) {
            put(b, ",\"x_im\":");
            put_real(b, cimag(r->singularities[i].x), "null");
        }
        put(b, ",\"type\":");
        put_json_string(b, singularity_name(r->singularities[i].type));
        put_char(b, '}');
        if (!workspace_spend(work, 2 * MICROSECONDS_PER_NUMBER))
            return false;
    }
    put_char(b, ']');
    return true;
}

static void put_key(buffer *b, const char *name)
{
    put_char(b, '"');
    put(b, name);
    put(b, "\":");
}

/* An object with one matrix for each name. */
static bool put_elements(buffer *b, const parameter *elements, const quantity *all, workspace *work)
{
    const size_t entries = all->shape[1] * all->shape[2];
    put_char(b, '{');
    for (size_t k = 0; k < all->shape[0]; k++) {
        const size_t first = k * entries;
        const quantity matrix = {.rank = 2,
                                 .shape = {all->shape[1], all->shape[2]},
                                 .count = entries,
                                 .re = all->re + first,
                                 .im = all->im + first,
                                 .exponent = all->exponent + first};
        const quantity_writer w = writer_for(b, work, &matrix);
        put(b, k ? "," : "");
        put_json_string(b, elements[k].name);
        put_char(b, ':');
        if (!put_complex(&w) || !workspace_spend(work, MICROSECONDS_PER_NUMBER))
            return false;
    }
    put_char(b, '}');
    return true;
}

static bool put_field(buffer *b, const layout *l, const result *r, output o, workspace *work)
{
    const entry_kind kind = OUTPUT_FIELDS[o].kind;
    const quantity *q = r->fields[o];
    put_key(b, OUTPUT_FIELDS[o].name);
    if (kind == ENTRY_SINGULARITY)
        return put_singularities(b, r, work);
    if (!q || kind == ENTRY_BOOLEAN) {
        put(b, !q ? "null" : q->re[0] != 0 ? "true" : "false");
        return true;
    }
    if (o == OUT_ELEMENTS)
        return put_elements(b, l->elements, q, work);
    const quantity_writer w = writer_for(b, work, q);
    if (kind == ENTRY_COMPLEX)
        return put_complex(&w);
    if (!put_part(&w, "", PLAIN_RE))
        return false;
    if (o != OUT_SAMPLES_AMPLITUDE || !w.beyond_range)
        return kind != ENTRY_PLACE || !r->complex_path || put_part(&w, ",\"x_im\":", PLAIN_IM);
    const bool written = put_part(&w, ",\"amplitude_scaled\":{\"re\":", SCALED_RE) &&
                         put_part(&w, ",\"exp10\":", SCALED_EXP10);
    put_char(b, '}');
    return written;
}

/* Takes the first output's group out of *outputs and writes it: null if none of its fields exists. */
static bool put_group(buffer *b, const layout *l, const result *r, output_set *outputs, workspace *work)
{
    const char *group = OUTPUT_FIELDS[first_output(*outputs)].group;
    output_set members = 0;
    bool exists = false;
    for (; *outputs; *outputs &= *outputs - 1) {
        const output o = first_output(*outputs);
        if (!OUTPUT_FIELDS[o].group || strcmp(OUTPUT_FIELDS[o].group, group) != 0)
            break;
        members |= OUTPUT_BIT(o);
        exists |= r->fields[o] != NULL;
    }
    put_key(b, group);
    for (char before = '{'; exists && members; members &= members - 1, before = ',') {
        put_char(b, before);
        if (!put_field(b, l, r, first_output(members), work))
            return false;
    }
    put(b, exists ? "}" : "null");
    return true;
}

static void put_dotted_name(buffer *b, const output_field *field)
{
    if (field->group) {
        put(b, field->group);
        put_char(b, '.');
    }
    put(b, field->name);
}

/* The solver says why a field is inaccurate, in a fixed text that needs no escapes. The field's name is known
 * here. */
static void put_warning(buffer *b, const warning *w)
{
    put(b, "{\"code\":");
    put_json_string(b, w->code);
    put(b, ",\"message\":");
    if (w->field == OUTPUT_COUNT) {
        put_json_string(b, w->message);
    } else {
        put(b, "\"The error of `");
        put_dotted_name(b, &OUTPUT_FIELDS[w->field]);
        put(b, "` may be well above the tolerance: see error_estimate. ");
        put(b, w->message);
        put(b, "\",\"field\":\"");
        put_dotted_name(b, &OUTPUT_FIELDS[w->field]);
        put_char(b, '"');
    }
    put_char(b, '}');
}

static bool put_result(buffer *b, const layout *l, const result *r, workspace *work)
{
    for (output_set outputs = l->outputs & ~r->omitted; outputs;) {
        const output o = first_output(outputs);
        if (OUTPUT_FIELDS[o].group ? !put_group(b, l, r, &outputs, work) : !put_field(b, l, r, o, work))
            return false;
        outputs &= ~OUTPUT_BIT(o);
        put_char(b, ',');
    }
    put(b, "\"error_estimate\":");
    put_real(b, r->error_estimate, "1e300");
    put(b, ",\"warnings\":[");
    for (int i = 0; i < r->warning_count; i++) {
        put(b, i ? "," : "");
        put_warning(b, &r->warnings[i]);
    }
    put_char(b, ']');
    return true;
}

static void put_parameters(buffer *b, const grid *g, const cplx *swept)
{
    put(b, "\"parameters\":");
    for (size_t k = 0; k < g->axis_count; k++) {
        put_char(b, k ? ',' : '{');
        put_json_string(b, g->axes[k].name);
        put(b, g->axes[k].is_complex ? ":{\"re\":" : ":");
        put_real(b, creal(swept[k]), "null");
        if (g->axes[k].is_complex) {
            put(b, ",\"im\":");
            put_real(b, cimag(swept[k]), "null");
            put_char(b, '}');
        }
    }
    put(b, "},");
}

static bool put_point(buffer *b, const layout *l, const outcome *o, workspace *work)
{
    if (l->grid.axis_count == 0)
        return put_result(b, l, o->result, work);
    put(b, o->index ? ",{" : "{");
    put_parameters(b, &l->grid, o->swept);
    if (!o->result) {
        put(b, "\"error\":");
        put_fault(b, o->fault, l->may_be_complex);
    } else if (!put_result(b, l, o->result, work)) {
        return false;
    }
    put_char(b, '}');
    return true;
}

static void put_axis_part(buffer *b, const axis *a, const char *before, part p)
{
    put(b, before);
    for (size_t i = 0; i < a->count; i++) {
        put_char(b, i ? ',' : '[');
        put_real(b, p == PLAIN_RE ? creal(a->values[i]) : cimag(a->values[i]), "null");
    }
    put_char(b, ']');
}

/* A name holds only letters, digits and _, so it needs no escapes. */
static void put_names(buffer *b, const system_layout *system)
{
    const system_unknown *end = system->unknowns + system->unknown_count;
    for (const system_unknown *u = system->unknowns; u < end; u++) {
        put(b, u == system->unknowns ? "\"unknowns\":[" : ",");
        put_json_string(b, u->name);
    }
    for (const system_unknown *u = system->unknowns; u < end; u++)
        for (int derivative = 0; derivative < u->order; derivative++) {
            put(b, u->first + derivative == 0 ? "],\"state\":[\"" : ",\"");
            put(b, u->name);
            put(b, primes(derivative));
            put_char(b, '"');
        }
    put(b, "],");
}

static void put_head(buffer *b, const layout *l)
{
    put_char(b, '{');
    if (l->system)
        put_names(b, l->system);
    if (l->grid.axis_count == 0) {
        put(b, "\"order\":");
        put_integer(b, (int64_t)l->sizes.of[EXTENT_ORDER]);
        put_char(b, ',');
        return;
    }
    for (size_t k = 0; k < l->grid.axis_count; k++) {
        const axis *a = &l->grid.axes[k];
        put(b, k ? ",{\"parameter\":" : "\"sweep\":[{\"parameter\":");
        put_json_string(b, a->name);
        put_axis_part(b, a, a->is_complex ? ",\"values\":{\"re\":" : ",\"values\":", PLAIN_RE);
        if (a->is_complex)
            put_axis_part(b, a, ",\"im\":", PLAIN_IM);
        put(b, a->is_complex ? "}}" : "}");
    }
    put(b, "],\"results\":[");
}

static void put_tail(buffer *b, const layout *l, effort spent)
{
    if (l->grid.axis_count > 0)
        put_char(b, ']');
    put_reading(b, l);
    put(b, ",\"stats\":{\"panels\":");
    put_integer(b, (int64_t)spent.panels);
    put(b, ",\"seconds\":");
    put_real(b, rint(spent.seconds * 1e9) / 1e9, "0"); /* the clock has no more digits */
    put(b, "}}");
}

const writer JSON_WRITER = {"application/json", put_head, put_point, put_tail};
