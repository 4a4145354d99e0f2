/* Wherever a formula cancels, the estimate must show the digits lost, and not many more. */
#include "tests/solver/honesty.h"

enum { TRIALS = 40 };

/* The parameter K is sinc(t/2)^2, which is about 1, written so that it keeps only the digits of t^2 beside 1.
 */
#define K "`parameters`:{`t`:%.17g,`K`:`2*(1 - cos(t))/t^2`}"

typedef struct {
    double t, k; /* the true value of K */
    double lost; /* a generous bound on an estimate that counts this */
} cancelling;

static cancelling draw(unsigned short *rng, double least)
{
    const double t = log_uniform(rng, least, 1e-2);
    return (cancelling){t, pow(sin(t / 2) / (t / 2), 2), 1e-13 / (t * t)};
}

Test(noise, a_constant_that_cancels_is_booked_wherever_it_stands)
{
    unsigned short rng[3] = {1201};
    for (int trial = 0; trial < TRIALS; trial++) {
        const cancelling c = draw(rng, 1e-7);
        const double k = c.k, w = sqrt(k);
        const struct {
            const char *job;
            double want;
        } uses[] = {
            {"`equation`:`y' = K*y`,`initial`:[1]", exp(k)},
            {"`equation`:`y'' + K*y = 0`,`initial`:[1,0]", cos(w)},
            {"`equation`:`y' = 2*K*x*y`,`initial`:[1]", exp(k)},
            {"`equation`:`y'' + y = K`,`initial`:[0,0]", k * (1 - cos(1))},
            {"`equation`:`y'' + y = 0`,`initial`:[`K`,0]", k * cos(1)},
            {"`equation`:`y' = y`,`initial_envelope`:[`K`]", k * M_E},
            {"`equation`:`y'' + y = 0`,`conditions`:[`y(0) = K`,`y'(0) = 0`]", k * cos(1)},
            {"`equation`:`y'' + y = 0`,`conditions`:[`K*y(0) = 1`,`y'(0) = 0`]", cos(1) / k},
            {"`equation`:`y'' = K*delta(x - 0.5)`,`initial`:[0,0]", k / 2},
            {"`equation`:`y'' = K*delta(x - 0.5)*y`,`initial`:[1,0]", 1 + k / 2},
            {"`equation`:`(piecewise(x < 0.5, 2*K, 1)*y')' = 0`,`initial`:[0,1]", 0.5 + k},
            {"`equation`:`y' = (x < K/2)`,`initial`:[0]", k / 2},
            {"`equation`:`y' = q(x)`,`initial`:[0],`functions`:{`q`:{`x`:[0,1],`values`:[0,`K`]}}", k / 2},
        };
        for (size_t i = 0; i < sizeof uses / sizeof *uses; i++)
            expect_honest(solved("{%s,`domain`:[0,1]," K "," Y_AT("1") "}", uses[i].job, c.t), "samples.y",
                          scaled_from(uses[i].want), c.lost, 100 * trial + (int)i);
        expect_honest(solved("{`equation`:`y' = y`,`domain`:[0,`K`]," K ",`outputs`:[`state_matrix`]}", c.t),
                      "state_matrix", scaled_from(exp(k)), c.lost, trial);
    }
}

Test(noise, a_constant_that_cancels_to_nothing_is_not_dropped)
{
    const char *equations[] = {"y' = K*y", "y' = K", "y' = K*delta(x - 0.5)", "y' = K*sin(x)*y"};
    for (int i = 0; i < 4; i++) {
        json_t *reply =
            solved("{`equation`:`%s`,`domain`:[0,1],`initial`:[1]," K "," Y_AT("1") "}", equations[i], 1e-9);
        cr_expect_geq(real_at(reply, "error_estimate"), 0.1, "%s", equations[i]);
        json_decref(reply);
    }
}

Test(noise, a_swept_constant_is_booked_at_each_point)
{
    json_t *reply = solved("{`equation`:`y' = 2*(1 - cos(t))/t^2*y`,`domain`:[0,1],`initial`:[1]," Y_AT(
        "1") ","
             "`sweep`:[{`parameter`:`t`,`values`:[1,1e-6]}]}");
    cr_expect_lt(real_at(reply, "results.0.error_estimate"), 1e-14);
    expect_honest(json_incref(field(reply, "results.1")), "samples.y", scaled_from(M_E), 1e-2, 0);
    json_decref(reply);
}

Test(noise, a_layer_that_cancels_is_booked_on_both_ways_through_a_stack)
{
    unsigned short rng[3] = {1202};
    for (int trial = 0; trial < TRIALS; trial++) {
        const cancelling c = draw(rng, 1e-6);
        const bool thickness = trial % 2, with_field = trial % 4 / 2;
        const double n = thickness ? 1 : c.k, phase = c.k;
        const cplx t = 1 / (cos(phase) - I * (n + 1 / n) / 2 * sin(phase));
        expect_honest(solved("{`task`:`scatter`,`equation`:`y'' + n(x)^2*y = 0`," K
                             ",`functions`:{`n`:{`before`:1,"
                             "`after`:1,`layers`:[{`thickness`:%s,`value`:%s}]}},%s}",
                             c.t, thickness ? "`K`" : "1", thickness ? "1" : "`K`",
                             with_field ? "`samples`:2,`outputs`:[`transmission`,`samples.y`]"
                                        : "`outputs`:[`transmission`]"),
                      "transmission", scaled_from(t), c.lost, trial);
    }
}

