/* The warning tolerance_not_met names the field and the cause. */
#include "tests/solver/honesty.h"

#include <string.h>

#define WAVE "`equation`:`y'' + y = 0`"

Test(diagnosis, names_the_field_and_the_cause)
{
    const struct {
        const char *job, *field, *cause;
    } cases[] = {
        {WAVE ",`domain`:[0,1e7],`outputs`:[`state_matrix`,`wavenumbers`]", "state_matrix", "long phase"},
        {"`equation`:`y'' + 1e14*(2 + x)*y = 0`,`domain`:[0,1],`initial`:[1,0]," Y_AT("1"), "samples.y",
         "long phase"},
        {"`task`:`scatter`,`equation`:`y'' + 1e14*n(x)^2*y = 0`,`outputs`:[`reflection`],"
         "`functions`:{`n`:{`before`:1,`after`:1,`layers`:[{`thickness`:1,`value`:2}]}}",
         "reflection", "long phase"},
        {"`equation`:`y' = 2e12*(1 - cos(1e-6))*y`,`domain`:[0,1],`initial`:[1]," Y_AT("1"), "samples.y",
         "cancellation in a formula"},
        {"`equation`:`y' = x*exp(x^2)*(1 - erf(x))*y`,`domain`:[6,8],`outputs`:[`wronskian.closed_form`]",
         "wronskian.closed_form", "cancellation in a formula"},
        {"`task`:`eigen`,`equation`:`y'' + 2e12*(1 - cos(1e-6))*E*y = 0`,`domain`:[0,1],`conditions`:[`y(0) "
         "= 0`,`y(1) = 0`],"
         "`eigen`:{`parameter`:`E`,`count`:2}",
         "eigenvalues", "cancellation in a formula"},
        {"`equation`:`y' = 1e12*exp(-(1e12*(x - "
         "1000.5))^2)*y`,`domain`:[1000,1001],`outputs`:[`state_matrix`]",
         "state_matrix", "origin"},
        {"`equation`:`y' + y = delta(3*x - 1e9)`,`domain`:[333333333,333333334],`initial`:[0]," Y_AT(
             "333333334"),
         "samples.y", "where a jump, a delta"},
        {"`equation`:`y' = exp(-x)`,`domain`:[800,900],`initial`:[0]," Y_AT("900"), "samples.y",
         "underflows"},
        {WAVE ",`domain`:[0,3.14159265],`conditions`:[`y(0) = 0`,`y(3.14159265) = 1`]," Y_AT("1"),
         "samples.y", "near-singular conditions"},
        {"`equation`:`y'' = y`,`domain`:[0,30],`initial`:[1,-1]," Y_AT("30"), "samples.y",
         "cancellation between solutions"},
        {"`equation`:`y'' + 100*x*y = 0`,`domain`:[1,2],`method`:`exponent`,`outputs`:[`transfer_matrix`]",
         "transfer_matrix", "approximation"},
        {WAVE ",`domain`:[0,1],`tolerance`:1e-18,`outputs`:[`state_matrix`]", "state_matrix",
         "plain rounding"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        json_t *reply = solved("{%s}", cases[i].job);
        const char *message = text_at(reply, "warnings.0.message");
        cr_expect_str_eq(text_at(reply, "warnings.0.code"), "tolerance_not_met");
        cr_expect_str_eq(text_at(reply, "warnings.0.field"), cases[i].field);
        cr_expect(strstr(message, cases[i].field) && strstr(message, cases[i].cause), "case %zu: %s", i,
                  message);
        json_decref(reply);
    }
}
