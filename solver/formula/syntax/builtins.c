#include "solver/formula/syntax/builtins.h"

static const builtin BUILTINS[] = {
    {"sin", RECIPE_PLAIN, OP_SIN, false},
    {"cos", RECIPE_PLAIN, OP_COS, false},
    {"exp", RECIPE_PLAIN, OP_EXP, false},
    {"sqrt", RECIPE_PLAIN, OP_SQRT, false},
    {"√", RECIPE_PLAIN, OP_SQRT, false},
    {"log", RECIPE_LOG, OP_LOG, false},
    {"ln", RECIPE_PLAIN, OP_LOG, false},
    {"log10", RECIPE_LOG10, OP_LOG, false},
    {"log2", RECIPE_LOG2, OP_LOG, false},
    {"tan", RECIPE_PLAIN, OP_TAN, false},
    {"sec", RECIPE_RECIPROCAL, OP_COS, false},
    {"csc", RECIPE_RECIPROCAL, OP_SIN, false},
    {"cot", RECIPE_COT, OP_TAN, false},
    {"sinh", RECIPE_PLAIN, OP_SINH, false},
    {"cosh", RECIPE_PLAIN, OP_COSH, false},
    {"tanh", RECIPE_PLAIN, OP_TANH, false},
    {"sech", RECIPE_PLAIN, OP_SECH, false},
    {"csch", RECIPE_RECIPROCAL, OP_SINH, false},
    {"coth", RECIPE_RECIPROCAL, OP_TANH, false},
    {"asin", RECIPE_PLAIN, OP_ASIN, false},
    {"acos", RECIPE_PLAIN, OP_ACOS, false},
    {"atan", RECIPE_PLAIN, OP_ATAN, false},
    {"asec", RECIPE_OF_RECIPROCAL, OP_ACOS, false},
    {"acsc", RECIPE_OF_RECIPROCAL, OP_ASIN, false},
    {"acot", RECIPE_OF_RECIPROCAL, OP_ATAN, false},
    {"asinh", RECIPE_PLAIN, OP_ASINH, false},
    {"acosh", RECIPE_PLAIN, OP_ACOSH, false},
    {"atanh", RECIPE_PLAIN, OP_ATANH, false},
    {"asech", RECIPE_OF_RECIPROCAL, OP_ACOSH, false},
    {"acsch", RECIPE_OF_RECIPROCAL, OP_ASINH, false},
    {"acoth", RECIPE_OF_RECIPROCAL, OP_ATANH, false},
    {"erf", RECIPE_PLAIN, OP_ERF, false},
    {"sinc", RECIPE_PLAIN, OP_SINC, false},
    {"abs", RECIPE_ABS, OP_SIDE, false},
    {"sign", RECIPE_SIGN, OP_SIDE, false},
    {"sgn", RECIPE_SIGN, OP_SIDE, false},
    {"step", RECIPE_STEP, OP_SIDE, false},
    {"heaviside", RECIPE_STEP, OP_SIDE, false},
    {"floor", RECIPE_PLAIN, OP_FLOOR, false},
    {"ceil", RECIPE_CEIL, OP_FLOOR, false},
    {"mod", RECIPE_MOD, OP_FLOOR, false},
    {"min", RECIPE_MIN, OP_SIDE, false},
    {"max", RECIPE_MAX, OP_SIDE, false},
    {"piecewise", RECIPE_PIECEWISE, OP_SIDE, false},
    {"delta", RECIPE_DELTA, OP_DELTA, false},
    {"δ", RECIPE_DELTA, OP_DELTA, false},
    {"diff", RECIPE_DIFF, OP_DERIVE, false},
    {"cbrt", RECIPE_CBRT, OP_CUBE_ROOT, true},
    {"pow", RECIPE_POW, OP_POWER, true},
    {"expm1", RECIPE_PLAIN, OP_EXPM1, true},
    {"log1p", RECIPE_PLAIN, OP_LOG1P, true},
    {"erfc", RECIPE_PLAIN, OP_ERFC, true},
    {"gamma", RECIPE_PLAIN, OP_GAMMA, true},
    {"factorial", RECIPE_FACTORIAL, OP_GAMMA, true},
    {"besselj", RECIPE_BESSEL, OP_BESSEL_J, true},
    {"bessely", RECIPE_BESSEL, OP_BESSEL_Y, true},
    {"radians", RECIPE_RADIANS, OP_MULTIPLY, true},
    {"re", RECIPE_OF_CONSTANT, OP_REAL_PART, true},
    {"im", RECIPE_OF_CONSTANT, OP_IMAGINARY_PART, true},
    {"arg", RECIPE_OF_CONSTANT, OP_ARGUMENT, true},
    {"conj", RECIPE_CONJUGATE, OP_IMAGINARY_PART, true},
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

const char *builtin_arguments_wanted(const builtin *b, size_t count)
{
    switch (b->recipe) {
    case RECIPE_PIECEWISE:
        return count >= 3 && count % 2 ? NULL : "pairs of a test and a value, and then the value otherwise";
    case RECIPE_MOD:
    case RECIPE_POW:
        return count == 2 ? NULL : "two arguments";
    case RECIPE_BESSEL:
        return count == 2 ? NULL : "two arguments: a whole order, and then the argument";
    case RECIPE_LOG:
        return count == 1 || count == 2 ? NULL : "one argument, or an argument and then a base";
    case RECIPE_MIN:
    case RECIPE_MAX:
        return count >= 2 ? NULL : "two or more arguments";
    default:
        return count == 1 || b->recipe == RECIPE_DIFF ? NULL : "one argument";
    }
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