/* The error is the same in every panel, so it must not be left to average out. */
Test(noise, a_bias_adds_up_over_thousands_of_panels)
{
    unsigned short rng[3] = {1203};
    for (int trial = 0; trial < 6; trial++) {
        const cancelling c = draw(rng, 1e-6);
        expect_honest(solved("{`equation`:`y'' + K*n(x)*y = 0`,`domain`:[0,1],`initial`:[1,0]," K
                             ",`samples`:[1],"
                             "`functions`:{`n`:`1 + 1e-300*floor(8192*x)`},`outputs`:[`samples.y`]}",
                             c.t),
                      "samples.y", scaled_from(cos(sqrt(c.k))), c.lost, trial);
    }
}

Test(noise, a_coefficient_that_cancels_is_booked_though_its_series_looks_resolved)
{
    unsigned short rng[3] = {1204};
    for (int trial = 0; trial < TRIALS; trial++) {
        const double a = uniform(rng, 2, 25), t = log_uniform(rng, 1e-17, 1e-4);
        /* exp(2x) (1 - tanh x) is 2 / (1 + exp(-2x)). */
        expect_honest(
            solved("{`equation`:`y' = exp(2*x)*(1 - tanh(x))*y`,`domain`:[%.17g,%.17g],`initial`:[1],"
                   "`outputs`:[`state_matrix`]}",
                   a, a + 1),
            "state_matrix", scaled_from((exp(2 * (a + 1)) + 1) / (exp(2 * a) + 1)), 1e-13 * exp(2 * a),
            trial);
        expect_honest(
            solved("{`equation`:`y' = 2*(sqrt(1 + t*x) - 1)/t*y`,`parameters`:{`t`:%.17g},`domain`:[0,1],"
                   "`initial`:[1],`tolerance`:1e-6," Y_AT("1") "}",
                   t),
            "samples.y", scaled_from(exp(0.5 - t / 12 + t * t / 32)), 1e-6 + 1e-13 / t, trial);
    }
}

/* However many digits the potential has lost, an eigenvalue's error must not hide behind a spacing. */
Test(noise, a_potential_that_cancels_is_booked_in_the_eigenvalues)
{
    const char *requests[] = {"`count`:1", "`near`:8,`count`:1", "`range`:[0,20]"};
    const char *terms[] = {"E*y", "E*(1 + 1e-20*x)*y", "(E + 1e-20i)*y"};
    for (int a = 15; a <= 20; a++)
        for (int kind = 0; kind < 7; kind++) {
            json_t *reply = solved(
                "{`task`:`eigen`,`equation`:`y'' + %s + exp(2*x)*(1 - tanh(x))*y = 0`,`domain`:[%d,%d],"
                "`conditions`:[`y(%d) = 0`,`y(%d) = 0`],`eigen`:{`parameter`:`E`,%s},`tolerance`:1e-3}",
                terms[kind / 3], a, a + 1, a, a + 1, requests[kind < 6 ? kind % 3 : 1]);
            if (kind == 6 && a >= 17 && has_warning(reply, "maybe_incomplete"))
                json_decref(reply);
            else
                expect_honest(reply, "eigenvalues", scaled_from(M_PI * M_PI - 2), 1e-12 * exp(2 * a),
                              10 * a + kind);
        }
}

Test(noise, a_decimal_has_the_error_of_its_double)
{
    expect_honest(
        solved("{`equation`:`y' = (1.0000001 - 1)*1e7`,`domain`:[0,1],`initial`:[0]," Y_AT("1") "}"),
        "samples.y", scaled_from(1), 1e-8, 0);
}

Test(noise, exact_arithmetic_has_none)
{
    expect_honest(
        solved("{`equation`:`y' = ((1 + 2^-40) - cos(0))*2^40`,`domain`:[0,1],`initial`:[0]," Y_AT("1") "}"),
        "samples.y", scaled_from(1), 1e-14, 0);
}

Test(noise, a_leading_term_that_rounds_to_0_is_no_term)
{
    expect_honest(
        solved("{`equation`:`(0.3*10 - 3)*x*y'' + y' = y`,`domain`:[0,1],`initial`:[1]," Y_AT("1") "}"),
        "samples.y", scaled_from(M_E), 1e-14, 0);
}

Test(noise, the_place_of_a_delta_counts_unless_it_is_a_double)
{
    unsigned short rng[3] = {1205};
    for (int trial = 0; trial < TRIALS; trial++) {
        const double start = floor(log_uniform(rng, 1, 1e9)), k = log_uniform(rng, 0.1, 1.4);
        const int parts = 2 + trial % 2; /* the delta lies at start + 1 / parts */
        const double before = 1.0 / parts, after = 1 - before, largest = parts == 2 ? 1e-13 : 1e-13 * start;
        const char *format = "{`equation`:`y'' + k^2*y = delta(%d*x - %.17g)%s`,`parameters`:{`k`:%.17g},"
                             "`domain`:[%.17g,%.17g],`initial`:[%d,0]," Y_AT("%.17g") "}";
        const double kick = sin(k * after) / k / parts;
        expect_honest(solved(format, parts, parts * start + 1, "", k, start, start + 1, 0, start + 1),
                      "samples.y", scaled_from(kick), largest, trial);
        expect_honest(solved(format, parts, parts * start + 1, "*y", k, start, start + 1, 1, start + 1),
                      "samples.y", scaled_from(cos(k) + kick * cos(k * before)), largest, trial);
    }
}
