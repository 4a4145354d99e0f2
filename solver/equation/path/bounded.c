/* Refusing a coefficient that grows without bound towards a point, or is not finite on a whole piece. */
#include "solver/equation/path/path.h"
#include "solver/equation/path/search.h"

#include <stdio.h>

/* A point is approached in steps that shrink by this factor. It is no simple fraction, so that a periodic or
 * dyadic formula does not look the same at each. */
static const double APPROACH = 0.137;

/* The approach ends at this share of the first step or of 1, if the spacing of doubles has not ended it
 * before. */
static const double NEAREST_SHARE = 1e-40;

/* A change that is at least this share of the one before has not shrunk. For x^p the share is APPROACH^p, so
 * a power below 0.005 is taken for a logarithm. */
static const double NOT_SHRINKING = 0.99;

/* So many such changes show that a coefficient is unbounded; one or two may be chance. */
enum { GROWING_STEPS = 3 };

/* A singularity is integrable if its size times the distance falls to this share in a step, as it does for
 * powers above -0.95. That is read where the value is so many times its noise. */
static const double INTEGRABLE_FALL = 0.906, CLEAR_OF_NOISE = 1e3;

/* The history of one coefficient on the way to a point. */
typedef struct {
    cplx value;
    double noise, change, change_noise;
    int growth;  /* steps since its change last clearly shrank, in which that clearly did not */
    double fall; /* of its size times the distance, in the last step that noise left clear */
} trend;

static void follow(trend *t, cplx v, double noise)
{
    const double change = norm1(v - t->value), change_noise = 4 * (noise + t->noise);
    if (isinf(creal(v)) || isinf(cimag(v)) ||
        change - change_noise > NOT_SHRINKING * (t->change + t->change_noise))
        t->growth++;
    else if (change + change_noise <= NOT_SHRINKING * (t->change - t->change_noise))
        t->growth = 0;
    const double fall = !is_finite(v)                       ? INFINITY
                        : CLEAR_OF_NOISE * noise < norm1(v) ? APPROACH * norm1(v) / norm1(t->value)
                                                            : t->fall;
    *t = (trend){v, noise, change, change_noise, t->growth, fall};
}

/* On steps that shrink geometrically, the changes of a function with a limit shrink too; those of log(x) do
 * not, nor those of a pole. Steps that are lost in noise say nothing. Returns an unbounded root, or -1.
 * If `integrable` is not NULL, those whose integral converges set that instead. */
static int unbounded_root(const equation *eq, const piece *p, double along, double reach, bool *integrable)
{
    const registers *r = &eq->state->registers;
    const setting s = setting_of(eq, p, p->branch->program->main_count);
    const int *results = p->branch->program->results;
    const double nearest =
        larger(16 * DBL_EPSILON * fabs(along), larger(NEAREST_SHARE * smaller(fabs(reach), 1), DBL_MIN));
    trend *trends = (trend *)eq->state->room.nodal_noise; /* idle here, and larger */
    for (int m = 0; m < eq->entry_count; m++)
        trends[m] = (trend){.value = NAN, .change = NAN};
    while (fabs(reach *= APPROACH) > nearest) {
        bool finite = true;
        scalar_run(&s, along + reach, true, r);
        for (int m = 0; m < eq->entry_count; m++)
            finite &= is_finite(r->values[results[m]]);
        if (!finite)
            wide_run(&s, along + reach, r);
        for (int m = 0; m < eq->entry_count; m++)
            follow(&trends[m], r->values[results[m]],
                   usable_noise(r->noise[results[m]], r->values[results[m]]));
        eq->state->work->credit -= 0.02 * s.count;
    }
    for (int m = eq->entry_count; m-- > 0;) {
        if (trends[m].growth < GROWING_STEPS)
            continue;
        if (!integrable || !(trends[m].fall < INTEGRABLE_FALL))
            return m;
        *integrable = true;
    }
    return -1;
}

/* The name of the unknown that a state belongs to. */
static const char *owner_of(const equation *eq, int state)
{
    const system_unknown *u = eq->system->unknowns;
    while (state >= u->first + u->order)
        u++;
    return eq->system->riccati ? eq->system->unknowns->name : u->name;
}

