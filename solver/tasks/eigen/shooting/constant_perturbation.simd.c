/* Carries solutions through the sectors of the constant perturbation method, one eigenvalue a lane. */
#include "solver/tasks/eigen/shooting/constant_perturbation.h"

#include "solver/base/lanes.h"

/* Below this |Z| the recurrence for eta runs downward from two power series, since upward it is unstable. */
static const double SMALL = 16;
enum { POWERS = 11 }; /* of Z in those series: at |Z| = SMALL the next is below rounding */

/* Of sqrt Z. Here exp(-2 sqrt Z) is already lost beside 1, and the cap keeps it from underflowing. */
static const double LARGEST_ROOT = 40;

static const double TIE_BIAS = 0.05;        /* in right angles: far above rounding, far below 1 */
static const double ROUNDER = 0x1.8p52;     /* adding and subtracting it rounds to a whole number */
static const double TINY = 0x1p-400;        /* its square is still a normal double */
static const double MOST_QUARTERS = 0x1p62; /* fits an int64_t */

typedef struct {
    vec y, slope;
    vec quarter; /* the Pruefer angle in right angles, rounded down */
    vec log_size;

    bool paired;
    vec multiple, rest_y, rest_slope; /* the partner is that multiple of the solution, plus the rest */
    vec wronskian;
} states_in_lanes;

/* eta_m(Z) (2m + 1)!! */
static inline vec eta_series(vec z, int m)
{
    vec sum = vec_all(1);
#pragma GCC unroll 16
    for (int k = POWERS; k > 0; k--)
        sum = 1 + sum * (z * (1.0 / (2 * k * (2 * m + 2 * k + 1))));
    return sum;
}

/* eta[m] is eta_{m-1}. */
static void eta_downward(vec z, vec *eta)
{
    enum { TOP = SECTOR_TERMS - 2 };
    double at_zero = 1;
#pragma GCC unroll 16
    for (int m = 1; m < TOP; m++)
        at_zero /= 2 * m + 1;
    eta[TOP] = at_zero * eta_series(z, TOP - 1);
    eta[TOP + 1] = at_zero / (2 * TOP + 1) * eta_series(z, TOP);
    for (int m = TOP; m > 0; m--)
        eta[m - 1] = z * eta[m + 1] + (double)(2 * m - 1) * eta[m];
}

/* For Z > 0 the values are divided by exp(root). */
static void eta_upward(vec z, vec root, int terms, vec *eta)
{
    vec even = vec_all(0), odd = even;
    if (vec_smallest(z) < -SMALL) {
        const vec_pair pair = SLEEF(sincos, u10)(root);
        odd = pair.x;
        even = pair.y;
    }
    if (vec_largest(z) > SMALL) {
        const vec decay = SLEEF(exp, u10)(-2 * vec_min(root, vec_all(LARGEST_ROOT)));
        even = vec_select(z > 0, (1 + decay) / 2, even);
        odd = vec_select(z > 0, (1 - decay) / 2, odd);
    }
    const vec inverse = 1 / vec_select(vec_abs(z) > SMALL, z, vec_all(1));
    eta[0] = even;
    eta[1] = odd * root * vec_abs(inverse);
    for (int m = 2; m < terms; m++)
        eta[m] = (eta[m - 2] - (double)(2 * m - 3) * eta[m - 1]) * inverse;
}

static void eta_functions(vec z, vec root, int terms, vec *eta)
{
    const vec size = vec_abs(z);
    if (vec_largest(size) <= SMALL) {
        eta_downward(z, eta);
        return;
    }
    eta_upward(z, root, terms, eta);
    if (vec_smallest(size) > SMALL)
        return;
    vec near_zero[SECTOR_TERMS];
    eta_downward(vec_select(size <= SMALL, z, vec_all(0)), near_zero);
    for (int m = 0; m < terms; m++)
        eta[m] = vec_select(size <= SMALL, near_zero[m], eta[m]);
}

static inline vec quadrant(vec y, vec slope)
{
    const mask upper = (y > 0) | ((y == 0) & (slope > 0));
    return vec_select(upper, vec_select(slope > 0, vec_all(0), vec_all(1)),
                      vec_select(slope < 0, vec_all(2), vec_all(3)));
}

/* Leaves in the rest only what is orthogonal to the solution. */
static inline void project(states_in_lanes *r, vec rest_y, vec rest_slope)
{
    const vec share = 1 / (r->y * r->y + r->slope * r->slope);
    r->multiple += (rest_y * r->y + rest_slope * r->slope) * share;
    r->rest_y = r->wronskian * share * r->slope;
    r->rest_slope = -r->wronskian * share * r->y;
}

static inline void stretch(states_in_lanes *r, vec y_factor, vec slope_factor)
{
    r->y *= y_factor;
    r->slope *= slope_factor;
    if (!r->paired)
        return;
    r->rest_y *= y_factor;
    r->rest_slope *= slope_factor;
    r->wronskian *= y_factor * slope_factor;
}

