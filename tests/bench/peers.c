/* Initial value problems beside GSL's rk8pd, both at a tolerance of 1e-12. GSL gets its coefficients compiled
 * in and its set-up left out; dtmm is timed as the service calls it, error estimate included. */
#include "tests/support/extrapolation.h"
#include "tests/support/timing.h"

#include <gsl/gsl_odeiv2.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ENTRIES = MAX_ORDER * MAX_ORDER };

/* Every equation here is y^(n) = q(x) y. */
typedef struct {
    const char *name, *equation;
    int order;
    double w, from, to;
    double (*q)(double x, double w);
    long double (*exact_q)(long double x, long double w);
    double loss;       /* q gains i loss w^2 x */
    double initial[2]; /* all 0: the whole state matrix */
    int samples;
    bool beyond_gsl; /* it would take minutes */
    double known;    /* y at the end, worked out to 40 digits; 0: found by extrapolation */

    double target, goal; /* as multiples of GSL's speed */
} workload;

#define COEFFICIENT(name, formula)                                \
    static double name(double x, double w)                        \
    {                                                             \
        return formula;                                           \
    }                                                             \
    static long double exact_##name(long double x, long double w) \
    {                                                             \
        return formula;                                           \
    }
#define COS(x) _Generic((x), double: cos, default: cosl)(x)
#define SIN(x) _Generic((x), double: sin, default: sinl)(x)

COEFFICIENT(bremer, (x * x * COS(3 * x) - 1) * w * w)
COEFFICIENT(mathieu, (4 * COS(2 * x)) - w)
COEFFICIENT(wavy, (2 + SIN(x)) * w)
COEFFICIENT(airy, (-x) * w)

#define BREMER "y'' + w^2*(1 - x^2*cos(3*x))*y = 0"

static const workload WORKLOADS[] = {
    {"B1 w = 10", BREMER, 2, 10, -1, 1, bremer, exact_bremer, .initial = {0, 10}, .samples = 1, .target = 3,
     .goal = 10},
    {"B2 w = 1e3", BREMER, 2, 1e3, -1, 1, bremer, exact_bremer, .initial = {0, 1e3}, .samples = 1,
     .target = 330, .goal = 600},
    {"B3 w = 1e7", BREMER, 2, 1e7, -1, 1, .initial = {0, 1e7}, .samples = 1, .known = -0.66349496376411326,
     .beyond_gsl = true},
    {"B4 1,000 samples", BREMER, 2, 1e4, -1, 1, bremer, exact_bremer, .initial = {0, 1e4}, .samples = 1000,
     .target = 730, .goal = 1460},
    {"B5 Mathieu", "y'' + (w - 4*cos(2*x))*y = 0", 2, 3, 0, M_PI, mathieu, exact_mathieu, .target = 2,
     .goal = 10},
    {"B6 order 4", "y'''' = w*(2 + sin(x))*y", 4, 1e8, 0, 1, wavy, exact_wavy, .target = 10, .goal = 30},
    {"B7 Airy to 1e6", "y'' + w*x*y = 0", 2, 1, 1, 1e6,
     .initial = {0.53556088329235212, 0.010160567116645209}, .samples = 1, .known = -0.0021912611413430574,
     .beyond_gsl = true},
    {"w = 100", BREMER, 2, 100, -1, 1, bremer, exact_bremer, .initial = {0, 100}, .samples = 1},
    {"turning point", "y'' + w*x*y = 0", 2, 1e8, -0.05, 1, airy, exact_airy, .samples = 0},
    {"complex", "y'' + w^2*(1 - x^2*cos(3*x) - 0.001i*x)*y = 0", 2, 1e3, -1, 1, bremer, exact_bremer,
     .loss = 0.001},
    {"order 3", "y''' = w*(2 + sin(x))*y", 3, 1e6, 0, 1, wavy, exact_wavy, .samples = 0},
    {"order 8", "diff(y, 8) = w*(2 + sin(x))*y", 8, 1e16, 0, 1, wavy, exact_wavy, .samples = 0},
    {"order 16", "diff(y, 16) = w*(2 + sin(x))*y", 16, 1e32, 0, 1, wavy, exact_wavy, .samples = 0},
};

static int columns_of(const workload *row)
{
    return row->samples ? 1 : row->order;
}

static double initial_entry(const workload *row, int k)
{
    return row->samples ? row->initial[k] : k % row->order == k / row->order;
}

typedef long double complex wide;

static wide exact_top(const void *context, long double x, const wide *state)
{
    const workload *row = context;
    return (row->exact_q(x, row->w) + I * (row->loss * row->w * row->w * x)) * state[0];
}

/* y at the end, or the state matrix by columns. Returns the number of entries. */
static int find_reference(const workload *row, cplx *reference)
{
    const int n = row->order;
    reference[0] = row->known;
    for (int c = 0; row->known == 0 && c < columns_of(row); c++) {
        wide state[MAX_ORDER];
        for (int j = 0; j < n; j++)
            state[j] = initial_entry(row, j + n * c);
        const double speed = pow(3 * fabs(row->q(row->to, row->w)), 1.0 / n);
        extrapolate(&(plain_equation){n, exact_top, row}, row->from, row->to,
                    40 + (int)(2 * speed * (row->to - row->from)), state);
        for (int j = 0; j < n; j++)
            reference[j + n * c] = (cplx)state[j];
    }
    return row->samples ? 1 : n * n;
}

