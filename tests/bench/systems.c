/* Systems beside GSL's rk8pd, as in peers.c, and how time and memory grow with the number of states. */
#include "tests/support/extrapolation.h"
#include "tests/support/timing.h"

#include <gsl/gsl_odeiv2.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef long double complex wide;

enum { MOST_ENTRIES = 16 };

typedef struct {
    const char *name, *job; /* all but the domain, and with the parameter w */
    int order;
    bool is_complex;
    double w, from, to;
    double speed; /* the largest root */
    int (*slope)(double x, const double *state, double *out, void *w);
    void (*exact_slope)(const void *w, long double x, const wide *state, wide *out);
    double target, goal; /* as multiples of GSL's speed */
} workload;

/* One body for GSL, which takes all the columns at once, and for the reference, which takes one. */
#define SYSTEM(name, order, number, prepare, ...)                                                    \
    static int name(double x, const double *state, double *slopes, void *context)                    \
    {                                                                                                \
        typedef double real;                                                                         \
        typedef number entry;                                                                        \
        const real w = *(const double *)context,                                                     \
                   prepare; /* NOLINT(bugprone-macro-parentheses): a declaration */                  \
        for (int column = 0; column < (order); column++) {                                           \
            const entry *y = (const entry *)state + column * (order);                                \
            memcpy((entry *)slopes + column * (order), (entry[]){__VA_ARGS__}, (order) * sizeof *y); \
        }                                                                                            \
        return 0;                                                                                    \
    }                                                                                                \
    static void exact_##name(const void *context, long double x, const wide *y, wide *out)           \
    {                                                                                                \
        typedef long double real;                                                                    \
        const real w = *(const double *)context,                                                     \
                   prepare; /* NOLINT(bugprone-macro-parentheses): a declaration */                  \
        memcpy(out, (wide[]){__VA_ARGS__}, (order) * sizeof *y);                                     \
    }
#define GENERIC(function, x) _Generic((x), double: (function), default: function##l)(x)
#define TURN(z) _Generic((z), cplx: CMPLX(cimag(z), -creal(z)), default: -I * (z)) /* times -i */

/* The squares of the mixing are 0.678, 0.3 and 0.022. */
#define U0 ((real)0.82340755400955610587L)
#define U1 ((real)0.54772255750516611346L)
#define U2 ((real)0.14832396974191325897L)
#define MATTER (density * (U0 * y[0] + U1 * y[1] + U2 * y[2]))

SYSTEM(crossing, 2, cplx, t = x, TURN(t *y[0] + w * y[1]), TURN(w *y[0] - t * y[1]))
SYSTEM(neutrinos, 3, cplx, density = w * GENERIC(exp, (real)-10.54L * x), TURN(U0 *MATTER),
       TURN(13280 * y[1] + U1 * MATTER), TURN(440900 * y[2] + U2 * MATTER))
SYSTEM(waves, 4, double, first = 2 + GENERIC(sin, x), y[1], -w *w *(first *y[0] + (real)0.3L * y[2]), y[3],
       -w *w *((real)0.3L * y[0] + (1 + x * x) * y[2]))
SYSTEM(qubit, 2, cplx, drive = w * GENERIC(cos, 2 * (real)M_PIl * x),
       TURN((real)M_PIl *(y[0] + drive * y[1])), TURN((real)M_PIl *(drive *y[0] - y[1])))

#define WAVES "`equations`:[`u'' + w^2*((2 + sin(x))*u + 0.3*v) = 0`,`v'' + w^2*(0.3*u + (1 + x^2)*v) = 0`]"

