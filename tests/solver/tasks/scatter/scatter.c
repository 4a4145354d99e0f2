/* Scattering against closed forms, and its refusals. */
#include "tests/support/jobs.h"

#include <criterion/criterion.h>

#define TE "`task`: `scatter`, `equation`: `y'' + (n(x)^2 - s^2)*y = 0`"
#define TM "`task`: `scatter`, `equation`: `(y'/n(x)^2)' + (1 - s^2/n(x)^2)*y = 0`"

static void expect_near(const json_t *reply, const char *path, cplx expected, double tolerance)
{
    const cplx found = entry(reply, path, 0);
    cr_expect_leq(cabs(found - expected), tolerance, "%s is %.17g%+.17gi, not %.17g%+.17gi", path,
                  creal(found), cimag(found), creal(expected), cimag(expected));
}

Test(scatter, one_interface_gives_fresnel)
{
    for (int step = 0; step < 5; step++) {
        const double s = 0.2 * step, near = sqrt(1 - s * s), far = sqrt(2.25 - s * s) / 2.25;
        json_t *reply =
            solved("{" TM ", `parameters`: {`s`: %.17g}, `functions`: {`n`: {`before`: 1, `after`: 1.5,"
                   " `layers`: [{`thickness`: 0, `value`: 7}]}}}",
                   s);
        expect_near(reply, "reflection", (near - far) / (near + far), 1e-14);
        expect_near(reply, "transmission", 2 * near / (near + far), 1e-14);
        expect_near(reply, "absorptance", 0, 1e-14);
        json_decref(reply);
    }
}

Test(scatter, a_million_layers_of_quarter_waves)
{
    json_t *reply =
        solved("{" TE ", `parameters`: {`s`: 0}, `functions`: {`n`: {`before`: 1, `after`: 1, `layers`: ["
               "{`repeat`: 500, `layers`: [{`repeat`: 1000, `layers`: [{`thickness`: `pi/4`, `value`: 2},"
               " {`thickness`: `pi/2`, `value`: 1}]}]}]}}}");
    expect_near(reply, "log10_transmittance", log10(4) * (1 - 500000), 1e-8);
    expect_near(reply, "reflection", -1, 1e-13);
    cr_expect_eq(real_at(reply, "transmittance"), 0);
    cr_expect_leq(real_at(reply, "stats.panels"), 4);
    json_decref(reply);
}

/* T = sinh^2(pi k) / (sinh^2(pi k) + cosh^2(pi sqrt(V - 1/4))) */
Test(scatter, tunnelling_through_an_eckart_barrier_at_any_depth)
{
    for (int decades = 2; decades <= 10; decades += 2) {
        const double energy = pow(10, decades), gap = sqrt(4 * energy - 0.25) - sqrt(energy);
        json_t *reply =
            solved("{`task`: `scatter`, `equation`: `-y'' + 4*E*sech(x)^2*y = E*y`, `domain`: [-25, 25],"
                   " `parameters`: {`E`: %g}}",
                   energy);
        expect_near(reply, "log10_transmittance", -2 * M_PI * gap / M_LN10, 1e-11 * gap);
        expect_near(reply, "reflectance", 1, 10 * real_at(reply, "error_estimate"));
        cr_expect_leq(real_at(reply, "stats.panels"), 150);
        json_decref(reply);
    }
}

Test(scatter, a_delta_counts_once_wherever_it_stands)
{
    const cplx r = 3 / CMPLX(-3, 4);
    for (int place = 0; place <= 2; place++) {
        json_t *reply =
            solved("{`task`: `scatter`, `equation`: `y'' + (4 - 3*delta(x - %d))*y = 0`, `domain`: [0, 2],"
                   " `samples`: [%d]}",
                   place, place);
        expect_near(reply, "reflection", r * cexp(4 * I * place), 1e-13);
        expect_near(reply, "transmission", (1 + r) * cexp(4 * I), 1e-13);
        expect_near(reply, "samples.y", (1 + r) * cexp(2 * I * place), 1e-13);
        json_decref(reply);
    }
}

