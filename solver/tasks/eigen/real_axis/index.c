/* Every level is searched for by its own number, so none can be skipped or found twice, however close its
 * neighbours are, and a high level costs no more than a low one. */
#include "solver/tasks/eigen/real_axis/index.h"

#include "solver/tasks/eigen/real_axis/bracket.h"

static const double ENDLESS = 1e12;       /* in units: taken as so far out that the count has its limit */
static const double LOWEST_SHOT = -1e100; /* in units: below every eigenvalue, and far from overflow */
static const double HIGHEST_INDEX = 1e14; /* beyond it an angle has no digits left below pi */

/* A range is widened by this relative amount, a generous safety factor on rounding. */
static const double RANGE_MARGIN = 1e3 * DBL_EPSILON;

/* A level that the angle passes at the edge of a continuum by less than so many of its errors is no bound
 * state. On a staircase the error is large and means little, so it counts only up to MOST_DOUBT. */
static const double EDGE_ERRORS = 4, MOST_DOUBT = 1e-6;

enum {
    MOST_STEPS = 200,    /* towards a level; at full stride they span over a hundred decades */
    MOST_COINCIDENT = 64 /* bounds the search for copies of an eigenvalue at the edge of the answer */
};

/* The levels from `first` up to, but without, `end`. */
typedef struct {
    double first, end;
} levels;

static double far_from_floor(const sturm_liouville *s)
{
    return ENDLESS * (s->shooter.unit + fabs(s->floor));
}

/* All the levels that exist. */
static bool existing_levels(sturm_liouville *s, levels *all)
{
    shooter *shooting = &s->shooter;
    *all = (levels){0, INFINITY};
    if (shooting->highest == -INFINITY) {
        all->end = 0;
        return true;
    }
    shot limit;
    if (!s->from_level_zero) {
        if (!shoot_at(shooting, smaller(s->floor, shooting->highest) - far_from_floor(s), &limit))
            return false;
        all->first = shot_next_level(&limit, 0);
        if (shooting->matrix && !(fabs(all->first) < HIGHEST_INDEX)) /* mere rounding in a very high wall */
            return lose_count(shooting->work);
    }
    if (s->finite)
        shooting->highest = smaller(shooting->highest, far_from_floor(s));
    if (isfinite(shooting->highest)) {
        if (s->top.at != shooting->highest && !shoot_at(shooting, shooting->highest, &s->top))
            return false;
        const double doubt = shooting->has_edge ? smaller(EDGE_ERRORS * s->top.angle_error, MOST_DOUBT) : 0;
        all->end = larger(shot_next_level(&s->top, -doubt), all->first);
    }
    return true;
}

bool index_total(sturm_liouville *s, double *count)
{
    levels all;
    const bool done = existing_levels(s, &all);
    *count = all.end - all.first;
    return done;
}

/* Empirical limits on one step. Above the floor the height changes by a factor of at most STRIDE, and below
 * it the depth grows by STRIDE_BELOW. LEAST_STEP, in resolutions, makes sure that the shot moves. LEAST_COUNT
 * keeps the ratio finite where the angle is at its lower limit. */
static const double STRIDE = 16, STRIDE_BELOW = 4, LEAST_STEP = 4, LEAST_COUNT = 0.1;

/* Empirical. A guided step aims past its level by GUIDED_MARGIN levels and a share of the way. After
 * GUIDED_STEPS of them the guide is taken to be wrong. */
static const double GUIDED_MARGIN = 0.3, GUIDED_SHARE = 0.03;
enum { GUIDED_STEPS = 3 };

/* High up, the count of eigenvalues, angle / pi + 1, grows as a root of the height above the floor,
 * and lower down it grows faster. So we scale the height by (wanted count / present count)^power, where the
 * wanted count lies half a level past `level`. That steps past the level, and not by much. */
