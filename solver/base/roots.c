#include "solver/base/roots.h"

#include <lapacke.h>
#include <string.h>

/* From the roots of a nearby polynomial the iteration needs 2 to 4 sweeps. It needs many more only when the
 * start has a symmetry that the roots lack, such as being real, and then a cold start is quicker. */
enum { WARM_SWEEPS = 7, COLD_SWEEPS = 80 };

/* A value of the polynomial below this share of the sum of its terms cannot be told from 0. */
static const double ROUNDING = 2 * DBL_EPSILON;

/* The iteration converges cubically, so a step of this share of the distance to the other roots leaves an
 * error of 1e-18 of it, and is the last. */
static const double LAST_STEP = 1e-6;

/* The last step must also be below this share of the root itself, which may be far smaller than that
 * distance. A safety factor. */
static const double LAST_STEP_OF_ROOT = 1e-3;

/* A root that rounding moves by more than this share of the distance to the others may belong to a cluster. A
 * safety factor: a false alarm costs only time. */
static const double CLUSTER_SHARE = 1e-3;

/* A cold start turns its first circle by an angle that is no simple share of pi, and each later one by a
 * multiple of about the golden angle, so that no two circles line up. */
static const double FIRST_ANGLE = 0.7, GOLDEN_ANGLE = 2.4;

/* Newton's method for a multiple root starts from the mean of its cluster, which is already close. It
 * converges quadratically, so a relative step of NEWTON_LAST_STEP leaves an error below rounding. */
enum { NEWTON_STEPS = 6 };
static const double NEWTON_LAST_STEP = 1e-10;

/* The polynomial is probed at the first three multiples of this share of the way between two roots. It is no
 * simple fraction, so that evenly spaced roots do not pass for a cluster. */
static const double PROBE_SHARE = 0.27;
static const double PROBE_MARGIN = 4; /* a safety factor on ROUNDING there */

static const double TIE = 1e-9; /* in the order of roots, as the interface promises: see roots.h */

/* Numbers between this and its reciprocal have squares well within the range of a double. */
static const double SAFE_TO_SQUARE = 0x1p500, SAFE_SQUARE = 0x1p1000;

static void solve_real_quadratic(double half, double constant, cplx *k)
{
    const double discriminant = half * half - constant, root = sqrt(fabs(discriminant));
    if (fabs(discriminant) <= ROUNDING * fabs(constant)) {
        k[0] = k[1] = half;
    } else if (discriminant < 0) {
        k[0] = CMPLX(half, -root);
        k[1] = CMPLX(half, root);
    } else {
        const double far = half + copysign(root, half);
        k[0] = half == 0 ? -far : constant / far;
        k[1] = far;
    }
}

/* One of the two square roots, without csqrt's care for the branch and for infinities. */
static cplx square_root(cplx z)
{
    const double x = creal(z), y = cimag(z), size = norm1(z);
    if (y == 0)
        return x < 0 ? CMPLX(0, sqrt(-x)) : sqrt(x);
    if (size < 1 / SAFE_TO_SQUARE || size > SAFE_TO_SQUARE)
        return csqrt(z);
    const double major = sqrt(0.5 * (sqrt(x * x + y * y) + fabs(x))), minor = 0.5 * y / major;
    return x < 0 ? CMPLX(minor, major) : CMPLX(major, minor);
}

/* k^2 - 2 half k + constant. The root further from 0 has no cancellation, and the product gives the other. */
static void solve_quadratic(cplx half, cplx constant, cplx *k)
{
    const double size = norm1(half);
    const double negligible = 0x1p-60;                                           /* below rounding */
    if (size > SAFE_TO_SQUARE && norm1(constant) < size * (size * negligible)) { /* half^2 would overflow */
        k[1] = 2 * half;
        k[0] = constant / k[1];
        return;
    }
    if (size > SAFE_TO_SQUARE ||
        (size < 1 / SAFE_TO_SQUARE && size > 0 && norm1(constant) < 1 / SAFE_SQUARE)) {
        const double scale = size > 1 ? 0x1p-100 : 0x1p100; /* repeated until the square is in range */
        solve_quadratic(half * scale, constant * scale * scale, k);
        k[0] /= scale;
        k[1] /= scale;
        return;
    }
    if (cimag(half) == 0 && cimag(constant) == 0) {
        solve_real_quadratic(creal(half), creal(constant), k);
        return;
    }
    const cplx discriminant = half * half - constant;
    if (norm1(discriminant) <= ROUNDING * norm1(constant)) {
        k[0] = k[1] = half;
        return;
    }
    const cplx root = square_root(discriminant);
    k[1] = creal(half) * creal(root) + cimag(half) * cimag(root) < 0 ? half - root : half + root;
    k[0] = size == 0 ? -k[1] : constant * reciprocal(k[1]);
}