static const workload WORKLOADS[] = {
    {"S1 crossing", "`equations`:[`i*a' = x*a + w*b`,`i*b' = w*a - x*b`]", 2, true, 0.5, -200, 200, 200,
     crossing, exact_crossing, 300, 1000},
    {"S2 neutrinos",
     "`equations`:[`i*a' = p*m(x)*(p*a + q*b + r*c)`,`i*b' = 13280*b + q*m(x)*(p*a + q*b + r*c)`,`i*c' = "
     "440900*c + r*m(x)*(p*a + q*b + r*c)`],"
     "`functions`:{`m`:`w*exp(-10.54*x)`}",
     3, true, 65956, 0, 1, 4.5e5, neutrinos, exact_neutrinos, 3000, 10000},
    {"S3 w = 10", WAVES, 4, false, 10, 0, 1, 20, waves, exact_waves, 2, 5},
    {"S3 w = 1e4", WAVES, 4, false, 1e4, 0, 1, 2e4, waves, exact_waves, 500, 1500},
    {"S4 qubit", "`equations`:[`i*a' = pi*(a + w*cos(2*pi*x)*b)`,`i*b' = pi*(w*cos(2*pi*x)*a - b)`]", 2, true,
     0.24, 0, 20, 10, qubit, exact_qubit, 2, 10},
};

/* The first column, by which both solvers are judged. */
static void find_reference(const workload *row, cplx *reference)
{
    wide state[MOST_ENTRIES] = {1};
    extrapolate_system(&(plain_system){row->order, row->exact_slope, &row->w}, row->from, row->to,
                       40 + (int)(2 * row->speed * (row->to - row->from)), state);
    for (int j = 0; j < row->order; j++)
        reference[j] = (cplx)state[j];
}

typedef struct {
    const workload *row;
    gsl_odeiv2_driver *driver;
    double state[2 * MOST_ENTRIES];
} gsl_run;

static void solve_by_gsl(void *context)
{
    gsl_run *run = context;
    const int n = run->row->order;
    memset(run->state, 0, sizeof run->state);
    for (int j = 0; j < n; j++)
        run->state[(1 + run->row->is_complex) * j * (n + 1)] = 1;
    double x = run->row->from;
    gsl_odeiv2_driver_reset_hstart(run->driver, 1e-3);
    if (gsl_odeiv2_driver_apply(run->driver, &x, run->row->to, run->state) != 0)
        exit(EXIT_FAILURE);
}

static double time_gsl(const workload *row, cplx *got)
{
    gsl_run run = {.row = row};
    double w = row->w;
    const int entries = row->order * row->order;
    const gsl_odeiv2_system system = {row->slope, NULL, (size_t)entries * (1 + row->is_complex), &w};
    run.driver = gsl_odeiv2_driver_alloc_y_new(&system, gsl_odeiv2_step_rk8pd, 1e-3, 1e-12, 1e-12);
    const double seconds = seconds_per_call(solve_by_gsl, &run);
    gsl_odeiv2_driver_free(run.driver);
    for (int k = 0; k < entries; k++)
        got[k] = row->is_complex ? CMPLX(run.state[2 * k], run.state[2 * k + 1]) : run.state[k];
    return seconds;
}

static void run_workload(const workload *row)
{
    const int n = row->order;
    cplx reference[MOST_ENTRIES] = {0}, got[MOST_ENTRIES] = {0};
    find_reference(row, reference);
    timed_job timed =
        time_job("{%s,`parameters`:{`w`:%.17g,`p`:`sqrt(0.678)`,`q`:`sqrt(0.3)`,`r`:`sqrt(0.022)`},"
                 "`domain`:[%g,%g],`outputs`:[`state_matrix`]}",
                 row->job, row->w, row->from, row->to);
    for (int k = 0; k < n * n; k++)
        got[k / n + n * (k % n)] =
            scaled_value(quantity_get(timed.result.fields[OUT_STATE_MATRIX], (size_t)k));
    printf("%-17s %8.2f %8.1f %6zu %8.0e %8.0e", row->name, 1e6 * timed.solve_seconds,
           1e6 * timed.compile_seconds, timed.result.panels, relative_distance(got, reference, n),
           timed.result.error_estimate);
    const double baseline = time_gsl(row, got), ratio = baseline / timed.solve_seconds;
    printf(" %9.1f %8.0e %7.1f %6.0f %6.0f  %s\n", 1e6 * baseline, relative_distance(got, reference, n),
           ratio, row->target, row->goal,
           ratio >= row->goal     ? "goal met"
           : ratio >= row->target ? "met"
                                  : "MISSED");
    timed_job_free(&timed);
}

