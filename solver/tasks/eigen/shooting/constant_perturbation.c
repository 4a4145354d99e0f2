/* Cutting panels into sectors, and working out the series of each. */
#include "solver/tasks/eigen/shooting/constant_perturbation.h"

#include "solver/base/list.h"
#include "solver/equation/eigenvalue/undefined.h"

#include <string.h>

enum {
    POTENTIAL_TERMS = 18,  /* of V: powers of t lose digits beyond this */
    POLYNOMIAL_TERMS = 40, /* of C_m: room for V^2; higher powers are counted in the error */
    MOST_PANELS = 8192,    /* bounds the memory, at about 1 KiB a sector */
    /* Limits on the sectors tried, and on how often one is cut. Beyond them a chain for each shot is cheaper.
     */
    SECTORS_A_PANEL = 4,
    SPARE_SECTORS = 400,
    MOST_DEPTH = 8
};

/* Of |V|. Counting zeros needs the local wavenumber within pi/2 of sqrt(-Z), so |V| < (pi/2)^2 = 2.47. */
static const double LARGEST_POTENTIAL = 2;

/* V falls as the cube of the width where u is nearly straight. This safety factor on the number of parts
 * allows for its curvature. */
static const double EXTRA_PARTS = 1.1;

/* The series in m stops at this share of the allowed error, which leaves the rest for the powers dropped. */
static const double RESIDUAL_SHARE = 1.0 / 8;

/* Safety factors: on the noise of u, below which no series is refined, and on the rounding of a panel's ends.
 */
static const double NOISE_MARGIN = 2, WIDTH_ROUNDING = 4 * DBL_EPSILON;

typedef struct {
    workspace *work;
    const equation *base;
    sector_list *list;
    size_t room, attempts_left;
    double allowed;
} builder;

static void chebyshev_series(const chebyshev *tables, const double *values, double *series)
{
    double even[HALF] = {0}, odd[HALF] = {0};
    for (int i = 0; i < HALF; i++)
        for (int j = 0; j < HALF; j++) {
            even[j] += (values[i] + values[HALF + i]) * tables->series.even[i][j];
            odd[j] += (values[i] - values[HALF + i]) * tables->series.odd[i][j];
        }
    for (int j = 0; j < HALF; j++) {
        series[2 * j] = even[j];
        series[2 * j + 1] = odd[j];
    }
}

/* Clenshaw's recurrence, on polynomials. */
static void to_powers(const double *series, int terms, double *powers)
{
    double later[POTENTIAL_TERMS] = {0};
    memset(powers, 0, POTENTIAL_TERMS * sizeof *powers);
    for (int k = terms - 1; k >= 0; k--)
        for (int j = terms - 1; j >= 0; j--) {
            const double next = (j ? (k ? 2 : 1) * powers[j - 1] : series[k]) - later[j];
            later[j] = powers[j];
            powers[j] = next;
        }
}

/* Adds the share of C_m to the solution in `column`. Mirroring t turns one side into the other. */
static void record(sector *s, int column, int m, const double *polynomial)
{
    double sums[2] = {0}, slopes[2] = {0}; /* at t = 1, of the even and of the odd powers */
    for (int j = 0; j < POLYNOMIAL_TERMS; j += 2)
        for (int odd = 0; odd < 2; odd++) {
            sums[odd] += polynomial[j + odd];
            slopes[odd] += (j + odd) * polynomial[j + odd];
        }
    for (int side = 0; side < 2; side++) {
        const double t = side ? 1 : -1, sign = column ? 1 : t, at_end = sign * (sums[0] + t * sums[1]);
        s->series[m + 1][side][2 * column] += at_end;
        s->series[m + 1][side][2 * column + 1] += sign * (slopes[0] + t * slopes[1]);
        s->series[m][side][2 * column + 1] += at_end;
    }
}

/* The equation asks that 2 t C_m' + 2 m C_m = V C_{m-1} - C_{m-1}''. Returns the residual that cutting the
 * series leaves in the equation, which eta_m(0) bounds at every Z. */
