/* The kernel, the envelopes and the exponent matrix as outputs. */
#include "tests/solver/paper/expect.h"

/* F' = U F, by central differences. */
Test(objects, the_kernel_is_the_rate_of_change_of_the_envelopes)
{
    static const char *const jobs[] = {
        "`domain`: [0, 1], `samples`: [`0.7 - 1e-5`, 0.7, `0.7 + 1e-5`]",
        "`domain`: [1, 0], `samples`: [`0.7 - 1e-5`, 0.7, `0.7 + 1e-5`], `substitute`: `normal`",
        "`domain`: [0, 1], `samples`: [`0.7 - 1e-5`, 0.7, `0.7 + 1e-5`], `substitute`: `2 + sin(x)`",
        "`domain`: [0, `i`, `1 + i`], `samples`: [`0.7 + i - 1e-5`, `0.7 + i`, `0.7 + i + 1e-5`]"};
    for (size_t j = 0; j < sizeof jobs / sizeof *jobs; j++) {
        json_t *r = solved("{`equation`: `y''' + x^2 y'' + (4 + sin(x)) y' + (3 + x + 0.2i) y = 0`, %s,"
                           "`initial`: [1, 0, 2], `outputs`: [`samples.kernel`, `samples.envelopes`]}",
                           jobs[j]);
        for (size_t i = 0; i < 3; i++) {
            cplx rate = 0;
            for (size_t l = 0; l < 3; l++)
                rate += entry(r, "samples.kernel", 9 + 3 * i + l) * entry(r, "samples.envelopes", 3 * l + 1);
            const cplx change =
                entry(r, "samples.envelopes", 3 * i + 2) - entry(r, "samples.envelopes", 3 * i);
            cr_assert_leq(cabs(change / 2e-5 - rate), 1e-7 * cabs(rate), "%s: row %zu", jobs[j], i);
        }
        json_decref(r);
    }
}

Test(objects, kernel_and_envelopes_do_not_exist_at_a_singularity)
{
    json_t *r = solved("{`equation`: `y'' + x y = 0`, `domain`: [-1, 1], `initial`: [1, 0], `samples`: 3,"
                       "`outputs`: [`samples.kernel`, `samples.envelopes`, `samples.wavenumbers`]}");
    cr_assert(json_is_null(field(r, "samples.envelopes.re.0.1")) &&
              json_is_real(field(r, "samples.envelopes.re.0.2")));
    cr_assert(json_is_null(field(r, "samples.kernel.re.1.0.0")));
    EXPECT_ENTRIES(r, "samples.wavenumbers", 0, -1, 0, -I, 1, 0, I);
    cr_assert_not(has_warning(r, "tolerance_not_met"));
    json_decref(r);
}

Test(objects, a_slope_lost_to_cancellation_shows_in_the_error_estimate)
{
    json_t *r = solved("{`equation`: `y'' + (1 - cos(x))/x^2*y = 0`, `domain`: [1e-3, 1], `samples`: [1e-3],"
                       "`outputs`: [`samples.kernel`]}");
    const double x = 1e-3, wanted = (x / 12 - x * x * x / 180) / (4 * (0.5 - x * x / 24)); /* -a' / (4 a) */
    cr_assert_leq(fabs(creal(entry(r, "samples.kernel", 0)) / wanted - 1), 10 * real_at(r, "error_estimate"));
    json_decref(r);
}

Test(objects, a_kernel_entry_may_lie_beyond_the_range_of_a_double)
{
    json_t *r = solved(
        "{`equation`: `y'' = x^2 y`, `domain`: [1, 50], `samples`: [40], `outputs`: [`samples.kernel`]}");
    cr_assert_leq(cabs(scaled_log(scaled_entry(r, "samples.kernel", 1)) - (3200 - log(80))), 1e-11);
    cr_assert_leq(cabs(scaled_log(scaled_entry(r, "samples.kernel", 2)) + (3200 + log(80))), 1e-11);
    json_decref(r);
}

Test(objects, envelopes_stay_constant_in_a_layer_however_small_one_is)
{
    json_t *r =
        solved("{`equation`: `y'' = 100 y`, `domain`: [0, 50], `initial_envelope`: [2, 1], `samples`: 3,"
               "`outputs`: [`samples.envelopes`]}");
    EXPECT_ENTRIES(r, "samples.envelopes", 1e-13, 2, 2, 2, 1, 1, 1);
    cr_assert_not(has_warning(r, "tolerance_not_met"));
    json_decref(r);
}

/* With k = w x, entry (0, 1) of U is exp(2 i w x^2) / (2 x), whose integral has an asymptotic series. */
static cplx oscillating_integral(double w, double x)
{
    const cplx z = 2 * I * w * x * x;
    cplx sum = 0, term = 1 / z;
    for (int m = 1; m < 30; m++) {
        sum += term;
        term *= m / z;
    }
    return cexp(z) * sum / 4;
}