static double step_towards(const sturm_liouville *s, const shot *from, double level, bool upward)
{
    const double unit = s->shooter.unit, height = from->at - s->floor;
    const double count = larger(level + (upward ? 1.5 : 0.5), 0.5), least = 1 + 1 / (count + 1);
    const double ratio = pow(count / larger((from->angle[0] + from->angle[1]) / (2 * M_PI) + 1, LEAST_COUNT),
                             s->shooter.power);
    const double rounding = LEAST_STEP * resolution_at(&s->shooter, fabs(from->at) + fabs(s->floor));
    if (upward) {
        const double next = s->floor + larger(height, unit) * smaller(larger(ratio, least), STRIDE);
        return smaller(larger(next, from->at + rounding), s->shooter.highest);
    }
    if (height > unit)
        return smaller(s->floor + height * larger(smaller(ratio, 1 / least), 1 / STRIDE),
                       from->at - rounding);
    return smaller(s->floor - STRIDE_BELOW * larger(-height, unit / STRIDE_BELOW), from->at - rounding);
}

/* The same by the semiclassical count, which is matched to the shot. NaN if that gives no step. */
static double guided_step(const sturm_liouville *s, const shot *from, double level, bool upward)
{
    const double present = from->angle[0] / M_PI + 0.5, count = semiclassical_count(s->guide, from->at);
    const double distance = fabs(level + 0.5 - present),
                 wanted = level + 0.5 + (upward ? 1 : -1) * (GUIDED_MARGIN + GUIDED_SHARE * distance);
    if (!(present > 1 && count > 1))
        return NAN;
    const double next = semiclassical_level(s->guide, wanted * count / present, s->shooter.highest);
    return (upward ? next > from->at : next < from->at) ? next : NAN;
}

/* Moves a shot until it is above the level, or below it. */
static bool reach(sturm_liouville *s, double level, bool upward, shot *moving)
{
    for (int steps = 0; (shot_gap(moving, level) >= 0) != upward; steps++) {
        if (steps == MOST_STEPS)
            return fault_set(&s->shooter.work->fault, FAULT_NOT_CONVERGED, FIELD("eigen"),
                             "The count of eigenvalues did not settle. Try `range` or `near`.");
        const double guided = s->guide && steps < GUIDED_STEPS ? guided_step(s, moving, level, upward) : NAN;
        if (!shoot_at(&s->shooter, isnan(guided) ? step_towards(s, moving, level, upward) : guided, moving))
            return false;
    }
    return true;
}

/* In a flat well the levels are evenly spaced in this root of their height. */
static double root_of(const shooter *s, double height)
{
    return s->power == 2 ? sqrt(height) : pow(height, 1 / s->power);
}

static double power_of(const shooter *s, double root)
{
    return s->power == 2 ? root * root : pow(root, s->power);
}

/* Between two shots, one more for each level, spaced as the levels would be in a flat well or by the guide.
 */
static bool shoot_grid(sturm_liouville *s, shot *grid, int inner)
{
    const double base = smaller(s->floor, grid[0].at);
    const double low = root_of(&s->shooter, grid[0].at - base),
                 high = root_of(&s->shooter, grid[inner + 1].at - base);
    const bool guided = s->guide && inner > 0;
    const double first = guided ? semiclassical_count(s->guide, grid[0].at) : 0;
    const double last = guided ? semiclassical_count(s->guide, grid[inner + 1].at) : 0;
    for (int i = 1; i <= inner; i++) {
        const double root = low + (high - low) * i / (inner + 1);
        const double at =
            last > first + 1
                ? semiclassical_level(s->guide, first + (last - first) * i / (inner + 1), grid[inner + 1].at)
                : base + power_of(&s->shooter, root);
        grid[i].level = NAN;
        grid[i].at = smaller(larger(at, grid[i - 1].at), grid[inner + 1].at);
    }
    return inner == 0 || shoot(&s->shooter, grid + 1, inner);
}

/* `cursor` is a shot near the first level, and is left near the last. */
static bool find_batch(sturm_liouville *s, double first, int count, shot *cursor, spectrum *out)
{
    const int inner = count - 1;
    shot grid[MAX_SHOTS + 1];
    grid[0] = grid[inner + 1] = *cursor;
    if (!reach(s, first, false, &grid[0]) || !reach(s, first + count - 1, true, &grid[inner + 1]) ||
        !shoot_grid(s, grid, inner))
        return false;
    bracket brackets[MAX_SHOTS];
    int over = 1;
    for (int i = 0; i < count; i++) {
        while (over <= inner && shot_gap(&grid[over], first + i) < 0)
            over++;
        brackets[i] = (bracket){first + i, &grid[over - 1], &grid[over]};
    }
    *cursor = grid[over - 1];
    return brackets_refine(&s->shooter, brackets, count, out);
}