typedef struct {
    cplx value, slope;
    double terms; /* the sum of their sizes */
} evaluation;

/* All three divided by z^(n-1), for a z whose powers overflow: Horner's rule in 1/z. */
static evaluation evaluate_far(int n, const cplx *a, cplx z)
{
    const cplx w = reciprocal(z);
    const double radius = norm1(w);
    evaluation e = {0};
    for (int m = 0; m < n; m++) {
        e.value = e.value * w + a[m];
        e.slope = (e.slope + m * a[m]) * w;
        e.terms = e.terms * radius + norm1(a[m]);
    }
    return (evaluation){e.value + z, e.slope + n, e.terms + norm1(z)};
}

static inline evaluation evaluate(int n, const cplx *a, cplx z)
{
    const double radius = modulus(z);
    evaluation e = {z + a[n - 1], 1, radius + norm1(a[n - 1])};
    for (int m = n - 2; m >= 0; m--) {
        e.slope = e.slope * z + e.value;
        e.value = e.value * z + a[m];
        e.terms = e.terms * radius + norm1(a[m]);
    }
    return e.terms < SAFE_SQUARE ? e : evaluate_far(n, a, z);
}

typedef enum {
    UNSETTLED,
    SEPARATE, /* every root has converged, well apart from the others */
    CLUSTERED /* some have only stopped, where rounding hides the polynomial */
} outcome;

/* One sweep of the Ehrlich-Aberth iteration: Newton's step for each root on the polynomial divided by the
 * factors of all the others. */
static inline outcome sweep(int n, const cplx *a, cplx *k)
{
    cplx repulsion[MAX_ORDER];   /* the sum of 1 / (k_i - k_j) over the other roots */
    double closeness[MAX_ORDER]; /* the sum of the sizes of those terms */
    for (int i = 0; i < n; i++) {
        cplx sum = 0;
        double size = 0;
        for (int j = 0; j < i; j++) {
            const cplx term = reciprocal(k[i] - k[j]);
            sum += term;
            size += norm1(term);
            repulsion[j] -= term;
            closeness[j] += norm1(term);
        }
        repulsion[i] = sum;
        closeness[i] = size;
    }
    bool moving = false, clustered = false;
    for (int i = 0; i < n; i++) {
        const evaluation e = evaluate(n, a, k[i]);
        const cplx step = e.value * reciprocal(e.slope - e.value * repulsion[i]);
        const double size = norm1(step);
        if (size * closeness[i] <= LAST_STEP && size <= LAST_STEP_OF_ROOT * norm1(k[i])) {
            clustered |= ROUNDING * e.terms * closeness[i] > CLUSTER_SHARE * norm1(e.slope);
            k[i] -= step;
        } else if (norm1(e.value) <= ROUNDING * e.terms + 4 * DBL_TRUE_MIN) {
            clustered = true;
        } else {
            moving = true;
            k[i] -= step;
        }
    }
    return moving ? UNSETTLED : clustered ? CLUSTERED : SEPARATE;
}

static outcome iterate(int n, const cplx *a, int sweeps, cplx *k)
{
    outcome state = UNSETTLED;
    for (int i = 0; i < sweeps && state == UNSETTLED && is_finite(k[0]); i++)
        state = sweep(n, a, k);
    return state;
}

/* Starting values from the Newton polygon, the upper convex hull of the points (m, log |a_m|). An edge of
 * width w and slope -s stands for w roots of modulus about e^s. They are spread round that circle, at angles
 * that are neither real nor conjugate. */
