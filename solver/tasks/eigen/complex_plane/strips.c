/* A strip round the range reaches a little beyond it, and the ends are closed for its corners. Beside the
 * edge of a continuum solutions reach much further than at those, and the determinant has a branch point. So
 * the range of a system is cut at each edge, which it then nears in ever shorter strips. */
#include "solver/tasks/eigen/complex_plane/strips.h"

#include "solver/equation/eigenvalue/undefined.h"
#include "solver/equation/ends/ends.h"
#include "solver/equation/ends/system/waves_far_out.h"
#include "solver/tasks/eigen/complex_plane/near.h"
#include "solver/tasks/eigen/complex_plane/outer_roots.h"

/* A strip leaves this share of the way to an edge, which is about twice its own margin and is not round. */
static const double LEFT_OVER = 0.0213;

/* Of the range and its ends: an eigenvalue as close as this to the continuum is left to it. */
static const double CLOSEST = 1e-11;

static const double LEAST_DECAY = 1e-9; /* of the distance between two roots: well above rounding */

static const double CROWD = 100; /* so many levels in the last strip show that they accumulate */

/* Edges are looked for between so many even steps. One that is missed costs only the care taken beside it. */
enum { STEPS = 32 };

typedef struct {
    workspace *work;
    const equation *eq;
    double low, high; /* of the range */
    double closest;
    spectrum *out;
} range_search;

/* A part of the axis between two edges. An infinite one lies too far outside the range to matter. */
typedef struct {
    double edges[2];
    bool confined;
} stretch;

/* Right on an edge a term such as y' / x may still keep two roots apart, though neither is exponential. */
static bool go_as_powers(const equation *eq, int side, const outer_roots *roots)
{
    static const double HIGHEST_POWER = 1e3;
    int slow[2] = {0, 0}; /* of those that are not kept, and those that are */
    for (int j = 0; j < roots->count && eq->ends[side].nature == INFINITE_END; j++)
        slow[roots->kept[SHEET_PROPER] >> j & 1] +=
            modulus(roots->rates[j]) * fabs(end_horizon(eq, side)) < HIGHEST_POWER;
    return slow[0] > 0 && slow[1] > 0;
}

static bool is_confined(const range_search *r, double at, bool *confined)
{
    const arena_mark mark = arena_here(&r->work->memory);
    const equation *eq = equation_rebind(r->work, r->eq, at);
    bool done = eq || eigenvalue_forgiven(r->work);
    *confined = true;
    for (int side = 0; side < 2 && eq && done; side++) {
        outer_roots roots = {0};
        done = !has_cuts(eq, side) || outer_roots_read(r->work, eq, side, &roots);
        *confined &= outer_roots_apart(&roots, SHEET_PROPER, LEAST_DECAY) && !go_as_powers(eq, side, &roots);
    }
    arena_release(&r->work->memory, mark);
    return done;
}

static bool find_edge(const range_search *r, double low, double high, bool confined_below, double *edge)
{
    for (*edge = middle_double(low, high); low < *edge && *edge < high; *edge = middle_double(low, high)) {
        bool confined;
        if (!is_confined(r, *edge, &confined))
            return false;
        *(confined == confined_below ? &low : &high) = *edge;
    }
    return true;
}

/* Keeps the eigenvalues of the strip itself, and only at an end of the range those just outside. */
static bool search_strip(const range_search *r, double low, double high)
{
    spectrum part = {0};
    if (!near_axis(r->work, r->eq, low, high, true, &part))
        return false;
    r->out->incomplete |= part.incomplete;
    r->out->panels = part.panels;
    for (size_t k = part.first; k < part.first + part.shown; k++) {
        const double at = creal(part.items[k].value);
        if ((at >= low || low == r->low) && (at < high || high == r->high) &&
            !spectrum_add(r->work, r->out, part.items[k]))
            return false;
    }
    return true;
}