static const double TIGHTEST_TOLERANCE = 1e-13; /* rounding leaves chains little to gain below it */

/* The bound on the sectors' error is poor beside a narrow and very deep well, as Coulomb's is. */
static bool needs_chains(const shooter *shooting, const eigenvalue *items, int count)
{
    const double tolerance = larger(shooting->eq->problem->tolerance, TIGHTEST_TOLERANCE);
    bool poor = false;
    for (int i = 0; i < count && shooting->sectors.count; i++) {
        const double binding = shooting->open_edge - shooting->sign * creal(items[i].value);
        poor |=
            items[i].error > tolerance * larger(norm1(items[i].value), smaller(items[i].spacing, binding));
    }
    return poor;
}

/* Where the cause is noise, the chains may do no better. So each eigenvalue keeps its more accurate result.
 */
static bool repeat_with_chains(sturm_liouville *s, double first, int count, shot *cursor, spectrum *out)
{
    s->shooter.sectors.count = 0;
    if (!find_batch(s, first, count, cursor, out))
        return false;
    out->count -= (size_t)count;
    for (eigenvalue *item = out->items + out->count - count; item < out->items + out->count; item++)
        *item = item[count].error <= item->error ? item[count] : *item;
    return true;
}

/* Appends them in ascending order of level. */
static bool find_levels(sturm_liouville *s, levels wanted, spectrum *out)
{
    shooter *shooting = &s->shooter;
    out->self_adjoint = true;
    out->incomplete |= s->unproven;
    if (!(wanted.first < wanted.end))
        return true;
    if (wanted.end > HIGHEST_INDEX)
        return fault_set(&shooting->work->fault, FAULT_LIMIT, FIELD("eigen"),
                         "Eigenvalues past index 1e14 cannot be told apart in double precision.");
    const double count = larger(wanted.first / shooting->channels + 0.5, 0.5),
                 total = wanted.end - wanted.first;
    shot cursor = s->top;
    if (!(s->guide && cursor.at == shooting->highest) &&
        !shoot_at(shooting, smaller(s->floor + shooting->unit * power_of(shooting, count), shooting->highest),
                  &cursor))
        return false;
    for (size_t done = 0; (double)done < total;) {
        shooting->work->progress = larger(shooting->work->progress, 0.5 * (double)done / total);
        const int batch = (int)smaller(total - (double)done, MAX_SHOTS);
        if (!find_batch(s, wanted.first + (double)done, batch, &cursor, out))
            return false;
        if (needs_chains(shooting, out->items + out->count - batch, batch) &&
            !repeat_with_chains(s, wanted.first + (double)done, batch, &cursor, out))
            return false;
        done += batch;
    }
    return true;
}

static levels overlap(levels a, levels b)
{
    return (levels){larger(a.first, b.first), smaller(a.end, b.end)};
}

static void reverse(eigenvalue *items, size_t count)
{
    for (size_t i = 0; i < count / 2; i++) {
        const eigenvalue item = items[i];
        items[i] = items[count - 1 - i];
        items[count - 1 - i] = item;
    }
}

/* Appends the levels after `level`, one `step` at a time, while they coincide with the last item. */
static bool add_coincident(sturm_liouville *s, levels all, double level, double step, spectrum *out)
{
    for (int added = 1; added <= MOST_COINCIDENT; added++) {
        const double next = level + added * step;
        const size_t count = out->count;
        if (!find_levels(s, overlap(all, (levels){next, next + 1}), out))
            return false;
        if (out->count == count || !eigenvalues_coincide(&out->items[count - 1], &out->items[count]))
            break;
    }
    return true;
}

/* Rounding may leave eigenvalues that coincide in the wrong order. */
static void keep_order(double sign, spectrum *s)
{
    for (size_t i = 1; i < s->count; i++)
        if (sign * creal(s->items[i].value - s->items[i - 1].value) < 0)
            s->items[i].value = s->items[i - 1].value;
}

