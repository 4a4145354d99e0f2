/* Requests that have no answer are refused with the cause and its place. */
#include "tests/solver/tasks/eigen/expect.h"

Test(refusals, only_sturm_liouville_problems_have_an_index)
{
    const char *const cases[][2] = {{"-y'' = E^2*y", "plain factor"},
                                    {"-y'' + i*x*y = E*y", "not real"},
                                    {"-y'' = E*(x - 0.5)*y", "changes sign"},
                                    {"-y'' = E*(1 - delta(x - 0.5))*y", "changes sign"},
                                    {"-y'' = (E + E^2*delta(x - 0.5))*y", "plain factor"},
                                    {"-(sign(x - 0.5)*y')' = E*sign(x - 0.5)*y", "p changes sign"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        expect_cause(
            refused("invalid_job", EIGEN("`equation`: `%s`, " UNIT_STRING, "`count`: 2"), cases[i][0]),
            "/eigen", cases[i][1]);
    const char *const ring =
        EIGEN("`equation`: `%s = E*y`, `domain`: [0, 1], `conditions`: `periodic`", "`count`: 2");
    expect_cause(refused("invalid_job", ring, "y'' + y'"), "/eigen", "self-adjoint");
    expect_cause(refused("invalid_job", ring, "y'''"), "/eigen", "order");
}

Test(refusals, a_range_is_real_and_ascends)
{
    const char *const format = EIGEN("`equation`: `-y'' = %s*E*y`, " UNIT_STRING, "`range`: %s");
    expect_cause(refused("invalid_job", format, "1", "[9, 1]"), "/eigen/range", "lower end first");
    expect_cause(refused("invalid_job", format, "1", "[0, `9i`]"), "/eigen/range/1", "real");
    expect_cause(refused("invalid_job", format, "i", "[0, 9]"), "/eigen/range", "real equations");
    expect_cause(refused("limit_exceeded", format, "1", "[0, 1e20]"), "/eigen/range", "fewer");
    expect_cause(refused("limit_exceeded", format, "E", "[0, 1e10]"), "/eigen/range", "fewer");
}

Test(refusals, the_problem_is_homogeneous_and_well_posed)
{
    const char *const format =
        EIGEN("`equation`: `%s`, `domain`: [0, %d], `conditions`: %s", "`near`: 0, `count`: 1");
    expect_cause(refused("invalid_job", format, "-y'' = E*y + 1", 1, "`periodic`"), "/equation", "forcing");
    expect_cause(refused("invalid_job", format, "-y'' = E*y", 1, "[`y(0) = 0`, `y(1) = 1`]"), "/conditions/1",
                 "homogeneous");
    expect_cause(refused("invalid_job", format, "-y'' = E*y", 0, "`periodic`"), "/domain", "length");
    expect_cause(refused("invalid_job", format, "-y'' = (E + delta(x))*y", 1, "`decaying`"), "/equation",
                 "delta");
    expect_cause(refused("invalid_job", format, "y''' = E*y", 1, "`decaying`"), "/conditions", "even order");
    expect_cause(refused("no_unique_solution", format, "-y'' = E*y", 1, "[`y(0) = 0`, `2*y(0) = 0`]"),
                 "/conditions", "every value");
}

Test(refusals, a_long_search_stops_at_its_timeout)
{
    json_decref(
        refused("time_limit", EIGEN("`equation`: `-y'' = E*(2 + sin(99*x))*y`, `timeout`: 0.02, " UNIT_STRING,
                                    "`count`: 1000000")));
    json_decref(refused("time_limit", EIGEN("`equation`: `-y'' = i*E*y`, `timeout`: 0.02, " UNIT_STRING,
                                            "`near`: 0, `count`: 1000000")));
}