Test(scatter, the_way_the_equation_is_written_does_not_matter)
{
    static const char *const forms[] = {"((1 + x)*y')' + 9*y = 0", "-((1 + x)*y')' = 9*y",
                                        "((-1 - x)*y')' = 9*y", "(1 + x)*y'' + y' + 9*y = 0",
                                        "2*i*y'' + 2*i*(y' + 9*y)/(1 + x) = 0"};
    static const char form[] = "{`task`: `scatter`, `equation`: `%s`, `domain`: [0, 3], `incident`: `%s`}";
    for (size_t i = 1; i < 2 * sizeof forms / sizeof *forms; i++) {
        const char *side = i % 2 ? "right" : "left";
        json_t *first = solved(form, forms[0], side), *other = solved(form, forms[i / 2], side);
        expect_near(other, "reflection", entry(first, "reflection", 0), 1e-12);
        expect_near(other, "transmittance", entry(first, "transmittance", 0), 1e-12);
        expect_near(other, "absorptance", 0, 1e-12);
        json_decref(first);
        json_decref(other);
    }
}

Test(scatter, a_matched_medium_of_negative_index_reflects_nothing)
{
    for (int side = 0; side < 2; side++) {
        json_t *reply =
            solved("{`task`: `scatter`, `equation`: `(y'/m(x))' + m(x)*y = 0`, `incident`: `%s`,"
                   " `functions`: {`m`: {`before`: 1, `layers`: [{`thickness`: 2, `value`: -1}]}}}",
                   side ? "right" : "left");
        expect_near(reply, "reflection", 0, 1e-14);
        expect_near(reply, "transmission", cexp(-2 * I), 1e-14);
        expect_near(reply, "transmittance", 1, 1e-14);
        json_decref(reply);
    }
}

Test(scatter, the_field_in_an_opaque_layer_is_right_to_its_far_side)
{
    const cplx n = CMPLX(0.5, 3), inside = 2 / (1 + n);
    json_t *reply =
        solved("{" TE ", `parameters`: {`s`: 0}, `samples`: [0, 10, 500, 1000], `functions`: {`n`:"
               " {`before`: 1, `after`: 1, `layers`: [{`thickness`: 1000, `value`: `0.5 + 3i`}]}}}");
    const double x[] = {0, 10, 500, 1000};
    for (size_t i = 0; i < 4; i++) {
        const scaled expected =
            scaled_times(scaled_exp(I * n * x[i]), i < 3 ? inside : inside * 2 * n / (1 + n));
        cr_expect_leq(cabs(scaled_value(scaled_divide(scaled_entry(reply, "samples.y", i), expected)) - 1),
                      1e-11);
    }
    json_decref(reply);
}

Test(scatter, the_slope_inside_is_that_of_the_transmitted_wave)
{
    json_t *reply =
        solved("{" TM ", `parameters`: {`s`: 0}, `samples`: [1], `outputs`: [`samples.derivatives`],"
               " `functions`: {`n`: {`before`: 1, `layers`: [{`thickness`: 2, `value`: 3}]}}}");
    expect_near(reply, "samples.derivatives", 4.5 * I * cexp(3.0 * I), 1e-13);
    json_decref(reply);
}

Test(scatter, no_flux_leaves_under_total_reflection)
{
    for (int samples = 0; samples < 2; samples++) {
        json_t *reply =
            solved("{" TM ", `parameters`: {`s`: 1.2}, `samples`: %s, `functions`: {`n`: {`before`: 1.5,"
                   " `after`: 1, `layers`: [{`thickness`: 1, `value`: `2 + 0.1i*x`}]}}}",
                   samples ? "2" : "null");
        cr_expect_eq(real_at(reply, "transmittance"), 0);
        cr_expect(json_is_null(field(reply, "log10_transmittance")));
        json_decref(reply);
    }
}

