#include "solver/formula/evaluate/dependence.h"

/* The change of its argument over which exp or sin is close to a polynomial of low degree. */
static const double WAVE_SPAN = 2;

/* In x^E the logarithm of x counts up to this. Beyond it the power is lost beside 1, or 1 beside it. */
static const double LARGEST_LOGARITHM = 40;

/* Past this real part, tanh and sech have no pole nearby; likewise tan past this imaginary part. */
static const double CLEAR_OF_POLES = 1;

/* Column c of a table's row changes by at most (this / the row's width)^c times the most that a value does.
 * It is 2 for a straight line; the rest is a safety factor for cubics. */
static const double SPLINE_GAIN = 8;

static const double MEAN_VALUE_ROUNDING = 8 * DBL_EPSILON; /* of the value in the middle: a safety factor */

dependence dependence_constant(cplx number)
{
    return (dependence){.centre = number, .value = box_at(number)};
}

static box disc(cplx centre, double radius, bool real)
{
    const double height = real ? 0 : radius;
    return (box){{creal(centre) - radius, creal(centre) + radius},
                 {cimag(centre) - height, cimag(centre) + height}};
}

static box apply(operation op, box a)
{
    return box_apply(op, a, a, true);
}

static bool may_vanish(box b)
{
    return box_smallest(b) == 0;
}

/* A bound on a quotient of sizes, in which 0 / 0 is 0 and what is unknown is infinite. */
static double quotient(double a, double b)
{
    return a == 0 ? 0 : a / b >= 0 ? a / b : INFINITY;
}

static void note_roughness(dependence *v, double roughness, bool loose)
{
    if (roughness <= v->roughness)
        return;
    v->roughness = isnan(roughness) ? INFINITY : roughness;
    v->loose = loose;
}

static void inherit(dependence *v, const dependence *operand)
{
    v->hazards |= operand->hazards;
    note_roughness(v, operand->roughness, operand->loose);
}

static dependence switching(dependence v)
{
    v.hazards |= MAY_SWITCH;
    v.value = v.slope = WHOLE_PLANE;
    v.centre = NAN;
    v.relative_slope = 0;
    return v;
}

/* These four take the order n of a function that has one, without its sign. */
static bool is_odd(operation op, double n)
{
    return op == OP_SIN || op == OP_TAN || op == OP_SINH || op == OP_TANH || op == OP_ASIN || op == OP_ATAN ||
           op == OP_ASINH || op == OP_ATANH || op == OP_ERF || (op == OP_BESSEL_J && fmod(n, 2) == 1);
}

static bool is_even(operation op, double n)
{
    return op == OP_COS || op == OP_COSH || op == OP_SECH || op == OP_SINC || op == OP_MODULUS ||
           (op == OP_BESSEL_J && fmod(n, 2) == 0);
}

/* The order of the zero that a function has at 0. */
static double order_at_zero(operation op, double n)
{
    return op == OP_BESSEL_J ? n : is_odd(op, n) || op == OP_EXPM1 || op == OP_LOG1P;
}

/* The order of a function's poles, in which a logarithm counts as 1; 0 if it has none. */
static double order_of_poles(operation op, double n)
{
    if (op == OP_POLYGAMMA || op == OP_BESSEL_Y)
        return op == OP_POLYGAMMA ? n + 1 : larger(n, 1);
    return op == OP_LOG || op == OP_LOG1P || op == OP_TAN || op == OP_TANH || op == OP_SECH ||
           op == OP_ATANH || op == OP_GAMMA;
}

/* The order of a value that is no product: 1 at a zero, and 2 if the slope vanishes too. A zero of something
 * that varies may be one in x, and does not count. */
static double order_of_zero(const dependence *v)
{
    return v->varies || !may_vanish(v->value) ? 0 : 1 + may_vanish(v->slope);
}

static void judge_sum(const dependence *a, const dependence *b, dependence *v)
{
    const double least = smaller(a->order, b->order);
    v->order = least < 0 ? least : larger(least, order_of_zero(v));
    v->degree = larger(a->degree, b->degree);
    if (a->signs == b->signs)
        v->signs = a->signs;
    else
        v->hazards |= MAY_BRANCH;
}

