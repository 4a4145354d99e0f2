/* A system whose exponents at a singular end are nearly equal. */
#include "tests/solver/tasks/trials.h"

/* The natural solution is u = v = x^order, which is 0 at the end however small the order is. */
Test(close_exponents, are_told_apart)
{
    for (int decades = 4; decades <= 10; decades += 2) {
        const double order = pow(10, -decades);
        attempt a = attempt_job("`equations`: [`x^2*u'' + x*u' - n^2*u = x^2*(v - u)`, "
                                "`x^2*v'' + x*v' - n^2*v = x^2*(u - v)`], `parameters`: {`n`: %.17g}, "
                                "`domain`: [0, 1], `conditions`: [`u(1) = 1`, `v(1) = 1`], "
                                "`samples`: [0, 1e-9], `tolerance`: 1e-3",
                                order);
        const long double near = powl(1e-9L, order);
        attempt_expect(&a, "samples.y", (long double complex[]){0, near, 0, near}, 4, 1);
        attempt_finish_within(&a, 1e-3);
    }
}
