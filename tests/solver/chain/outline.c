/* The amplitude, midline and frequency of solutions, against closed forms and what an envelope must do. */
#include "tests/solver/honesty.h"

#define OUTLINE "`outputs`:[`samples`,`samples.amplitude`,`samples.midline`,`samples.frequency`]"

static double x_at(const json_t *r, size_t i)
{
    return creal(entry(r, "samples.x", i % entry_count(r, "samples.x")));
}

/* Every entry of a field is this formula in x and in its row, to a share of the largest. */
#define EXPECT_FIELD(r, path, share, formula)                                                               \
    do {                                                                                                    \
        const size_t count = entry_count(r, path), each = entry_count(r, "samples.x");                      \
        double largest = 0, worst = 0;                                                                      \
        for (size_t i = 0; i < count; i++) {                                                                \
            const double x = x_at(r, i), row = floor((double)i / (double)each);                             \
            const cplx want = (formula) + 0 * x * row;                                                      \
            largest = larger(largest, cabs(want));                                                          \
            worst = larger(worst, cabs(entry(r, path, i) - want));                                          \
        }                                                                                                   \
        cr_expect(count > 0 && worst <= (share) * (largest > 0 ? largest : 1), "%s is off by %.1e of %.1e", \
                  path, worst, largest);                                                                    \
    } while (0)

static double promised(const json_t *r)
{
    return 10 * real_at(r, "error_estimate") + 1e-14;
}

/* Checks that the amplitude is never below the solution. Returns the least share by which it is above. */
static double closest_touch(const json_t *r, const char *path, size_t first, size_t end)
{
    double closest = 1;
    for (size_t i = first; i < end; i++) {
        const double size = creal(entry(r, "samples.amplitude", i)), y = cabs(entry(r, path, i));
        cr_assert(size >= y * (1 - 2 * DBL_EPSILON), "entry %zu: %.17g is below %.17g", i, size, y);
        closest = smaller(closest, size > 0 ? 1 - y / size : 0);
    }
    return closest;
}

Test(outline, a_cosine_has_amplitude_one_at_any_frequency)
{
    unsigned short rng[3] = {1501, 0, 0};
    for (int trial = 0; trial < 40; trial++) {
        const double w = log_uniform(rng, 1e-3, 1e9);
        /* The second form is not seen to be constant, and so gets other kinds of panel. */
        json_t *r = solved("{`equation`:`y'' + w^2 %s y = 0`,`parameters`:{`w`:%.17g},`domain`:[0,%d],"
                           "`initial`:[1,0],`samples`:%d," OUTLINE "}",
                           trial % 2 ? "" : "(sin(x)^2 + cos(x)^2)", w, trial % 3 ? 1 : -2, 2 + trial);
        EXPECT_FIELD(r, "samples.amplitude", smaller(promised(r), 1e-5), 1);
        EXPECT_FIELD(r, "samples.midline", 1e-9, 0);
        EXPECT_FIELD(r, "samples.frequency", 1e-9, w);
        json_decref(r);
    }
}

/* sqrt(x) cos(w log x). Slow panels have only the corrected WKB modes, which here miss by 1 / w^4. */
Test(outline, follows_varying_coefficients)
{
    for (int decade = 1; decade <= 7; decade++) {
        const double w = pow(10, decade);
        json_t *r = solved("{`equation`:`y'' + (%.17g^2 + 1/4) y/x^2 = 0`,`domain`:[1,5],`initial`:[1,0.5],"
                           "`samples`:90," OUTLINE "}",
                           w);
        EXPECT_FIELD(r, "samples.amplitude", 1e-12 + pow(w, -4), sqrt(x));
        EXPECT_FIELD(r, "samples.frequency", 1e-12 + pow(w, -2), w / x);
        json_decref(r);
    }
}

