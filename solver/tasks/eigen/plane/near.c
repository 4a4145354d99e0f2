/* Squares round the centre grow until the largest disc inside one holds enough eigenvalues. */
#include "solver/tasks/eigen/plane/near.h"

#include "solver/tasks/eigen/plane/analytic.h"
#include "solver/tasks/eigen/plane/hunt.h"

static const double SMALLEST = 1e-60, LARGEST = 1e60; /* distances between which we look */
enum { FRUITLESS_SQUARES = 12 };

/* The centre sits a twelfth off the middle. Then its lines, on which eigenvalues often lie, fall at a third
 * of every smaller box, far from all edges. */
static const double OFFSET = 0.0834;

static box square(cplx centre, double half_side)
{
    const cplx middle = centre + half_side * CMPLX(0.0817, OFFSET), corner = half_side * CMPLX(1, 1);
    return (box){middle - corner, middle + corner};
}

/* Moves outward while the determinant goes as a whole power of the distance, as it does when all zeros are
 * much nearer or much further. This finds the scale of the problem, in any units. */
static bool skip_along(hunt *h, cplx direction, double limit, double *distance)
{
    while (*distance < limit) {
        node n;
        if (!determinant_node(&h->determinant, h->centre + *distance * direction, *distance, &n))
            return false;
        const cplx power = n.slope * *distance * direction;
        const double deviation = cabs(power - rint(creal(power)));
        if ((n.usable && deviation > 0.05) || (!n.usable && h->known.count))
            break;
        *distance *= n.usable ? smaller(sqrt(0.3 / deviation), 1e4) : 100;
    }
    return true;
}

/* A determinant like exp(i E) - 1 is flat in half of the plane, right beside its zeros. So, once a zero is
 * known or if the first direction shows nothing, the least distance of three directions is taken. */
static bool skip_flat(hunt *h, double *distance)
{
    const cplx directions[] = {CMPLX(0.6, 0.8), CMPLX(0.352, -0.936), CMPLX(-0.96, 0.28)};
    double least = LARGEST;
    for (int k = 0; k < 3 && (least == LARGEST || h->known.count); k++) {
        double reached = *distance;
        if (!skip_along(h, directions[k], least, &reached))
            return false;
        least = smaller(least, reached);
    }
    *distance = larger(*distance, least);
    return true;
}

static bool collect(hunt *h, double spacing, bool real_only, spectrum *out)
{
    determinant *d = &h->determinant;
    if (!d->ever_usable && d->failure.code != FAULT_NONE) {
        d->work->fault = d->failure;
        return false;
    }
    if (!d->ever_usable)
        return fault_set(&d->work->fault, FAULT_NO_UNIQUE_SOLUTION, FIELD("conditions"),
                         "These conditions leave a solution at every value of the eigenvalue. Check that "
                         "none of them follows from the others.");
    out->panels = d->panels;
    for (size_t i = 0; i < h->known.count; i++) {
        const zero *z = &h->known.items[i];
        if (!z->proper || (real_only && fabs(cimag(z->at)) > 4 * z->error))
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
    hunt h = hunt_start(work, eq, centre, count);
    double half_side = larger(1e-9 * cabs(centre), SMALLEST), covered = 0;
    if (!skip_flat(&h, &half_side))
        return false;
    const double spacing = half_side < LARGEST ? half_side : 0;
    half_side *= 4;
    for (int fruitless = 0; h.determinant.ever_usable;) {
        const size_t before = h.found;
        if (!hunt_through(&h, square(centre, half_side)))
            return false;
        covered = half_side * (1 - OFFSET);
        fruitless = h.found > before ? 0 : fruitless + 1;
        if (h.reach <= covered || fruitless == FRUITLESS_SQUARES || half_side > LARGEST ||
            h.determinant.budget <= 0)
            break;
        half_side = isfinite(h.reach) ? 1.02 * h.reach / (1 - OFFSET) : half_side * (fruitless ? 4 : 2.5);
        if (fruitless && !isfinite(h.reach) && !skip_flat(&h, &half_side))
            return false;
    }
    bool analytic = true;
    if (!collect(&h, spacing, false, out) || !spectrum_show_nearest(work, out, centre, count) ||
        (h.reach <= covered && !is_analytic(work, eq, centre, h.reach, &analytic)))
        return false;
    out->incomplete = h.reach > smaller(covered, h.doubt) || !analytic;
    return true;
}

bool near_axis(workspace *work, const equation *eq, double low, double high, spectrum *out)
{
    const double margin = (high - low) / 97 + 1e-6 * larger(fabs(low), fabs(high)) + SMALLEST;
    const box strip = {CMPLX(low - margin, -margin), CMPLX(high + 1.1 * margin, 2 * margin)};
    hunt h = hunt_start(work, eq, low, SIZE_MAX);
    bool analytic;
    if (!hunt_through(&h, strip) || !collect(&h, margin, true, out) ||
        !is_analytic(work, eq, box_centre(strip), box_radius(strip), &analytic))
        return false;
    out->incomplete = isfinite(h.doubt) || !analytic;
    spectrum_show_between(out, low, high);
    return true;
}