bool index_count(sturm_liouville *s, size_t first, size_t count, spectrum *out)
{
    const problem *p = s->shooter.eq->problem;
    levels all;
    if (!existing_levels(s, &all))
        return false;
    const double lowest = all.first + (double)first;
    const levels wanted = overlap(all, (levels){lowest, lowest + (double)count});
    if (!spectrum_expect(s->shooter.work, p, out, wanted.end - wanted.first) || !find_levels(s, wanted, out))
        return false;
    out->shown = out->count;
    out->fewer = out->count < count;
    if (out->count && wants_eigenfunctions(p)) {
        reverse(out->items, out->count);
        if (!add_coincident(s, all, wanted.first, -1, out))
            return false;
        reverse(out->items, out->count);
        out->first = out->count - out->shown;
        if (!add_coincident(s, all, wanted.end - 1, 1, out))
            return false;
    }
    keep_order(s->shooter.sign, out);
    return true;
}

/* The lowest level above `at`, which may lie beyond where shots can go. */
static bool level_above(sturm_liouville *s, levels all, double at, double *level)
{
    *level = at >= s->shooter.highest ? all.end : all.first;
    if (at >= s->shooter.highest || at <= s->shooter.lowest)
        return true;
    shot there;
    if (!shoot_at(&s->shooter, larger(at, LOWEST_SHOT * s->shooter.unit), &there))
        return false;
    *level = shot_next_level(&there, 0);
    return true;
}

/* A little more than the range, so that an eigenvalue on one of its ends is not lost to rounding. Beside a
 * very deep floor the margin may hold countless levels, and then two more at each end has to do. */
static bool levels_between(sturm_liouville *s, levels all, double bottom, double top, levels *out)
{
    const double margin = RANGE_MARGIN * (s->shooter.unit + fabs(s->floor));
    if (!level_above(s, all, bottom - margin - RANGE_MARGIN * fabs(bottom), &out->first) ||
        !level_above(s, all, top + margin + RANGE_MARGIN * fabs(top), &out->end))
        return false;
    if (out->end - out->first <= MOST_COINCIDENT)
        return true;
    levels tight;
    if (!level_above(s, all, bottom - RANGE_MARGIN * fabs(bottom), &tight.first) ||
        !level_above(s, all, top + RANGE_MARGIN * fabs(top), &tight.end))
        return false;
    *out = overlap(*out, (levels){tight.first - 2, tight.end + 2});
    return true;
}

bool index_range(sturm_liouville *s, double low, double high, spectrum *out)
{
    shooter *shooting = &s->shooter;
    const double bottom = shooting->sign > 0 ? low : -high, top = shooting->sign > 0 ? high : -low;
    out->fewer = top > shooting->highest;
    levels all, wanted;
    if (!existing_levels(s, &all) || !levels_between(s, all, bottom, top, &wanted) ||
        !spectrum_expect(shooting->work, shooting->eq->problem, out, wanted.end - wanted.first) ||
        !find_levels(s, wanted, out))
        return false;
    spectrum_show_between(out, low, high);
    return true;
}

bool index_near(sturm_liouville *s, cplx centre, size_t count, spectrum *out)
{
    levels all;
    double level;
    if (!existing_levels(s, &all) || !level_above(s, all, s->shooter.sign * creal(centre), &level))
        return false;
    const double each_side = (double)count + 1;
    return find_levels(s, overlap(all, (levels){level - each_side, level + each_side}), out) &&
           spectrum_show_nearest(s->shooter.work, out, creal(centre), count);
}

bool index_requested(sturm_liouville *s, spectrum *out)
{
    const equation *eq = s->shooter.eq;
    const eigen_request *request = &eq->problem->eigen;
    return request->near.given ? index_near(s, equation_value(eq, &request->near), request->count, out)
                               : index_count(s, request->first, request->count, out);
}

double highest_needed(const sturm_liouville *s, const spectrum *found)
{
    const equation *eq = s->shooter.eq;
    const double sign = s->shooter.sign;
    if (found->fewer)
        return s->shooter.highest;
    double highest = -INFINITY;
    for (size_t k = found->first; k < found->first + found->shown; k++) {
        const double at = sign * creal(found->items[k].value);
        const double centre =
            eq->problem->eigen.near.given ? sign * creal(equation_value(eq, &eq->problem->eigen.near)) : at;
        highest = larger(highest, centre + fabs(at - centre));
    }
    return highest;
}