Test(scatter, an_absorbing_incident_medium_gives_a_warning)
{
    static const char form[] = "{" TE ", `parameters`: {`s`: 0}, `incident`: `%s`, `functions`: {`n`:"
                               " {`before`: `1.5 + 0.1i`, `layers`: [{`thickness`: 1, `value`: 1}]}}}";
    json_t *left = solved(form, "left"), *right = solved(form, "right");
    cr_expect(has_warning(left, "absorbing_incident_medium"));
    cr_expect_not(has_warning(right, "absorbing_incident_medium"));
    expect_near(left, "reflection", CMPLX(0.5, 0.1) / CMPLX(2.5, 0.1), 1e-14);
    json_decref(left);
    json_decref(right);
}

Test(scatter, ill_posed_requests_are_refused_with_the_cause)
{
    static const char *const cases[][3] = {
        {"`equation`: `y''' + y = 0`, `domain`: [0, 1]", "/task", "order 3"},
        {"`equation`: `y'' + y = x`, `domain`: [0, 1]", "/equation", "forcing"},
        {"`equation`: `y'' + y = delta(x - 0.5)`, `domain`: [0, 1]", "/equation", "forcing"},
        {"`equation`: `y'' + y = 0`, `domain`: [1, 0]", "/domain", "ascending"},
        {"`equation`: `y'' + y = 0`, `domain`: [0, `1 + i`]", "/domain", "real"},
        {"`equation`: `y'' + x*y = 0`, `domain`: [-1, 1]", "/incident", "evanescent"},
        {"`equation`: `y'' + x*y = 0`, `domain`: [0, 1]", "/incident", "evanescent"},
        {"`equation`: `y'' - x*y = 0`, `domain`: [-1, 1], `incident`: `right`", "/incident", "right"},
        {"`equation`: `y'' + (1 - 0.1i)*y = 0`, `domain`: [0, 1]", "/incident", "amplifying"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        json_t *refusal = refused("invalid_job", "{`task`: `scatter`, %s}", cases[i][0]);
        cr_expect_str_eq(text_at(refusal, "pointer"), cases[i][1]);
        cr_expect_not_null(strstr(text_at(refusal, "detail"), cases[i][2]), "%s", text_at(refusal, "detail"));
        json_decref(refusal);
    }
}

/* A delta of strength -2ik amplifies just enough to keep a wave going by itself. */
Test(scatter, a_laser_threshold_spoils_only_its_own_point_of_a_sweep)
{
    json_t *reply =
        solved("{`task`: `scatter`, `equation`: `y'' + (1 - i*g*delta(x))*y = 0`, `domain`: [-1, 1],"
               " `sweep`: [{`parameter`: `g`, `values`: [2, 1]}]}");
    cr_expect_str_eq(text_at(reply, "results.0.error.code"), "no_unique_solution");
    cr_expect_leq(fabs(real_at(reply, "results.1.transmittance") - 4), 1e-13);
    json_decref(reply);
}

/* It acts as a delta of strength 2, to within 1e-12. Its width is a difference of two rounded places. */
Test(scatter, the_rounded_width_of_a_thin_barrier_shows_in_the_estimate)
{
    json_t *reply =
        solved("{`task`: `scatter`, `equation`: `y'' + (1 - 2e12*(x > 0.3)*(x < 0.3 + 1e-12))*y = 0`,"
               " `domain`: [0, 1], `outputs`: [`transmittance`]}");
    const double estimate = real_at(reply, "error_estimate");
    cr_expect_leq(fabs(real_at(reply, "transmittance") - 0.5), estimate);
    cr_expect_leq(estimate, 1e-2);
    json_decref(reply);
}

/* The barrier is thousands of e-folds deep, and R = 1 - T is 1 to every digit. */
Test(scatter, a_deep_barrier_without_loss_reflects_all_and_says_so)
{
    json_t *reply =
        solved("{`task`:`scatter`,`equation`:`y'' + 1e7*(1 - 4*sech(x)^2)*y = 0`,`domain`:[-25,25],"
               "`outputs`:[`reflectance`,`absorptance`]}");
    const double estimate = real_at(reply, "error_estimate");
    cr_expect_leq(fabs(real_at(reply, "reflectance") - 1), estimate);
    cr_expect_not(has_warning(reply, "tolerance_not_met"), "estimate %.1e", estimate);
    json_decref(reply);
}
