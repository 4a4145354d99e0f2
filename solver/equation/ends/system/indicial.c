#include "solver/equation/ends/system/indicial.h"

#include "solver/equation/ends/system/schur.h"

/* Unremarkable powers. A matrix that is singular at both is taken to be so at all. */
static const double TRIAL_POWERS[] = {0.4142135623730951, -1.7320508075688772};

/* Relative to a norm: the backward error of a Schur form, and the singular value that it could explain. */
static const double SCHUR_ERROR = 2 * DBL_EPSILON, MULTIPLE_ROOT = 32 * DBL_EPSILON;

/* An exponent beyond the reciprocal of this is infinite. */
static const double VANISHING_ROOT = 1e-10;

/* Rounding splits a fivefold root by about the first of these, and a double one by less than the second. */
static const double CLUSTERS[] = {1e-3, 1e-6};

static bool join_clusters(workspace *work, block_schur *s, int first, int end, double radius, double noise)
{
    while (first < end) {
        const cplx root = schur_root(s, first);
        cplx sum = root;
        int next = first + 1;
        for (int k = next; k < end; k++)
            if (norm1(schur_root(s, k) - root) <= radius * (1 + norm1(root))) {
                schur_move(s, k, next);
                sum += schur_root(s, next++);
            }
        const double tolerance = MULTIPLE_ROOT * s->norms[first] + noise;
        if (next - first > 1 && !(schur_deflate(work, s, &first, next, sum / (next - first), tolerance) &&
                                  schur_triangulate(work, s, first, next)))
            return false;
        first = next;
    }
    return true;
}

/* The largest error of an entry in the rows of a block, in balanced units. */
static double block_noise(const block_schur *s, const estimate *m, int first)
{
    const int n = s->size;
    bool inside[MAX_STATES] = {0};
    double noise = 0;
    for (int k = n * first; k < n * s->block_end[first]; k++)
        inside[k % n] |= s->vectors[k] != 0;
    for (int k = 0; k < n * n; k++)
        if (inside[k % n] && inside[k / n])
            noise = larger(noise, m[k].error / s->units[k % n] * s->units[k / n]);
    return noise;
}

/* Balances the states of one block less the mean of its diagonal, if that shows all its roots to be close
 * together and yet different. `sizes` is room for a matrix and a spare column. */
static void balance_cluster(int n, const cplx *m, uint64_t block, double *sizes, double *units)
{
    int states[MAX_STATES] = {0}, count = 0;
    cplx sum = 0;
    for (int i = 0; i < n; i++)
        if (block >> i & 1) {
            states[count++] = i;
            sum += m[i + n * i];
        }
    if (count < 2)
        return;
    const cplx mean = sum / count;
    double own[MAX_STATES] = {0}, norm = 0;
    for (int k = 0; k < count * count; k++)
        sizes[k] = norm1(m[states[k % count] + n * states[k / count]] - (k % (count + 1) ? 0 : mean));
    balancing_units(count, sizes, own);
    for (int k = 0; k < count * count; k++)
        norm = larger(norm, sizes[k]);
    if (norm > SAME_POWER * (1 + norm1(mean)) && norm < CLUSTERS[0] * norm1(mean))
        for (int k = 0; k < count; k++)
            units[states[k]] = own[k];
}

/* Balancing sees no entry that is small beside the diagonal, so it would leave (1 1; e^2 1) to pass for a
 * Jordan block, although its roots 1 +- e are well determined. Such blocks are balanced beforehand, if the
 * matrix is `faithful`: none of its small entries is the rounding of an elimination. */
static bool begin_schur(workspace *work, int n, const estimate *m, bool faithful, block_schur *s)
{
    cplx *plain = workspace_take(work, (size_t)n * n, sizeof *plain);
    double *sizes = workspace_take(work, (size_t)n * (n + 1), sizeof *sizes), units[MAX_STATES] = {0};
    uint64_t depends[MAX_STATES] = {0}, done = 0;
    if (!plain || !sizes)
        return false;
    for (int k = 0; k < n * n; k++) {
        plain[k] = m[k].value;
        depends[k % n] |= (uint64_t)(plain[k] != 0) << k / n;
        units[k % n] = 1;
    }
    close_dependence(n, depends);
    for (int i = 0; i < n && faithful; i++) {
        uint64_t block = 0;
        for (int j = i; j < n; j++)
            block |= (uint64_t)(depends[j] == depends[i]) << j;
        balance_cluster(n, plain, block & ~done, sizes, units);
        done |= block;
    }
    for (int k = 0; k < n * n; k++)
        plain[k] *= units[k / n] / units[k % n];
    if (!schur_begin(work, n, plain, true, s))
        return false;
    for (int i = 0; i < n; i++)
        s->units[i] *= units[i];
    return true;
}

