/* Equations, conditions and formulas of each notation give the answer of their plain spelling. */
#include "tests/solver/formula/notation/pasted.h"

enum { MOST_VALUES = 4 }; /* two samples of two unknowns */

static void expect_same_solution(const char *plain, const char *const *texts, size_t count,
                                 const char *fields)
{
    json_t *want = solve_pasted(plain, fields);
    const size_t entries = entry_count(want, "samples.y");
    cplx values[MOST_VALUES];
    cr_assert_leq(entries, MOST_VALUES);
    for (size_t k = 0; k < entries; k++)
        values[k] = entry(want, "samples.y", k);
    for (size_t i = 0; i < count; i++) {
        json_t *got = solve_pasted(texts[i], fields);
        cr_expect_leq(distance_from(got, "samples.y", values, entries), 1e-12, "%s", texts[i]);
        cr_expect_eq(json_array_size(field(got, "warnings")), 0, "%s", texts[i]);
        json_decref(got);
    }
    json_decref(want);
}

Test(notations, derivatives_in_latex_and_unicode)
{
    const char *texts[] = {
        "$$y'' + 2xy = \\sin x$$",
        "\\[ \\frac{d^2 y}{d x^2} + 2 x y = \\sin(x). \\]",
        "\\(\\frac{\\mathrm{d}^2 y}{\\mathrm{d} x^2} + 2 x y = \\sin{x}\\)",
        "{\\displaystyle {\\frac {\\mathrm {d} ^{2}y}{\\mathrm {d} x^{2}}}+2xy=\\sin x,}",
        "\\frac{d^{2}}{d x^{2}} y{\\left(x \\right)} + 2 x y{\\left(x \\right)} = \\sin{\\left(x \\right)}",
        "\\frac{d^2 y(x)}{dx^2} + 2x\\,y(x) = \\sin x \\tag{1}",
        "\\frac{\\partial^2 y}{\\partial x^2} + 2\\times x\\cdot y = \\operatorname{sin} x \\qquad (2.1)",
        "\\dv[2]{y}{x} + 2xy = \\sin x",
        "\\dv{x}\\left(\\dv{y}{x}\\right) + 2xy = \\sin x",
        "\\partial_x^2 y + 2xy = \\sin x",
        "\\partial_{xx} y + 2xy = \\sin x",
        "∂_x^2 y + 2xy = sin x",
        "∂²y/∂x² + 2xy = sin x",
        "{d^2 y \\over dx^2} + 2xy = \\sin x",
        "\\frac{d}{dx}\\frac{dy}{dx} + 2xy = \\sin x",
        "\\frac{d}{dx}\\left[\\frac{dy}{dx}\\right] + 2xy = \\sin x",
        "\\frac{d(y')}{dx} + 2xy = \\sin x",
        "\\frac{dy'}{dx} + 2xy = \\sin x",
        "d(y')/dx + 2xy = sin x",
        "\\mathrm{d}^2y/\\mathrm{d}x^2 + 2xy = \\sin x",
        "\\left(\\frac{d^2}{dx^2} + 2x\\right) y = \\sin x",
        "\\left[\\frac{d^2}{dx^2} + 2x\\right] y(x) = \\sin x",
        "y^{(2)} + 2xy = sin(x)",
        "y^{(2)}(x) + 2xy(x) = \\sin(x)",
        "y^{(n)} + 2xy = \\sin(x)",
        "y^{(n)}(x) + 2xy = \\sin(x)",
        "\\frac{d^n y}{dx^n} + 2xy = \\sin(x)",
        "y_{xx} + 2xy = \\sin x",
        "y^\\prime{}^\\prime + y\\frac{4x}{2} = \\sin x",
        "\\begin{equation}\\label{eq:a} y'' + 2xy = \\sin x \\end{equation}",
        "\\begin{align*} y'' &= -2xy \\\\ &\\quad + \\sin x \\end{align*}",
        "\\begin{eqnarray} y'' + 2xy &=& \\sin x \\nonumber \\end{eqnarray}",
        "\\boxed{y'' + 2xy = \\sin x}",
        "y'' + \\bigl(2x\\bigr) y = \\sin x",
        "\\theta'' + 2x\\theta = \\sin x",
        "\\frac{d^2\\psi}{dx^2} + 2x\\psi = \\sin x",
        "\\frac{d^2\\psi_1}{d\\xi^2} + 2\\xi\\psi_1 = \\sin \\xi",
        "d^2\\psi/d\\xi^2 + 2\\xi\\psi = \\sin \\xi",
        "\\ddot{x} + 2tx = \\sin t",
        "\\ddot x_1 + 2t x_1 = \\sin t",
        "\\ddot{\\mathbf{r}} + 2t\\mathbf{r} = \\sin t",
        "\\ddot{\\hat u} + 2t\\hat{u} = \\sin t",
        "\\ddot{\\varphi} + 2t\\varphi = \\sin t",
        "y''_1 + 2x y_1 = \\sin x",
        "ẍ + 2t x = sin t",
        "ÿ + 2t y = sin t",
        "ü₁ + 2t u₁ = sin t",
        "θ̈ + 2tθ = sin t",
        "y⁽ⁿ⁾ + 2xy = sin x",
    };
    expect_same_solution("y'' + 2 x y = sin(x)", texts, COUNT(texts),
                         "`domain`: [1, 2], `initial`: [1, 0.5]");
}

