#include "solver/formula/syntax/builtins.h"

static const builtin BUILTINS[] = {
    {"sin", RECIPE_PLAIN, OP_SIN},
    {"cos", RECIPE_PLAIN, OP_COS},
    {"exp", RECIPE_PLAIN, OP_EXP},
    {"sqrt", RECIPE_PLAIN, OP_SQRT},
    {"√", RECIPE_PLAIN, OP_SQRT},
    {"log", RECIPE_PLAIN, OP_LOG},
    {"ln", RECIPE_PLAIN, OP_LOG},
    {"log10", RECIPE_LOG10, OP_LOG},
    {"log2", RECIPE_LOG2, OP_LOG},
    {"tan", RECIPE_PLAIN, OP_TAN},
    {"sec", RECIPE_RECIPROCAL, OP_COS},
    {"csc", RECIPE_RECIPROCAL, OP_SIN},
    {"cot", RECIPE_COT, OP_TAN},
    {"sinh", RECIPE_PLAIN, OP_SINH},
    {"cosh", RECIPE_PLAIN, OP_COSH},
    {"tanh", RECIPE_PLAIN, OP_TANH},
    {"sech", RECIPE_PLAIN, OP_SECH},
    {"csch", RECIPE_RECIPROCAL, OP_SINH},
    {"coth", RECIPE_RECIPROCAL, OP_TANH},
    {"asin", RECIPE_PLAIN, OP_ASIN},
    {"acos", RECIPE_PLAIN, OP_ACOS},
    {"atan", RECIPE_PLAIN, OP_ATAN},
    {"asec", RECIPE_OF_RECIPROCAL, OP_ACOS},
    {"acsc", RECIPE_OF_RECIPROCAL, OP_ASIN},
    {"acot", RECIPE_OF_RECIPROCAL, OP_ATAN},
    {"asinh", RECIPE_PLAIN, OP_ASINH},
    {"acosh", RECIPE_PLAIN, OP_ACOSH},
    {"atanh", RECIPE_PLAIN, OP_ATANH},
    {"asech", RECIPE_OF_RECIPROCAL, OP_ACOSH},
    {"acsch", RECIPE_OF_RECIPROCAL, OP_ASINH},
    {"acoth", RECIPE_OF_RECIPROCAL, OP_ATANH},
    {"erf", RECIPE_PLAIN, OP_ERF},
    {"sinc", RECIPE_PLAIN, OP_SINC},
    {"abs", RECIPE_ABS, OP_SIDE},
    {"sign", RECIPE_SIGN, OP_SIDE},
    {"sgn", RECIPE_SIGN, OP_SIDE},
    {"step", RECIPE_STEP, OP_SIDE},
    {"heaviside", RECIPE_STEP, OP_SIDE},
    {"floor", RECIPE_PLAIN, OP_FLOOR},
    {"ceil", RECIPE_CEIL, OP_FLOOR},
    {"mod", RECIPE_MOD, OP_FLOOR},
    {"min", RECIPE_MIN, OP_SIDE},
    {"max", RECIPE_MAX, OP_SIDE},
    {"piecewise", RECIPE_PIECEWISE, OP_SIDE},
    {"delta", RECIPE_DELTA, OP_DELTA},
    {"δ", RECIPE_DELTA, OP_DELTA},
    {"diff", RECIPE_DIFF, OP_DERIVE},
};

enum { BUILTIN_COUNT = sizeof BUILTINS / sizeof *BUILTINS };

const builtin *builtin_function(slice name)
{
    if (name.length < 2)
        return NULL;
    int lead = 1; /* arcsin is asin, and arsinh is asinh */
    if (name.length > 5 && memcmp(name.start, "ar", 2) == 0)
        lead = name.start[2] == 'c' && name.start[3] != 'o' ? 3 : 2;
    const slice rest = slice_from(name, lead);
    for (const builtin *b = BUILTINS; b < BUILTINS + BUILTIN_COUNT; b++)
        if (b->name[0] == name.start[0] && slice_equal(rest, slice_of(b->name + 1)))
            return b;
    return NULL;
}

static bool is_infinity(slice name)
{
    static const char *const NAMES[] = {"inf", "infinity", "infty", "oo", "∞"};
    for (size_t i = 0; i < sizeof NAMES / sizeof *NAMES; i++)
        if (same_but_for_case(name, slice_of(NAMES[i])))
            return true;
    return false;
}

bool builtin_constant(slice name, cplx *out)
{
    if (slice_equal(name, slice_of("pi")) || slice_equal(name, slice_of("π")))
        *out = M_PI;
    else if (slice_equal(name, slice_of("e")))
        *out = M_E;
    else if (slice_equal(name, slice_of("i")) || slice_equal(name, slice_of("j")))
        *out = I;
    else if (is_infinity(name))
        *out = INFINITY;
    else
        return false;
    return true;
}

const builtin *builtin_at(size_t index)
{
    return index < BUILTIN_COUNT ? &BUILTINS[index] : NULL;
}