/* Completes a Schur form that is begun. With `inverted`, the roots 0 stand for infinite exponents. `errors`
 * are those of the roots. */
static bool decompose(workspace *work, int n, const estimate *m, bool inverted, block_schur *s,
                      double *errors)
{
    for (int first = 0; first < n; first = s->block_end[first]) {
        const int end = s->block_end[first];
        const double noise = block_noise(s, m, first);
        int finite = first;
        for (int k = first; k < end; k++)
            errors[k] = noise + SCHUR_ERROR * s->norms[k];
        if ((inverted &&
             !schur_deflate(work, s, &finite, end, 0, VANISHING_ROOT * larger(s->norms[first], 1))) ||
            !schur_triangulate(work, s, finite, end))
            return false;
        for (size_t k = 0; k < sizeof CLUSTERS / sizeof *CLUSTERS; k++)
            if (!join_clusters(work, s, finite, end, CLUSTERS[k], noise))
                return false;
    }
    return true;
}

/* Whole and half exponents are the rule, and come out exactly so. */
static estimate tidy_exponent(estimate p)
{
    const double round = rint(2 * creal(p.value)) / 2;
    const bool is_round = has_cancelled((estimate){creal(p.value) - round, p.error}),
               is_real = has_cancelled((estimate){cimag(p.value), p.error});
    return (estimate){CMPLX(is_round ? round : creal(p.value), is_real ? 0 : cimag(p.value)), p.error};
}

/* With the Schur form T of P^-1 C the triangular pencil is p + T. With that of P^-1 D, where P is the matrix
 * at the power `shift`, it is 1 + (p - shift) T. */
static void fill_triangles(const block_schur *s, const double *errors, double shift, indicial_matrix *out)
{
    const int n = s->size;
    for (int k = 0; k < n * n; k++) {
        const estimate one = {k % n == k / n, 0};
        const double error = larger(errors[k % n], errors[k / n]) + SCHUR_ERROR * norm1(s->triangle[k]);
        const estimate entry = unless_cancelled((estimate){s->triangle[k], error});
        out->slope[k] = isnan(shift) ? one : entry;
        out->constant[k] = isnan(shift) ? entry : plus_product(one, entry, (estimate){-shift, 0});
    }
    out->degree = 0;
    for (int i = 0; i < n; i++) {
        const estimate slope = out->slope[i + n * i], constant = out->constant[i + n * i];
        if (slope.value == 0)
            continue;
        out->places[out->degree] = i;
        out->exponents[out->degree++] = tidy_exponent(
            minus_quotient((estimate){constant.value, larger(constant.error, errors[i])}, slope));
    }
}

static void fill_sides(const block_schur *s, const estimate *inverse, estimate *room, indicial_matrix *out)
{
    const int n = s->size;
    for (int k = 0; k < n * n; k++) {
        const int r = k % n, j = k / n;
        const cplx z = s->vectors[k];
        const estimate entry = unless_cancelled((estimate){z, z == 0 || z == 1 ? 0 : SCHUR_ERROR});
        out->right[k] = (estimate){entry.value * s->units[r], entry.error * s->units[r]};
        room[j + n * r] = (estimate){conj(entry.value) / s->units[r], entry.error / s->units[r]};
    }
    estimates_multiply(n, room, inverse, n, out->left);
}

static bool invert_if_regular(workspace *work, int n, const estimate *a, estimate *room, estimate **inverse)
{
    uint64_t null_rows;
    *inverse = NULL;
    return estimates_null_rows(work, n, n, a, room, &null_rows) &&
           (null_rows || estimates_invert(work, n, a, true, inverse));
}

