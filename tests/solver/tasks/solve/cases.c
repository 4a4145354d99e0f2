/* Equations that are hard in one way each, against closed forms. */
#include "tests/support/jobs.h"

#include <criterion/criterion.h>

/* The field is within `allowed` of the expected entries, and the estimate both covers that and is small. */
static void expect_close(json_t *reply, const char *path, const cplx *want, size_t count, double allowed,
                         int most_panels)
{
    const double error = distance_from(reply, path, want, count), estimate = real_at(reply, "error_estimate");
    cr_expect(error <= allowed && error <= 10 * estimate && estimate <= 1000 * allowed,
              "error %.1e, estimate %.1e", error, estimate);
    cr_expect_leq(real_at(reply, "stats.panels"), most_panels, "%g panels", real_at(reply, "stats.panels"));
    json_decref(reply);
}

#define Y_ALONE "`outputs`:[`samples.y`]"

Test(cases, a_double_mode_that_moves_fast)
{
    /* (D - i s (2 + x))^2 y = 0, solved by x exp(i s (2 x + x^2 / 2)) */
    const cplx want[] = {0.5 * cexp(I * 1125.0), cexp(I * 2500.0)};
    expect_close(
        solved("{`equation`:`y'' - 2i*s*(2+x)*y' - (s^2*(2+x)^2 + i*s)*y = 0`,`parameters`:{`s`:1000},"
               "`domain`:[0,1],`initial`:[0,1],`samples`:[0.5,1]," Y_ALONE "}"),
        "samples.y", want, 2, 1e-9, 10);
}

Test(cases, a_fourfold_root)
{
    const cplx want[] = {exp(-3), 8000 * exp(-60)};
    json_t *reply = solved(
        "{`coefficients`:[81,108,54,12,1],`domain`:[0,20],`initial`:[0,0,0,6],`samples`:[1,20]," Y_ALONE "}");
    cr_expect_leq(cabs(entry(reply, "samples.y", 1) / want[1] - 1), 1e-11);
    expect_close(reply, "samples.y", want, 2, 1e-11, 20);
}

Test(cases, samples_close_to_a_start_from_rest)
{
    const cplx want[] = {1e-12 / 720, 64e-12 / 720};
    expect_close(solved("{`equation`:`diff(y, 6) = 1`,`domain`:[0,10],`initial`:[0,0,0,0,0,0],"
                        "`samples`:[0.01,0.02]," Y_ALONE "}"),
                 "samples.y", want, 2, 1e-13, 10);
}

Test(cases, a_double_turning_point_at_high_frequency)
{
    /* exp(i w x^2 / 2) solves y'' + (w^2 x^2 - i w) y = 0 */
    const cplx want[] = {cexp(I * -5e5), cexp(I * -3.75e5), 1};
    expect_close(solved("{`equation`:`y'' + (w^2*x^2 - i*w)*y = 0`,`parameters`:{`w`:1e6},`domain`:[-1,1],"
                        "`initial`:[1,`-i*w`],`samples`:[0,0.5,1]," Y_ALONE "}"),
                 "samples.y", want, 3, 1e-9, 100);
}

/* The speed w (a + x^2) is a polynomial, but the amplitude is not. Its correction is 1e-18 of it. */
Test(cases, an_amplitude_that_is_sharper_than_its_phase)
{
    json_t *reply = solved("{`equation`:`y'' + 1e20*(0.01 + x^2)^2*y = 0`,`domain`:[-1,1],"
                           "`initial`:[1,`1.01e10i + 1/1.01`],`samples`:[0.03,0.4]," Y_ALONE "}");
    cr_expect_leq(fabs(cabs(entry(reply, "samples.y", 0)) / sqrt(1.01 / 0.0109) - 1), 1e-9);
    cr_expect_leq(fabs(cabs(entry(reply, "samples.y", 1)) / sqrt(1.01 / 0.17) - 1), 1e-9);
    json_decref(reply);
}

/* All that matters happens before the first node of a panel over the whole domain. */
Test(cases, turning_points_near_the_start_of_a_vast_domain)
{
    const char *const format = "{`equation`:`y'' + %s*x^2*(4 - x^2)*y = 0`,`domain`:[-1,%g],"
                               "`conditions`:[`y(-1) = 1`,`y(%g) = 0`],`samples`:[0,1.5]," Y_ALONE "}";
    for (int lossy = 0; lossy < 2; lossy++) {
        const char *size = lossy ? "(3 + i)" : "3";
        json_t *near = solved(format, size, 6.0, 6.0);
        const cplx want[] = {entry(near, "samples.y", 0), entry(near, "samples.y", 1)};
        json_decref(near);
        expect_close(solved(format, size, 1e6, 1e6), "samples.y", want, 2, 1e-12, 100);
    }
}

Test(cases, growth_and_decay_far_beyond_a_double)
{
    json_t *reply = solved(
        "{`equation`:`y' + 2e6*x*y = 0`,`domain`:[-1,1],`initial`:[1],`samples`:[0,0.5,1]," Y_ALONE "}");
    cr_expect_leq(fabs(creal(scaled_log(scaled_entry(reply, "samples.y", 0))) - 1e6), 1e-8);
    cr_expect_leq(fabs(creal(scaled_log(scaled_entry(reply, "samples.y", 1))) - 7.5e5), 1e-8);
    cr_expect_leq(cabs(entry(reply, "samples.y", 2) - 1), 1e-8);
    json_decref(reply);
}

