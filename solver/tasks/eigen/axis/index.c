/* Every level is searched for by its own number, so none can be skipped or found twice, however close its
 * neighbours are, and a high level costs no more than a low one. */
#include "solver/tasks/eigen/axis/index.h"

#include "solver/tasks/eigen/axis/crossing.h"

static const double ENDLESS = 1e12;       /* in units: so far out that the count has its limit */
static const double HIGHEST_INDEX = 1e14; /* beyond it an angle has no digits left below pi */

/* The levels from `first` up to, but without, `end`. */
typedef struct {
    double first, end;
} levels;

static double far_from_floor(const survey *s)
{
    return ENDLESS * (s->shooter.unit + fabs(s->floor));
}

/* All the levels that exist. */
static bool existing_levels(survey *s, levels *all)
{
    shooter *aim = &s->shooter;
    *all = (levels){0, INFINITY};
    if (aim->highest == -INFINITY) {
        all->end = 0;
        return true;
    }
    shot limit;
    if (!s->from_level_zero) {
        if (!shoot_at(aim, smaller(s->floor, aim->highest) - far_from_floor(s), &limit))
            return false;
        all->first = shot_next_level(&limit, 0);
    }
    if (s->finite)
        aim->highest = smaller(aim->highest, far_from_floor(s));
    if (isfinite(aim->highest)) {
        if (!shoot_at(aim, aim->highest, &limit))
            return false;
        all->end = larger(shot_next_level(&limit, 0), all->first);
    }
    return true;
}

/* High up, the angle grows as the root of the height above the floor, and lower down it grows faster. So
 * scaling the height by the square of the ratio of angles steps past the level, and not by much. */
static double step_towards(const survey *s, const shot *from, double level, bool upward)
{
    const double unit = s->shooter.unit, height = from->at - s->floor;
    const double count = larger(level + (upward ? 1.5 : 0.5), 0.5), least = 1 + 1 / (count + 1);
    const double ratio = pow(count / larger((from->angle[0] + from->angle[1]) / (2 * M_PI) + 1, 0.1), 2);
    const double rounding = 4 * resolution_at(&s->shooter, fabs(from->at) + fabs(s->floor));
    if (upward) {
        const double next = s->floor + larger(height, unit) * smaller(larger(ratio, least), 16);
        return smaller(larger(next, from->at + rounding), s->shooter.highest);
    }
    if (height > unit)
        return smaller(s->floor + height * larger(smaller(ratio, 1 / least), 1.0 / 16), from->at - rounding);
    return smaller(s->floor - 4 * larger(-height, unit / 4), from->at - rounding);
}

/* Moves a shot until it is above the level, or below it. */
static bool reach(survey *s, double level, bool upward, shot *moving)
{
    for (int steps = 0; (shot_gap(moving, level) >= 0) != upward; steps++) {
        if (steps == 200)
            return fault_set(&s->shooter.work->fault, FAULT_NOT_CONVERGED, FIELD("eigen"),
                             "The count of eigenvalues did not settle. Try `range` or `near`.");
        if (!shoot_at(&s->shooter, step_towards(s, moving, level, upward), moving))
            return false;
    }
    return true;
}

/* Between two shots, one more for each level, spaced as the levels would be in a flat well. */
static bool shoot_grid(survey *s, shot *grid, int inner)
{
    const double base = smaller(s->floor, grid[0].at);
    const double low = sqrt(grid[0].at - base), high = sqrt(grid[inner + 1].at - base);
    for (int i = 1; i <= inner; i++) {
        const double root = low + (high - low) * i / (inner + 1);
        grid[i].at = smaller(larger(base + root * root, grid[0].at), grid[inner + 1].at);
    }
    return inner == 0 || shoot(&s->shooter, grid + 1, inner);
}

/* `cursor` is a shot near the first level, and is left near the last. */
static bool find_batch(survey *s, double first, int count, shot *cursor, spectrum *out)
{
    const int inner = count - 1;
    shot grid[MAX_SHOTS + 1];
    grid[0] = grid[inner + 1] = *cursor;
    if (!reach(s, first, false, &grid[0]) || !reach(s, first + count - 1, true, &grid[inner + 1]) ||
        !shoot_grid(s, grid, inner))
        return false;
    crossing crossings[MAX_SHOTS];
    int over = 1;
    for (int i = 0; i < count; i++) {
        while (over <= inner && shot_gap(&grid[over], first + i) < 0)
            over++;
        crossings[i] = (crossing){first + i, &grid[over - 1], &grid[over]};
    }
    *cursor = grid[over - 1];
    return crossings_find(&s->shooter, crossings, count, out);
}