static double expand(const double *potential, int terms, int column, double allowed, sector *s)
{
    double polynomial[POLYNOMIAL_TERMS + 2] = {column}, eta = 1, lost = 0;
    for (int j = 0; j < terms && column == 0; j++)
        polynomial[j + 1] = potential[j] / (2 * (j + 1));
    for (int m = 0;; m++) {
        record(s, column, m, polynomial);
        double source[POLYNOMIAL_TERMS + POTENTIAL_TERMS] = {0}, kept = 0;
        for (int i = 0; i < terms; i++)
            for (int j = 0; j < POLYNOMIAL_TERMS; j++)
                source[i + j] += potential[i] * polynomial[j];
        for (int j = 0; j < POLYNOMIAL_TERMS; j++) {
            source[j] -= (j + 2) * (j + 1) * polynomial[j + 2];
            kept += fabs(source[j]);
        }
        for (int j = 0; j < terms; j++) /* the mean of a high power is small */
            lost += eta * fabs(source[POLYNOMIAL_TERMS + j]) / POLYNOMIAL_TERMS;
        const double residual = eta * kept / (2 * m + 2);
        if (residual <= allowed * RESIDUAL_SHARE || m + 2 == SECTOR_TERMS) {
            s->terms = m + 2 > s->terms ? m + 2 : s->terms;
            return lost + residual;
        }
        for (int j = 0; j < POLYNOMIAL_TERMS; j++)
            polynomial[j] = source[j] / (2 * (j + m + 1));
        eta /= 2 * m + 3;
    }
}

/* Fills in a sector whose place and v are set. Returns 1 if it is good, else how many parts to cut it in. */
static double fit(const builder *b, const piece *p, sector *s)
{
    const double h = s->half_width, middle = s->from + h;
    alignas(64) double along[NODES];
    for (int i = 0; i < NODES; i++)
        along[i] = middle + h * b->work->tables->node[i];
    nodal a[3];
    if (equation_sample(b->base, p, along, a) != SAMPLED_REAL)
        return INFINITY;
    double hidden[3], formula_noise[3] = {0};
    equation_hidden(b->base, p, s->from, s->from + 2 * h, hidden);
    equation_mean_noise(b->base, p, along, formula_noise);
    double series[NODES] = {0}, variation = 0;
    if (b->base->present & 1)
        chebyshev_series(b->work->tables, a[0].re, series);
    s->u = series[0];
    series[0] = 0;
    for (int k = 1; k < NODES; k++)
        variation += fabs(series[k]);
    const double noise = larger(DBL_EPSILON * (fabs(s->u) + variation * (1 + fabs(middle) / h)),
                                LIKELY_NOISE_SHARE * formula_noise[0]);
    const double allowed = larger(NOISE_MARGIN * noise, b->allowed * s->v);
    int terms = NODES;
    double dropped = 0;
    for (; terms > 1 && fabs(series[terms - 1]) <= allowed; terms--)
        dropped = larger(dropped, fabs(series[terms - 1]));
    if (terms > 1 && h * h * variation > LARGEST_POTENTIAL)
        return ceil(EXTRA_PARTS * cbrt(h * h * variation / LARGEST_POTENTIAL));
    if (terms > POTENTIAL_TERMS || !(hidden[0] <= allowed))
        return 2;

    double potential[POTENTIAL_TERMS];
    for (int k = 0; k < terms; k++)
        series[k] *= -h * h;
    to_powers(series, terms, potential);
    s->series[0][0][0] = s->series[0][1][0] = 1;
    const double residual = larger(expand(potential, terms, 0, allowed * h * h, s),
                                   expand(potential, terms, 1, allowed * h * h, s));
    s->error = noise + dropped + hidden[0] + p->jump_error * (fabs(s->u) + variation) + residual / (h * h);
    const double phase_per_error = h / sqrt(1 / (h * h) + fabs(s->u));
    account_enter(&b->work->account, SOURCE_NOISE, noise * phase_per_error);
    account_enter(&b->work->account, SOURCE_PLACE, p->jump_error);
    return residual <= allowed * h * h ? 1 : 2;
}

/* Appends sectors that cover a stretch. If it needs too many, this sets `attempts_left` to 0. */
static bool cover(builder *b, const piece *p, double from, double width, double v, int depth)
{
    sector_list *list = b->list;
    if (b->attempts_left > 0)
        b->attempts_left--;
    if (b->attempts_left == 0)
        return true;
    list->items = list_extend(b->work, list->items, list->count, &b->room, sizeof(sector));
    if (!list->items || !workspace_spend(b->work, 3))
        return false;
    sector *s = &list->items[list->count];
    *s = (sector){.piece = p, .from = from, .half_width = width / 2, .v = v};
    const double parts = fit(b, p, s);
    if (parts == 1) {
        list->count++;
        return true;
    }
    if (!(parts < (double)b->attempts_left) || depth == MOST_DEPTH) {
        b->attempts_left = 0;
        return true;
    }
    for (int i = 0; i < (int)parts; i++)
        if (!cover(b, p, from + i * width / parts, width / parts, v, depth + 1))
            return false;
    return true;
}