static void start_cold(int n, const cplx *a, cplx *k)
{
    double height[MAX_ORDER + 1];
    for (int m = 0; m < n; m++)
        height[m] = log2(norm1(0.5 * a[m]) + (a[m] != 0 ? DBL_TRUE_MIN : 0)) + 1;
    height[n] = 0;
    for (int from = 0, to; from < n; from = to) {
        to = n;
        for (int m = n - 1; m > from; m--)
            if ((height[m] - height[from]) * (to - from) > (height[to] - height[from]) * (m - from))
                to = m;
        const int count = to - from;
        const double radius = exp2(larger((height[from] - height[to]) / count, -1000));
        const cplx turn = cexp(CMPLX(0, 2 * M_PI / count));
        k[from] = radius * cexp(CMPLX(0, FIRST_ANGLE + GOLDEN_ANGLE * from));
        for (int m = from + 1; m < to; m++)
            k[m] = k[m - 1] * turn;
    }
}

bool roots_of_companion(int n, const cplx *a, cplx *k)
{
    cplx companion[MAX_ORDER * (MAX_ORDER + 1)] = {0}; /* a spare column: OpenBLAS reads past the last */
    cplx scratch[4 * MAX_ORDER];
    double real_scratch[2 * MAX_ORDER];
    for (int m = 0; m < n; m++) {
        companion[n * m] = -a[n - 1 - m];
        if (m + 1 < n)
            companion[m + 1 + n * m] = 1;
    }
    return LAPACKE_zgeev_work(LAPACK_COL_MAJOR, 'N', 'N', n, companion, n, k, NULL, 1, NULL, 1, scratch,
                              4 * MAX_ORDER, real_scratch) == 0;
}

/* The first `count` Taylor coefficients about z, and for each the sum of the sizes of its terms. */
static void expand_about(int n, const cplx *a, cplx z, int count, cplx *taylor, double *terms)
{
    const double radius = modulus(z);
    taylor[n] = terms[n] = 1;
    for (int m = 0; m < n; m++) {
        taylor[m] = a[m];
        terms[m] = norm1(taylor[m]);
    }
    for (int d = 0; d < count; d++)
        for (int m = n - 1; m >= d; m--) {
            taylor[m] += z * taylor[m + 1];
            terms[m] += radius * terms[m + 1];
        }
}

/* A root of multiplicity m is a simple root of derivative m - 1. Moves *z there, and tells whether the lower
 * derivatives vanish with it. */
static bool find_multiple(int n, const cplx *a, int m, cplx *z)
{
    cplx taylor[MAX_ORDER + 1] = {0};
    double terms[MAX_ORDER + 1] = {0};
    for (int pass = 0; pass < NEWTON_STEPS; pass++) {
        expand_about(n, a, *z, m + 1, taylor, terms);
        const cplx step = taylor[m - 1] / (m * taylor[m]);
        *z -= step;
        if (norm1(step) <= NEWTON_LAST_STEP * norm1(*z))
            break;
    }
    expand_about(n, a, *z, m, taylor, terms);
    for (int d = 0; d < m; d++)
        if (!(norm1(taylor[d]) <= ROUNDING * terms[d] && isfinite(terms[d])))
            return false;
    return true;
}

/* Whether the polynomial is lost in rounding all the way between two of its roots. */
static bool in_one_cluster(int n, const cplx *a, cplx first, cplx second)
{
    for (int part = 1; part < 4; part++) {
        const evaluation e = evaluate(n, a, first + PROBE_SHARE * part * (second - first));
        if (norm1(e.value) > PROBE_MARGIN * ROUNDING * e.terms)
            return false;
    }
    return true;
}

/* Rounding scatters a root of multiplicity m over a cluster of radius epsilon^(1/m). Each cluster that is one
 * multiple root, as far as the coefficients can tell, is replaced by it. */
static void gather_multiple_roots(int n, const cplx *a, cplx *k)
{
    for (int first = 0, end; first < n; first = end) {
        cplx sum = 0;
        end = first + 1;
        for (int i = first; i < end; i++) {
            sum += k[i];
            for (int j = end; j < n; j++)
                if (in_one_cluster(n, a, k[i], k[j])) {
                    const cplx member = k[j];
                    k[j] = k[end];
                    k[end++] = member;
                }
        }
        const cplx mean = sum / (end - first);
        cplx centre = mean;
        if (end - first > 1 && find_multiple(n, a, end - first, &centre) &&
            in_one_cluster(n, a, mean, centre))
            for (int i = first; i < end; i++)
                k[i] = centre;
    }
}