/* The mode exp(1000 i x) sinks by exp(-100) beside the other and comes back, so its rounding errors swamp it.
 */
Test(cases, a_mode_that_loses_and_regains_dominance_is_flagged)
{
    json_t *reply = solved("{`equation`:`(y' - 1000i*y)' - 200*x*(y' - 1000i*y) = 0`,`domain`:[-1,1],"
                           "`initial`:[1,`1000i`],`samples`:[1]," Y_ALONE "}");
    const cplx got = entry(reply, "samples.y", 0);
    cr_expect_leq(cabs(got - cexp(2000 * I)), 10 * real_at(reply, "error_estimate") * cabs(got));
    cr_expect(has_warning(reply, "tolerance_not_met"));
    json_decref(reply);
}

Test(cases, a_small_narrow_pulse_on_a_large_slope)
{
    const cplx want = exp(50 + 1e-6 * sqrt(M_PI));
    expect_close(
        solved("{`equation`:`y' = (x + 0.1*exp(-((x - 3.21)/1e-5)^2))*y`,`domain`:[0,10],`initial`:[1],"
               "`samples`:[10]," Y_ALONE "}"),
        "samples.y", &want, 1, 1e-12, 100);
}

Test(cases, a_root_at_the_end_takes_few_panels)
{
    const cplx want = cexp(I * 2.0 / 3 * 8);
    expect_close(
        solved("{`equation`:`y' = i*sqrt(x)*y`,`domain`:[0,4],`initial`:[1],`samples`:[4]," Y_ALONE "}"),
        "samples.y", &want, 1, 1e-12, 60);
}

Test(cases, a_domain_of_two_hundred_decades)
{
    const cplx want = 200 * M_LN10;
    expect_close(
        solved("{`equation`:`y' = 1/x`,`domain`:[1e-200,1],`initial`:[0],`samples`:[1]," Y_ALONE "}"),
        "samples.y", &want, 1, 1e-12, 1000);
}

Test(cases, noisy_coefficients_at_high_frequency_take_few_panels)
{
    const long double from = 300000, to = 300005;
    const cplx want = (cplx)cexpl(I * 1e5L * (2 * (to - from) - cosl(to) + cosl(from)));
    expect_close(
        solved("{`equation`:`y'' + (w^2*(2 + sin(x))^2 - i*w*cos(x))*y = 0`,`parameters`:{`w`:1e5},"
               "`domain`:[300000,300005],`initial`:[1,`i*w*(2 + sin(300000))`],`samples`:[300005]," Y_ALONE
               "}"),
        "samples.y", &want, 1, 1e-5, 40);
}

Test(cases, a_coefficient_that_is_all_noise_takes_few_panels)
{
    const cplx want = 1;
    expect_close(solved("{`equation`:`y' = 1e6*((x - 0.3) - 2*(x - 0.301) + (x - 0.302))*y`,`domain`:[-1,1],"
                        "`initial`:[1],`samples`:[1]," Y_ALONE "}"),
                 "samples.y", &want, 1, 1e-8, 20);
}

Test(cases, a_sample_in_a_thin_layer_keeps_its_digits)
{
    const cplx want[] = {exp(-0.5), exp(-3)};
    expect_close(
        solved("{`equation`:`y' + 1e12*y = 0`,`domain`:[0,1],`initial`:[1],`samples`:[5e-13,3e-12]," Y_ALONE
               "}"),
        "samples.y", want, 2, 1e-14, 1);
}

Test(cases, repeats_around_samples_match_the_written_out_stack)
{
    const char *const format =
        "{`equation`:`(a(x)*y')' + y = 0`,`functions`:{`a`:%s},`domain`:[0,60],`initial`:[1,1],"
        "`samples`:[0,7.25,20,41.5,60],`outputs`:[`samples.derivatives`]}";
    json_t *plain = solved(format, "`1.1 - 0.1*step(mod(x, 1) - 0.5)`");
    cplx want[5];
    for (size_t i = 0; i < 5; i++)
        want[i] = entry(plain, "samples.derivatives", i);
    json_decref(plain);
    expect_close(solved(format,
                        "{`layers`:[{`repeat`:60,`layers`:[{`thickness`:0.5,`value`:1.1},{`thickness`:0."
                        "5,`value`:1}]}]}"),
                 "samples.derivatives", want, 5, 1e-12, 40);
}

Test(cases, envelopes_stand_still_in_a_uniform_barrier)
{
    const cplx identity[] = {1, 0, 0, 1};
    expect_close(solved("{`equation`:`y'' = 4*y`,`domain`:[3,500],`outputs`:[`transfer_matrix`]}"),
                 "transfer_matrix", identity, 4, 1e-15, 1);
}

Test(cases, forcing_beside_fast_and_slow_modes)
{
    /* y = sin(x) + x, under (D^2 + w^2)(D + 1) */
    const cplx want[] = {sin(2.5) + 2.5, sin(5) + 5};
    expect_close(solved("{`equation`:`y''' + y'' + w^2*(y' + y) = (w^2 - 1)*(sin(x) + cos(x)) + w^2*(1 + x)`,"
                        "`parameters`:{`w`:1e6},`domain`:[0,5],`initial`:[0,2,0],`samples`:[2.5,5]," Y_ALONE
                        "}"),
                 "samples.y", want, 2, 1e-12, 10);
}
