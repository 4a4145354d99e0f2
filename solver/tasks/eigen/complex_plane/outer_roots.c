#include "solver/tasks/eigen/complex_plane/outer_roots.h"

static bool is_kept(const outer_roots *roots, sheet which, int index)
{
    return roots->kept[which] >> index & 1;
}

/* Those that grow least along a heading. */
static uint64_t least_growing(const outer_roots *roots, int count, cplx heading)
{
    uint64_t chosen = 0;
    for (int i = 0; i < roots->count; i++) {
        int rank = 0;
        for (int j = 0; j < roots->count; j++) {
            const double lead = creal(roots->rates[i] * heading) - creal(roots->rates[j] * heading);
            rank += lead > 0 || (lead == 0 && j < i);
        }
        chosen |= (uint64_t)(rank < count) << i;
    }
    return chosen;
}

bool outer_roots_read(workspace *work, const equation *eq, int side, outer_roots *out)
{
    const arena_mark mark = arena_here(&work->memory);
    outer_medium medium;
    const bool defined = outer_medium_read(work, eq, side, SHEET_PROPER, &medium);
    arena_release(&work->memory, mark);
    *out = (outer_roots){.count = !defined ? 0 : is_open(eq, side) ? eq->order : shown_order(eq)};
    for (int i = 0; i < out->count; i++)
        out->rates[i] = medium.outward * medium.roots[i];
    for (int which = 0; which < SHEETS && defined; which++)
        out->kept[which] =
            least_growing(out, medium.kept, medium.outward * outer_heading(eq, side, (sheet)which));
    return (defined || eigenvalue_forgiven(work)) && workspace_spend(work, 0.05 * eq->order * eq->order);
}

static int nearest_to(const outer_roots *roots, cplx rate)
{
    int best = 0;
    for (int i = 1; i < roots->count; i++)
        best = modulus(roots->rates[i] - rate) < modulus(roots->rates[best] - rate) ? i : best;
    return best;
}

bool outer_roots_continue(const outer_roots *from, const outer_roots *to, sheet which)
{
    for (int i = 0; i < to->count && from->count > 0; i++)
        if (is_kept(to, which, i) != is_kept(from, which, nearest_to(from, to->rates[i])))
            return false;
    return true;
}

bool outer_roots_may_meet(const outer_roots *from, const outer_roots *to, double steps)
{
    for (int i = 0; i < to->count && from->count > 0; i++) {
        const double reach = steps * modulus(to->rates[i] - from->rates[nearest_to(from, to->rates[i])]);
        for (int j = 0; j < to->count; j++)
            if (is_kept(to, SHEET_PROPER, i) != is_kept(to, SHEET_PROPER, j) &&
                modulus(to->rates[i] - to->rates[j]) <= reach)
                return true;
    }
    return false;
}

bool outer_roots_apart(const outer_roots *roots, sheet which, double share)
{
    for (int i = 0; i < roots->count; i++)
        for (int j = 0; j < roots->count; j++) {
            const cplx gap = roots->rates[j] - roots->rates[i];
            if (is_kept(roots, which, i) && !is_kept(roots, which, j) && !(creal(gap) > share * modulus(gap)))
                return false;
        }
    return true;
}

bool outer_roots_decay(const outer_roots *roots, sheet which, double share)
{
    for (int i = 0; i < roots->count; i++)
        if (is_kept(roots, which, i) && !(creal(roots->rates[i]) < -share * modulus(roots->rates[i])))
            return false;
    return true;
}
