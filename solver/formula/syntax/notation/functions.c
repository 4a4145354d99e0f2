#include "solver/formula/syntax/notation/functions.h"

#include "solver/formula/syntax/alphabet.h"
#include "solver/formula/syntax/notation/marks.h"

/* The angle of the point (x, y). Each branch divides by the larger of the two. */
#define ANGLE(x, y)                                                                                        \
    "piecewise(" x " > abs(" y "), atan(" y "/" x "), -" x " > abs(" y "), atan(" y "/" x ") + (2*step(" y \
    ") - 1)*π, " y " != 0, sign(" y ")*π/2 - atan(" x "/" y "), 0)"

/* SymPy's and MATLAB's step is 1/2 at 0, where ours is 1. */
#define HALF_STEP "((1 + sign(#1))/2)"
#define STEP_WITH_VALUE "(step(#1) + (@2 - 1)*(@1 == 0))"
#define REMAINDER "(sign(#1)*mod(abs(#1), abs(#2)))" /* has the sign of the dividend */

static const foreign_function CAPITAL[] = {
    {"And", ANY_COUNT, "min(#*)", 0, CALL_BY_FORM},
    {"ArcTan", 1, "atan(#1)", 0, CALL_BY_FORM},
    {"ArcTan", 2, ANGLE("@1", "@2"), MARK_MATHEMATICA, CALL_BY_FORM},
    {"Boole", 1, "(#1)", 0, CALL_BY_FORM},
    {"Ceiling", 1, "ceil(#1)", 0, CALL_BY_FORM},
    {"Complex", 2, "(@1 + @2*sqrt(-1))", 0, CALL_BY_FORM},
    {"Conjugate", 1, "conj(#1)", 0, CALL_BY_FORM},
    {"CubeRoot", 1, "cbrt(#1)", 0, CALL_BY_FORM},
    {"D", ANY_COUNT, NULL, 0, CALL_D},
    {"Derivative", ANY_COUNT, NULL, 0, CALL_DERIVATIVE},
    {"Diff", ANY_COUNT, NULL, 0, CALL_DERIVATIVE},
    {"Dirac", 1, "delta(#1)", 0, CALL_BY_FORM},
    {"DiracDelta", 1, "delta(#1)", 0, CALL_BY_FORM},
    {"DSolve", ANY_COUNT, NULL, 0, CALL_SOLVER},
    {"DSolveValue", ANY_COUNT, NULL, 0, CALL_SOLVER},
    {"Eq", 2, "(#1 == #2)", 0, CALL_BY_FORM},
    {"Float", 1, "(#1)", 0, CALL_BY_FORM},
    {"Gamma", 1, "gamma(#1)", MARK_MATHEMATICA, CALL_BY_FORM},
    {"Heaviside", 1, HALF_STEP, 0, CALL_BY_FORM},
    {"Heaviside", 2, STEP_WITH_VALUE, 0, CALL_BY_FORM},
    {"HeavisideTheta", 1, "step(#1)", 0, CALL_BY_FORM},
    {"If", 3, "piecewise(#1, #2, #3)", MARK_MATHEMATICA, CALL_BY_FORM},
    {"Im", 1, "im(#1)", MARK_MATHEMATICA | MARK_MAPLE | MARK_LATEX, CALL_BY_FORM},
    {"Integer", 1, "(#1)", 0, CALL_BY_FORM},
    {"Log", 1, "log(#1)", 0, CALL_BY_FORM},
    {"Log", 2, "log(#2, #1)", MARK_MATHEMATICA, CALL_BY_FORM},
    {"NDSolve", ANY_COUNT, NULL, 0, CALL_SOLVER},
    {"NDSolveValue", ANY_COUNT, NULL, 0, CALL_SOLVER},
    {"Ne", 2, "(#1 != #2)", 0, CALL_BY_FORM},
    {"Not", 1, "(@1 == 0)", 0, CALL_BY_FORM},
    {"Or", ANY_COUNT, "max(#*)", 0, CALL_BY_FORM},
    {"Piecewise", ANY_COUNT, NULL, 0, CALL_PAIRS},
    {"Power", 2, "((#1)^@2)", 0, CALL_BY_FORM},
    {"Ramp", 1, "max(#1, 0)", MARK_MATHEMATICA, CALL_BY_FORM},
    {"Rational", 2, "(@1/@2)", 0, CALL_BY_FORM},
    {"Re", 1, "re(#1)", MARK_MATHEMATICA | MARK_MAPLE | MARK_LATEX, CALL_BY_FORM},
    {"Subs", ANY_COUNT, NULL, 0, CALL_SUBSTITUTION},
    {"UnitBox", 1, "(abs(#1) <= 1/2)", 0, CALL_BY_FORM},
    {"UnitStep", 1, "step(#1)", 0, CALL_BY_FORM},
    {"Which", ANY_COUNT, NULL, 0, CALL_TESTS_FIRST},
    {0}};

