/* A job whose equation may bring its conditions along in the same text, or be several equations. */
#include "api/read/sections.h"
#include "solver/equation/model.h"

/* Conditions that came out of the equation's text obey the rules of the field `conditions`. */
static bool conditions_fit(const reader *r, const node *fields, request *out)
{
    problem *p = &out->problem;
    if (p->conditions.count == 0 || p->condition_kind == CONDITIONS_LISTED)
        return true;
    for (const node *n = &fields[JOB_INITIAL]; n <= &fields[JOB_CONDITIONS]; n++)
        if (n->json)
            return refuse(
                r, n,
                "The equation's text already holds conditions. Write all of them there, or move them all "
                "to `%s`.",
                n->where.name);
    p->condition_kind = CONDITIONS_LISTED;
    out->conditions_field = fields[fields[JOB_EQUATION].json ? JOB_EQUATION : JOB_EQUATIONS].where.name;
    return p->task != TASK_FLOQUET || refuse(r, &fields[JOB_TASK],
                                             "The task `floquet` takes no conditions, but the equation's "
                                             "text holds some. Use the task `solve` "
                                             "for that solution, or give the equation alone.");
}

bool read_statements(const reader *r, const node *fields, request *out)
{
    problem *p = &out->problem;
    r->work->deadline =
        smaller(r->work->deadline, seconds_now() + out->seconds); /* formulas obey `timeout` */
    if (!problem_sort_statements(r->work, p) || !conditions_fit(r, fields, out))
        return false;
    return !p->unknowns.items || problem_is_system(p) ||
           refuse(r, &fields[JOB_UNKNOWNS],
                  "`unknowns` goes with a system. Give the list `equations`, or leave `unknowns` out.");
}
