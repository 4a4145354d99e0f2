#include "solver/tasks/eigen/complex_plane/branch_cut.h"

enum { PERIMETER_POINTS = 32 }; /* eight an edge; kappa^2 is cheap, and usually a polynomial of low degree */

/* A branch point inside a box is within 4 steps of a point of the perimeter. Two roots that go as +-kappa are
 * there 16 of their own steps apart; the rest is a safety factor. */
static const double MEETING_STEPS = 20;

typedef struct {
    cplx squares[PERIMETER_POINTS][2]; /* of kappa, on each side; NaN where the outside is undefined */
} perimeter;

/* For each side, the sheet that continues the proper one from each point. */
typedef sheet sheet_labels[2][PERIMETER_POINTS];

static bool perimeter_read(determinant *d, box b, perimeter *out)
{
    workspace *work = d->work;
    const arena_mark mark = arena_here(&work->memory);
    d->budget--;
    for (int i = 0; i < PERIMETER_POINTS; i++) {
        const equation *eq = equation_rebind(work, d->eq, perimeter_point(b, i, PERIMETER_POINTS));
        for (int side = 0; side < 2; side++) {
            outer_medium medium;
            medium.square = 1;
            const bool defined =
                eq && (!decays_outside(eq, side) || outer_medium_read(work, eq, side, SHEET_PROPER, &medium));
            if (!(defined || eigenvalue_forgiven(work)) || !workspace_spend(work, 1))
                return false;
            out->squares[i][side] = defined ? medium.square : NAN;
        }
        arena_release(&work->memory, mark);
    }
    return true;
}

/* Whether the square crosses the real axis on the side of `sign`. If it does on both sides, the box may hold
 * the branch point. */
static bool perimeter_crosses(const perimeter *r, int side, double sign)
{
    for (int i = 0; i < PERIMETER_POINTS; i++) {
        const cplx a = r->squares[i][side], b = r->squares[(i + 1) % PERIMETER_POINTS][side];
        if ((cimag(a) < 0) != (cimag(b) < 0) &&
            sign * (creal(a) + creal(b - a) * cimag(a) / cimag(a - b)) >= 0)
            return true;
    }
    return false;
}

/* The real part of kappa is harmonic, so it is largest on the edge. */
static bool perimeter_is_leaky(const perimeter *r, const sheet *sheets)
{
    bool leaky[2] = {true, true};
    for (int i = 0; i < PERIMETER_POINTS; i++)
        for (int side = 0; side < 2; side++)
            leaky[side] &= creal(sheet_root(sheets[side], r->squares[i][side])) < 0;
    return leaky[0] || leaky[1];
}

static bool label_by_squares(determinant *d, box b, cut_kind *kind, sheet_labels labels)
{
    perimeter edge;
    if (!perimeter_read(d, b, &edge))
        return false;
    const bool across[2] = {perimeter_crosses(&edge, 0, -1), perimeter_crosses(&edge, 1, -1)};
    if ((across[0] && perimeter_crosses(&edge, 0, 1)) || (across[1] && perimeter_crosses(&edge, 1, 1)))
        *kind = CUTS_END;
    for (int side = 0; side < 2 && *kind == CUTS_COVERED; side++)
        for (int i = 0; i < PERIMETER_POINTS && across[side]; i++)
            labels[side][i] = cimag(edge.squares[i][side]) < 0 ? SHEET_BELOW : SHEET_ABOVE;
    return true;
}

static bool roots_at(const determinant *d, box b, int point, int side, outer_roots *out)
{
    workspace *work = d->work;
    const arena_mark mark = arena_here(&work->memory);
    const equation *eq = equation_rebind(work, d->eq, perimeter_point(b, point, PERIMETER_POINTS));
    *out = (outer_roots){0};
    const bool done = eq ? outer_roots_read(work, eq, side, out) : eigenvalue_forgiven(work);
    arena_release(&work->memory, mark);
    return done;
}

/* A cut that enters the box shows on the perimeter, as a change in the roots that a sheet keeps. */
static bool label_by_roots(const determinant *d, box b, int side, cut_kind *kind, sheet *labels)
{
    outer_roots last, here;
    bool broken[SHEETS] = {0}, labelled = true, meets = false;
    if (!roots_at(d, b, PERIMETER_POINTS - 1, side, &last))
        return false;
    for (int i = 0; i < PERIMETER_POINTS; i++) {
        if (!roots_at(d, b, i, side, &here))
            return false;
        for (int which = 0; which < SHEETS; which++)
            broken[which] |= !outer_roots_continue(&last, &here, (sheet)which);
        meets |= outer_roots_may_meet(&last, &here, MEETING_STEPS);
        labels[i] = here.kept[SHEET_ABOVE] == here.kept[SHEET_PROPER]   ? SHEET_ABOVE
                    : here.kept[SHEET_BELOW] == here.kept[SHEET_PROPER] ? SHEET_BELOW
                                                                        : SHEET_PROPER;
        labelled &= labels[i] != SHEET_PROPER;
        last = here;
    }
    for (int i = 0; i < PERIMETER_POINTS && !broken[SHEET_PROPER]; i++)
        labels[i] = SHEET_PROPER;
    if (broken[SHEET_PROPER] && (broken[SHEET_ABOVE] || broken[SHEET_BELOW] || !labelled))
        *kind = meets || *kind == CUTS_END ? CUTS_END : CUTS_UNCOVERED;
    return true;
}

bool box_cuts_read(determinant *d, box b, box_cuts *out)
{
    sheet_labels labels = {0};
    *out = (box_cuts){.kind = CUTS_COVERED};
    if (!d->eq->system && !label_by_squares(d, b, &out->kind, labels))
        return false;
    for (int side = 0; side < 2 && d->eq->system; side++) {
        d->budget--;
        if (has_cuts(d->eq, side) && !label_by_roots(d, b, side, &out->kind, labels[side]))
            return false;
    }
    bool listed[SHEETS][SHEETS] = {0};
    for (int i = 0; i < PERIMETER_POINTS; i++) {
        if (listed[labels[0][i]][labels[1][i]])
            continue;
        listed[labels[0][i]][labels[1][i]] = true;
        out->pairs[out->count][0] = labels[0][i];
        out->pairs[out->count++][1] = labels[1][i];
    }
    return true;
}

bool box_is_leaky(determinant *d, box b, bool *leaky)
{
    *leaky = false;
    if (!d->eq->system && (d->sheets[0] != SHEET_PROPER || d->sheets[1] != SHEET_PROPER)) {
        perimeter edge;
        if (!perimeter_read(d, b, &edge))
            return false;
        *leaky = perimeter_is_leaky(&edge, d->sheets);
    }
    for (int side = 0; side < 2 && d->eq->system && !*leaky; side++) {
        *leaky = d->sheets[side] != SHEET_PROPER;
        for (int i = 0; i < PERIMETER_POINTS && *leaky; i++) {
            outer_roots roots;
            if (!roots_at(d, b, i, side, &roots))
                return false;
            *leaky = roots.kept[d->sheets[side]] != roots.kept[SHEET_PROPER];
        }
    }
    return true;
}
