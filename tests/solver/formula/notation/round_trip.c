/* The output `latex` reads back as the equation that it shows. */
#include "tests/solver/formula/notation/pasted.h"

#include <stdio.h>
#include <stdlib.h>

enum { TRIALS = 300, DEPTH = 3 };

#define NAMES                                                                                       \
    "`parameters`: {`k`: 2, `omega`: 1.3, `k0`: 0.7, `n_eff`: 1.4, `ω₁`: 0.6, `mass`: 3, `n`: 2}, " \
    "`functions`: {`V`: `exp(x/3)`}"

static const char *const LEAVES[] = {"x",     "x",  "2",     "0.5", "1e-1", "pi", "k",
                                     "omega", "k0", "n_eff", "ω₁",  "mass", "3!", "30°"};

/* Each has its operands at the #. All are positive and of moderate size if their operands are. */
static const char *const SHAPES[] = {"(# + #)",
                                     "#*#",
                                     "(#)/(#)",
                                     "#/k/2*#",
                                     "(#) (#)",
                                     "(#)^(1/(1 + #))",
                                     "(#)^2",
                                     "e^(-1/(1 + #))",
                                     "sqrt(#)",
                                     "cbrt(#)",
                                     "(2 + sin(#))",
                                     "(1 + cos(#)^2)",
                                     "(1 + abs(# - #))",
                                     "log(2 + #)",
                                     "log(2 + #, 1 + k)",
                                     "max(#, #)",
                                     "V(1/(1 + #))",
                                     "V'(x)",
                                     "diff(V(x), 5)",
                                     "(x*V(x))'",
                                     "(2 + besselj(n - 1, 1/(1 + #)))",
                                     "gamma(1 + 1/(1 + #))",
                                     "(1 + (x < 1.2))",
                                     "piecewise(x <= 1.2, #, x != 5, #, #)",
                                     "(1 + mod(x, 7))",
                                     "re(conj(2 + 3i))"};

static const char *const EQUATIONS[] = {"y'' + #*y = #", "(V(x)*ψ')' - #*ψ(x) = 0",
                                        "diff(u_1, 5) = (#)*u_1'''' - #", "(d^2/dx^2 + #) y = #",
                                        "-y'/(#) = y*(# + 1)"};

static void generate(FILE *text, unsigned short *rng, const char *shape, int depth)
{
    for (; *shape; shape++) {
        if (*shape != '#')
            (void)fputc(*shape, text);
        else if (depth == 0 || erand48(rng) < 0.25)
            (void)fputs(LEAVES[(size_t)nrand48(rng) % COUNT(LEAVES)], text);
        else
            generate(text, rng, SHAPES[(size_t)nrand48(rng) % COUNT(SHAPES)], depth - 1);
    }
}

Test(round_trip, latex_reads_back)
{
    unsigned short rng[3] = {2718, 0, 0};
    for (int trial = 0; trial < TRIALS; trial++) {
        char *text = NULL;
        size_t size = 0;
        FILE *stream = open_memstream(&text, &size);
        generate(stream, rng, EQUATIONS[trial % COUNT(EQUATIONS)], DEPTH);
        cr_assert_eq(fclose(stream), 0);
        const bound first = bind_job("{`equation`: `%s`, `domain`: [1.3, 1.31], " NAMES "}", text);
        const char *latex = model_latex(first.work, first.eq->model);
        const bound second =
            bind_job("{`equation`: %s, `domain`: [1.3, 1.31], " NAMES "}", as_json(latex).text);
        cr_assert_eq(second.eq->order, first.eq->order, "%s", latex);
        for (int m = 0; m <= first.eq->order; m++) {
            const cplx want = coefficient_at(first, m, 1.305); /* only the order of some roundings differs */
            EXPECT_NEAR(coefficient_at(second, m, 1.305), want, 1e-11 * (1 + cabs(want)), latex);
        }
        unbind(first);
        unbind(second);
        free(text);
    }
}

Test(round_trip, so_do_systems_and_integrals)
{
    const char *texts[] = {"u' = v + integral(x*u, 1, x), v' = -k u", "(x y')' + integral(y + x, 1, 2) = 1"};
    for (size_t i = 0; i < COUNT(texts); i++) {
        json_t *first =
            solved("{`equation`: `%s`, `domain`: [1, 2], `initial`: [1, 0], `samples`: [2], `outputs`: "
                   "[`latex`, `samples.y`], " PASTED_NAMES "}",
                   texts[i]);
        json_t *second = solve_pasted(text_at(first, "latex"), "`domain`: [1, 2], `initial`: [1, 0]");
        EXPECT_NEAR(entry(second, "samples.y", 1), entry(first, "samples.y", 0), 1e-13, texts[i]);
        json_decref(first);
        json_decref(second);
    }
}

Test(round_trip, a_pasted_fraction_gains_no_brackets)
{
    const bound b = bind_job("{`equation`: %s, `domain`: [1, 2]}",
                             as_json("-\\frac12 y'' + 2\\frac{x+1}{3}y = \\frac1x^2").text);
    cr_expect_str_eq(model_latex(b.work, b.eq->model),
                     "-\\frac{1}{2}\\,y'' + 2 \\cdot \\frac{x + 1}{3}\\,y = \\left(\\frac{1}{x}\\right)^{2}");
    unbind(b);
}