Test(outline, passes_a_turning_point_and_ends_as_the_solution)
{
    json_t *r =
        solved("{`equation`:`y'' = x y`,`domain`:[-20,5],`samples`:1001,"
               "`conditions`:[`y(0) = 0.355028053887817`,`y(5) = 1.083444281360744e-4`]," OUTLINE "}");
    for (size_t i = 1; i <= 1000; i++) {
        const double x = x_at(r, i), size = creal(entry(r, "samples.amplitude", i));
        cr_expect(fabs(size - creal(entry(r, "samples.amplitude", i - 1))) < 0.02 && size < 0.62, "at %g", x);
        if (x < -4) /* the modulus of Airy's functions, whose next term is 5 / 64 x^3 */
            cr_expect(fabs(size * sqrt(M_PI * sqrt(-x)) - 1) < 0.2 / -(x * x * x), "at %g: %.6f", x, size);
        if (x > 0)
            cr_expect(size == creal(entry(r, "samples.y", i)) && entry(r, "samples.midline", i) == size &&
                      entry(r, "samples.frequency", i) == 0);
    }
    cr_expect(closest_touch(r, "samples.y", 0, 700) < 1e-3);
    json_decref(r);
}

Test(outline, of_constant_coefficients_is_exact)
{
    json_t *r = solved("{`equation`:`y'' + 0.6 y' + y = 0`,`domain`:[0,9],`initial`:[1,-0.3]," OUTLINE "}");
    EXPECT_FIELD(r, "samples.amplitude", promised(r), exp(-0.3 * x));
    EXPECT_FIELD(r, "samples.frequency", 1e-14, sqrt(0.91));
    json_decref(r);
    /* All but critically damped, it dies before it swings. */
    r = solved("{`equation`:`y'' + 2 y' + (1 + 1e-15) y = 0`,`domain`:[0,9],`initial`:[1,0]," OUTLINE "}");
    EXPECT_FIELD(r, "samples.amplitude", 1e-12, (1 + x) * exp(-x));
    json_decref(r);
    r = solved("{`equation`:`y'' + 9 y = 0`,`domain`:[0,9],`initial`:[3,`3i`]," OUTLINE "}");
    EXPECT_FIELD(r, "samples.amplitude", promised(r), 3); /* 2 exp(3ix) + exp(-3ix) */
    json_decref(r);
    r = solved("{`equation`:`y'' = 4 y`,`domain`:[0,`5i`],`initial`:[1,0]," OUTLINE "}");
    EXPECT_FIELD(r, "samples.amplitude", promised(r), 1);
    EXPECT_FIELD(r, "samples.frequency", 1e-14, 2);
    json_decref(r);
    r = solved("{`equation`:`y'''' + 2 y'' + y = 0`,`domain`:[0,50],`initial`:[1,0,-1,0]," OUTLINE "}");
    EXPECT_FIELD(r, "samples.amplitude", promised(r), 1);
    json_decref(r);
    /* Masses that drift together do not swing, although rounding splits their double root at 0. */
    r = solved("{`equations`:[`a'' = b - a`,`b'' = a - b`],`domain`:[1,9],`initial`:[1,1,1,1]," OUTLINE "}");
    EXPECT_FIELD(r, "samples.amplitude", promised(r), x);
    EXPECT_FIELD(r, "samples.frequency", 0, 0);
    json_decref(r);
}

Test(outline, waves_ride_on_a_slow_particular_solution)
{
    for (int decade = 0; decade <= 6; decade++) {
        json_t *r = solved("{`equation`:`y'' + w^2 y = w^2 x^2 + 2`,`parameters`:{`w`:2e%d},`domain`:[0,2],"
                           "`initial`:[0.5,0]," OUTLINE "}",
                           decade);
        EXPECT_FIELD(r, "samples.midline", promised(r), x * x);
        EXPECT_FIELD(r, "samples.amplitude", promised(r), x * x + 0.5);
        json_decref(r);
    }
    json_t *r =
        solved("{`equation`:`y'' + 1e6 y = (1e6 - 1) sin(x)`,`domain`:[0,9],`initial`:[1e-3,1]," OUTLINE "}");
    EXPECT_FIELD(r, "samples.midline", promised(r), sin(x));
    EXPECT_FIELD(r, "samples.amplitude", promised(r), fabs(sin(x)) + 1e-3);
    EXPECT_FIELD(r, "samples.frequency", 1e-14, 1000);
    json_decref(r);
}