/* Complex states are their real parts, then their imaginary parts. */
typedef struct {
    const workload *row;
    int entries;
    gsl_odeiv2_driver *driver;
    double state[2 * MOST_ENTRIES];
} gsl_run;

static int slope_for_gsl(double x, const double *state, double *slope, void *context)
{
    const gsl_run *run = context;
    const workload *row = run->row;
    const int n = row->order, entries = run->entries, size = row->loss != 0 ? 2 * entries : entries;
    const double q = row->q(x, row->w);
    for (int first = 0; first < size; first += n) {
        for (int j = 1; j < n; j++)
            slope[first + j - 1] = state[first + j];
        slope[first + n - 1] = q * state[first];
    }
    for (int first = 0; row->loss != 0 && first < entries; first += n) {
        const double loss = row->loss * row->w * row->w * x;
        slope[first + n - 1] -= loss * state[entries + first];
        slope[entries + first + n - 1] += loss * state[first];
    }
    return 0;
}

static void solve_by_gsl(void *context)
{
    gsl_run *run = context;
    for (int k = 0; k < 2 * run->entries; k++)
        run->state[k] = k < run->entries ? initial_entry(run->row, k) : 0;
    double x = run->row->from;
    gsl_odeiv2_driver_reset_hstart(run->driver, 1e-3);
    if (gsl_odeiv2_driver_apply(run->driver, &x, run->row->to, run->state) != 0)
        exit(EXIT_FAILURE);
}

static double time_gsl(const workload *row, cplx *got)
{
    gsl_run run = {row, .entries = row->order * columns_of(row)};
    const gsl_odeiv2_system system = {slope_for_gsl, NULL, (size_t)run.entries * (row->loss != 0 ? 2 : 1),
                                      &run};
    run.driver = gsl_odeiv2_driver_alloc_y_new(&system, gsl_odeiv2_step_rk8pd, 1e-3, 1e-12, 1e-12);
    const double seconds = seconds_per_call(solve_by_gsl, &run);
    gsl_odeiv2_driver_free(run.driver);
    for (int k = 0; k < run.entries; k++)
        got[k] = CMPLX(run.state[k], run.state[run.entries + k]);
    return seconds;
}

static timed_job time_dtmm(const workload *row, cplx *got)
{
    char wanted[200] = "`outputs`:[`state_matrix`]", samples[40];
    (void)snprintf(samples, sizeof samples, row->samples > 1 ? "%.0f" : "[%.17g]",
                   row->samples > 1 ? row->samples : row->to);
    if (row->samples)
        (void)snprintf(wanted, sizeof wanted, "`initial`:[%.17g,%.17g],`samples`:%s,`outputs`:[`samples.y`]",
                       row->initial[0], row->initial[1], samples);
    const timed_job timed = time_job("{`equation`:`%s`,`parameters`:{`w`:%.17g},`domain`:[%.17g,%.17g],%s}",
                                     row->equation, row->w, row->from, row->to, wanted);
    const int n = row->order;
    if (row->samples)
        got[0] = scaled_value(quantity_get(timed.result.fields[OUT_SAMPLES_Y], (size_t)row->samples - 1));
    for (int k = 0; !row->samples && k < n * n; k++)
        got[k / n + n * (k % n)] =
            scaled_value(quantity_get(timed.result.fields[OUT_STATE_MATRIX], (size_t)k));
    return timed;
}

static double run_workload(const workload *row)
{
    cplx reference[MOST_ENTRIES], got[MOST_ENTRIES];
    const int count = find_reference(row, reference);
    timed_job timed = time_dtmm(row, got);
    const double seconds = timed.solve_seconds;
    printf("%-17s %8.2f %8.1f %6zu %8.0e %8.0e", row->name, 1e6 * seconds, 1e6 * timed.compile_seconds,
           timed.result.panels, relative_distance(got, reference, count), timed.result.error_estimate);
    timed_job_free(&timed);
    if (!row->beyond_gsl) {
        const double baseline = time_gsl(row, got), ratio = baseline / seconds;
        printf(" %9.1f %8.0e %7.1f", 1e6 * baseline, relative_distance(got, reference, count), ratio);
        if (row->target > 0)
            printf(" %6.0f %6.0f  %s", row->target, row->goal,
                   ratio >= row->goal     ? "goal met"
                   : ratio >= row->target ? "met"
                                          : "MISSED");
    }
    printf("\n");
    return seconds;
}

/* With an argument, only the rows whose names start with it. */
int main(int argc, char **argv)
{
    enum { COUNT = sizeof WORKLOADS / sizeof *WORKLOADS };
    double seconds[COUNT] = {0};
    printf("%-17s %8s %8s %6s %8s %8s %9s %8s %7s %6s %6s\n", "", "solve us", "read us", "panels", "error",
           "estimate", "GSL us", "error", "ratio", "target", "goal");
    for (int i = 0; i < COUNT; i++)
        if (argc < 2 || strncmp(WORKLOADS[i].name, argv[1], strlen(argv[1])) == 0)
            seconds[i] = run_workload(&WORKLOADS[i]);
    if (argc < 2)
        report_at_most("B3 time over B2 time", seconds[2] / seconds[1], 1);
    return 0;
}
