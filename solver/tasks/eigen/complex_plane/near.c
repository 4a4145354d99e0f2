/* Squares round the centre grow until the largest disc inside one holds enough eigenvalues. */
#include "solver/tasks/eigen/complex_plane/near.h"

#include "solver/tasks/eigen/complex_plane/analytic.h"
#include "solver/tasks/eigen/complex_plane/subdivision.h"

static const double SMALLEST = 1e-60,
                    LARGEST = 1e60;        /* distances between which we look: room for any units */
static const double FIRST_DISTANCE = 1e-9; /* relative to the centre: well above its rounding */

/* Empirical. The first square is FIRST_SQUARE times the scale of the problem. Each is GROWTH times the last,
 * or FRUITLESS_GROWTH if that held nothing new, which may happen FRUITLESS_SQUARES times in a row. Once
 * enough are found, the last square covers their reach with the safety factor LAST_SQUARE. */
static const double FIRST_SQUARE = 4, GROWTH = 2.5, FRUITLESS_GROWTH = 4, LAST_SQUARE = 1.02;
enum { FRUITLESS_SQUARES = 12 };

/* Eigenvalues often lie on the horizontal or the vertical line through the centre. So the middle of a square
 * is moved by about a twelfth of its half side. Those lines then fall at a third of every smaller box, far
 * from all edges. The two shifts differ a little, to keep corners off the diagonal. */
static const double REAL_OFFSET = 0.0817, OFFSET = 0.0834;

static box square(cplx centre, double half_side)
{
    const cplx middle = centre + half_side * CMPLX(REAL_OFFSET, OFFSET), corner = half_side * CMPLX(1, 1);
    return (box){middle - corner, middle + corner};
}

/* Empirical. The power counts as whole within FLAT_DEVIATION. The deviation grows as the distance or as its
 * square, so a step of sqrt(TARGET_DEVIATION / deviation), at most LONGEST_SKIP, does not overshoot. Where
 * the determinant is lost in its error the step is BLIND_SKIP. */
static const double FLAT_DEVIATION = 0.05, TARGET_DEVIATION = 0.3, LONGEST_SKIP = 1e4, BLIND_SKIP = 100;

/* Finds the scale of the problem, in any units. At a distance r from the centre, with m zeros much nearer and
 * all others much further, the determinant goes as r^m. So we move outward while d log det / d log r is a
 * whole number. */
static bool skip_along(subdivision *s, cplx direction, double limit, double *distance)
{
    while (*distance < limit) {
        node n;
        if (!determinant_node(&s->determinant, s->centre + *distance * direction, *distance, &n))
            return false;
        const cplx power = n.slope * *distance * direction;
        const double deviation = cabs(power - rint(creal(power)));
        if ((n.usable && deviation > FLAT_DEVIATION) || (!n.usable && s->known.count))
            break;
        *distance *= n.usable ? smaller(sqrt(TARGET_DEVIATION / deviation), LONGEST_SKIP) : BLIND_SKIP;
    }
    return true;
}

/* A determinant like exp(i E) - 1 is flat in half of the plane, right beside its zeros. So, once a zero is
 * known or if the first direction shows nothing, the least distance of three directions is taken. */
static bool skip_flat(subdivision *s, double *distance)
{
    /* Of length 1, about 120 degrees apart, and off the axes. */
    const cplx directions[] = {CMPLX(0.6, 0.8), CMPLX(0.352, -0.936), CMPLX(-0.96, 0.28)};
    double least = LARGEST;
    for (int k = 0; k < 3 && (least == LARGEST || s->known.count); k++) {
        double reached = *distance;
        if (!skip_along(s, directions[k], least, &reached))
            return false;
        least = smaller(least, reached);
    }
    *distance = larger(*distance, least);
    return true;
}

static bool collect(subdivision *s, double spacing, bool real_only, spectrum *out)
{
    determinant *d = &s->determinant;
    if (!d->ever_usable && d->failure.code != FAULT_NONE) {
        d->work->fault = d->failure;
        return false;
    }
    if (!d->ever_usable)
        return fault_set(&d->work->fault, FAULT_NO_UNIQUE_SOLUTION, FIELD("conditions"),
                         "These conditions leave a solution at every value of the eigenvalue. Check that "
                         "none of them follows from the others.");
    out->panels = d->panels;
    for (size_t i = 0; i < s->known.count; i++) {
        const zero *z = &s->known.items[i];
        if (!z->proper || (real_only && fabs(cimag(z->at)) > REAL_MARGIN * z->error))
            continue;
        for (int copy = 0; copy < z->multiplicity; copy++)
            if (!spectrum_add(d->work, out,
                              (eigenvalue){real_only ? creal(z->at) : z->at, z->error, spacing}))
                return false;
    }
    return true;
}

bool near_point(workspace *work, const equation *eq, cplx centre, size_t count, spectrum *out)
{
    subdivision s = subdivision_start(work, eq, centre, count);
    double half_side = larger(FIRST_DISTANCE * cabs(centre), SMALLEST), covered = 0;
    if (!skip_flat(&s, &half_side))
        return false;
    const double spacing = half_side < LARGEST ? half_side : 0;
    half_side *= FIRST_SQUARE;
    for (int fruitless = 0; s.determinant.ever_usable;) {
        const size_t before = s.found;
        if (!subdivision_search(&s, square(centre, half_side)))
            return false;
        covered = half_side * (1 - OFFSET);
        fruitless = s.found > before ? 0 : fruitless + 1;
        if (s.reach <= covered || fruitless == FRUITLESS_SQUARES || half_side > LARGEST ||
            s.determinant.budget <= 0)
            break;
        half_side = isfinite(s.reach) ? LAST_SQUARE * s.reach / (1 - OFFSET)
                                      : half_side * (fruitless ? FRUITLESS_GROWTH : GROWTH);
        if (fruitless && !isfinite(s.reach) && !skip_flat(&s, &half_side))
            return false;
    }
    bool analytic = true;
    if (!collect(&s, spacing, false, out) || !spectrum_show_nearest(work, out, centre, count) ||
        (s.reach <= covered && !is_analytic(work, eq, centre, s.reach, &analytic)))
        return false;
    out->incomplete = s.reach > smaller(covered, s.unsettled) || !analytic;
    return true;
}

/* The strip reaches beyond the range by about 1% of its length, and by a share of its ends in case it has no
 * length. The divisor is not round, and the margins are unequal, to keep cuts off round values and off the
 * real axis. */
static const double STRIP_DIVISOR = 97, STRIP_LEAST = 1e-6, STRIP_SKEW = 1.1;

bool near_axis(workspace *work, const equation *eq, double low, double high, spectrum *out)
{
    const double margin =
        (high - low) / STRIP_DIVISOR + STRIP_LEAST * larger(fabs(low), fabs(high)) + SMALLEST;
    const box strip = {CMPLX(low - margin, -margin), CMPLX(high + STRIP_SKEW * margin, 2 * margin)};
    subdivision s = subdivision_start(work, eq, low, SIZE_MAX);
    bool analytic;
    if (!subdivision_search(&s, strip) || !collect(&s, margin, true, out) ||
        !is_analytic(work, eq, box_centre(strip), box_radius(strip), &analytic))
        return false;
    out->incomplete = isfinite(s.unsettled) || !analytic;
    spectrum_show_between(out, low, high);
    return true;
}