static bool refuse_singular(workspace *work, const equation *eq, int root, double along, source_mark source,
                            bool everywhere)
{
    const cplx x = equation_x(eq, along);
    char what[160], place[64];
    if (root >= first_forcing(eq))
        (void)snprintf(what, sizeof what, "The forcing");
    else if (eq->system)
        (void)snprintf(what, sizeof what, "A coefficient of `%.60s`",
                       owner_of(eq, eq->system->places[root].column));
    else if (root == 0)
        (void)snprintf(what, sizeof what, "The coefficient of the unknown");
    else
        (void)snprintf(what, sizeof what, "The coefficient of derivative %d", root);
    (void)snprintf(place, sizeof place, cimag(x) == 0 ? "%.12g" : "%.12g%+.12gi", creal(x), cimag(x));
    (void)FORMULA_FAULT(
        work, FAULT_SINGULAR_COEFFICIENT, source.where, source.position,
        "%s, divided by the %s, is %s at %.*s = %s. %s", what,
        problem_is_system(eq->problem) ? "factors of the highest derivatives" : "leading coefficient",
        everywhere ? "not finite" : "unbounded", QUOTED(eq->model->names.variable), place,
        everywhere ? "Look for a divisor or a leading coefficient that is 0 all along there, "
                     "or a value that overflows."
        : takes_open_ends(eq->problem) && !eq->complex_path
            ? "Make that point an end of the domain, or go round it on a complex path."
            : "Go round it on a complex path. Only a real domain may end at such a point, with "
              "the method `auto` and a task other than floquet.");
    work->fault.has_x = true;
    work->fault.x = x;
    return false;
}

bool check_bounded(workspace *work, equation *eq, const piece *p, double along, int cause, bool *integrable)
{
    const double span = p->to > p->from ? 0 : larger(fabs(along), 1);
    const double reaches[] = {p->from - along - span, p->to - along + span};
    const node *culprit = &eq->model->graph.nodes[p->branch->program->code[cause].node];
    const bool open = takes_open_ends(eq->problem) && !eq->complex_path && p->to > p->from;
    const int end = along == equation_domain_end(eq, 0) ? 0 : along == equation_domain_end(eq, 1) ? 1 : -1;
    for (int side = 0; side < 2; side++) {
        const int root = unbounded_root(eq, p, along, reaches[side], open && end < 0 ? integrable : NULL);
        if (root >= 0 && open && end >= 0)
            eq->ends[end].nature = SINGULAR_END;
        else if (root >= 0)
            return refuse_singular(work, eq, root, along, culprit->source, false);
    }
    return true;
}

/* Towards infinity a coefficient may overflow, so there the place is near the piece's finite end, or near 0.
 */
static double ordinary_place(const equation *eq, const piece *p)
{
    const bool endless[2] = {eq->ends[0].nature == INFINITE_END && p->from == equation_domain_end(eq, 0),
                             eq->ends[1].nature == INFINITE_END && p->to == equation_domain_end(eq, 1)};
    if (!endless[0] && !endless[1])
        return p->from + ORDINARY_SHARE * (p->to - p->from);
    const double base = endless[0] && endless[1] ? 0 : endless[0] ? p->to : p->from;
    return base + (endless[1] ? 1 : -1) * ORDINARY_SHARE * (base != 0 ? fabs(base) : 1);
}

/* Whether a coefficient that overflows at the ordinary place may be finite elsewhere. */
static bool may_overflow(const equation *eq, const piece *p, cplx coefficient)
{
    return has_open_end(eq) && !p->constant && isinf(norm1(coefficient)) && !eq->state->bindings.doubtful;
}

/* A table that is read outside its rows, a switch of something complex, or a special function of a wrong
 * constant has its own message. */
static bool refuse_infinite(workspace *work, const equation *eq, const piece *p, int root)
{
    const program *code = p->branch->program;
    const cplx *values = eq->state->registers.values;
    int reg = code->results[root];
    const setting s = setting_of(eq, p, code->main_count);
    scalar_run(&s, ordinary_place(eq, p), false, &eq->state->registers);
    for (const instruction *in = &code->code[reg]; in->op > OP_VARIABLE; in = &code->code[reg]) {
        if (is_finite(values[in->a]) && is_finite(values[in->b]))
            break;
        reg = is_finite(values[in->a]) ? in->b : in->a;
    }
    const int cause = bindings_culprit(&eq->state->bindings, code->code[reg].node);
    const operation op = eq->model->graph.nodes[cause].op;
    if (code->code[reg].op == OP_INPUT &&
        (op == OP_CELL || op == OP_SIDE || op == OP_FLOOR || (op > OP_SINC && is_arithmetic(op))))
        return bindings_require(work, &eq->state->bindings, cause);
    return refuse_singular(work, eq, root, p->constant ? p->from : ordinary_place(eq, p),
                           eq->model->graph.nodes[cause].source, true);
}

static bool check_piece(workspace *work, const equation *eq, const piece *p)
{
    if (!p || p->repeat || !is_known(eq, p->branch->program->inputs))
        return true;
    cplx *values = eq->state->room.values;
    if (piece_values(eq, p, ordinary_place(eq, p), 0, eq->entry_count, values, NULL))
        return workspace_spend(work, 0.05);
    int root = 0;
    while (root + 1 < eq->entry_count && is_finite(values[root]))
        root++;
    return may_overflow(eq, p, values[root]) || refuse_infinite(work, eq, p, root);
}

bool check_finite(workspace *work, const equation *eq)
{
    for (const piece *p = eq->pieces; p < eq->pieces + eq->piece_count; p++)
        if (!check_piece(work, eq, p))
            return false;
    return check_piece(work, eq, eq->state->outside[0]) && check_piece(work, eq, eq->state->outside[1]);
}