static void judge_product(operation op, const dependence *a, const dependence *b, dependence *v)
{
    v->relative_slope = smaller(a->relative_slope + b->relative_slope, v->relative_slope);
    v->order = op == OP_DIVIDE ? a->order - b->order : a->order + b->order;
    v->degree = a->degree + b->degree;
    v->signs = a->signs ^ b->signs;
    if (op != OP_DIVIDE)
        return;
    note_roughness(v, b->relative_slope, b->varies);
    if (isinf(b->relative_slope)) {
        v->hazards |= MAY_DIVIDE;
        v->order -= b->order == 0; /* the divisor vanishes at some x */
    }
}

static bool meets_negative_axis(box a)
{
    return a.re.low < 0 && a.im.low < 0 && a.im.high >= 0;
}

static void judge_root(int id, const dependence *a, dependence *v)
{
    const bool vanishes = isinf(a->relative_slope), crosses = meets_negative_axis(a->value);
    note_roughness(v, a->relative_slope, a->varies);
    v->order = a->order / 2;
    v->degree = a->degree / 2;
    v->signs = vanishes || crosses ? (uint64_t)1 << id % 64 : 0;
    v->hazards |= a->signs ? MAY_BRANCH : 0;
    if (crosses) { /* either root lies in the disc; away from 0, i sqrt(-a) is a smooth choice */
        v->centre = I * csqrt(-a->centre);
        v->value = may_vanish(a->value)
                       ? disc(0, sqrt(box_largest(a->value)), false)
                       : box_apply(OP_MULTIPLY, box_at(I), apply(OP_SQRT, apply(OP_NEGATE, a->value)), false);
        v->slope = box_apply(OP_DIVIDE, a->slope, box_apply(OP_ADD, v->value, v->value, false), false);
    }
    v->relative_slope = a->relative_slope / 2;
}

static void judge_power(const dependence *a, const dependence *b, dependence *v)
{
    const double exponent = b->value.re.low, size = box_largest(b->value);
    const bool whole =
        !b->eigen && box_width(b->value) == 0 && box_is_real(b->value) && exponent == rint(exponent);
    v->order = a->order * exponent;
    v->degree = larger(a->degree * size, 1);
    if (!b->eigen)
        v->relative_slope = smaller(size * a->relative_slope, v->relative_slope);
    if (whole)
        v->signs = fmod(exponent, 2) != 0 ? a->signs : 0;
    if (whole && exponent >= 0)
        return;
    note_roughness(v, a->relative_slope, a->varies);
    const double logarithm = smaller(box_largest(apply(OP_LOG, a->value)), LARGEST_LOGARITHM);
    note_roughness(v, box_largest(b->slope) * logarithm / WAVE_SPAN, false);
    if (isinf(a->relative_slope))
        v->hazards |= exponent < 0 ? MAY_DIVIDE : MAY_BRANCH;
    if (!whole && (a->signs || b->signs || (a->eigen && meets_negative_axis(a->value))))
        v->hazards |= MAY_BRANCH;
}

/* The distance of the argument from the branch points of an inverse function, which are at +-1 or +-i. */
static double clear_of_branch_points(operation op, box a)
{
    const interval along = has_imaginary_cut(op) ? a.im : a.re, across = has_imaginary_cut(op) ? a.re : a.im;
    return smaller(box_smallest((box){{along.low - 1, along.high - 1}, across}),
                   box_smallest((box){{along.low + 1, along.high + 1}, across}));
}

/* The change of its argument over which a function is close to a polynomial; 0 at a singular point. On the
 * real line the functions that do not oscillate are monotone away from 0, and hide nothing there. */