/* Applies the matrix (a, b; c, d) and updates the count of right angles. The signs of y and the slope give
 * that count modulo 4. The expected `advance` is right to within less than 2, so it settles the multiple
 * of 4. Only rounding can cause a tie, and TIE_BIAS breaks it upward, since the angle never falls by 2. */
static inline void step(states_in_lanes *r, vec a, vec b, vec c, vec d, vec determinant, vec advance)
{
    const vec y = a * r->y + b * r->slope, slope = c * r->y + d * r->slope;
    const vec quarter = quadrant(y, slope), revolutions = (r->quarter + advance + TIE_BIAS - quarter) / 4;
    r->quarter = quarter + 4 * ((revolutions + ROUNDER) - ROUNDER);
    r->y = y + TINY; /* never all zero, even if it cancels to the last bit */
    r->slope = slope;
    if (!r->paired)
        return;
    r->wronskian *= determinant;
    project(r, a * r->rest_y + b * r->rest_slope, c * r->rest_y + d * r->rest_slope);
}

static void propagate_jump(const sector *s, bool backward, states_in_lanes *r)
{
    const double *j = s->jump, share = backward ? 1 / (j[0] * j[2]) : 1;
    step(r, vec_all(share * j[backward ? 2 : 0]), vec_all(0), vec_all(share * j[1]),
         vec_all(share * j[backward ? 0 : 2]), vec_all(backward ? share : j[0] * j[2]), vec_all(0));
}

static void propagate_sector(const sector *s, bool backward, vec at, states_in_lanes *r)
{
    const double h = s->half_width;
    const vec z = -h * h * (s->u + s->v * at), root = vec_sqrt(vec_abs(z));
    vec eta[SECTOR_TERMS];
    eta_functions(z, root, s->terms, eta);
    vec in[4] = {0}, out[4] = {0};
    for (int m = s->terms - 1; m >= 0; m--) {
#pragma GCC unroll 4
        for (int i = 0; i < 4; i++) {
            in[i] += s->series[m][backward][i] * eta[m];
            out[i] += s->series[m][!backward][i] * eta[m];
        }
    }
    const vec advance = vec_select(z < 0, root * M_2_PI, vec_all(0)), corner = z * eta[1];
    const vec growth = vec_select(z > SMALL, 2 * root, vec_all(0));
    const vec determinant = r->paired ? SLEEF(exp, u10)(-growth) : vec_all(1);
    stretch(r, vec_all(1), vec_all(h));
    step(r, in[3], in[2], in[1] + corner, in[0], determinant, advance); /* inward, the diagonal is swapped */
    step(r, out[0], out[2], out[1] + corner, out[3], determinant, advance);
    const vec size = vec_abs(r->y) + vec_abs(r->slope), share = 1 / size;
    stretch(r, share, share / h);
    r->log_size += growth + SLEEF(log, u35)(size);
}

static void propagate_lanes(const sector *sectors, size_t count, bool backward, vec at, states_in_lanes *r)
{
    r->quarter = quadrant(r->y, r->slope);
    r->wronskian = r->rest_y * r->slope - r->rest_slope * r->y;
    for (size_t k = 0; k < count; k++) {
        const sector *s = &sectors[backward ? count - 1 - k : k];
        if (s->jumps && !backward)
            propagate_jump(s, backward, r);
        propagate_sector(s, backward, at, r);
        if (s->jumps && backward)
            propagate_jump(s, backward, r);
    }
}

void SIMD(sectors_propagate)(const sector *sectors, size_t count, bool backward, const double *at,
                             pruefer_state *solutions, int solution_count)
{
    for (int first = 0; first < solution_count; first += LANES) {
        states_in_lanes r = {.paired = solutions->paired};
        vec values = {0};
        for (int lane = 0; lane < LANES; lane++) {
            const int i = first + lane < solution_count ? first + lane : first;
            values[lane] = at[i];
            r.y[lane] = solutions[i].y;
            r.slope[lane] = solutions[i].slope;
            r.rest_y[lane] = solutions[i].partner_y;
            r.rest_slope[lane] = solutions[i].partner_slope;
        }
        propagate_lanes(sectors, count, backward, values, &r);
        for (int lane = 0; lane < LANES && first + lane < solution_count; lane++) {
            pruefer_state *out = &solutions[first + lane];
            const int64_t turns = (int64_t)smaller(r.quarter[lane], MOST_QUARTERS) >> 1;
            const double sign = turns & 1 ? -1 : 1;
            out->y = fabs(r.y[lane]);
            out->slope = sign * r.slope[lane];
            out->partner_y = sign * (r.multiple[lane] * r.y[lane] + r.rest_y[lane]);
            out->partner_slope = sign * (r.multiple[lane] * r.slope[lane] + r.rest_slope[lane]);
            out->turns += (double)turns;
            out->log_size += r.log_size[lane];
        }
    }
}
