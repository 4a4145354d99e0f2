/* Seeded random systems that have no closed form, against a solver that shares nothing with ours. */
#include "tests/solver/system/writing.h"
#include "tests/support/extrapolation.h"

enum { MOST_STATES = 12, SAMPLES = 4, SHAPES = 3 };

/* Each entry is a combination of the same shapes: 1, x and sin(steepness x + 1). Column n is the forcing. */
typedef struct {
    int n;
    double steepness;
    wide entries[MOST_STATES][MOST_STATES + 1][SHAPES];
    double units[MOST_STATES]; /* of the states in the job, as against those here */
} random_system;

typedef enum { GENERAL, SKEW, OSCILLATORS, TRIANGULAR, KINDS } kind;

static void slope_of(const void *context, long double x, const wide *state, wide *out)
{
    const random_system *s = context;
    const long double wavy = sinl(s->steepness * x + 1);
    for (int i = 0; i < s->n; i++) {
        out[i] = 0;
        for (int j = 0; j <= s->n; j++) {
            const wide *e = s->entries[i][j];
            out[i] += (e[0] + e[1] * x + e[2] * wavy) * (j < s->n ? state[j] : 1);
        }
    }
}

static void draw_entry(unsigned short *rng, double size, bool real, bool constant, wide *entry)
{
    for (int k = 0; k < (constant ? 1 : SHAPES); k++) {
        const double re = uniform(rng, -1, 1), im = real ? 0 : uniform(rng, -1, 1);
        entry[k] = CMPLX(re, im) * (k ? size / 4 : size);
    }
}

/* Roots are about `frequency`, a power of two, in size. */
static void draw_system(unsigned short *rng, kind k, double frequency, random_system *s)
{
    const int n = s->n;
    const bool real = erand48(rng) < 0.5, constant = erand48(rng) < 0.15, forced = erand48(rng) < 0.4;
    const double filled = erand48(rng) < 0.5 ? 1 : 0.4, decades = erand48(rng) < 0.3 ? 30 : 0;
    s->steepness = uniform(rng, 0.2, 4);
    for (int i = 0; i < n; i++) {
        s->units[i] = exp2(round(uniform(rng, -decades, decades)));
        for (int j = 0; j < n; j++)
            if (i == j || (erand48(rng) < filled && (k != TRIANGULAR || j > i)))
                draw_entry(rng, frequency / (n > 4 ? 2 : 1), real, constant, s->entries[i][j]);
        if (forced)
            draw_entry(rng, frequency, real, constant, s->entries[i][n]);
    }
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++)
            for (int c = 0; c < SHAPES; c++) {
                wide *lower = &s->entries[i][j][c], *upper = &s->entries[j][i][c];
                if (k == SKEW || (k == TRIANGULAR && i == j && !real))
                    *lower = i == j ? I * cimagl(*lower) : -conjl(*upper);
                if (k != OSCILLATORS)
                    continue;
                *lower = i % 2 && j % 2 == 0 ? *lower / 2 - (c == 0 && j == i - 1) * frequency : 0;
                *upper = j % 2 == 0 && i == j + 1 ? (c == 0) * frequency
                         : j % 2 && i % 2 == 0    ? *upper / 4
                                                  : 0;
            }
}

static void append_entry(job_text *draft, const random_system *s, int i, int j)
{
    const double unit = s->units[i] / (j < s->n ? s->units[j] : 1);
    const wide *e = s->entries[i][j];
    append(draft, "`");
    append_number(draft, e[0] * unit);
    for (int k = 1; k < SHAPES; k++)
        if (e[k] != 0) {
            append(draft, "+");
            append_number(draft, e[k] * unit);
            append(draft, k == 1 ? "*x" : "*sin(%.17g*x+1)", s->steepness);
        }
    append(draft, "`");
}

static void append_system(job_text *draft, const random_system *s)
{
    append(draft, "{`matrix`:[");
    for (int i = 0; i < s->n; i++) {
        for (int j = 0; j < s->n; j++) {
            append(draft, j ? "," : i ? ",[" : "[");
            append_entry(draft, s, i, j);
        }
        append(draft, "]");
    }
    for (int i = 0; i < s->n; i++) {
        append(draft, i ? "," : "],`forcing`:[");
        append_entry(draft, s, i, s->n);
    }
    append(draft, "],");
}

static void try_system(unsigned short *rng, int n, kind k, double frequency, double tolerance)
{
    random_system s = {.n = n};
    draw_system(rng, k, frequency, &s);
    const double from = uniform(rng, -1, -0.1), to = uniform(rng, 0.1, 1), step = (to - from) / (SAMPLES - 1);
    wide state[MOST_STATES], given[MOST_STATES];
    for (int i = 0; i < n; i++) {
        state[i] = uniform(rng, -1, 1);
        given[i] = state[i] * s.units[i];
    }
    job_text draft = {0};
    append_system(&draft, &s);
    append_list(&draft, "initial", given, n);
    append(&draft, ",`domain`:[%.17g,%.17g],`samples`:%d,`tolerance`:%g,`outputs`:[`samples.y`]}", from, to,
           SAMPLES, tolerance);
    json_t *reply = solved("%s", draft.text);
    cplx want[MOST_STATES * SAMPLES];
    for (int p = 0; p < SAMPLES; p++) {
        if (p > 0)
            extrapolate_system(&(plain_system){n, slope_of, &s}, entry(reply, "samples.x", p - 1),
                               entry(reply, "samples.x", p), 4 + (int)(3 * frequency * step), state);
        for (int i = 0; i < n; i++)
            want[i * SAMPLES + p] = (cplx)(state[i] * s.units[i]);
    }
    expect_field(reply, "samples.y", want, n * SAMPLES, 1000 * tolerance, draft.text);
    json_decref(reply);
    free(draft.text);
}

Test(independent_systems, two_to_twelve_states_in_any_units)
{
    unsigned short rng[3] = {2003, 0, 0};
    for (int number = 0; number < trial_count(88); number++) {
        const int n = 2 + number % (MOST_STATES - 1);
        const double frequency = exp2(floor((n > 6 ? 7 : 9) * erand48(rng)));
        try_system(rng, n, (kind)(number % KINDS), frequency, number % 5 ? 1e-12 : 1e-7);
    }
}