static double smooth_span(operation op, box a)
{
    const double from_zero = box_is_real(a) ? box_smallest(a) / 2 : 0;
    switch (op) {
    case OP_SIN:
    case OP_COS:
    case OP_SINC:
    case OP_BESSEL_J:
        return WAVE_SPAN;
    case OP_BESSEL_Y:
        return smaller(box_smallest(a), WAVE_SPAN);
    case OP_LOG1P:
        return box_smallest(box_apply(OP_ADD, a, box_at(1), false));
    case OP_GAMMA:
    case OP_POLYGAMMA: /* far from its poles, gamma changes as exp(a log a) does */
        return smaller(box_distance_from_gamma_pole(a),
                       larger(a.re.low > 0 ? from_zero : 0, WAVE_SPAN / log(M_E + box_largest(a))));
    case OP_TAN:
        return box_smallest((box){.re = a.im}) > CLEAR_OF_POLES ? 1 : box_smallest(apply(OP_COS, a));
    case OP_TANH:
    case OP_SECH:
        return box_smallest((box){.re = a.re}) > CLEAR_OF_POLES ? larger(from_zero, 1)
                                                                : box_smallest(apply(OP_COSH, a));
    case OP_EXP:
    case OP_SINH:
    case OP_COSH:
    case OP_ERF:
    case OP_ERFC:
    case OP_EXPM1:
        return larger(from_zero, WAVE_SPAN);
    default:
        return clear_of_branch_points(op, a);
    }
}

static void judge_function(const bound_dependence *bound, operation op, const dependence *a,
                           const dependence *b, dependence *v)
{
    const double steepest = box_largest(a->slope), n = has_order(op) ? box_largest(b->value) : 0;
    const bool on_cut = op == OP_MODULUS ? !box_is_real(bound->offset) : box_straddles_cut(op, a->value);
    const double roughness =
        op == OP_LOG || op == OP_MODULUS ? a->relative_slope : quotient(steepest, smooth_span(op, a->value));
    const double poles = order_of_poles(op, n), zero = order_at_zero(op, n);
    const bool singular = isinf(roughness) && (op == OP_LOG || op == OP_MODULUS || isfinite(steepest));
    note_roughness(v, roughness, a->varies);
    v->hazards |= (singular ? poles > 0 ? MAY_DIVIDE : MAY_BRANCH : 0) |
                  (on_cut || (a->signs && !is_odd(op, n) && !is_even(op, n)) ? MAY_BRANCH : 0);
    v->signs = is_odd(op, n) ? a->signs : 0;
    v->degree = 1;
    v->order = a->order < 0               ? a->order
               : singular && poles > 0    ? -poles
               : zero > 0 && a->order > 0 ? zero * a->order
                                          : order_of_zero(v);
    if (op == OP_EXP) { /* it has no zero, even where it underflows */
        v->relative_slope = steepest;
        v->order = smaller(a->order, 0);
    }
    if (op == OP_MODULUS) {
        v->slope = disc(0, steepest, true);
        v->relative_slope = a->relative_slope;
    }
}

static void enclose(const bound_dependence *bound, operation op, const dependence *a, const dependence *b,
                    dependence *v)
{
    v->value = box_apply(op, a->value, b->value, a == b);
    v->slope = box_slope(op, a->value, b->value, v->value, a->slope, b->slope);
    v->centre = v->varies ? NAN : elementary(op, a->centre, b->centre);
    /* The mean value theorem tames a sum in which E stands more than once. */
    const bool sum = op == OP_ADD || op == OP_SUBTRACT;
    if (sum && !v->hazards && is_finite(v->centre) && isfinite(box_largest(v->slope))) {
        const box spread = box_apply(OP_MULTIPLY, v->slope, bound->offset, false);
        v->value = box_clip(v->value, box_apply(OP_ADD, box_at(v->centre), spread, false),
                            MEAN_VALUE_ROUNDING * (norm1(a->centre) + norm1(b->centre)));
    }
    v->relative_slope = quotient(box_largest(v->slope), box_smallest(v->value));
}

dependence dependence_apply(const bound_dependence *bound, operation op, int id, const dependence *a,
                            const dependence *b)
{
    dependence v = {.eigen = a->eigen || b->eigen, .varies = a->varies || b->varies};
    inherit(&v, a);
    inherit(&v, b);
    if (v.hazards & MAY_SWITCH) {
        v.order = smaller(smaller(a->order, b->order), 0);
        return switching(v);
    }
    enclose(bound, op, a, b, &v);
    if (op == OP_ADD || op == OP_SUBTRACT || op == OP_NEGATE)
        judge_sum(a, b, &v);
    else if (op == OP_MULTIPLY || op == OP_DIVIDE)
        judge_product(op, a, b, &v);
    else if (op == OP_SQRT)
        judge_root(id, a, &v);
    else if (op == OP_POWER)
        judge_power(a, b, &v);
    else
        judge_function(bound, op, a, b, &v);
    const bool arises = v.hazards != (a->hazards | b->hazards) || (op == OP_SQRT && v.signs);
    v.hazards |= arises && (op == OP_DIVIDE ? b->varies : v.varies) ? MAY_SPREAD : 0;
    return v;
}