Test(notations, derivatives_in_programs)
{
    const char *texts[] = {
        "y''[x] + 2 x y[x] == Sin[x]",
        "D[y[x], x, x] + 2 x y[x] == Sin[x] (* Airy *)",
        "D[D[y[x], x], x] + 2 x y[x] == Sin[x]",
        "Derivative[2][y][x] + 2*x*y[x] == Sin[x]",
        "Derivative[n][y][x] + 2*x*y[x] == Sin[x]",
        "\\[Psi]''[\\[Xi]] + 2 \\[Xi] \\[Psi][\\[Xi]] == Sin[\\[Xi]]",
        "x''[t] + 4/2 t x[t] == Sin[t]",
        "D[x[t], {t, 2}] + 2*^0 t x[t] == Sin[t]",
        "DSolve[y''[x] + 2 x y[x] == Sin[x], y[x], x]",
        "sol = DSolve[{y''[x] + 2 x y[x] == Sin[x]}, y, x];",
        "{y''[x] + 2 x y[x] == Sin[x]}",
        "eqn = y''[x] + 2 x y[x] == Sin[x];",
        "Eq(Derivative(y(x), x, x) + 2*x*y(x), sin(x))",
        "sp.Eq(y(x).diff(x, 2) + 2*x*y(x), sp.sin(x))",
        "ode = Eq(y.diff(x, 2) + 2*x*y, sin(x))",
        "Eq(x(t).diff(t).diff(t) + 2*t*x(t), sin(t))",
        "dsolve(Eq(diff(y(x), (x, 2)) + 2*x*y(x), sin(x)), y(x))",
        "sp.diff(y(x), x, x) + 2*x*y(x) - sp.sin(x)",
        "syms y(t); ode = diff(y,t,2) + 2.*t.*y == sin(t);",
        "syms y(t)\node = diff(y,t,2) + t.*2.*y == sin(t)",
        "ode := diff(y(x), x$2) + 2*x*y(x) = sin(x);",
        "diff(y(x), [x$2]) + 2*x*y(x) = sin(x):",
        "(D@@2)(y)(x) + 2*x*y(x) = sin(x)",
        "D(D(y))(x) + 2*x*y(x) = sin(x)",
        "dsolve(diff(y(x), x, x) + 2*x*y(x) = sin(x), y(x))",
        "Eq(y(x).diff(x, 2).doit() + 2*x*y(x), sin(x))",
    };
    expect_same_solution("y'' + 2 x y = sin(x)", texts, COUNT(texts),
                         "`domain`: [1, 2], `initial`: [1, 0.5]");
}

