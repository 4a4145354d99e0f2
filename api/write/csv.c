/* Results as one table (RFC 4180). A point gives a row for each sample, eigenvalue, pair of eigenvalues or
 * singularity, or else one row. In a sweep the columns follow from the layout alone, so that all the points
 * fit under one header. */
#include "api/write/problem_document.h"
#include "api/write/range.h"
#include "api/write/writer.h"

#include <stdio.h>

/* In bytes. A matrix repeats a name in thousands of headings, so a longer one gives way to its number. */
enum { LONGEST_NAME = 100, LONGEST_INDEX = 1 + LONGEST_NAME + MAX_ORDER };
enum { LONGEST_FIELD = 64 }; /* with its group and the name of its part */

typedef struct {
    buffer *out;
    const layout *layout;
    output_set outputs; /* those that have columns */
    bool complex_path, with_warnings;
    size_t cells; /* written so far in this row */

    const result *result; /* NULL for the header and for a failed point */
    size_t item;          /* this row's eigenvalue or singularity */
    size_t partner;       /* the eigenvalue that is the column of this row's matrix elements */
    size_t sample;
} table;

/* Those of the table's outputs that give rows for each eigenvalue or singularity. */
static output_set lists_of(const table *t)
{
    const output_set outline = t->layout->sizes.solutions == EXTENT_EIGENVALUES ? OUTLINE_OUTPUTS : 0;
    return t->outputs & (OUTPUT_BIT(OUT_EIGENVALUES) | OUTPUT_BIT(OUT_ELEMENTS) |
                         OUTPUT_BIT(OUT_SAMPLES_EIGENFUNCTIONS) | OUTPUT_BIT(OUT_SINGULARITIES) | outline);
}

/* The outputs that get columns. If any output is sampled, the rows are samples and the other outputs are left
 * out, except the eigenvalue that each eigenfunction belongs to. */
static output_set tabulated(output_set outputs)
{
    if (outputs & (OUTPUT_BIT(OUT_SAMPLES_EIGENFUNCTIONS) | OUTLINE_OUTPUTS))
        return outputs & (SAMPLED_OUTPUTS | OUTPUT_BIT(OUT_EIGENVALUES));
    if (outputs & SAMPLED_OUTPUTS & ~OUTPUT_BIT(OUT_SAMPLES_X))
        return outputs & SAMPLED_OUTPUTS;
    return outputs & ~SAMPLED_OUTPUTS ? outputs & ~SAMPLED_OUTPUTS : outputs;
}

static table table_for(buffer *b, const layout *l, const result *alone)
{
    return (table){.out = b,
                   .layout = l,
                   .outputs = tabulated(l->outputs & ~(alone ? alone->omitted : 0)),
                   .complex_path = alone ? alone->complex_path : l->may_be_complex,
                   .with_warnings = !alone || alone->warning_count > 0};
}

static buffer *cell(table *t)
{
    if (t->cells++ > 0)
        put_char(t->out, ',');
    return t->out;
}

static void end_row(table *t)
{
    put(t->out, "\r\n");
    t->cells = 0;
}

static bool runs_down(extent e)
{
    return e == EXTENT_SAMPLES || e == EXTENT_EIGENVALUES;
}

static extent axis_in(const table *t, const output_field *field, int k)
{
    return axis_of(field, k, &t->layout->sizes);
}

static size_t entries_across(const table *t, const output_field *field)
{
    size_t entries = 1;
    for (int k = 0; k < MAX_RANK && field->shape[k]; k++)
        entries *= runs_down(axis_in(t, field, k)) ? 1 : t->layout->sizes.of[axis_in(t, field, k)];
    return entries;
}

/* The indices, in this row, of the field's entry number `across`. Returns its place in the quantity. */
static size_t locate(const table *t, const output_field *field, size_t across, size_t indices[MAX_RANK])
{
    size_t place = 0, stride = 1;
    for (int k = MAX_RANK - 1; k >= 0; k--) {
        const extent e = axis_in(t, field, k);
        if (e == EXTENT_NONE)
            continue;
        const size_t length = t->layout->sizes.of[e];
        indices[k] = e == EXTENT_SAMPLES ? t->sample : e == EXTENT_EIGENVALUES ? t->item : across % length;
        across /= runs_down(e) ? 1 : length;
        place += indices[k] * stride;
        stride *= length;
    }
    return place;
}