/* Each root of a real polynomial is paired with the root nearest to its mirror image, perhaps itself. */
static void restore_conjugates(int n, cplx *k)
{
    unsigned paired = 0;
    for (int i = 0; i < n; i++) {
        if (paired >> i & 1)
            continue;
        int partner = i;
        double least = 2 * fabs(cimag(k[i]));
        for (int j = i + 1; j < n; j++) {
            const double distance = norm1(k[j] - conj(k[i]));
            if (distance < least && !(paired >> j & 1)) {
                least = distance;
                partner = j;
            }
        }
        const cplx mean = 0.5 * k[i] + 0.5 * conj(k[partner]);
        k[partner] = conj(mean);
        k[i] = mean;
        paired |= 1U << partner;
    }
}

static bool solve_by_iteration(int n, const cplx *a, bool warm, cplx *k)
{
    outcome state = warm ? iterate(n, a, WARM_SWEEPS, k) : UNSETTLED;
    if (state != SEPARATE) { /* a clustered warm start may have the wrong number of roots in a cluster */
        start_cold(n, a, k);
        state = iterate(n, a, COLD_SWEEPS, k);
    }
    if (state == UNSETTLED) {
        cplx polished[MAX_ORDER];
        if (!roots_of_companion(n, a, k))
            return false;
        memcpy(polished, k, n * sizeof *k);
        if (iterate(n, a, WARM_SWEEPS, polished) != UNSETTLED)
            memcpy(k, polished, n * sizeof *k);
    }
    if (state != SEPARATE)
        gather_multiple_roots(n, a, k);
    bool real = true;
    for (int m = 0; m < n; m++)
        real &= cimag(a[m]) == 0;
    if (real)
        restore_conjugates(n, k);
    return true;
}

static bool solve(int n, const cplx *a, bool warm, cplx *k);

/* Without odd powers, as for a beam, the polynomial has half the degree in k^2. */
static bool solve_even(int n, const cplx *a, cplx *k)
{
    cplx halved[MAX_ORDER / 2], squares[MAX_ORDER / 2];
    halved[0] = a[0];
    for (int m = 1; m < n / 2; m++)
        halved[m] = a[2 * m];
    if (!solve(n / 2, halved, false, squares))
        return false;
    for (int m = 0; m < n / 2; m++) {
        k[2 * m + 1] = square_root(squares[m]);
        k[2 * m] = 0 - k[2 * m + 1];
    }
    return true;
}

static bool solve(int n, const cplx *a, bool warm, cplx *k)
{
    if (n == 1) {
        k[0] = 0 - a[0];
        return true;
    }
    if (n == 2) {
        solve_quadratic(0 - 0.5 * a[1], a[0], k);
        return true;
    }
    if (a[0] == 0) {
        int least = 0; /* the root 0 takes the place of the smallest of a warm start */
        for (int i = 1; warm && i < n; i++)
            if (norm1(k[i]) < norm1(k[least]))
                least = i;
        if (warm)
            k[least] = k[0];
        k[0] = 0;
        return solve(n - 1, a + 1, warm, k + 1);
    }
    bool even = n % 2 == 0 && (n == 4 || !warm);
    for (int m = 1; even && m < n; m += 2)
        even = a[m] == 0;
    return even ? solve_even(n, a, k) : solve_by_iteration(n, a, warm, k);
}

bool roots_find(int n, const cplx *a, bool warm, cplx *k)
{
    for (int m = 0; m < n; m++)
        if (!is_finite(a[m]))
            return false;
    return solve(n, a, warm, k);
}

bool root_precedes(cplx a, cplx b)
{
    const double rise = cimag(b) - cimag(a);
    if (fabs(rise) > TIE * (norm1(a) + norm1(b))) /* the usual case needs no modulus */
        return rise > 0;
    const double tie = TIE * larger(modulus(a), modulus(b));
    return fabs(rise) >= tie && rise != 0 ? rise > 0 : creal(b) > creal(a);
}

void roots_sort(int n, cplx *k)
{
    for (int i = 1; i < n; i++) {
        const cplx root = k[i];
        int j = i;
        for (; j > 0 && root_precedes(root, k[j - 1]); j--)
            k[j] = k[j - 1];
        k[j] = root;
    }
}