Test(notations, conditions_beside_the_equation)
{
    const char *texts[] = {
        "y'' + y = 0, \\quad y(1) = 1, \\quad y'(2) + 3y(2) = 2.",
        "y'' + y = 0 \\quad y(1) = 1 \\qquad y'(2) + 3y(2) = 2",
        "y'' + y = 0 \\quad \\text{with} \\quad y(1) = 1 \\text{ and } y'(2) + 3y(2) = 2",
        "$y'' + y = 0$, subject to $y(1) = 1$ and $y'(2) + 3y(2) = 2$.",
        "\\begin{cases} y'' + y = 0 \\\\ y(1) = 1 \\\\ y'(2) + 3y(2) = 2 \\end{cases}",
        ("\\left\\{\\begin{array}{l} y'' + y = 0, \\\\[2pt] y(1) = 1, \\\\ y'(2) + 3y(2) = 2 "
         "\\end{array}\\right."),
        "\\begin{aligned} y'' + y &= 0 \\\\ y(1) &= 1 & -y'(2) - 3y(2) &= -2 \\end{aligned}",
        "y''+y=0, \\; y|_{x=1} = 1, \\; \\left.\\frac{dy}{dx}\\right|_{x=2} + 3y(2) = 2",
        "y''+y=0, \\; y(x)\\big|_{x=1} = 1, \\; \\left.(y' + 3y)\\right|_{x=2} = 2",
        "y''+y=0, \\; y(1) = 1, \\; \\left(\\frac{dy}{dx}\\right)_{x=2} + 3y(2) = 2",
        "y''+y=0, \\; y(1) = 1, \\; \\frac{dy}{dx}(2) + 3y(2) = 2",
        "y''+y=0, \\; y(1) = 1, \\; y^{\\prime}\\Big|_{2} + 3y^{(0)}(2) = 2",
        "y''+y=0, y(1) = 1, y'|_{x=2} + 3y(2) = 2",
        "y''+y=0, \\quad y = 1 \\text{ at } x = 1, \\quad y' + 3y = 2 \\quad \\text{at} \\quad x = 2",
        "\\ddot{y}+y=0,\\ y(1) = 1,\\ \\dot{y}(2) + 3y(2) = 2",
        "ÿ+y=0, y(1) = 1, ẏ(2) + 3y(2) = 2",
        "y''[x] + y[x] == 0 && y[1] == 1 && y'[2] + 3 y[2] == 2",
        "{y''[x] + y[x] == 0, y[1] == 1, (D[y[x], x] /. x -> 2) + 3 y[2] == 2}",
        "{y''[x] + y[x] == 0, y[1] == 1, Derivative[1][y][2] + 3 y[2] == 2}",
        "[Eq(y(x).diff(x, 2), -y(x)), Eq(y(1), 1), Eq(y(x).diff(x).subs(x, 2) + 3*y(2), 2)]",
        "dsolve(y(x).diff(x, 2) + y(x), y(x), ics={y(1): 1, (y(x).diff(x) + 3*y(x)).subs(x, 2): 2})",
        "dsolve(diff(y,t,2) == -y, y(1) == 1, subs(diff(y,t),t,2) + 3*y(2) == 2)",
        "dsolve({diff(y(x), x$2) + y(x) = 0, y(1) = 1, D(y)(2) + 3*y(2) = 2}, y(x))",
        "ode := diff(y(x), x$2) + y(x) = 0; ics := y(1) = 1, eval(diff(y(x), x), x = 2) + 3*y(2) = 2;",
    };
    expect_same_solution("y'' + y = 0, y(1) = 1, y'(2) + 3 y(2) = 2", texts, COUNT(texts),
                         "`domain`: [1, 2]");
}

Test(notations, ranges_give_the_domain)
{
    const char *texts[] = {
        "NDSolve[{y''[x] + y[x] == 0, y[1] == 1, y'[1] == 0}, y, {x, 1, 2}]",
        "y'' + y = 0, \\quad x \\in [1, 2), \\quad y(1) = 1, y'(1) = 0",
        "y'' + y = 0 \\quad (1 \\le x \\le 2), \\quad y(1) = 1, y'(1) = 0",
        "y'' + y = 0 \\text{ for } 1 < x < 2, \\quad y(1) = 1, y'(1) = 0",
    };
    expect_same_solution("y'' + y = 0, y(1) = 1, y'(1) = 0, 1 < x < 2", texts, COUNT(texts),
                         "`tolerance`: 1e-12");
}

Test(notations, limits_are_conditions)
{
    const char *texts[] = {
        "y'' = y + exp(-x), y(1) = 1, y -> 0 as x -> inf",
        "y'' = y + exp(-x), y(1) = 1, y(x) → 0 as x → ∞",
        "y'' = y + e^{-x}, \\quad y(1) = 1, \\quad y \\to 0 \\quad \\text{as} \\quad x \\to \\infty",
        "y'' = y + e^{-x}, \\quad y(1) = 1, \\quad \\lim_{x \\to \\infty} y(x) = 0",
    };
    expect_same_solution("y'' = y + exp(-x), y(1) = 1, y(inf) = 0", texts, COUNT(texts),
                         "`domain`: [1, `inf`]");
}