dependence dependence_of_node(const bound_dependence *bound, int id)
{
    const node *n = &bound->bindings->graph->nodes[id];
    return n->flags & EIGEN ? bound->slots[n->slot]
                            : dependence_constant(bindings_value(bound->bindings, id));
}

static dependence of_value(const bound_dependence *bound, const value *v)
{
    return v->text ? dependence_of_node(bound, v->slot) : dependence_constant(v->number);
}

/* A layer's entry is one of the problem's values. An outer medium that is not given is the layer beside it.
 */
static dependence of_layer(const bound_dependence *bound, int set, size_t row)
{
    const dataset_plan *plan = &bound->bindings->graph->plans[set / 2];
    const dataset *layout = bound->bindings->sets[set - 1];
    if (!plan->cells[row]->given && (row == 0 || row + 1 == plan->cell_count))
        row = (size_t)(row == 0 ? layout->first : layout->last);
    return plan->shapes[row] ? dependence_constant(0) : of_value(bound, plan->cells[row]);
}

/* An entry of a table's content mixes the values round it. The entries
 * of a layout are taken as they were bound. */
static dependence of_entry(const bound_dependence *bound, const node *holder, size_t row, int column)
{
    const dataset *set = bound->bindings->sets[holder->detail];
    if (holder->detail % 2 && set->source->kind == FUNCTION_LAYERS)
        return of_layer(bound, holder->detail, row);
    dependence v = bound->slots[holder->slot];
    v.centre = set->entries[row * set->width + column];
    v.value = box_at(v.centre);
    if (holder->detail % 2 == 0)
        return v;
    const cplx *knots = bound->bindings->sets[holder->detail - 1]->entries;
    const double steepest =
        box_largest(v.slope) * pow(SPLINE_GAIN / cabs(knots[row + 1] - knots[row]), column);
    const bool real = box_is_real(v.slope) && box_is_real(bound->offset);
    v.slope = disc(0, steepest, real);
    v.value = disc(v.centre, steepest * box_largest(bound->offset), real);
    v.relative_slope = quotient(steepest, box_smallest(v.value));
    return v;
}

/* A dataset stands for all its values: it has their hazards, and the steepest of their slopes. */
static dependence of_dataset(const bound_dependence *bound, const node *n)
{
    dependence v = {.eigen = true};
    double steepest = 0;
    bool real = true;
    for (int k = 0; k < n->count; k++) {
        const dependence item = dependence_of_node(bound, operand(bound->bindings->graph, n, 2 + k));
        inherit(&v, &item);
        v.hazards |= item.signs ? MAY_BRANCH : 0;
        v.order = smaller(v.order, item.order);
        v.degree = larger(v.degree, item.degree);
        steepest = larger(steepest, box_largest(item.slope));
        real &= box_is_real(item.slope);
    }
    v.slope = disc(0, steepest, real);
    return v;
}

/* A step of Newton's method with the steepest slope, which falls short of the row's end if anything. */
static double to_next_row(const dataset *layout, const dependence *a)
{
    const interval slope = a->slope.re;
    if (layout->source->kind != FUNCTION_TABLE || !box_is_real(a->value) ||
        !(slope.low > 0 || slope.high < 0))
        return INFINITY;
    const double start = slope.low > 0 ? a->value.re.low : a->value.re.high;
    const cell row = table_find(layout, start);
    const double distance = fabs((slope.low > 0 ? row.high : row.low) - start) / box_largest(a->slope);
    return isnan(row.value) || isnan(distance) ? INFINITY : distance;
}