static void add_jump(const panel *p, sector *s)
{
    cplx m[4];
    for (int i = 0; i < 4; i++)
        m[i] = p->right[i % 2] * scaled_value(p->factor[0]) * p->inverse[i / 2 * 2] +
               p->right[i % 2 + 2] * scaled_value(p->factor[1]) * p->inverse[i / 2 * 2 + 1];
    s->jumps = true;
    s->jump[0] = creal(m[0]);
    s->jump[1] = creal(m[1]) * creal(p->piece->direction);
    s->jump[2] = creal(m[3]);
}

/* At an eigenvalue so large that E v outweighs u, the relative noise of a_0 is that of v. */
static bool find_weight_errors(workspace *work, const equation *base, sector_list *list)
{
    static const double OUTWEIGHS = 1e3;
    double level = 0;
    for (size_t k = 0; k < list->count; k++) {
        const sector *s = &list->items[k];
        level = larger(level, (fabs(s->u) + 1 / (s->half_width * s->half_width)) / s->v);
    }
    const equation *eq = equation_rebind(work, base, OUTWEIGHS * level);
    for (size_t k = 0; eq && k < list->count; k++) {
        sector *s = &list->items[k];
        const piece *p = eq->pieces + (s->piece - base->pieces);
        cplx a[3];
        double noise[3];
        if (k > 0 && s->piece == s[-1].piece)
            s->v_error = s[-1].v_error;
        else if (equation_at(eq, p, p->constant ? p->from : s->from + s->half_width, a, noise))
            s->v_error = larger(LIKELY_NOISE_SHARE * noise[0] / norm1(a[0]) - DBL_EPSILON, p->jump_error);
        else
            s->v_error = 1;
        if (!workspace_spend(work, 0.1))
            return false;
    }
    list->count = eq ? list->count : 0;
    return eq || eigenvalue_forgiven(work);
}

bool sectors_build(workspace *work, const equation *base, const chain *c, const double *weights,
                   double allowed, sector_list *out)
{
    *out = (sector_list){0};
    if (c->count > MOST_PANELS)
        return true;
    builder b = {work, base, out, 0, SECTORS_A_PANEL * c->count + SPARE_SECTORS, allowed};
    for (size_t k = 0; k < c->count && b.attempts_left; k++) {
        const panel *p = &c->panels[k];
        if (p->kind == PANEL_JUMP) {
            if (k + 1 == c->count || p[1].kind == PANEL_JUMP)
                b.attempts_left = 0;
            continue;
        }
        const piece *own = base->pieces + (p->piece - c->equation->pieces);
        /* A layer's thickness has more digits than the difference of its ends. */
        const double width = p->to - p->from;
        const bool whole = fabs(width - own->length) <= WIDTH_ROUNDING * (fabs(p->from) + fabs(p->to));
        const size_t first = out->count;
        if (!(width > 0))
            b.attempts_left = 0;
        if (!cover(&b, own, p->from, whole ? own->length : width, weights[k], 0))
            return false;
        if (k > 0 && p[-1].kind == PANEL_JUMP && b.attempts_left)
            add_jump(p - 1, &out->items[first]);
    }
    if (b.attempts_left == 0)
        out->count = 0;
    out->floor = INFINITY;
    for (size_t k = 0; k < out->count; k++)
        out->floor = smaller(out->floor, -out->items[k].u / out->items[k].v);
    return out->count == 0 || find_weight_errors(work, base, out);
}

/* To first order, an eigenvalue moves by the mean error of the potential, weighted by the square of its
 * eigenfunction. The same mean of the potential's height above its floor is at most the eigenvalue's height.
 * So a sector that lies k times higher than the eigenvalue has a weight of at most 1 / k. */
double sectors_error(const sector_list *list, double at, double unit)
{
    const double height = fabs(at - list->floor) + unit;
    double worst = 0;
    for (size_t k = 0; k < list->count; k++) {
        const sector *s = &list->items[k];
        const double own = -s->u - s->v * list->floor;
        const double error = s->error + s->v_error * s->v * fabs(at);
        worst = larger(worst, own > s->v * height ? error * height / own : error / s->v);
    }
    /* A state that clings to a delta or an end lies as far below the floor as the square of its strength. */
    return worst + list->outer_error + 2 * list->point_error * height;
}