Test(outline, harmonic_forcing_is_a_wave)
{
    json_t *r =
        solved("{`equation`:`y' + y = cos(836 x)`,`domain`:[0,1],`initial`:[`1/(1 + 836^2)`]," OUTLINE "}");
    EXPECT_FIELD(r, "samples.amplitude", promised(r), 1 / hypot(1, 836));
    EXPECT_FIELD(r, "samples.frequency", 1e-12, 836);
    json_decref(r);
    r = solved("{`equation`:`y'' + y = cos(x)`,`domain`:[0,80],`initial`:[0,0]," OUTLINE "}");
    EXPECT_FIELD(r, "samples.amplitude", promised(r), x / 2);
    json_decref(r);
    r = solved("{`equation`:`y'' + y = cos(2x) + cos(3x)`,`domain`:[0,30],`initial`:[0,0]," OUTLINE "}");
    EXPECT_FIELD(r, "samples.amplitude", promised(r), 2.0 / 3 + 2.0 / 8);
    EXPECT_FIELD(r, "samples.frequency", 1e-11, 3);
    json_decref(r);
    /* A pulse is none, and leaves a wave whose size is its Fourier transform. */
    r = solved("{`equation`:`y'' + y = exp(-(x - "
               "10)^2)`,`domain`:[0,30],`initial`:[0,0],`samples`:[20,23,30]," OUTLINE "}");
    EXPECT_FIELD(r, "samples.amplitude", promised(r), sqrt(M_PI) * exp(-0.25));
    json_decref(r);
}

Test(outline, keeps_slow_waves_and_beats_that_can_be_drawn)
{
    json_t *r = solved("{`equation`:`y'''' + 10001 y'' + 10000 y = 0`,`domain`:[0,10],"
                       "`initial`:[1.1,0,-1001,0]," OUTLINE "}");
    EXPECT_FIELD(r, "samples.midline", promised(r), cos(x));
    EXPECT_FIELD(r, "samples.amplitude", promised(r), fabs(cos(x)) + 0.1);
    json_decref(r);
    /* Over a thousand radians the slower wave is too fast for that. */
    r = solved("{`equation`:`y'''' + 10001 y'' + 10000 y = 0`,`domain`:[0,1000],"
               "`initial`:[1.1,0,-1001,0]," OUTLINE "}");
    EXPECT_FIELD(r, "samples.amplitude", promised(r), 1.1);
    json_decref(r);
    /* The faster wave is possible, but not there. */
    r = solved("{`equation`:`y'''' + 10001 y'' + 10000 y = 0`,`domain`:[0,10],`initial`:[1,0,-1,0]," OUTLINE
               "}");
    EXPECT_FIELD(r, "samples.frequency", 1e-12, 1);
    json_decref(r);
    for (int decade = 2; decade <= 5; decade++) {
        r = solved("{`equations`:[`a'' + (w^2 + 1) a = 2 w b`,`b'' + (w^2 + 1) b = 2 w a`],"
                   "`parameters`:{`w`:1e%d},`domain`:[0,6],`initial`:[1,0,0,0]," OUTLINE "}",
                   decade);
        EXPECT_FIELD(r, "samples.amplitude", promised(r), fabs(row > 0 ? sin(x) : cos(x)));
        json_decref(r);
    }
}

Test(outline, describes_a_basis_where_no_solution_is_picked)
{
    static const char *const JOBS[] = {"`y'' + 4 y = 0`", "`y'' + 4 y = 0`,`task`:`floquet`"};
    for (size_t k = 0; k < 2; k++) {
        json_t *r = solved("{`equation`:%s,`domain`:[0,1],`samples`:5," OUTLINE "}", JOBS[k]);
        cr_expect_eq(entry_count(r, "samples.amplitude"), 10);
        EXPECT_FIELD(r, "samples.amplitude", promised(r), 1 / (1 + row));
        json_decref(r);
    }
    json_t *r = solved("{`equation`:`y'' + y/sqrt(x) = 0`,`domain`:[0,200],`samples`:1000," OUTLINE "}");
    cr_expect(closest_touch(r, "samples.basis", 500, 1000) < 1e-3);
    cr_expect(closest_touch(r, "samples.basis", 1500, 2000) < 1e-3);
    json_decref(r);
}

Test(outline, follows_conditions_eliminated_unknowns_and_the_order_of_samples)
{
    json_t *r = solved("{`equation`:`y'' + 100 y = 0`,`domain`:[0,1],"
                       "`conditions`:[`y(0) = 0`,`integral(y, 0, 1) = 1`]," OUTLINE "}");
    EXPECT_FIELD(r, "samples.amplitude", promised(r), 10 / (1 - cos(10)));
    json_decref(r);
    for (int w = 1; w <= 1000; w *= 1000) {
        r = solved("{`equations`:[`a'' + 2 a' + (1 + %d^2) a = 0`,`b = 3 (a' + a)`],`unknowns`:[`a`,`b`],"
                   "`domain`:[0,1],`initial`:[1,-1],`samples`:[1,0.2,0.7,0,0.2]," OUTLINE "}",
                   w);
        EXPECT_FIELD(r, "samples.amplitude", promised(r), (row > 0 ? 3 * w : 1) * exp(-x));
        json_decref(r);
    }
}