static const foreign_function SMALL[] = {{"absolute", 1, "abs(#1)", 0, CALL_BY_FORM},
                                         {"angle", 1, "arg(#1)", MARK_LIBRARY | MARK_MATLAB, CALL_BY_FORM},
                                         {"arctan", 2, ANGLE("@2", "@1"), 0, CALL_BY_FORM},
                                         {"arctan2", 2, ANGLE("@2", "@1"), 0, CALL_BY_FORM},
                                         {"atan2", 2, ANGLE("@2", "@1"), 0, CALL_BY_FORM},
                                         {"cbrt", 1, "((#1)^(1/3))", MARK_SYMPY, CALL_BY_FORM},
                                         {"ceiling", 1, "ceil(#1)", 0, CALL_BY_FORM},
                                         {"clip", 3, "min(max(#1, #2), #3)", MARK_NUMPY, CALL_BY_FORM},
                                         {"conjugate", 1, "conj(#1)", 0, CALL_BY_FORM},
                                         {"cosd", 1, "cos(radians(#1))", 0, CALL_BY_FORM},
                                         {"deg2rad", 1, "radians(#1)", 0, CALL_BY_FORM},
                                         {"diff", ANY_COUNT, NULL, 0, CALL_DERIVATIVE},
                                         {"dirac", 1, "delta(#1)", 0, CALL_BY_FORM},
                                         {"dsolve", ANY_COUNT, NULL, 0, CALL_SOLVER},
                                         {"eval", ANY_COUNT, NULL, 0, CALL_SUBSTITUTION},
                                         {"fabs", 1, "abs(#1)", 0, CALL_BY_FORM},
                                         {"fmod", 2, REMAINDER, 0, CALL_BY_FORM},
                                         {"heaviside", 1, HALF_STEP, MARK_MATLAB, CALL_BY_FORM},
                                         {"heaviside", 2, STEP_WITH_VALUE, 0, CALL_BY_FORM},
                                         {"hypot", 2, "sqrt(@1^2 + @2^2)", 0, CALL_BY_FORM},
                                         {"imag", 1, "im(#1)", 0, CALL_BY_FORM},
                                         {"j0", 1, "besselj(0, #1)", MARK_LIBRARY, CALL_BY_FORM},
                                         {"j1", 1, "besselj(1, #1)", MARK_LIBRARY, CALL_BY_FORM},
                                         {"jv", 2, "besselj(#1, #2)", 0, CALL_BY_FORM},
                                         {"maximum", 2, "max(#1, #2)", 0, CALL_BY_FORM},
                                         {"minimum", 2, "min(#1, #2)", 0, CALL_BY_FORM},
                                         {"piecewise", ANY_COUNT, NULL, 0, CALL_TESTS_FIRST},
                                         {"power", 2, "((#1)^@2)", 0, CALL_BY_FORM},
                                         {"real", 1, "re(#1)", 0, CALL_BY_FORM},
                                         {"rem", 2, REMAINDER, 0, CALL_BY_FORM},
                                         {"signum", 1, "sign(#1)", 0, CALL_BY_FORM},
                                         {"sinc", 1, "sinc(π*@1)", MARK_MATLAB | MARK_NUMPY, CALL_BY_FORM},
                                         {"sind", 1, "sin(radians(#1))", 0, CALL_BY_FORM},
                                         {"square", 1, "(@1^2)", MARK_NUMPY, CALL_BY_FORM},
                                         {"subs", ANY_COUNT, NULL, 0, CALL_SUBSTITUTION},
                                         {"tand", 1, "tan(radians(#1))", 0, CALL_BY_FORM},
                                         {"where", 3, "piecewise(#1, #2, #3)", 0, CALL_BY_FORM},
                                         {"y0", 1, "bessely(0, #1)", MARK_LIBRARY, CALL_BY_FORM},
                                         {"y1", 1, "bessely(1, #1)", MARK_LIBRARY, CALL_BY_FORM},
                                         {"yv", 2, "bessely(#1, #2)", 0, CALL_BY_FORM},
                                         {0}};

static bool is_capital(int c)
{
    return c >= 'A' && c <= 'Z';
}

const foreign_function *next_foreign_function(slice name, const foreign_function *after)
{
    const foreign_function *f = after ? after + 1 : is_capital(*name.start) ? CAPITAL : SMALL;
    for (; f->name; f++)
        if (f->name[0] == *name.start && slice_equal(name, slice_of(f->name)))
            return f;
    return NULL;
}

/* Gamma and Delta are letters first, and Re is more often a Reynolds number: the table decides for those. */
const builtin *capitalised_function(slice name)
{
    char small[16];
    if (!is_capital(*name.start) || name.length < 2 || name.length > (int)sizeof small)
        return NULL;
    for (int i = 0; i < name.length; i++)
        small[i] = (char)(is_capital(name.start[i]) ? name.start[i] - 'A' + 'a' : name.start[i]);
    const builtin *b = builtin_function((slice){small, name.length});
    return b && !greek_twin(name).length && !next_foreign_function(name, NULL) ? b : NULL;
}

bool is_foreign_function(slice name)
{
    return (name.length > 1 || *name.start == 'D') &&
           (next_foreign_function(name, NULL) || capitalised_function(name));
}