Test(notations, systems)
{
    const char *texts[] = {
        "\\begin{cases} \\dot u = v \\\\ \\dot v = -2u + t \\end{cases}",
        "\\begin{align} u' &= v \\\\ v' &= -2u + x \\end{align}",
        "$$u' = v$$\n$$v' = -2u + x$$",
        "{u'[t] == v[t], v'[t] == -2 u[t] + t}",
        "\\frac{dx}{dt} = y, \\quad \\frac{dy}{dt} = -2x + t",
        "ẋ = y; ẏ = -2x + t",
        "I'[t] == E[t], E'[t] == -2 I[t] + t",
    };
    expect_same_solution("u' = v, v' = -2 u + x", texts, COUNT(texts),
                         "`domain`: [1, 2], `initial`: [1, 0.5]");
}

Test(notations, choices_and_logic)
{
    const char *texts[] = {
        "y' = y \\begin{cases} 1 & x < 1.2 \\\\ x & 1.2 \\le x < 1.6 \\\\ 3 & \\text{otherwise} \\end{cases}",
        ("y' = \\begin{cases} y, & \\text{if } x < 1.2, \\\\ xy, & \\text{if } x \\geq 1.2 \\text{ and } x < "
         "1.6, \\\\ 3y, & \\text{if $x \\ge 1.6$}. \\end{cases}"),
        ("y' = V(x) y, \\quad V(x) = \\left\\{\\begin{array}{ll} 1 & x < 1.2 \\\\ x & x < 1.6 \\\\ 3 & x "
         "\\ge "
         "1.6 \\end{array}\\right."),
        "y'[x] == Piecewise[{{1, x < 1.2}, {x, x < 1.6}}, 3] y[x]",
        "y'[x] == (3 + Piecewise[{{-2, x < 1.2}, {x - 3, x >= 1.2 && x < 1.6}}]) y[x]",
        "y'[x] == If[x < 1.2, 1, If[!(x < 1.6), 3, x]] y[x]",
        "y'[x] == Which[x < 1.2, 1, x < 1.6, x, True, 3] y[x]",
        "y'[x] == (x + Boole[x < 1.2 || x > 1.6] (If[x < 1.3, 1, 3] - x)) y[x]",
        "y' = np.where(x < 1.2, 1, np.where(~(x < 1.6), 3, x))*y",
        "y' = (1 if x < 1.2 else x if not x >= 1.6 else 3)*y",
        "y' = (x + ((x < 1.2) | (x > 1.6))*(1 + 2*Heaviside(x - 1.3) - x))*y",
        "y' = (3 + piecewise(x < 1.2, -2, x >= 1.2 and x < 1.6, x - 3))*y",
        "y' = Piecewise((1, x < 1.2), (x, And(x >= 1.2, x < 1.6)), (3, x >= 1.6))*y",
        "V[x_] := If[x < 1.2, 1, If[x < 1.6, x, 3]]; y'[x] == V[x] y[x]",
        "V := x -> piecewise(x < 1.2, 1, x < 1.6, x, 3); diff(y(x), x) = V(x)*y(x)",
        "V = @(x) (x < 1.2) + x.*(x >= 1.2 & x < 1.6) + 3*(x >= 1.6); diff(y, x) == V(x).*y",
        "V = lambda x: 1 if x < 1.2 else (x if x < 1.6 else 3)\ny' = V(x)*y",
    };
    expect_same_solution("y' = piecewise(x < 1.2, 1, x < 1.6, x, 3) y", texts, COUNT(texts),
                         "`domain`: [1, 2], `initial`: [1]");
}

Test(notations, integrals)
{
    const char *texts[] = {
        "y' + \\int_1^x s\\,y(s)\\,ds = \\int_{1}^{2} y \\, dx",
        "y' + \\int_1^t \\tau y(\\tau) \\mathrm{d}\\tau = \\int_1^2 y(s) ds",
        "y' + \\int\\limits_1^x x ydx = \\int^2_1 y(x)\\dd x",
    };
    expect_same_solution("y' + integral(x y, 1, x) = integral(y, 1, 2)", texts, COUNT(texts),
                         "`domain`: [1, 2], `initial`: [1]");
}