static bool has_imaginary_column(const table *t, entry_kind kind)
{
    return kind == ENTRY_COMPLEX || (t->complex_path && (kind == ENTRY_PLACE || kind == ENTRY_SINGULARITY));
}

/* A heading may hold the user's text. */
static void put_heading_text(table *t, const char *heading)
{
    static const char PLAIN[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";
    if (heading[strspn(heading, PLAIN)] == '\0')
        put(cell(t), heading);
    else
        put_csv_text(cell(t), heading);
}

static bool shows_in_heading(const layout *l, extent e)
{
    return e == EXTENT_UNKNOWNS ? l->system != NULL : e == EXTENT_SOURCES ? l->has_sources : !runs_down(e);
}

/* The unknown that an index stands for, or NULL if it is just a number. */
static const system_unknown *unknown_at(const layout *l, extent e, size_t index)
{
    if (e == EXTENT_UNKNOWNS || e == EXTENT_SOURCES)
        return &l->system->unknowns[index];
    if (e != EXTENT_STATES || !l->system)
        return NULL;
    const system_unknown *u = l->system->unknowns;
    while (u->order == 0 || (int)index >= u->first + u->order)
        u++;
    return u;
}

/* Writes at most LONGEST_INDEX characters, and returns their end. */
static char *append_index(char *end, const layout *l, extent e, size_t index)
{
    const system_unknown *u = unknown_at(l, e, index);
    *end++ = '_';
    if (u && strnlen(u->name, LONGEST_NAME + 1) <= LONGEST_NAME)
        return stpcpy(stpcpy(end, u->name), primes(e == EXTENT_STATES ? (int)index - u->first : 0));
    return end + snprintf(end, LONGEST_INDEX, "%zu", index + (e == EXTENT_DERIVATIVES)); /* y' is number 1 */
}

static void put_heading(table *t, output o, size_t across, const char *suffix)
{
    const output_field *field = &OUTPUT_FIELDS[o];
    char heading[LONGEST_FIELD + MAX_RANK * LONGEST_INDEX], *end = heading;
    if (field->group && !(OUTPUT_BIT(o) & SAMPLED_OUTPUTS))
        end = stpcpy(stpcpy(end, field->group), "_");
    end = stpcpy(end, field->name);
    size_t indices[MAX_RANK] = {0};
    locate(t, field, across, indices);
    for (int k = 0; k < MAX_RANK && field->shape[k]; k++)
        if (shows_in_heading(t->layout, axis_in(t, field, k)))
            end = append_index(end, t->layout, axis_in(t, field, k), indices[k]);
    stpcpy(end, suffix);
    put_heading_text(t, heading);
}

static void put_named_heading(table *t, const char *prefix, const char *name, const char *suffix)
{
    char heading[256];
    (void)snprintf(heading, sizeof heading, "%s%.240s%s", prefix, name, suffix);
    put_heading_text(t, heading);
}

static void put_element_headings(table *t)
{
    for (size_t k = 0; k < t->layout->sizes.of[EXTENT_ELEMENTS]; k++) {
        put_named_heading(t, "elements_", t->layout->elements[k].name, "_re");
        put_named_heading(t, "elements_", t->layout->elements[k].name, "_im");
    }
}

static void put_field_headings(table *t, output o)
{
    if (o == OUT_ELEMENTS) {
        put_element_headings(t);
        return;
    }
    const entry_kind kind = OUTPUT_FIELDS[o].kind;
    const bool singular = kind == ENTRY_SINGULARITY;
    for (size_t i = 0, count = entries_across(t, &OUTPUT_FIELDS[o]); i < count; i++) {
        put_heading(t, o, i, kind == ENTRY_COMPLEX ? "_re" : singular ? "_x" : "");
        if (has_imaginary_column(t, kind))
            put_heading(t, o, i, singular ? "_x_im" : "_im");
        if (singular)
            put_heading(t, o, i, "_type");
    }
}

static void put_header(table *t)
{
    const grid *g = &t->layout->grid;
    for (const axis *a = g->axes; a < g->axes + g->axis_count; a++) {
        put_named_heading(t, "", a->name, a->is_complex ? "_re" : "");
        if (a->is_complex)
            put_named_heading(t, "", a->name, "_im");
    }
    if (lists_of(t) & ~OUTPUT_BIT(OUT_SINGULARITIES))
        put(cell(t), "index");
    if (t->outputs & OUTPUT_BIT(OUT_ELEMENTS))
        put(cell(t), "column_index");
    for (output_set rest = t->outputs; rest; rest &= rest - 1)
        put_field_headings(t, first_output(rest));
    put(cell(t), "error_estimate");
    if (t->with_warnings)
        put(cell(t), "warnings");
    if (g->axis_count > 0)
        put(cell(t), "error");
    end_row(t);
}

/* A part of an entry beyond the range of a double, such as 1.25e-4000. */
static void put_far_number(buffer *b, double mantissa, double power)
{
    const scientific s = scientific_of(scaled_from(mantissa));
    put_real(b, creal(s.mantissa), "");
    if (mantissa == 0)
        return;
    char exponent[DBL_MAX_10_EXP + 8];
    (void)snprintf(exponent, sizeof exponent, "e%.0f", s.exp10 + power);
    put(b, exponent);
}

static void put_entry(table *t, output o, const quantity *q, size_t place)
{
    const entry_kind kind = OUTPUT_FIELDS[o].kind;
    cplx z = CMPLX(NAN, NAN);
    const entry_range range = q && place < q->count ? entry_plain(q, place, &z) : RANGE_ABSENT;
    if ((kind == ENTRY_COMPLEX || o == OUT_SAMPLES_AMPLITUDE) &&
        (range == RANGE_ABOVE || range == RANGE_BELOW)) {
        const scientific s = scientific_of(quantity_get(q, place));
        put_far_number(cell(t), creal(s.mantissa), s.exp10);
        if (kind == ENTRY_COMPLEX)
            put_far_number(cell(t), cimag(s.mantissa), s.exp10);
    } else if (kind == ENTRY_BOOLEAN) {
        put(cell(t), range == RANGE_ABSENT ? "" : z != 0 ? "true" : "false");
    } else if (kind == ENTRY_PLACE && q && place < q->count && isinf(q->re[place])) {
        put(cell(t), q->re[place] > 0 ? "inf" : "-inf");
        if (has_imaginary_column(t, kind))
            put_real(cell(t), q->im[place], "");
    } else {
        put_real(cell(t), creal(z), "");
        if (has_imaginary_column(t, kind))
            put_real(cell(t), cimag(z), "");
    }
}

/* Whether the row's point has this field. If not, its cells stay empty. */
static bool has_field(const table *t, output o)
{
    return t->result && !(t->result->omitted & OUTPUT_BIT(o));
}

static void put_singularity(table *t)
{
    const singularity *s = has_field(t, OUT_SINGULARITIES) && t->item < t->result->singularity_count
                               ? &t->result->singularities[t->item]
                               : NULL;
    put_real(cell(t), s ? creal(s->x) : NAN, "");
    if (t->complex_path)
        put_real(cell(t), s ? cimag(s->x) : NAN, "");
    put(cell(t), s ? singularity_name(s->type) : "");
}

static void put_field(table *t, output o)
{
    const output_field *field = &OUTPUT_FIELDS[o];
    if (field->kind == ENTRY_SINGULARITY) {
        put_singularity(t);
        return;
    }
    const quantity *q = has_field(t, o) ? t->result->fields[o] : NULL;
    if (o == OUT_ELEMENTS) {
        const size_t shown = q ? q->shape[1] : 0; /* with a range, only the result tells */
        for (size_t k = 0; k < t->layout->sizes.of[EXTENT_ELEMENTS]; k++)
            put_entry(t, o, q, (k * shown + t->item) * shown + t->partner);
        return;
    }
    size_t indices[MAX_RANK];
    for (size_t i = 0, count = entries_across(t, field); i < count; i++)
        put_entry(t, o, q, locate(t, field, i, indices));
}

static void put_verdict(table *t, const outcome *o)
{
    put_real(cell(t), o->result ? o->result->error_estimate : NAN, "");
    if (t->with_warnings)
        cell(t);
    for (int i = 0; o->result && i < o->result->warning_count; i++) {
        put(t->out, i ? " " : "");
        put(t->out, o->result->warnings[i].code);
    }
    if (t->layout->grid.axis_count > 0)
        cell(t);
    if (!o->result) {
        char text[sizeof o->fault->detail + 32];
        (void)snprintf(text, sizeof text, "%s: %s", fault_name(o->fault),
                       o->fault->code ? o->fault->detail : "");
        put_csv_text(t->out, text);
    }
}

static size_t item_count(const table *t)
{
    for (output_set lists = lists_of(t); t->result && lists; lists &= lists - 1) {
        const output o = first_output(lists);
        if (o == OUT_SINGULARITIES && has_field(t, o))
            return t->result->singularity_count;
        if (has_field(t, o) && t->result->fields[o])
            return t->result->fields[o]->shape[o == OUT_ELEMENTS ? 1 : 0];
    }
    return 0;
}

static void put_index(table *t, size_t item)
{
    put_real(cell(t), item < item_count(t) ? (double)(t->layout->first_index + item) : NAN, "");
}

static bool put_row(table *t, const outcome *o, workspace *work)
{
    const grid *g = &t->layout->grid;
    for (size_t k = 0; k < g->axis_count; k++) {
        put_real(cell(t), creal(o->swept[k]), "");
        if (g->axes[k].is_complex)
            put_real(cell(t), cimag(o->swept[k]), "");
    }
    if (lists_of(t) & ~OUTPUT_BIT(OUT_SINGULARITIES))
        put_index(t, t->item);
    if (t->outputs & OUTPUT_BIT(OUT_ELEMENTS))
        put_index(t, t->partner);
    for (output_set rest = t->outputs; rest; rest &= rest - 1)
        put_field(t, first_output(rest));
    put_verdict(t, o);
    const double cost = 2 * MICROSECONDS_PER_NUMBER * (double)t->cells;
    end_row(t);
    return workspace_spend(work, cost);
}

/* A point with nothing to list keeps one row, for its parameters and its warnings or error. */
static bool put_point(buffer *b, const layout *l, const outcome *o, workspace *work)
{
    table t = table_for(b, l, l->grid.axis_count == 0 ? o->result : NULL);
    if (l->grid.axis_count == 0)
        put_header(&t);
    t.result = o->result;
    const size_t items = item_count(&t);
    if (!o->result || (lists_of(&t) && items == 0)) {
        t.sample = l->sizes.of[EXTENT_SAMPLES]; /* past the last, so that x is empty too */
        return put_row(&t, o, work);
    }
    const size_t samples = t.outputs & SAMPLED_OUTPUTS ? l->sizes.of[EXTENT_SAMPLES] : 1;
    const size_t partners = t.outputs & OUTPUT_BIT(OUT_ELEMENTS) ? items : 1;
    for (t.item = 0; t.item < items || t.item == 0; t.item++)
        for (t.partner = 0; t.partner < partners; t.partner++)
            for (t.sample = 0; t.sample < samples; t.sample++)
                if (!put_row(&t, o, work))
                    return false;
    return true;
}

/* A single solve writes its own header, without the columns that it turns out not to need. */
static void put_head(buffer *b, const layout *l)
{
    table t = table_for(b, l, NULL);
    if (l->grid.axis_count > 0)
        put_header(&t);
}

const writer CSV_WRITER = {"text/csv; charset=utf-8", put_head, put_point, NULL};
