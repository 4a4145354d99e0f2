/* Squares round the centre grow until the largest disc inside one holds enough eigenvalues. */
#include "solver/tasks/eigen/complex_plane/near.h"

#include "solver/equation/eigenvalue/shorten.h"
#include "solver/equation/eigenvalue/variation.h"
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
 * the determinant is lost in its error the step is BLIND_SKIP, which may overshoot the spacing by as much. */
static const double FLAT_DEVIATION = 0.05, TARGET_DEVIATION = 0.3, LONGEST_SKIP = 1e4, BLIND_SKIP = 10;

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
        /* Beside a zero at the centre, the determinant's error alone may make the power deviate. */
        const bool clear =
            n.usable && (deviation <= FLAT_DEVIATION || deviation > n.error * *distance / n.step);
        if (clear ? deviation > FLAT_DEVIATION : s->known.count > 0)
            break;
        *distance *= clear ? smaller(sqrt(TARGET_DEVIATION / deviation), LONGEST_SKIP) : BLIND_SKIP;
    }
    return true;
}

static bool is_singular_within(const subdivision *s, double distance, bool *singular)
{
    const box b = square(s->centre, distance);
    variation v;
    const bool done = equation_variation(s->determinant.work, s->determinant.eq, b.low, b.high, &v);
    *singular = v.singularity != SINGULAR_NONE;
    return done;
}

/* Beside a pole the determinant may be flat and yet have zeros, as that of E y'' + y has. So a skip from
 * `start` ends at the first singularity, which bisection finds to within a factor 2. */
static bool stop_at_singularity(const subdivision *s, double start, double *distance)
{
    bool singular, at_start = false;
    if (!is_singular_within(s, *distance, &singular) ||
        (singular && !is_singular_within(s, start, &at_start)))
        return false;
    for (bool between = singular && !at_start; between && *distance > 2 * start;) {
        const double middle = sqrt(start) * sqrt(*distance);
        if (!is_singular_within(s, middle, &singular))
            return false;
        *(singular ? distance : &start) = middle;
    }
    return true;
}

/* Round a centre that is itself singular the determinant may be wild. The search starts where d log det / d
 * log r has come down to that of a few zeros or poles. */
