/* Scattering between channels: the symmetries of the S matrix, closed forms, and mixed copies of one
 * equation.
 */
#include "tests/solver/bound.h"
#include "tests/solver/honesty.h"
#include "tests/solver/tasks/trials.h"

typedef long double complex wide;

enum { MOST_CHANNELS = 4 };

static const char *const SIDES[] = {"left", "right"};

typedef struct {
    int count;
    double p[2][MOST_CHANNELS], q[2][MOST_CHANNELS]; /* of (p u')' + q u on each side */
    phrase members;
} structure;

/* Real and symmetric, with a jump of p inside, a delta on an end, and closed channels after the first. Every
 * second equation has the other sign, and they are listed backwards. */
static structure random_structure(unsigned short *rng, int count)
{
    structure s = {.count = count};
    phrase equations = {""}, unknowns = {""};
    const double strength = uniform(rng, -9, 9);
    for (int j = 0; j < count; j++) {
        for (int side = 0; side < 2; side++) {
            s.p[side][j] = round(uniform(rng, 1, 16)) / 4;
            s.q[side][j] = round(uniform(rng, j ? -20 : 1, 40)) + 0.5;
        }
        phrase others = {"0"};
        for (int i = 0; i < count; i++)
            others = phrase_of("%s + cos(%d*x)*u%d", others.text, i * j + i + j, i);
        equations = phrase_of("`%d*(((%g + %g*(x > 0.25))*u%d')' + (%g + %g*(x > 0.5))*u%d + "
                              "(%.3f*(0 < x < 1) + delta(x))*(%s)) = 0`%s%s",
                              j % 2 ? -1 : 1, s.p[0][j], s.p[1][j] - s.p[0][j], j, s.q[0][j],
                              s.q[1][j] - s.q[0][j], j, strength, others.text, j ? ", " : "", equations.text);
        unknowns = phrase_of("%s%s`u%d`", unknowns.text, j ? ", " : "", j);
    }
    s.members = phrase_of("`task`: `scatter`, `equations`: [%s], `unknowns`: [%s], `domain`: [0, 1]",
                          equations.text, unknowns.text);
    return s;
}

/* p k, which is imaginary in a closed channel. */
static wide admittance(const structure *s, int side, int j)
{
    return csqrtl(s->p[side][j] * s->q[side][j]);
}

/* Reciprocity makes p k times an amplitude symmetric, for closed channels too. */
static void expect_symmetries(const structure *s, const attempt *a, int near, const json_t *reversed)
{
    const int k = s->count;
    wide r[MOST_CHANNELS * MOST_CHANNELS], t[COUNT(r)], shares[2][COUNT(r)], nothing[MOST_CHANNELS] = {0};
    for (int i = 0; i < k * k; i++) {
        const int out = i / k, in = i % k;
        const wide incident = admittance(s, near, in);
        r[i] = entry(a->reply, "reflection", in * k + out) * incident / admittance(s, near, out);
        t[i] = entry(reversed, "transmission", in * k + out) * incident / admittance(s, !near, out);
        for (int side = 0; side < 2; side++)
            shares[side][i] = creall(incident) == 0 ? 0
                                                    : powl(cabsl(side == near ? r[i] : t[i]), 2) *
                                                          creall(admittance(s, side, out)) / incident;
    }
    attempt_expect(a, "reflection", r, k * k, 1);
    attempt_expect(a, "transmission", t, k * k, 0);
    attempt_expect(a, "reflectance", shares[near], k * k, 1);
    attempt_expect(a, "transmittance", shares[!near], k * k, 1);
    attempt_expect(a, "absorptance", nothing, k, 1);
}

Test(channels, the_s_matrix_is_unitary_and_reciprocal)
{
    unsigned short rng[3] = {1421, 0, 0};
    for (int trial = 0; trial < draw_count(24); trial++) {
        const structure s = random_structure(rng, 1 + trial % MOST_CHANNELS);
        attempt a[2];
        for (int near = 0; near < 2; near++)
            a[near] = attempt_job("%s, `incident`: `%s`", s.members.text, SIDES[near]);
        cr_assert(a[0].reply && a[1].reply);
        for (int near = 0; near < 2; near++)
            expect_symmetries(&s, &a[near], near, a[!near].reply);
        for (int near = 0; near < 2; near++)
            attempt_finish(&a[near], NULL);
    }
}