/* sin(w x) / (w x), of which the first samples come from Frobenius' series. */
Test(outline, reaches_an_open_end)
{
    json_t *r = solved("{`equation`:`y'' + 2 y'/x + y = 0`,`domain`:[0,`inf`],`conditions`:[`y(0) = 1`],"
                       "`samples`:[0,0.5,2.5,3,30,3000]," OUTLINE "}");
    cr_expect(entry(r, "samples.amplitude", 0) == entry(r, "samples.y", 0));
    cr_expect(entry(r, "samples.amplitude", 1) == entry(r, "samples.y", 1));
    for (size_t i = 2; i < 6; i++)
        cr_expect(fabs(creal(entry(r, "samples.amplitude", i)) * x_at(r, i) - 1) < pow(x_at(r, i), -2));
    json_decref(r);
}

Test(outline, is_the_standing_wave_of_a_scatterer)
{
    json_t *r =
        solved("{`equation`:`y'' + (50 n(x))^2 y = 0`,`task`:`scatter`,`domain`:[-1,3],`functions`:{`n`:"
               "{`before`:1,`after`:1.5,`layers`:[{`repeat`:10,`layers`:[{`thickness`:0.07,`value`:2},"
               "{`thickness`:0.13,`value`:1.2}]}]}},`samples`:[-1,-0.4,2.5,3,1.03,1.1],"
               "`outputs`:[`reflection`,`transmission`,`samples.amplitude`,`samples.frequency`]}");
    static const double INDEX[] = {1, 1, 1.5, 1.5, 2, 1.2};
    for (size_t i = 0; i < 6; i++)
        cr_expect(cabs(entry(r, "samples.frequency", i) - 50 * INDEX[i]) < 1e-12);
    for (size_t i = 0; i < 4; i++) {
        const double want = i < 2 ? 1 + cabs(entry(r, "reflection", 0)) : cabs(entry(r, "transmission", 0));
        cr_expect(cabs(entry(r, "samples.amplitude", i) - want) < promised(r), "sample %zu", i);
    }
    json_decref(r);
    r = solved(
        "{`equations`:[`a'' + 4 a = 0`,`b'' + 9 b = 0`],`task`:`scatter`,`domain`:[0,5],`samples`:7," OUTLINE
        "}");
    EXPECT_FIELD(r, "samples.amplitude", promised(r), row == 0 || row == 3);
    json_decref(r);
}

Test(outline, of_high_eigenfunctions_is_the_classical_distribution)
{
    json_t *r = solved("{`equation`:`-y'' + x^2 y = E y`,`task`:`eigen`,`domain`:[`-inf`,`inf`],"
                       "`eigen`:{`parameter`:`E`,`first`:1000,`count`:2},"
                       "`samples`:[-30,-17,-3,0,1,12,25]," OUTLINE "}");
    EXPECT_FIELD(r, "samples.amplitude", 1e-6, sqrt(2 / (M_PI * sqrt(2001 + 2 * row - x * x))));
    EXPECT_FIELD(r, "samples.frequency", 1e-6, sqrt(2001 + 2 * row - x * x));
    json_decref(r);
    /* A resonance is scaled by its largest sample. Outside it is one travelling wave. */
    r = solved("{`equation`:`y'' + (E - 5 (1 < x < 2)) y = 0`,`task`:`eigen`,`domain`:[0,`inf`],"
               "`conditions`:[`y(0) = 0`,`outgoing at inf`],`eigen`:{`parameter`:`E`,`near`:4,`count`:1},"
               "`samples`:[0.5,3,9]," OUTLINE "}");
    cr_expect(closest_touch(r, "samples.eigenfunctions", 2, 3) < 1e-12);
    json_decref(r);
}

