/* What people leave out on paper: signs of products, brackets, and declarations of names. */
#include "tests/solver/bound.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NAMES                                                                                                \
    "`parameters`: {`k`: 3, `m`: 2, `a`: 0.5, `s`: 4, `omega`: 5, `k0`: 7, `ω₁`: 6}, `functions`: {`V(q)`: " \
    "`1 + q^2`}"

static void expect_same_equation(const char *typed, const char *plain)
{
    const bound got = bind_job("{`equation`: `%s`, `domain`: [1, 2], " NAMES "}", typed);
    const bound want = bind_job("{`equation`: `%s`, `variable`: `x`, `domain`: [1, 2], " NAMES "}", plain);
    cr_assert_eq(got.eq->order, want.eq->order, "%s", typed);
    for (int m = 0; m <= want.eq->order; m++) {
        const cplx a = coefficient_at(want, m, 1.3);
        EXPECT_NEAR(coefficient_at(got, m, 1.3), a, 8 * DBL_EPSILON * (1 + cabs(a)), typed);
    }
    unbind(got);
    unbind(want);
}

Test(paper_notation, reads_as_the_explicit_spelling)
{
    const char *cases[][2] = {
        {"x^2y'' + xy' + kxy = 2xe^x", "x^2*y'' + x*y' + k*x*y = 2*x*exp(x)"},
        {"mx'' + kx = cos(ωt)", "m*y'' + k*y = cos(omega*x)"},
        {"mu'' + ku = e^(ikt)", "m*y'' + k*y = exp(i*k*x)"},
        {"md²x/dt² + tdx/dt = mt", "m*y'' + x*y' = m*x"},
        {"d2y/dx2 + k_0y = omega_1", "y'' + 7*y = 6"},
        {"1/2 y'' + 1/r y' + 1/k (ry)' = 0", "y''/2 + y'/x + (x*y)'/k"},
        {"y' + sin x y = cos 2x + cos omega x", "y' + sin(x)*y = cos(2*x) + cos(omega*x)"},
        {"y' + xsinx y = sin x cos x + sin^2 x", "y' + x*sin(x)*y = sin(x)*cos(x) + sin(x)^2"},
        {"y' + ln|x| y = cos ω(x - a) + sin x^2", "y' + log(x)*y = cos(omega*(x - a)) + sin(x^2)"},
        {"y' = x^2e^x + x^2(1 - x) + sqrt x", "y' = x^2*exp(x) + x^2*(1 - x) + sqrt(x)"},
        {"y' + V y + V^2(x) y = V' + V(2x)", "y' + (1 + x^2)*(2 + x^2)*y = 2*x + 1 + 4*x^2"},
        {"y' = 3sin2x + xlogx + xcos2πx", "y' = 3*sin(2*x) + x*log(x) + x*cos(2*pi*x)"},
        {"y' = x^3/3! + sin 30°", "y' = x^3/6 + 0.5"},
        {"(D - 1)(D + x)y = 1", "y'' + (x - 1)*y' + (1 - x)*y = 1"},
        {"(D + 1)^2 y + (x^2D^2 - xD/2)y = 0", "(1 + x^2)*y'' + (2 - x/2)*y' + y"},
        {"(D^2 + W)y = 0, W(p) = 2p", "y'' + 2*x*y"},
        {"D2y + Dy = y", "y'' + y' = y"},
        {"(-d^2/dx^2 + x^2) y = 4y", "-y'' + x^2*y = 4*y"},
        {"1/r d/dr r dR/dr + R = 0", "y'' + y'/x + y"},
        {"u_rr + u_r/r + u = 0", "y'' + y'/x + y"},
        {"y^iv + y^(iii) = y", "y'''' + y''' = y"},
        {"y'' + w^2 U y = 0, w = 2c, c = 3, U = x^2", "y'' + 36*x^2*y"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        expect_same_equation(cases[i][0], cases[i][1]);
}

/* Any factors in any order, each once, touching or not. */
Test(paper_notation, touching_factors_multiply)
{
    static const char *const FACTORS[] = {"k", "m", "a", "x", "ω", "k0", "π"};
    unsigned short rng[3] = {1510, 0, 0};
    for (int trial = 0; trial < 200; trial++) {
        char typed[96] = "y' = 2", plain[96] = "y' = 2";
        char *typed_end = strchr(typed, '\0'), *plain_end = strchr(plain, '\0');
        const size_t first = (size_t)nrand48(rng), stride = 1 + (size_t)nrand48(rng) % 6;
        for (size_t k = 0; k <= (size_t)trial % 4; k++) {
            const char *factor = FACTORS[(first + k * stride) % COUNT(FACTORS)];
            typed_end = stpcpy(stpcpy(typed_end, erand48(rng) < 0.2 ? " " : ""), factor);
            plain_end = stpcpy(stpcpy(plain_end, "*"), factor);
        }
        stpcpy(typed_end, "y");
        stpcpy(plain_end, "*y");
        expect_same_equation(typed, plain);
    }
}

Test(paper_notation, two_readings_are_refused)
{
    const struct {
        const char *equation, *words;
        int position;
    } cases[] = {
        {"y' = sin x/2", "argument of `sin`", 10},
        {"y' = cos omega*x", "argument of `cos`", 14},
        {"y' = sin x(1 - x)", "argument of `sin`", 10},
        {"y' = log 2 x", "argument of `log`", 11},
        {"y' = sqrt 2x", "under the root", 11},
        {"y' = 1/kx", "divisor", 8},
        {"y' = e^kx", "exponent", 8},
        {"y' = k^2xy", "exponent", 8},
        {"y' = V^2 (1 + x)", "argument of `V`", 9},
        {"d/dx x y = 1", "how many of these factors", 5},
        {"(D^2 + 1) = y", "nothing to act on", 1},
        {"(D + 1)^0.5 y = 1", "whole number", 7},
        {"(1/D + 1) y = 1", "divisor", 3},
        {"D y'' + y = 0", "`D` is not defined", 0},
        {"y' = mass", "m*a*s*s", 5},
        {"y' = xi", "`xi` is not defined", 5},
        {"y' = ke", "k*e", 5},
        {"y' = gamma y", "`gamma` is not defined", 5},
        {"y' = bx", "factor `b`", 5},
        {"y' = sin2(x)", "`sin2` is not defined", 5},
        {"y' = log2x", "`log2 x` or `log 2x`", 5},
        {"y' = H(x - 1)", "step(x)", 5},
        {"dy = y dx", "dy/dx", 0},
        {"y' = 3!!", "double factorial", 6},
        {"y' = log(1,5)", "decimal comma", 10},
        {"y' = ±1", "two problems", 5},
        {"y' = hbar", "`constants`", 5},
        {"dy/dt = dy/dx", "derivative by `x`", 8},
        {"y' = y at x = 1", "belongs in a condition", 7},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        char text[256];
        (void)snprintf(text, sizeof text, "{`equation`: `%s`, `domain`: [1, 2], " NAMES "}",
                       cases[i].equation);
        expect_refusal(text, "invalid_job", cases[i].words, "/equation", cases[i].position);
    }
    expect_refusal(
        "{`equation`: `y' = abc`, `domain`: [1, 2], `parameters`: {`a`: 1, `bc`: 1, `ab`: 1, `c`: 1}}",
        "invalid_job", "`ab*c` or `a*bc`", "/equation", 5);
    expect_refusal("{`equation`: `y' = L`, `domain`: [1, 2], `parameters`: {`n`: 1, `m`: 1, `L`: `5 nm`}}",
                   "invalid_job", "no units", "/parameters/L", 2);
}

/* Each of these could be taken apart, or for something built in, and was never meant to be. */
Test(paper_notation, a_name_of_the_job_stays_one_name)
{
    const char *cases[] = {
        "`equation`: `y' + kx*y`, `parameters`: {`kx`: 2, `k`: 5}",
        "`equation`: `mx' + 2 mx`, `parameters`: {`m`: 5}",
        "`equation`: `γ' + gamma*γ`, `parameters`: {`gamma`: 2}",
        "`equation`: `y' + (ω - omega) y`, `parameters`: {`ω`: 5, `omega`: 3}",
        "`equation`: `y' + gamma(1 + 1) y`, `parameters`: {`gamma`: 1}",
        "`equation`: `(re(x))' + 2 re(x)`",
        "`equation`: `D' + 2 D`, `variable`: `t`",
        "`equation`: `u_x' + 2 u_x`",
        "`equation`: `t' + 2 t`",
        "`equation`: `with' = -2 with * (x < 3)`",
        "`equation`: `y' + 2 at y`, `parameters`: {`at`: 1}",
        "`equation`: `y'\\n+ 2y\\n= 0`",
        "`equation`: `y' + c_0 y`, `constants`: `SI`, `parameters`: {`c0`: 2}",
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        const bound b = bind_job("{%s, `domain`: [1, 2]}", cases[i]);
        EXPECT_NEAR(coefficient_at(b, 0, 1.5), 2, 0, cases[i]);
        unbind(b);
    }
}

Test(paper_notation, an_umlaut_is_a_name_if_another_equation_differentiates_it)
{
    json_t *named = solved("{`equations`: [`ü' = v`, `v' = -ü`], `domain`: [0, 1], `outputs`: []}");
    json_t *dotted = solved("{`equations`: [`ü = y`, `ÿ = -u`], `domain`: [0, 1], `outputs`: []}");
    cr_expect(strcmp(text_at(named, "unknowns.0"), "ü") == 0 && real_at(named, "order") == 2);
    cr_expect(strcmp(text_at(dotted, "unknowns.0"), "u") == 0 && real_at(dotted, "order") == 4);
    json_decref(named);
    json_decref(dotted);
}

Test(paper_notation, the_constants_of_the_si_agree_with_each_other)
{
    const struct {
        const char *formula;
        double want, tolerance;
    } cases[] = {
        {"2π ħ/6.62607015e-34", 1, 4 * DBL_EPSILON},
        {"ε₀ μ₀ c_0^2", 1, 1e-11},
        {"4π eps_0 hbar c_0/q_e^2", 137.035999177, 1e-8}, /* the inverse fine-structure constant */
        {"m_e c_0^2/eV", 510998.95069, 1e-4},
        {"eV/k_B", 11604.51812, 1e-5},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        const bound b =
            bind_job("{`equation`: `y' + (%s) y`, `constants`: `SI`, `domain`: [0, 1]}", cases[i].formula);
        EXPECT_NEAR(coefficient_at(b, 0, 0.5), cases[i].want, cases[i].tolerance, cases[i].formula);
        unbind(b);
    }
}