static bool leave_singularity(subdivision *s, double *distance)
{
    static const double TAME_POWER = 4, STEP = 4;
    bool singular;
    if (!is_singular_within(s, *distance, &singular))
        return false;
    s->determinant.regular = !singular;
    for (double tried = *distance; singular && tried < LARGEST; tried *= STEP) {
        node n;
        if (!determinant_node(&s->determinant, s->centre + tried * CMPLX(0.6, 0.8), tried, &n))
            return false;
        singular = !(n.usable && cabs(n.slope) * tried < TAME_POWER);
        *distance = singular ? *distance : tried;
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
    const double start = *distance;
    *distance = larger(start, least);
    return stop_at_singularity(s, start, distance);
}

static bool collect(subdivision *s, double spacing, bool real_only, spectrum *out)
{
    determinant *d = &s->determinant;
    if (!d->ever_usable && d->failure.code != FAULT_NONE) {
        d->work->fault = d->failure;
        return false;
    }
    if (!d->ever_usable)
        return fault_set(
            &d->work->fault, FAULT_NO_UNIQUE_SOLUTION, FIELD("conditions"),
            "These conditions leave a solution at every value of the eigenvalue. Check that "
            "none of them follows from the others.%s",
            d->eq->system
                ? " A very high wall has the same effect on a system: end the domain sooner, or at \"inf\"."
                : "");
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

/* A square that reaches the top of a wall needs the whole domain, on which the determinant may be of no use.
 * So if it needs MUCH_LONGER a part than the last one, it is brought closer to `covered`, MOST_RETREATS
 * times. */
static const double MUCH_LONGER = 8;
enum { MOST_RETREATS = 4 };

/* Cuts the walls for a square. On a longer domain the determinant is another function, and the search starts
 * afresh. */
static bool fit_walls(subdivision *s, const equation *whole, double covered, double *half_side)
{
    workspace *work = s->determinant.work;
    const equation *last = s->determinant.eq, *part = last;
    double tried = *half_side;
    if (has_open_end(whole)) { /* the zeros that are known stay so */
        const box b = square(s->centre, tried);
        s->determinant.eq = within_walls_for(work, whole, b.low, b.high);
        s->determinant.node_count = s->determinant.node_room = 0;
        determinant_reframe(&s->determinant);
        return s->determinant.eq != NULL;
    }
    for (int retreats = 0; last != whole; retreats++) {
        const box b = square(s->centre, tried);
        part = within_walls_for(work, whole, b.low, b.high);
        if (!part)
            return false;
        if (part->to - part->from <= MUCH_LONGER * (last->to - last->from) || retreats > MOST_RETREATS)
            break;
        tried = retreats < MOST_RETREATS ? (tried + covered) / 2 : *half_side;
    }
    *half_side = tried;
    if (part->from < last->from || part->to > last->to) {
        const bool usable = s->determinant.ever_usable;
        *s = subdivision_start(work, part, s->centre, s->wanted);
        s->determinant.ever_usable = usable;
    }
    return true;
}

/* Where the determinant's error moves a zero by a tenth of the spacing, it may as well have hidden another.
 * The spacing is itself overrated then, so for a zero well off the centre its distance counts if that is
 * less. */
static bool is_drowned(const spectrum *found, cplx centre)
{
    for (size_t i = found->first; i < found->first + found->shown; i++) {
        const eigenvalue *e = &found->items[i];
        const double distance = larger(cabs(e->value - centre), e->spacing / (BLIND_SKIP * BLIND_SKIP));
        if (e->spacing > 0 && e->error > smaller(e->spacing, distance) / 10)
            return true;
    }
    return false;
}

bool near_point(workspace *work, const equation *eq, cplx centre, size_t count, spectrum *out)
{
    const equation *part = within_walls_for(work, eq, centre, centre);
    if (!part)
        return false;
    subdivision s = subdivision_start(work, part, centre, count);
    double half_side = larger(FIRST_DISTANCE * cabs(centre), SMALLEST), covered = 0;
    if (!leave_singularity(&s, &half_side) || !skip_flat(&s, &half_side))
        return false;
    const double spacing = half_side < LARGEST ? half_side : 0;
    half_side *= FIRST_SQUARE;
    for (int fruitless = 0; s.determinant.ever_usable;) {
        const size_t before = s.found;
        if (!fit_walls(&s, eq, covered / (1 - OFFSET), &half_side) ||
            !subdivision_search(&s, square(centre, half_side)))
            return false;
        covered = half_side * (1 - OFFSET);
        fruitless = s.found > before ? 0 : fruitless + 1;
        const bool hemmed_in = is_closed(s.determinant.eq) && fruitless > 1 &&
                               covered > FRUITLESS_GROWTH * FRUITLESS_GROWTH * s.unsettled;
        if (s.reach <= covered || hemmed_in || fruitless == FRUITLESS_SQUARES || half_side > LARGEST ||
            s.determinant.budget <= 0)
            break;
        half_side = isfinite(s.reach) ? LAST_SQUARE * s.reach / (1 - OFFSET)
                                      : half_side * (fruitless ? FRUITLESS_GROWTH : GROWTH);
        if (fruitless && !isfinite(s.reach) && !skip_flat(&s, &half_side))
            return false;
    }
    if (!collect(&s, spacing, false, out) || !spectrum_show_nearest(work, out, centre, count))
        return false;
    out->incomplete = s.reach > covered || s.furthest > s.unsettled || is_drowned(out, centre);
    return true;
}

/* The strip reaches beyond the range by about 1% of its length, and by a share of its ends in case it has no
 * length, unless it is `tight`. The divisor is not round, and the margins are unequal, to keep cuts off round
 * values and off the real axis. */
static const double STRIP_DIVISOR = 97, STRIP_LEAST = 1e-6, STRIP_SKEW = 1.1;

bool near_axis(workspace *work, const equation *eq, double low, double high, bool tight, spectrum *out)
{
    const double least = STRIP_LEAST * larger(fabs(low), fabs(high));
    const double margin = (high - low) / STRIP_DIVISOR + (tight ? 0 : least) + SMALLEST;
    const box strip = {CMPLX(low - margin, -margin), CMPLX(high + STRIP_SKEW * margin, 2 * margin)};
    eq = has_open_end(eq) ? within_walls_for(work, eq, strip.low, strip.high) : eq;
    subdivision s = subdivision_start(work, eq, low / 2 + high / 2, SIZE_MAX);
    s.reach = (high - low) / 2 + margin / STRIP_DIVISOR; /* eigenvalues may pile up just outside the range */
    if (!eq || !subdivision_search(&s, strip) || !collect(&s, margin, true, out))
        return false;
    out->incomplete = isfinite(s.unsettled);
    spectrum_show_between(out, low, high);
    return true;
}
