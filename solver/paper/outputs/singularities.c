#include "solver/paper/outputs/singularities.h"

#include "solver/paper/singular/discriminant.h"

/* The order of a zero is read from the discriminant at this share of the way to the next one, and at twice
 * that: near enough for the leading power to rule, and far enough to be clear of rounding. Chosen by
 * experiment. */
static const double ORDER_SHARE = 0x1p-11;

/* An order this close to an even number counts as even; orders 1/2 away, from a square root, do not. */
static const double ORDER_MARGIN = 0.25;

/* The discriminant beside a turning point, before it (side -1) or after it (1), at a share of the way to the
 * next one or the end of the segment. */
static bool look_beside(const route *r, const turning_point_list *list, size_t i, int side, double share,
                        discriminant *out)
{
    const double edge = side < 0 ? list->items[i].from : list->items[i].to;
    const segment *s = route_find(r, side < 0 ? nextafter(edge, -INFINITY) : edge);
    const double far = side < 0 ? larger(s->from, i > 0 ? list->items[i - 1].to : s->from)
                                : smaller(s->to, i + 1 < list->count ? list->items[i + 1].from : s->to);
    return discriminant_at(r, s, edge + share * (far - edge), out);
}

/* Beyond an end of the domain the sign is the same as inside if the zero has an even order. */
static bool sign_beyond(const route *r, const turning_point_list *list, size_t i, int inward, int inside,
                        int *sign)
{
    discriminant near, far;
    if (!look_beside(r, list, i, inward, ORDER_SHARE, &near) ||
        !look_beside(r, list, i, inward, 2 * ORDER_SHARE, &far))
        return false;
    const double order = log2(norm1(far.value) / norm1(near.value)) + far.exponent - near.exponent;
    *sign = order > 1 && fabs(remainder(order, 2)) < ORDER_MARGIN ? inside : -inside;
    return true;
}

static bool classify(const route *r, const turning_point_list *list, size_t i, singularity_type *type)
{
    const equation *eq = r->eq;
    const turning_point *m = &list->items[i];
    discriminant before, after;
    *type = SINGULARITY_OTHER;
    if (eq->order != 2 || eq->complex_path)
        return true;
    if (!look_beside(r, list, i, -1, 0.5, &before) || !look_beside(r, list, i, 1, 0.5, &after))
        return false;
    if (!before.real || !after.real)
        return true;
    int first = discriminant_sign(before), second = discriminant_sign(after);
    if (!m->stretch && ((m->from == eq->from && !sign_beyond(r, list, i, 1, second, &first)) ||
                        (m->to == eq->to && !sign_beyond(r, list, i, -1, first, &second))))
        return false;
    const bool ascending = creal(eq->end) >= creal(eq->start);
    const int at_larger_x = ascending ? second : first; /* a negative discriminant is a positive a_0 */
    *type = first * second >= 0 ? SINGULARITY_C : at_larger_x < 0 ? SINGULARITY_A : SINGULARITY_B;
    return true;
}

static void reverse(singularity *items, size_t count)
{
    for (size_t i = 0; i < count / 2; i++) {
        const singularity held = items[i];
        items[i] = items[count - 1 - i];
        items[count - 1 - i] = held;
    }
}

bool singularities_output(const route *r, const turning_point_list *points, result *out)
{
    const equation *eq = r->eq;
    singularity *items = workspace_take(r->work, 2 * points->count + 1, sizeof *items);
    size_t count = 0;
    /* Errors count relative to the domain, since a turning point at x = 0 has no size of its own. */
    const double scale = norm1(eq->start) + (eq->to - eq->from) + DBL_MIN;
    if (!items)
        return false;
    for (size_t i = 0; i < points->count; i++) {
        const turning_point *m = &points->items[i];
        singularity_type type;
        if (!classify(r, points, i, &type))
            return false;
        if (m->stretch) {
            items[count++] = (singularity){equation_x(eq, m->from), type};
            items[count++] = (singularity){equation_x(eq, m->to), type};
            result_warn(
                out, "entirely_degenerate",
                "Wavenumbers coincide all along a stretch of the domain; `singularities` lists its two "
                "ends. A `substitute` such as exp(x^2/2) parts them.");
        } else {
            items[count++] = (singularity){equation_x(eq, m->place), type};
            result_book_error(out, OUT_SINGULARITIES, m->error / scale);
        }
    }
    if (!eq->complex_path && creal(eq->end) < creal(eq->start))
        reverse(items, count);
    if (count > eq->problem->limits.result_numbers)
        return fault_set(&r->work->fault, FAULT_LIMIT, FIELD("outputs"),
                         "There are %zu singularities, more than a result may hold. Shorten the domain.",
                         count);
    out->singularities = items;
    out->singularity_count = count;
    return true;
}