/* The bound on the sectors' error is poor beside a narrow and very deep well, as Coulomb's is. */
static bool needs_chains(const shooter *aim, const eigenvalue *items, int count)
{
    const double tolerance = larger(aim->eq->problem->tolerance, 1e-13);
    bool poor = false;
    for (int i = 0; i < count && aim->sectors.count; i++)
        poor |= items[i].error > tolerance * larger(norm1(items[i].value), items[i].spacing);
    return poor;
}

/* Appends them in ascending order of level. */
static bool find_levels(survey *s, levels wanted, spectrum *out)
{
    shooter *aim = &s->shooter;
    out->self_adjoint = true;
    if (!(wanted.first < wanted.end))
        return true;
    if (wanted.end > HIGHEST_INDEX)
        return fault_set(&aim->work->fault, FAULT_LIMIT, FIELD("eigen"),
                         "Eigenvalues past index 1e14 cannot be told apart in double precision.");
    const double count = larger(wanted.first + 0.5, 0.5), total = wanted.end - wanted.first;
    shot cursor;
    if (!shoot_at(aim, smaller(s->floor + aim->unit * count * count, aim->highest), &cursor))
        return false;
    for (size_t done = 0; (double)done < total;) {
        aim->work->progress = larger(aim->work->progress, 0.5 * (double)done / total);
        const int batch = (int)smaller(total - (double)done, MAX_SHOTS);
        if (!find_batch(s, wanted.first + (double)done, batch, &cursor, out))
            return false;
        if (needs_chains(aim, out->items + out->count - batch, batch)) {
            aim->sectors.count = 0;
            out->count -= batch;
        } else {
            done += batch;
        }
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
static bool add_twins(survey *s, levels all, double level, double step, spectrum *out)
{
    for (int added = 1; added <= 64; added++) {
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

bool index_count(survey *s, size_t first, size_t count, spectrum *out)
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
    if (out->count && problem_wants(p, OUT_SAMPLES_EIGENFUNCTIONS)) {
        reverse(out->items, out->count);
        if (!add_twins(s, all, wanted.first, -1, out))
            return false;
        reverse(out->items, out->count);
        out->first = out->count - out->shown;
        if (!add_twins(s, all, wanted.end - 1, 1, out))
            return false;
    }
    keep_order(s->shooter.sign, out);
    return true;
}

/* The lowest level above `at`, which may lie beyond where shots can go. */
static bool level_above(survey *s, levels all, double at, double *level)
{
    *level = all.end;
    if (at >= s->shooter.highest)
        return true;
    shot there;
    if (!shoot_at(&s->shooter, larger(at, -1e100 * s->shooter.unit), &there))
        return false;
    *level = shot_next_level(&there, 0);
    return true;
}

bool index_range(survey *s, double low, double high, spectrum *out)
{
    shooter *aim = &s->shooter;
    const double bottom = aim->sign > 0 ? low : -high, top = aim->sign > 0 ? high : -low;
    out->fewer = top > aim->highest;
    /* A little more than the range, so that an eigenvalue on one of its ends is not lost to rounding. */
    const double slack = 1e3 * DBL_EPSILON * (aim->unit + fabs(s->floor));
    const double from = bottom - slack - 1e3 * DBL_EPSILON * fabs(bottom);
    levels all, wanted;
    if (!existing_levels(s, &all) || !level_above(s, all, from, &wanted.first) ||
        !level_above(s, all, top + slack + 1e3 * DBL_EPSILON * fabs(top), &wanted.end) ||
        !spectrum_expect(aim->work, aim->eq->problem, out, wanted.end - wanted.first) ||
        !find_levels(s, wanted, out))
        return false;
    spectrum_show_between(out, low, high);
    return true;
}

bool index_near(survey *s, cplx centre, size_t count, spectrum *out)
{
    levels all;
    double level;
    if (!existing_levels(s, &all) || !level_above(s, all, s->shooter.sign * creal(centre), &level))
        return false;
    const double reach_out = (double)count + 1;
    return find_levels(s, overlap(all, (levels){level - reach_out, level + reach_out}), out) &&
           spectrum_show_nearest(s->shooter.work, out, creal(centre), count);
}