static bool count_half_waves(const range_search *r, double at, double *count)
{
    const arena_mark mark = arena_here(&r->work->memory);
    const equation *eq = equation_rebind(r->work, r->eq, at);
    bool done = eq || eigenvalue_forgiven(r->work);
    *count = 0;
    for (int side = 0; side < 2 && eq && done; side++) {
        double own = 0;
        done = eq->ends[side].nature != INFINITE_END || !has_cuts(eq, side) ||
               system_half_waves(r->work, eq, side, &own);
        *count += own;
    }
    arena_release(&r->work->memory, mark);
    return done;
}

/* `step` leads from the edge to the closest eigenvalue that is searched for. */
static bool check_sparse(const range_search *r, double edge, double step)
{
    double near, far;
    return count_half_waves(r, edge + step, &near) && count_half_waves(r, edge + step / LEFT_OVER, &far) &&
           (!(near - far > CROWD) ||
            refuse_accumulation(r->work, r->eq->problem, fabs(edge) < r->closest ? 0 : edge));
}

static bool search_between_edges(const range_search *r, const double edges[2], double low, double high)
{
    const double room[2] = {low - edges[0], edges[1] - high};
    const int tight = room[1] < room[0];
    if (room[tight] >= LEFT_OVER * (high - low))
        return search_strip(r, low, high);
    const double share = room[!tight] < LEFT_OVER * (high - low) ? 0.5 - LEFT_OVER : LEFT_OVER;
    const double middle = tight ? high - share * (high - low) : low + share * (high - low);
    return search_between_edges(r, edges, low, middle) && search_between_edges(r, edges, middle, high);
}

/* The continuum is searched too, since a gap in it may have been missed. */
static bool search_stretch(const range_search *r, stretch s)
{
    const double low = larger(r->low, s.edges[0] + r->closest),
                 high = smaller(r->high, s.edges[1] - r->closest);
    if (!(low < high))
        return true;
    if (!s.confined) {
        r->out->fewer = true;
        const double clear = LEFT_OVER * (high - low);
        return search_strip(r, larger(low, s.edges[0] + clear), smaller(high, s.edges[1] - clear));
    }
    return (low == r->low || check_sparse(r, s.edges[0], r->closest)) &&
           (high == r->high || check_sparse(r, s.edges[1], -r->closest)) &&
           search_between_edges(r, s.edges, low, high);
}

/* Step -1 and step STEPS + 1 lie outside the range. A frequency's continuum may cross the axis at 0 alone, so
 * the step that is nearest to 0 is put there. */
static double place_of_step(const range_search *r, int step)
{
    const double width = (r->high - r->low) / STEPS, at = step == STEPS ? r->high : r->low + step * width;
    return fabs(at) < width / 2 && step % STEPS != 0 ? 0 : at;
}

bool strips_search(workspace *work, const equation *eq, double low, double high, spectrum *out)
{
    if (!(has_cuts(eq, 0) || has_cuts(eq, 1)) ||
        high - low < CLOSEST / LEFT_OVER / LEFT_OVER * (fabs(low) + fabs(high)) || low == high)
        return near_axis(work, eq, low, high, false, out);
    const range_search r = {work, eq, low, high, CLOSEST * larger(fabs(low), fabs(high)), out};
    stretch s = {{-INFINITY, INFINITY}, true};
    for (int step = -1; step <= STEPS + 1; step++) {
        bool confined;
        if (!is_confined(&r, place_of_step(&r, step), &confined))
            return false;
        if (step >= 0 && confined != s.confined) {
            if (!find_edge(&r, place_of_step(&r, step - 1), place_of_step(&r, step), s.confined,
                           &s.edges[1]) ||
                !search_stretch(&r, s))
                return false;
            s = (stretch){{s.edges[1], INFINITY}, confined};
        }
        s.confined = confined;
    }
    if (!search_stretch(&r, s))
        return false;
    spectrum_show_between(out, low, high);
    return true;
}
