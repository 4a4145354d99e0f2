#include "solver/equation/conditions/implied.h"

#include "solver/equation/conditions/periodic.h"
#include "solver/equation/ends/ends.h"

/* Those that are not wholly limits at one end, which that end has taken into its own. */
static bool add_listed(workspace *work, const equation *eq, const condition *listed, condition_list *out)
{
    for (const condition *c = listed; c < listed + equation_condition_count(eq); c++) {
        if (is_limit_condition(eq, 0, c) || is_limit_condition(eq, 1, c))
            continue;
        condition *row = &out->rows[out->count++];
        *row = *c;
        for (int side = 0; side < 2; side++)
            if (is_open(eq, side) && !end_rewrite_limits(work, eq, side, listed, row))
                return false;
    }
    return true;
}

static bool add_wall(workspace *work, const equation *eq, int side, condition_list *out)
{
    condition_term *term = workspace_take(work, 1, sizeof *term);
    if (term) {
        *term = (condition_term){side ? eq->to : eq->from, 0, 1, 0};
        out->rows[out->count++] = (condition){term, 1, 0, 0};
    }
    return term != NULL;
}

static bool gather(workspace *work, const equation *eq, const sheet *sheets, bool walls, condition_list *out)
{
    const int count = equation_condition_count(eq);
    const condition *listed = count ? equation_conditions(work, eq) : NULL;
    *out = (condition_list){workspace_take(work, 2 * eq->order + count, sizeof *out->rows), 0};
    if (!out->rows || (count && !listed))
        return false;
    if (eq->problem->condition_kind == CONDITIONS_PERIODIC) {
        if (!conditions_wrap_round(work, eq, out->rows))
            return false;
        out->count = shown_order(eq);
    }
    for (int side = 0; side < 2; side++)
        if (goes_on(eq, side) &&
            !(walls ? add_wall(work, eq, side, out)
                    : end_conditions(work, eq, side, sheets ? sheets[side] : SHEET_PROPER, listed, out->rows,
                                     &out->count)))
            return false;
    return !listed || add_listed(work, eq, listed, out);
}

bool conditions_gather(workspace *work, const equation *eq, condition_list *out)
{
    return gather(work, eq, NULL, false, out);
}

static const condition *exactly_enough(workspace *work, const equation *eq, const sheet *sheets, bool walls)
{
    condition_list all;
    if (!gather(work, eq, sheets, walls, &all))
        return NULL;
    if (all.count != eq->order)
        fault_set(
            &work->fault, FAULT_NO_UNIQUE_SOLUTION, FIELD("conditions"),
            "With what holds at the open ends, these come to %d conditions, and an eigenvalue problem of "
            "order %d needs %d. %s",
            all.count, eq->order, eq->order,
            all.count > eq->order ? "Leave out a limit that no solution has: an open end needs no condition."
                                  : "Leave out a limit that all solutions have, or add a condition.");
    return all.count == eq->order ? all.rows : NULL;
}

const condition *conditions_expand(workspace *work, const equation *eq, const sheet *sheets)
{
    return exactly_enough(work, eq, sheets, false);
}

const condition *conditions_with_walls(workspace *work, const equation *eq)
{
    return exactly_enough(work, eq, NULL, true);
}