/* i Y' = w H Y with a full matrix H. Its levels lie about 1 apart if `fast`, and otherwise all between 0
 * and 1. */
static timed_job time_levels(int n, bool fast)
{
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    for (int k = 0; stream && k < n * n; k++) {
        const int i = k / n, j = k % n;
        (void)fprintf(stream, "%s`-i*w*(%d + %.6f*cos(x + %d))`",
                      j   ? ","
                      : i ? "],["
                          : "[",
                      i == j ? i : 0, 0.2 / (1 + abs(i - j)), (i + j) % 4);
    }
    if (!stream || fclose(stream) != 0)
        exit(EXIT_FAILURE);
    const timed_job timed =
        time_job("{`matrix`:[%s]],`parameters`:{`w`:%g},`domain`:[0,1],`outputs`:[`state_matrix`]}", text,
                 fast ? 1e4 : 10.0 / n);
    free(text);
    return timed;
}

typedef struct {
    double last, longest;
} poll_clock;

static bool note_poll(void *context, double progress)
{
    poll_clock *clock = context;
    const double now = seconds_now();
    (void)progress;
    clock->longest = larger(clock->longest, now - clock->last);
    clock->last = now;
    return true;
}

/* A solve can be cancelled only when it polls. The best of a few runs leaves out other load on the machine.
 */
static double longest_between_polls(timed_job *timed)
{
    double best = INFINITY;
    for (int run = 0; run < 3; run++) {
        workspace_reset(timed->work);
        poll_clock clock = {seconds_now(), 0};
        timed->work->poll = note_poll;
        timed->work->poll_context = &clock;
        if (!solver_run(timed->work, job_model(timed->job), NULL, &timed->result))
            exit(EXIT_FAILURE);
        note_poll(&clock, 1);
        timed->work->poll = NULL;
        best = smaller(best, clock.longest);
    }
    return best;
}

static void run_growth(bool fast)
{
    enum { FEWEST = 4 };
    double seconds = 0, bytes = 0;
    printf("\n%-17s %10s %10s %6s %8s %10s\n", fast ? "fast levels" : "slow levels", "solve us", "read us",
           "panels", "estimate", "KiB");
    for (int n = FEWEST; n <= MAX_STATES; n *= 2) {
        timed_job timed = time_levels(n, fast);
        printf("%2d states %18.1f %10.0f %6zu %8.0e %10zu\n", n, 1e6 * timed.solve_seconds,
               1e6 * timed.compile_seconds, timed.result.panels, timed.result.error_estimate,
               timed.bytes >> 10);
        seconds = n == FEWEST ? timed.solve_seconds : seconds;
        bytes = n == FEWEST ? (double)timed.bytes : bytes;
        if (n == MAX_STATES) {
            report_at_most("power of the states by which time grows, from 4 to 64",
                           log(timed.solve_seconds / seconds) / log(n / (double)FEWEST), 3);
            report_at_most("the same for memory", log((double)timed.bytes / bytes) / log(n / (double)FEWEST),
                           2);
            report_at_most("milliseconds that a cancellation may wait at 64 states",
                           1e3 * longest_between_polls(&timed), 50);
        }
        timed_job_free(&timed);
    }
}

/* With an argument, only the rows whose names start with it. */
int main(int argc, char **argv)
{
    printf("%-17s %8s %8s %6s %8s %8s %9s %8s %7s %6s %6s\n", "", "solve us", "read us", "panels", "error",
           "estimate", "GSL us", "error", "ratio", "target", "goal");
    for (size_t i = 0; i < sizeof WORKLOADS / sizeof *WORKLOADS; i++)
        if (argc < 2 || strncmp(WORKLOADS[i].name, argv[1], strlen(argv[1])) == 0)
            run_workload(&WORKLOADS[i]);
    for (int fast = 0; fast < 2 && (argc < 2 || strcmp(argv[1], "levels") == 0); fast++)
        run_growth(fast);
    return 0;
}