Test(objects, the_exponent_matrix_at_any_frequency)
{
    for (int decades = 2; decades <= 8; decades++) {
        const double w = pow(10, decades);
        json_t *r = solved(
            "{`equation`: `y'' + (%g x)^2 y = 0`, `domain`: [1, 2], `outputs`: [`exponent_matrix`]}", w);
        const cplx corner = oscillating_integral(w, 2) - oscillating_integral(w, 1);
        EXPECT_ENTRIES(r, "exponent_matrix", 1e-14, 1.5 * I * w - log(2) / 2, corner, conj(corner),
                       -1.5 * I * w - log(2) / 2);
        cr_assert_leq(cabs(entry(r, "exponent_matrix", 1) / corner - 1), 1e-12 * w, "w = %g", w);
        cr_assert_leq(real_at(r, "error_estimate"), 1e-12);
        json_decref(r);
    }
    json_t *r = solved("{`equation`: `y'' + (1e8 x)^2 y = 0`, `domain`: [1, 2], `method`: `exponent`}");
    cr_assert_leq(real_at(r, "stats.panels"), 4);
    json_decref(r);
}

/* With k = x it is exp(2 x^2) / (2 x), and the upper end decides. */
Test(objects, the_exponent_matrix_beyond_the_range_of_a_double)
{
    json_t *r = solved("{`equation`: `y'' = x^2 y`, `domain`: [1, 40], `outputs`: [`exponent_matrix`]}");
    const double z = 3200, series = 1 + (1 + (2 + (6 + 24 / z) / z) / z) / z;
    const double error = cabs(scaled_log(scaled_entry(r, "exponent_matrix", 1)) - z - log(series / (4 * z)));
    cr_assert_leq(error, 2e-12);
    cr_assert(real_at(r, "error_estimate") >= error / 10 && real_at(r, "error_estimate") < 1e-10);
    json_decref(r);
}

/* Round x = 0 the roots of k^2 = x change places, so that M must follow them. Its trace is -i pi. */
Test(objects, the_exponent_matrix_follows_the_roots_round_a_loop)
{
    json_t *r =
        solved("{`equation`: `y'' = x y`, `domain`: [1, `i`, -1, `-i`, 1], `outputs`: [`exponent_matrix`]}");
    cr_assert_leq(cabs(entry(r, "exponent_matrix", 0) - (-2.0 / 3 - I * M_PI_2)), 1e-13);
    cr_assert_leq(cabs(entry(r, "exponent_matrix", 3) - (2.0 / 3 - I * M_PI_2)), 1e-13);
    json_decref(r);
}

Test(objects, a_jump_adds_to_the_exponent_matrix_what_a_steep_ramp_would)
{
    const char *request = "`domain`: [0, 2], `outputs`: [`exponent_matrix`]";
    json_t *jump = solved("{`equation`: `y'' + (4 + x + 5 step(x - 1.2)) y = 0`, %s}", request);
    json_t *ramp = solved("{`equation`: `y'' + (6.5 + x + 2.5 tanh(1e7 (x - 1.2))) y = 0`, %s}", request);
    expect_same(jump, ramp, "exponent_matrix", 1e-6);
    json_decref(jump);
    json_decref(ramp);
}

Test(objects, the_rows_of_a_table_do_not_cut_the_exponent)
{
    const char *request =
        "`domain`: [1, 5], `method`: `exponent`, `outputs`: [`exponent_matrix`, `transfer_matrix`]";
    json_t *formula = solved("{`equation`: `y'' + 0.3 x y = 0`, %s}", request);
    json_t *table = solved("{`equation`: `y'' + a(x) y = 0`, %s,"
                           "`functions`: {`a`: {`x`: [1, 1.7, 3.1, 5], `values`: [0.3, 0.51, 0.93, 1.5]}}}",
                           request);
    expect_same(table, formula, "exponent_matrix", 1e-13);
    expect_same(table, formula, "transfer_matrix", 1e-13);
    json_decref(formula);
    json_decref(table);
}

Test(objects, the_exponent_matrix_is_refused_where_it_does_not_exist)
{
    static const char *const equations[] = {"y'' + (x - 1) y", "y'' + sign(x - 1) y",
                                            "y'' + (1 + delta(x - 1)) y", "((1 + step(x - 1)) y')' + y"};
    for (size_t i = 0; i < sizeof equations / sizeof *equations; i++) {
        json_t *r =
            refused("invalid_job", "{`equation`: `%s`, `domain`: [0, 2], `outputs`: [`exponent_matrix`]}",
                    equations[i]);
        cr_assert_leq(fabs(real_at(r, "x") - 1), 1e-14, "%s", equations[i]);
        json_decref(r);
    }
}

Test(objects, the_normal_form_may_scale_beyond_the_range_of_a_double)
{
    json_t *r = solved(
        "{`equation`: `y'' + 2000 y' + (1e6 + 1) y = 0`, `domain`: [0, 2], `substitute`: `normal`,"
        "`initial_envelope`: [1, 2], `samples`: [2], `outputs`: [`transfer_matrix`, `samples.envelopes`]}");
    EXPECT_ENTRIES(r, "transfer_matrix", 1e-8, 1, 0, 0, 1); /* h's coefficient has lost six digits */
    EXPECT_ENTRIES(r, "samples.envelopes", 1e-8, 1, 2);
    json_decref(r);
}