/* With Y'' + K^2 Y = G delta(x) Y, the transmission is (2iK - G)^-1 2iK, and the reflection 1 less. */
Test(channels, a_delta_couples_an_open_channel_to_any_other)
{
    unsigned short rng[3] = {1422, 0, 0};
    for (int trial = 0; trial < draw_count(12); trial++) {
        const double own = uniform(rng, -5, 5), g = uniform(rng, -5, 5),
                     square = trial ? uniform(rng, -9, 9) : 0;
        attempt a = attempt_job("`task`: `scatter`, `equations`: [`u'' + 4*u = g*delta(x)*v`, "
                                "`v'' + s*v = delta(x)*(g*u + h*v)`], `domain`: [0, 0], "
                                "`parameters`: {`g`: %.17g, `h`: %.17g, `s`: %.17g}",
                                g, own, square);
        const wide u = 4 * I, v = 2 * I * csqrtl(square), d = u * (v - own) - (long double)g * g;
        const wide t[4] = {(v - own) * u / d, g * v / d, g * u / d, u * v / d};
        attempt_expect(&a, "transmission", t, 4, 0);
        attempt_expect(&a, "reflection", (wide[]){t[0] - 1, t[1], t[2], t[3] - 1}, 4, 1);
        attempt_finish(&a, NULL);
    }
}

/* A field of the pair that is mixed by the angle whose cosine is 0.6, from those of its parts. */
static void expect_mixed(const attempt *a, json_t *const *parts, const char *path, double least_scale)
{
    static const long double WEIGHTS[4][2] = {
        {0.36L, 0.64L}, {0.48L, -0.48L}, {0.48L, -0.48L}, {0.64L, 0.36L}};
    wide expected[4 * 6];
    const size_t count = entry_count(parts[0], path);
    for (size_t k = 0; k < 4 * count; k++)
        expected[k] = WEIGHTS[k / count][0] * entry(parts[0], path, k % count) +
                      WEIGHTS[k / count][1] * entry(parts[1], path, k % count);
    attempt_expect(a, path, expected, 4 * (int)count, least_scale);
}

static attempt attempt_mixed(const char *shared, const char *first, const char *second, const char *members,
                             const char *conditions)
{
    return attempt_job("`functions`: {`W`: `%s`, `A`: `%s`, `B`: `%s`}, `equations`: ["
                       "`u'' + (E - W(x))*u = (0.36*A(x) + 0.64*B(x))*u + 0.48*(A(x) - B(x))*v`, "
                       "`v'' + (E - W(x))*v = 0.48*(A(x) - B(x))*u + (0.64*A(x) + 0.36*B(x))*v`], %s%s",
                       shared, first, second, members, conditions);
}

Test(channels, a_mixed_pair_scatters_as_its_parts_do)
{
    unsigned short rng[3] = {1423, 0, 0};
    for (int trial = 0; trial < draw_count(16); trial++) {
        const double energy = log_uniform(rng, 1, 1e4);
        const int near = trial % 2, wall = trial / 2 % 2;
        const phrase members =
            phrase_of("`task`: `scatter`, `domain`: [0, 1], `incident`: `%s`, `parameters`: {`E`: %.17g}, "
                      "`samples`: 3, `outputs`: [`reflection`, %s`samples.y`, `samples.state`]",
                      SIDES[near], energy, wall ? "" : "`transmission`, ");
        phrase potentials[2];
        json_t *parts[2];
        for (int part = 0; part < 2; part++) {
            potentials[part] = phrase_of("(0 < x < 1)*E*(%.3f*sin(3*x) - %.3fi*x)", uniform(rng, -2, 2),
                                         uniform(rng, 0, 0.1));
            parts[part] =
                solved("{`equation`: `y'' + E*y = %s*y`, %s%s}", potentials[part].text, members.text,
                       wall ? phrase_of(", `conditions`: [`y'(%d) = 2*y(%d)`]", !near, !near).text : "");
        }
        const phrase conditions =
            phrase_of(", `conditions`: [`u'(%d) = 2*u(%d)`, `v'(%d) = 2*v(%d)`]", !near, !near, !near, !near);
        attempt a = attempt_mixed("0", potentials[0].text, potentials[1].text, members.text,
                                  wall ? conditions.text : "");
        expect_mixed(&a, parts, "reflection", 1);
        expect_mixed(&a, parts, "samples.y", 0);
        expect_mixed(&a, parts, "samples.state", 0);
        if (!wall)
            expect_mixed(&a, parts, "transmission", 0);
        attempt_finish(&a, NULL);
        json_decref(parts[0]);
        json_decref(parts[1]);
    }
}