Test(outline, of_a_rigid_motion_is_the_motion)
{
    json_t *r = solved(
        "{`equation`:`y'' + E y = 0`,`task`:`eigen`,`domain`:[0,1],`conditions`:[`y(0) = 0`,`y'(1) = y(1)`],"
        "`eigen`:{`parameter`:`E`,`count`:1},`samples`:5,`outputs`:[`samples.amplitude`]}");
    EXPECT_FIELD(r, "samples.amplitude", 1e-12, sqrt(3) * x);
    cr_expect_not(has_warning(r, "tolerance_not_met"));
    json_decref(r);
}

Test(outline, alone_is_accurate_at_zeros_of_the_solution)
{
    static const struct {
        const char *text;
        double size;
    } JOBS[] = {{"`y'' + 0.1 y' + y = cos(x)`,`conditions`:`periodic`", 10},
                {"`y'' + E y = "
                 "0`,`conditions`:`dirichlet`,`task`:`eigen`,`eigen`:{`parameter`:`E`,`first`:1,`count`:1}",
                 M_2_SQRTPI / 2}};
    for (size_t k = 0; k < 2; k++) {
        json_t *r = solved("{`equation`:%s,`domain`:[0,`2pi`],`samples`:[0],`outputs`:[`samples.amplitude`]}",
                           JOBS[k].text);
        cr_expect_not(has_warning(r, "tolerance_not_met"));
        expect_honest(r, "samples.amplitude", scaled_from(JOBS[k].size), 1e-11, (int)k);
    }
    /* A warning names what was asked for. */
    json_t *r = solved(
        "{`equation`:`y'' + 1e18 y = 0`,`domain`:[0,1],`initial`:[1,0],`outputs`:[`samples.amplitude`]}");
    cr_expect_str_eq(text_at(r, "warnings.0.field"), "samples.amplitude");
    json_decref(r);
}

Test(outline, goes_beyond_the_range_of_a_double)
{
    char text[] = "{`equation`:`y'' - 2 y' + 10001 y = 0`,`domain`:[0,1000],`initial`:[1,1],`samples`:[1000],"
                  "`tolerance`:1e-9,`outputs`:[`samples.amplitude`]}";
    json_t *r = solved("%s", text);
    cr_expect(json_is_null(field(r, "samples.amplitude.0")));
    const double decades =
        log10(real_at(r, "samples.amplitude_scaled.re.0")) + real_at(r, "samples.amplitude_scaled.exp10.0");
    cr_expect(fabs(decades - 1000 / M_LN10) < 1e-9);
    json_decref(r);
    const answer table = answer_to(with_quotes(text), sizeof text - 1, NULL, FORMAT_CSV);
    cr_expect(strstr(table.body, "x,amplitude,error_estimate\r\n1000,1.970071") &&
              strstr(table.body, "e434,"));
    free(table.body);
}

Test(outline, has_a_row_of_the_table_for_each_eigenvalue)
{
    char text[] = "{`equation`:`y'' + E y = 0`,`task`:`eigen`,`domain`:[0,`pi`],`conditions`:`dirichlet`,"
                  "`eigen`:{`parameter`:`E`,`count`:2},`samples`:[1],`outputs`:[`samples.amplitude`]}";
    const answer table = answer_to(with_quotes(text), sizeof text - 1, NULL, FORMAT_CSV);
    cr_expect(strstr(table.body, "index,x,amplitude,error_estimate\r\n0,1,0.79788456080") &&
                  strstr(table.body, "\r\n1,1,0.79788456080"),
              "%s", table.body);
    free(table.body);
}

Test(outline, changes_nothing_else_and_is_null_without_modes)
{
#define AIRY "{`equation`:`y'' + 900 x y = sin(x)`,`domain`:[-0.1,4],`initial`:[1,0],"
    json_t *plain = solved(AIRY "`outputs`:[`samples.y`]}"), *r = solved(AIRY OUTLINE "}");
    cr_expect(json_equal(field(plain, "samples.y"), field(r, "samples.y")));
    cr_expect_eq(real_at(plain, "error_estimate"), real_at(r, "error_estimate"));
    json_decref(plain);
    json_decref(r);
    static const char *const JOBS[] = {"`y' = 1 + y^2`,`initial`:[0]",
                                       "`y'' + y = 0`,`initial`:[1,0],`method`:`kernel`"};
    for (size_t k = 0; k < 2; k++) {
        r = solved("{`equation`:%s,`domain`:[0,1]," OUTLINE "}", JOBS[k]);
        cr_expect(json_is_null(field(r, "samples.amplitude")) && entry_count(r, "samples.y") == 101);
        json_decref(r);
    }
}