Test(notations, functions_and_constants)
{
    enum { MOST_SPELLINGS = 12 };
    const char *cases[][MOST_SPELLINGS] = {
        {"x^2 k", "x^{2}k", "{x^2}k", "x^2\\,k", "Power[x, 2] k", "np.power(x, 2)*k", "x.^2.*k", "x**2*k;",
         "$x^2k$", "$x^nk$"},
        {"1/2 + x^10 + x^0.5", "\\frac12 + x^10 + x^0.5\\,", "\\tfrac 1 2 + x^{10} + \\sqrt x",
         "\\dfrac1{2} + x^{10} + x^\\frac12", "Rational(1, 2) + x**10 + x**Rational(1,2)",
         "\\frac{1}{k} + x^{10} + \\sqrt[2]{x}"},
        {"e^2*x", "e^2x\\,", "\\mathrm{e}^{2}x", "np.e**2*x", "\\exp(2) x", "\\exp{2}\\cdot x"},
        {"exp(-2x) + x^(n + 1) + exp(-x^2)", "e⁻²ˣ + xⁿ⁺¹ + e⁻ˣ²"},
        {"exp(-x)", "E^-x", "E^(-x)", "E**(-x)", "Exp[-x]", "\\mathrm e^{-x}", "\\exp\\left(-x\\right)",
         "\\exp\\{-x\\}", "\\exp{-x}", "\\[ExponentialE]^-x"},
        {"exp(i k x) + i", "Exp[I k x] + I", "E^(I k x) + I", "exp(I*k*x) + I", "sp.exp(sp.I*k*x) + 1j",
         "e^{ikx} + \\mathrm{i}", "e^{\\mathrm{i} k x} + i"},
        {"1.5 + 0.1i", "(1.5 + 0.1*I)", "(1.5 + 0.1 I)", "Complex[1.5, 0.1]"},
        {"sin(x)^2", "\\sin^2 x", "\\sin^{2}(x)", "\\sin^2{x}", "\\sin^{2}{\\left(x \\right)}", "Sin[x]^2",
         "\\sin\\left(x\\right)^2", "{\\sin x}^2", "Sin(x)^2"},
        {"cos(sqrt(k/m) x)", "\\cos\\sqrt{\\frac{k}{m}}x", "\\cos\\sqrt{k/m}\\,x",
         "\\cos\\left(\\sqrt{\\frac km}\\,x\\right)", "Cos[Sqrt[k/m] x]"},
        {"sin(2 pi x/L)", "\\sin\\frac{2\\pi x}{L}", "\\sin 2\\pi\\frac{x}{L}", "\\sin{\\frac{2 \\pi x}{L}}",
         "\\sin\\frac{2\\pi}{L}x", "Sin[2 Pi x/L]", "np.sin(2*np.pi*x/L)", "sin(2*Pi*x/L)",
         "Sin[2 \\[Pi] x/L]"},
        {"cos(omega x) + k_0^2", "\\cos\\omega x + k_0^2", "\\cos{\\omega x} + k^2_0",
         "\\cos\\omega{x} + {k_0}^2", "Cos[\\[Omega] x] + k0^2", "\\cos(\\omega x) + k_{0}^{2}"},
        {"hbar^2/(2m)*gamma", "\\frac{\\hbar^2}{2m}\\gamma", "\\frac{\\gamma\\hbar^{2}}{2\\,m}"},
        {"log(x, 10) + log(x, 3)", "\\log_{10} x + \\log_3(x)", "\\log_{10}(x) + \\log_b x",
         "Log10[x] + Log[b, x]", "math.log10(x) + math.log(x, 3)", "\\log_{10}\\frac{x}{1} + \\log_{b}{x}"},
        {"cbrt(x - 3) + x^(1/4) - (3 - x)^(1/5)", "\\sqrt[3]{x - 3} + \\sqrt[4]x + \\sqrt[5]{x-3}"},
        {"abs(x - 1.5) + floor(3x) + ceil(x/3)",
         "\\left|x - 1.5\\right| + \\lfloor 3x \\rfloor + \\left\\lceil x/3\\right\\rceil",
         "\\lvert x-1.5\\rvert + \\lfloor 3x \\rfloor + 1", "Abs[x - 1.5] + Floor[3 x] + Ceiling[x/3]",
         "\\abs{x - 1.5} + \\operatorname{floor}(3x) + 1"},
        {"sin(pi/6) x", "\\sin(30^{\\circ}) x", "Sin[30 Degree] x", "sind(30)*x", "Sin[(15 + 15) Degree] x"},
        {"besselj(1, x) + bessely(2, x)", "J_1(x) + Y_{n}(x)", "J_{n-1}\\left(x\\right) + Y_2(x)",
         "BesselJ[1, x] + BesselY[n, x]", "BesselJ(1, x) + BesselY(2, x)",
         "special.j1(x) + scipy.special.yv(2, x)"},
        {"sinc(pi x)", "np.sinc(x)", "x.*sinc(x)./x", "Sinc[Pi x]", "sp.sinc(sp.pi*x)"},
        {"pi/2 - atan((1.5 - x)/0.2)", "ArcTan[1.5 - x, 0.2]", "atan2(0.2, 1.5 - x)",
         "np.arctan2(0.2, 1.5 - x)", "-arctan(-0.2, 1.5 - x)"},
        {"0.5 + 1 + 0.25", "Heaviside(0) + UnitStep[0] + np.heaviside(0, 0.25)"},
        {"min(x, 1.5) + asinh(x) + 1e-3", "\\min\\{x, 1.5\\} + \\operatorname{arsinh} x + 10^{-3}",
         "Min[x, 1.5] + ArcSinh[x] + 1*^-3", "np.minimum(x, 1.5) + np.arcsinh(x) + 1e-3",
         "\\min(x, 1.5) + \\mathrm{asinh}(x) + 1\\times10^{-3}"},
        {"2x + 2", "f^{\\prime}(x) + f^{(2)}(x)", "\\frac{df}{dx} + \\frac{d^2 f(x)}{dx^2}",
         "f'[x] + D[f[x], {x, 2}]", "D(f)(x) + f(x).diff(x, 2)", "\\frac{d}{dx}x^2 + f'|_{x=1}",
         "(x**2).diff(x) + (x**2).subs(x, 1) + 1", "\\frac{d(x^2)}{dx} + \\left(x^2\\right)^{(2)}"},
        {"x/2 + x^2/3", "1/2 x + x^2/3 Abs[1]", "\\frac x2 + \\frac{x^2}3"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        const cplx want = pasted_value(cases[i][0]);
        for (const char **text = cases[i] + 1; text < cases[i] + MOST_SPELLINGS && *text; text++)
            EXPECT_NEAR(pasted_value(*text), want, 16 * DBL_EPSILON * (1 + cabs(want)), *text);
    }
}

Test(notations, impulses)
{
    const char *texts[] = {
        "y' = \\delta(x - 1.3)",
        "y'[x] == DiracDelta[x - 1.3]",
        "diff(y, t) == dirac(t - 1.3)",
        "D(y)(x) = Dirac(x - 1.3)",
    };
    expect_same_solution("y' = delta(x - 1.3)", texts, COUNT(texts), "`domain`: [1, 2], `initial`: [1]");
}

Test(notations, every_field_takes_them)
{
    json_t *result =
        solved("{`equation`: `y'' + q(x) y = 0`, `parameters`: {`w`: `\\\\sqrt{4}`}, `functions`: {`q`: "
               "`@(x) w.^2 + 0*x;`}, `domain`: [0, `Pi/4`], `conditions`: [`Eq(y(0), 0)`, "
               "`\\\\left.y'\\\\right|_{x=0} = 2`], `samples`: [`np.pi/8`]}");
    EXPECT_NEAR(entry(result, "samples.y", 0), M_SQRT1_2, 1e-14, "sin(2x)");
    json_decref(result);
}

Test(notations, an_undefined_e_is_the_eigenvalue)
{
    const char *texts[] = {
        "-y''[x] + x^2 y[x] == E y[x]", "Eq(-y(x).diff(x, 2) + x**2*y(x), E*y(x))",
        "-\\frac{\\hbar^2}{2m}\\frac{d^2\\psi}{dx^2} + x^2\\psi = E\\psi, \\quad m = \\frac{\\hbar^2}{2}"};
    for (size_t i = 0; i < COUNT(texts); i++) {
        json_t *result = solved(
            "{`equation`: %s, `parameters`: {`hbar`: 3}, `domain`: [-9, 9], `conditions`: `dirichlet`, "
            "`eigen`: {`count`: 2}}",
            as_json(texts[i]).text);
        cr_expect_leq(distance_from(result, "eigenvalues", (cplx[]){1, 3}, 2), 1e-10, "%s", texts[i]);
        cr_expect_str_eq(text_at(result, "inferred.eigenvalue"), "E");
        json_decref(result);
    }
}