/* On the line, and in radial problems with a wall, a centrifugal barrier or a Coulomb tail. */
Test(channels, a_mixed_pair_with_open_ends)
{
    static const struct {
        const char *shared, *shape, *start;
    } CASES[] = {{"0", "sech(x)^2", "`-inf`"},
                 {"tanh(x)", "exp(-x^2)", "`-inf`"},
                 {"2/x^2", "exp(-x)", "0"},
                 {"6/x^2 - 3/x", "exp(-2*x)/x", "0"}};
    unsigned short rng[3] = {1424, 0, 0};
    for (int trial = 0; trial < draw_count(6); trial++) {
        const int kind = trial % COUNT(CASES);
        const bool radial = *CASES[kind].start == '0';
        const phrase members =
            phrase_of("`task`: `scatter`, `domain`: [%s, `inf`], `incident`: `%s`, `parameters`: "
                      "{`E`: %.17g}, `samples`: [0.5, 3, 80]",
                      CASES[kind].start, SIDES[radial || trial / 4 % 2], uniform(rng, 1.5, 9));
        phrase potentials[2];
        json_t *parts[2];
        for (int part = 0; part < 2; part++) {
            potentials[part] = phrase_of("%.3f*%s", uniform(rng, -6, 6), CASES[kind].shape);
            parts[part] = solved("{`equation`: `y'' + E*y = (%s + %s)*y`, %s}", CASES[kind].shared,
                                 potentials[part].text, members.text);
        }
        attempt a =
            attempt_mixed(CASES[kind].shared, potentials[0].text, potentials[1].text, members.text, "");
        expect_mixed(&a, parts, "reflection", 1);
        expect_mixed(&a, parts, "samples.y", 0);
        if (!radial)
            expect_mixed(&a, parts, "transmission", 0);
        attempt_expect(&a, "absorptance", (wide[]){0, 0}, 2, 1);
        attempt_finish(&a, NULL);
        json_decref(parts[0]);
        json_decref(parts[1]);
    }
}

/* The second channel has another mass, and is closed on the left. At +-20 the coupling is 2e-17. */
Test(channels, the_whole_line_has_the_shares_of_a_long_stretch)
{
    static const char JOB[] = "`task`: `scatter`, `equations`: [`((2 + tanh(x))*u')' + 4*u = sech(x)^2*v`, "
                              "`3*v'' + (2 + 3*tanh(x))*v = sech(x)^2*u`]";
    static const char *const FIELDS[] = {"reflectance", "transmittance"};
    for (int near = 0; near < 2; near++) {
        json_t *stretch = solved("{%s, `domain`: [-20, 20], `incident`: `%s`}", JOB, SIDES[near]);
        attempt a = attempt_job("%s, `domain`: [`-inf`, `inf`], `incident`: `%s`", JOB, SIDES[near]);
        for (size_t f = 0; f < COUNT(FIELDS); f++) {
            wide shares[4];
            for (int k = 0; k < 4; k++)
                shares[k] = entry(stretch, FIELDS[f], k);
            attempt_expect(&a, FIELDS[f], shares, 4, 1);
        }
        attempt_claim(&a, json_is_null(field(a.reply, "transmission.re.1.1")),
                      "no amplitude in a closed channel");
        attempt_finish(&a, NULL);
        json_decref(stretch);
    }
}

/* Only the lower barrier lets anything through, with the amplitude 4 k kappa exp(-kappa) / (k^2 + kappa^2).
 */
Test(channels, a_thick_barrier_costs_no_digits)
{
    attempt a = attempt_mixed("0", "1000001*(0 < x < 1)", "9000001*(0 < x < 1)",
                              "`task`: `scatter`, `domain`: [0, 1], `parameters`: {`E`: 1}", "");
    const long double decades = 2 * (log10l(4000.0L / 1000001) - 1000 * M_LOG10El);
    const long double across = decades + 2 * log10l(0.48L);
    attempt_expect(&a, "log10_transmittance",
                   (wide[]){decades + 2 * log10l(0.36L), across, across, decades + 2 * log10l(0.64L)}, 4, 0);
    attempt_expect(&a, "absorptance", (wide[]){0, 0}, 2, 1);
    attempt_finish(&a, NULL);
}

Test(channels, one_equation_as_a_system_agrees_with_itself)
{
    static const char *const EQUATIONS[] = {
        "(y'/n(x)^2)' + 9*(1 - 0.5/n(x)^2)*y = 0", "y'' + (0 < x < 1)*x*y' + 4*n(x)*y = 0",
        "-(n(x)*y')' + (2*delta(x) - 1i*delta(x - 1))*y = 7*y", "y'' + (4 + (x > 1)*(1i - 3))*n(x)*y = 0"};
    static const char *const FIELDS[] = {"reflection",          "transmission", "reflectance",
                                         "transmittance",       "samples.y",    "samples.state",
                                         "log10_transmittance", "absorptance",  "layer_absorptance"};
    for (size_t trial = 0; trial < 2 * COUNT(EQUATIONS); trial++) {
        const size_t count = COUNT(FIELDS) - (trial / 2 == 1);
        phrase members =
            phrase_of("`task`: `scatter`, `incident`: `%s`, `samples`: 3, `functions`: {`n`: {`before`: "
                      "1, `after`: 1.5, `layers`: [{`repeat`: 2, `layers`: [{`thickness`: 0.25, "
                      "`value`: `2 + 0.1i`}, {`thickness`: 0.25, `value`: 1.2}]}]}}, `outputs`: [",
                      SIDES[trial % 2]);
        for (size_t f = 0; f < count; f++)
            members = phrase_of("%s`%s`%s", members.text, FIELDS[f], f + 1 < count ? ", " : "]");
        json_t *plain = solved("{`equation`: `%s`, %s}", EQUATIONS[trial / 2], members.text);
        attempt a = attempt_job("`equations`: [`%s`], %s", EQUATIONS[trial / 2], members.text);
        for (size_t f = 0; f < count; f++) {
            wide expected[6];
            for (size_t k = 0; k < entry_count(plain, FIELDS[f]); k++)
                expected[k] = entry(plain, FIELDS[f], k);
            attempt_expect(&a, FIELDS[f], expected, (int)entry_count(plain, FIELDS[f]), 1);
        }
        attempt_finish(&a,
                       has_warning(plain, "absorbing_incident_medium") ? "absorbing_incident_medium" : NULL);
        json_decref(plain);
    }
}