bool indicial_build(workspace *work, int n, const estimate *both, indicial_matrix *out)
{
    const size_t entries = (size_t)n * n;
    estimate *room = workspace_take(work, 5 * entries, sizeof *room), *inverse;
    if (!room || !invert_if_regular(work, n, both, room, &inverse))
        return false;
    out->order = n;
    out->degree = -1;
    out->left = room + entries;
    out->right = out->left + entries;
    out->slope = out->right + entries;
    out->constant = out->slope + entries;
    double shift = NAN;
    for (size_t trial = 0; !inverse && trial < sizeof TRIAL_POWERS / sizeof *TRIAL_POWERS; trial++) {
        shift = TRIAL_POWERS[trial];
        for (size_t k = 0; k < entries; k++)
            out->left[k] = plus_product(both[entries + k], both[k], (estimate){shift, 0});
        if (!invert_if_regular(work, n, out->left, room, &inverse))
            return false;
    }
    if (!inverse)
        return true;
    block_schur form;
    double errors[MAX_STATES] = {0}, total = 0;
    estimates_multiply(n, inverse, isnan(shift) ? both + entries : both, n, room);
    int filled = 0;
    for (size_t k = 0; k < entries; k++) {
        total += norm1(room[k].value);
        filled += inverse[k].value != 0;
    }
    if (!isfinite(total))
        return true;
    if (!begin_schur(work, n, room, isnan(shift) && filled == n, &form) ||
        !decompose(work, n, room, !isnan(shift), &form, errors))
        return false;
    fill_triangles(&form, errors, shift, out);
    fill_sides(&form, inverse, room, out);
    return workspace_spend(work, 0.01 * n * n * n);
}

/* On t^p times a polynomial in the logarithm, theta is p plus the derivative by the logarithm. This adds what
 * column i makes of unknown i to the rows above it. */
static void add_column(const indicial_matrix *p, estimate power, int i, int logs, estimate *c)
{
    const int n = p->order;
    for (int k = 0; k <= logs; k++) {
        const estimate own = c[i + n * k], lowered = {k * own.value, k * own.error};
        for (int row = 0; row < i && own.value != 0; row++) {
            const estimate slope = p->slope[row + n * i];
            c[row + n * k] =
                plus_product(c[row + n * k], plus_product(p->constant[row + n * i], slope, power), own);
            if (k > 0)
                c[row + n * (k - 1)] = plus_product(c[row + n * (k - 1)], slope, lowered);
        }
    }
}

static void divide_row(const indicial_matrix *p, estimate power, int i, int logs, estimate *c)
{
    const int n = p->order;
    const estimate slope = p->slope[i + n * i], divisor = plus_product(p->constant[i + n * i], slope, power);
    for (int k = logs; k >= 0; k--) {
        const estimate above = k < logs ? c[i + n * (k + 1)] : (estimate){0, 0};
        const estimate sum =
            plus_product(c[i + n * k], slope, (estimate){(k + 1) * above.value, (k + 1) * above.error});
        c[i + n * k] = minus_quotient(unless_cancelled(sum), divisor);
    }
}

/* On an exponent only the derivative is left, so the row is integrated. */
static void integrate_row(const indicial_matrix *p, int i, bool starts, int *logs, estimate *c)
{
    const int n = p->order;
    const estimate slope = p->slope[i + n * i];
    memset(c + n * (*logs + 1), 0, (size_t)n * sizeof *c);
    for (int k = *logs + 1; k > 0; k--)
        c[i + n * k] = minus_quotient(unless_cancelled(c[i + n * (k - 1)]),
                                      (estimate){k * slope.value, k * slope.error});
    c[i] = (estimate){starts, 0};
    *logs += c[i + n * (*logs + 1)].value != 0;
}

bool indicial_solve(const indicial_matrix *p, estimate power, int start, log_vector *r)
{
    const int n = p->order;
    estimate *c = r->terms + n * SERIES_TERMS;
    estimates_multiply(n, p->left, r->terms, r->logs + 1, c);
    for (int i = n - 1, k = p->degree - 1; i >= 0; i--) {
        const bool finite = k >= 0 && p->places[k] == i;
        if (r->logs + 2 > SERIES_TERMS)
            return false;
        if (finite && norm1(p->exponents[k].value - power.value) <= SAME_POWER * (1 + norm1(power.value)))
            integrate_row(p, i, k == start, &r->logs, c);
        else
            divide_row(p, power, i, r->logs, c);
        add_column(p, power, i, r->logs, c);
        k -= finite;
    }
    estimates_multiply(n, p->right, c, r->logs + 1, r->terms);
    return true;
}