/* A switch that stands the same way at both ends of its argument's interval is a constant. */
static dependence of_switch(bound_dependence *bound, const node *n)
{
    const bindings *b = bound->bindings;
    const dependence a = dependence_of_node(bound, n->a);
    const int set = b->graph->nodes[n->b].detail;
    const cplx low = node_apply(n, b->sets, set, a.value.re.low, 0);
    bool same = box_is_real(a.value) && box_is_real(bound->offset) && isfinite(box_largest(a.value)) &&
                low == node_apply(n, b->sets, set, a.value.re.high, 0);
    if (same && n->op == OP_CELL && b->sets[set]->source->kind == FUNCTION_LAYERS) {
        stack_place place; /* a layer may be repeated */
        stack_find(b->sets[set], a.value.re.low, &place);
        same = a.value.re.high <= place.cell.high;
    }
    if (!same && n->op == OP_CELL)
        bound->to_next_row = smaller(to_next_row(b->sets[set], &a), bound->to_next_row);
    return same ? dependence_constant(low) : switching((dependence){.eigen = true});
}

static dependence of_slot(bound_dependence *bound, const node *n, int id, box eigenvalues)
{
    const graph *g = bound->bindings->graph;
    if (n->op == OP_INPUT) {
        const cplx centre = CMPLX(eigenvalues.re.low / 2 + eigenvalues.re.high / 2,
                                  eigenvalues.im.low / 2 + eigenvalues.im.high / 2);
        return (dependence){.eigen = true,
                            .centre = centre,
                            .value = eigenvalues,
                            .slope = box_at(1),
                            .relative_slope = quotient(1, box_smallest(eigenvalues)),
                            .degree = 1,
                            .order = may_vanish(eigenvalues)};
    }
    if (n->op == OP_DATASET)
        return of_dataset(bound, n);
    if (n->op == OP_SIDE || n->op == OP_FLOOR || n->op == OP_CELL)
        return of_switch(bound, n);
    const dependence a = dependence_of_node(bound, n->a);
    if (n->op != OP_CHOOSE && n->op != OP_ENTRY) {
        const dependence b = dependence_of_node(bound, n->b);
        return dependence_apply(bound, n->op, id, &a, is_binary(n->op) && n->a != n->b ? &b : &a);
    }
    if (!is_finite(a.centre))
        return switching((dependence){.eigen = true});
    if (n->op == OP_CHOOSE)
        return dependence_of_node(bound, operand(g, n, 2 + (int)creal(a.centre)));
    const node *holder = &g->nodes[n->b];
    return holder->flags & EIGEN
               ? of_entry(bound, holder, (size_t)creal(a.centre), n->detail)
               : dependence_constant(node_apply(n, bound->bindings->sets, holder->detail, a.centre, 0));
}

bool dependence_bind(workspace *work, const bindings *b, box eigenvalues, bound_dependence *out)
{
    const graph *g = b->graph;
    const double width = eigenvalues.re.high / 2 - eigenvalues.re.low / 2;
    const double height = eigenvalues.im.high / 2 - eigenvalues.im.low / 2;
    *out = (bound_dependence){b,
                              {{-width, width}, {-height, height}},
                              workspace_take(work, g->bound.count, sizeof(dependence)),
                              INFINITY};
    if (!out->slots)
        return false;
    for (int slot = 0; slot < g->bound.count; slot++) {
        const int id = g->bound.items[slot];
        out->slots[slot] = g->nodes[id].flags & EIGEN ? of_slot(out, &g->nodes[id], id, eigenvalues)
                                                      : dependence_constant(b->values[slot]);
        if (!workspace_spend(work, 0.1 + 0.03 * g->nodes[id].count))
            return false;
    }
    return true;
}

void dependence_run(const bound_dependence *bound, const setting *s, double from, double to,
                    const registers *r, dependence *out)
{
    const graph *g = bound->bindings->graph;
    box *values, *slopes;
    range_run(s, from, to, r, &values, &slopes);
    for (int i = 0; i < s->count; i++) {
        const instruction *in = &s->code[i];
        const node *holder = &g->nodes[g->nodes[in->node].b];
        if (in->flags & EIGEN && in->op == OP_INPUT)
            out[i] = bound->slots[in->a];
        else if (in->op == OP_ENTRY && holder->flags & EIGEN)
            out[i] = of_entry(bound, holder, (size_t)s->cells[in->a], in->column);
        else if (in->flags & EIGEN && in->op > OP_VARIABLE)
            out[i] = dependence_apply(bound, in->op, in->node, &out[in->a], &out[in->b]);
        else
            out[i] = (dependence){.varies = in->flags & VARIES, .centre = r->values[i], .value = values[i]};
    }
}