/* The second derivatives are coupled in the layers, of which only the last absorbs. */
Test(channels, the_layers_share_what_is_absorbed)
{
    attempt a =
        attempt_job("`task`: `scatter`, `equations`: [`(u' + c(x)*v')' + 9*u = 0`, "
                    "`-(2*v' + c(x)*u')' = (5 + i*(0.7 < x < 1))*v`], `functions`: {`c`: {`before`: 0, "
                    "`after`: 0, `layers`: [{`thickness`: 0.3, `value`: 0.5}, {`thickness`: 0.4, `value`: "
                    "-0.3}, {`thickness`: 0.3, `value`: 0.2}]}}, `outputs`: [`absorptance`, "
                    "`layer_absorptance`]");
    const cplx first = entry(a.reply, "absorptance", 0), second = entry(a.reply, "absorptance", 1);
    attempt_claim(&a, creal(first) > 1e-4 && creal(second) > 1e-2, "some loss");
    attempt_expect(&a, "layer_absorptance", (wide[]){0, 0, first, 0, 0, second}, 6, 1);
    attempt_finish(&a, NULL);
}

Test(channels, a_faint_coupling_at_an_end_goes_into_the_error)
{
    static const char JOB[] =
        "`task`: `scatter`, `equations`: [`u'' + 4*u = sech(x)^2*v`, `v'' + 2*v = sech(x)^2*u`]";
    json_t *whole = solved("{%s, `domain`: [-20, 20]}", JOB);
    wide shares[4];
    for (int k = 0; k < 4; k++)
        shares[k] = entry(whole, "transmittance", k);
    cr_expect_eq(json_array_size(field(whole, "warnings")), 0);
    json_decref(whole);
    attempt a = attempt_job("%s, `domain`: [-10, 10]", JOB);
    attempt_expect(&a, "transmittance", shares, 4, 1);
    attempt_claim(&a, strstr(text_at(a.reply, "warnings.0.message"), "coupling"),
                  "the coupling as the cause");
    attempt_finish(&a, "tolerance_not_met");
}

Test(channels, refusals_give_the_reason)
{
    static const struct {
        const char *members, *words, *pointer;
    } CASES[] = {
        {"`equations`: [`u'' + 4*u = v`, `v'' + v = u`]", "`u` and `v` are coupled", "/task"},
        {"`equations`: [`u'' + 4*u = (x > 0.5)*v'`, `v'' + v = 0`]", "on the right", "/task"},
        {"`equations`: [`u'' + v'' + u + v = 0`, `v'' + v = 0`]", "are coupled", "/task"},
        {"`equations`: [`u'' + 4*u = 0`, `v' = u`]", "`v` has order 1", "/task"},
        {"`equation`: `y'' + y = integral(y, 0, 1)`", "no integral", "/task"},
        {"`equations`: [`u'' + 4*u = 1`, `v'' + v = 0`]", "no forcing", "/equations"},
        {"`equations`: [`u'' = 4*u`, `v'' = v`]", "every channel is closed", "/incident"},
        {"`equations`: [`u'' + u = 0`, `v'' = v`], `conditions`: [`u(1) = 0`]", "here 2", "/conditions"},
        {"`equations`: [`u'' + u = 0`, `v'' = v`], `conditions`: [`u(1) = 0`, `v(1) = 0`], "
         "`outputs`: [`transmission`]",
         "No wave leaves", "/outputs"}};
    for (size_t k = 0; k < COUNT(CASES); k++)
        expect_refusal(phrase_of("{`task`: `scatter`, `domain`: [0, 1], %s}", CASES[k].members).text,
                       "invalid_job", CASES[k].words, CASES[k].pointer, -1);
}
