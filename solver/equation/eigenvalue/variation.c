#include "solver/equation/eigenvalue/variation.h"

#include "solver/equation/compiled.h"
#include "solver/equation/eigenvalue/undefined.h"
#include "solver/equation/ends/medium.h"
#include "solver/formula/evaluate/dependence.h"

/* Where x and the eigenvalue meet in one argument, as in 1 / (E - V(x)), a bound over a whole piece may be
 * far too wide. So the piece is halved, at most this often in all. What is left counts as it is. */
enum { MOST_HALVINGS = 200 };

/* Halving goes on only while it may lower the roughness by more than this factor. */
static const double WORTH_HALVING = 2;

/* A product of up to this many factors has no feature that a polynomial of low degree would miss. */
static const double PLAIN_DEGREE = 8;

typedef struct {
    workspace *work;
    const equation *eq;
    bound_dependence bound;
    dependence *registers;
    bool *divisors; /* for each root */
    double width;   /* of the region */
    int halvings_left;
    singular_kind singularity;
    bool spread;
    double roughness, degree;
} analysis;

static bool is_real_region(const analysis *s)
{
    return box_is_real(s->bound.offset);
}

static singular_kind singularity_of(const analysis *s, const dependence *d)
{
    if (d->hazards & MAY_DIVIDE && d->order < 0)
        return SINGULAR_POLE;
    if (d->hazards & (MAY_BRANCH | MAY_SWITCH) || d->signs)
        return SINGULAR_BREAK;
    if (d->hazards & MAY_DIVIDE)
        return SINGULAR_REMOVABLE;
    return is_real_region(s) && isinf(d->roughness) ? SINGULAR_BREAK : SINGULAR_NONE;
}

static void note(analysis *s, const dependence *d)
{
    const singular_kind kind = singularity_of(s, d);
    s->spread |= d->hazards & MAY_SPREAD;
    if (kind > s->singularity)
        s->singularity = kind;
    s->roughness = larger(s->roughness, d->roughness);
    s->degree = larger(s->degree, d->degree);
}

static void note_node(analysis *s, int id)
{
    const dependence d = dependence_of_node(&s->bound, id);
    note(s, &d);
}

static bool has_eigenvalue(const program *code)
{
    for (int i = 0; i < code->count; i++)
        if (code->code[i].flags & EIGEN)
            return true;
    return false;
}

static void run(analysis *s, const piece *p, double from, double to)
{
    const setting place = setting_of(s->eq, p, p->branch->program->count);
    dependence_run(&s->bound, &place, from, to, &s->eq->state->registers, s->registers);
}

/* The root of the weight that a part has on the last state of an unknown, which is the factor of a highest
 * derivative. *count is raised by the number of such weights. */
static int leading_weight(const equation *eq, const skeleton_part *j, int *count)
{
    int root = -1;
    for (int k = 0; j->op == OP_DERIVE && k <= j->order; k++)
        for (int index = 0; index < unknown_count(eq); index++) {
            const system_unknown u = unknown_of(eq, index);
            if (u.order > 0 && j->states[k] == u.first + u.order - 1) {
                root = j->form + k;
                ++*count;
            }
        }
    return root;
}

/* The junction of a system divides by the determinant of its mass matrix. A balance with one highest
 * derivative shows a factor of that. With several, no single weight need do harm where it vanishes, and the
 * entries of A show the poles. */
static bool find_balance_divisors(analysis *s)
{
    const model *m = s->eq->model;
    for (int first = 0, end = 0; first < m->part_count; first = end) {
        int count = 0, factors[2] = {0, 0};
        for (end = first; end < m->part_count && m->parts[end].form == m->parts[first].form; end++) {
            const skeleton_part *term = &m->parts[end];
            const int root = term->op == OP_MULTIPLY ? leading_weight(s->eq, &m->parts[term->a], &count) : -1;
            if (root >= 0) {
                factors[0] = root;
                factors[1] = term->root;
            }
            if (!workspace_spend(s->work, 0.01 * m->order))
                return false;
        }
        if (count == 1)
            s->divisors[factors[0]] = s->divisors[factors[1]] = true;
    }
    return true;
}

/* Marks the roots by which a junction divides: the p of (p y')', and a divisor of a term as it was written.
 * It also divides by the leading coefficient. Usually the monic form has done so too, but that of
 * E y'' + delta(x) y has no coefficient left to show it. */
static bool find_divisors(analysis *s)
{
    const model *m = s->eq->model;
    bool *derived = workspace_take(s->work, m->part_count + 1, sizeof *derived);
    s->divisors = workspace_take_zeros(s->work, m->first_watched, sizeof *s->divisors);
    if (!derived || !s->divisors)
        return false;
    if (m->system)
        return find_balance_divisors(s);
    s->divisors[flux_root(m)] = true;
    for (int part = 0; part < m->part_count; part++) {
        const skeleton_part *j = &m->parts[part];
        derived[part] = j->op == OP_DERIVE || (j->a >= 0 && derived[j->a]) || (j->b >= 0 && derived[j->b]);
        const bool leading = derived[part] && !s->eq->present;
        if (j->op == OP_DIVIDE || (j->op == OP_MULTIPLY && leading))
            s->divisors[j->root] = true;
        if (j->op == OP_DERIVE && leading && j->order >= 0)
            s->divisors[j->form + j->order] = true;
    }
    return workspace_spend(s->work, 0.02 * m->part_count);
}

static dependence root_at(const analysis *s, const piece *p, int root)
{
    const dependence *d = &s->registers[p->branch->program->results[root]], one = dependence_constant(1);
    if (!s->divisors[root] || !d->eigen || d->order < 0)
        return *d;
    return dependence_apply(&s->bound, OP_DIVIDE, ZERO, &one, d);
}

/* The roughness of the root that bounds over the path's stretch serve worst; 0 if none is in doubt. */
static double loosest(const analysis *s, const piece *p)
{
    double worst = 0;
    for (int root = 0; root < s->eq->model->first_watched; root++) {
        const dependence d = root_at(s, p, root);
        if (d.hazards & MAY_SPREAD && singularity_of(s, &d) > s->singularity)
            return INFINITY;
        if (d.loose && is_real_region(s) && d.roughness * s->width > 1 &&
            d.roughness > WORTH_HALVING * s->roughness)
            worst = larger(worst, d.roughness);
    }
    return worst;
}

static void note_roots(analysis *s, const piece *p)
{
    for (int root = 0; root < s->eq->model->first_watched; root++) {
        const dependence d = root_at(s, p, root);
        note(s, &d);
    }
}

/* What holds at one place is no overestimate, so the middle sets the mark that the halves must beat. */
static bool analyse_stretch(analysis *s, const piece *p, double from, double to)
{
    const double middle = from + (to - from) / 2;
    if (!workspace_spend(s->work, 0.3 * p->branch->program->count))
        return false;
    run(s, p, from, to);
    if (s->halvings_left == 0 || !(from < middle && middle < to) || loosest(s, p) == 0) {
        note_roots(s, p);
        return true;
    }
    s->halvings_left--;
    run(s, p, middle, middle);
    note_roots(s, p);
    return analyse_stretch(s, p, from, middle) && analyse_stretch(s, p, middle, to);
}

static bool analyse_piece(analysis *s, const piece *p)
{
    s->halvings_left = MOST_HALVINGS;
    if (!p || p->repeat || !has_eigenvalue(p->branch->program))
        return workspace_spend(s->work, 0.02);
    return analyse_stretch(s, p, p->from, p->constant ? p->from : p->to);
}

static void analyse_conditions(analysis *s)
{
    const model *m = s->eq->model;
    for (int i = 0; i < m->condition_count; i++)
        for (int k = 0; k < m->conditions[i].samples.count; k++) {
            note_node(s, m->conditions[i].weights.items[k]);
            note_node(s, m->graph.nodes[m->conditions[i].samples.items[k]].a);
        }
}

/* Whether the pieces, or the entries of a table, have to be those for the middle of the region. */
static bool needs_rebinding(const model *m)
{
    const graph *g = &m->graph;
    bool needed = m->cut_needs & EIGEN;
    for (int slot = 0; slot < g->bound.count && !needed; slot++) {
        const node *n = &g->nodes[g->bound.items[slot]];
        needed = n->op == OP_DATASET && n->flags & EIGEN &&
                 (n->detail % 2 == 0 || g->plans[n->detail / 2].source->kind == FUNCTION_TABLE);
    }
    return needed;
}

/* Leaves s->eq NULL if the problem is undefined in the middle of the region. */
static bool analysis_start(workspace *work, const equation *eq, cplx low, cplx high, analysis *s)
{
    *s = (analysis){.work = work, .eq = eq, .width = creal(high - low)};
    if (needs_rebinding(eq->model))
        s->eq = equation_rebind(work, eq, low / 2 + high / 2);
    if (!s->eq)
        return eigenvalue_forgiven(work);
    s->registers = workspace_take(work, s->eq->state->longest, sizeof *s->registers);
    return s->registers && dependence_bind(work, &s->eq->state->bindings, box_between(low, high), &s->bound);
}

static bool analyse_problem(analysis *s)
{
    const equation *eq = s->eq;
    const graph *g = &eq->model->graph;
    /* What moves the pieces is in none of their programs. */
    for (int slot = 0; eq->model->cut_needs & EIGEN && slot < g->bound.count; slot++)
        note(s, &s->bound.slots[slot]);
    analyse_conditions(s);
    if (!find_divisors(s))
        return false;
    for (size_t k = 0; k < eq->piece_count; k++)
        if (!analyse_piece(s, &eq->pieces[k]))
            return false;
    return analyse_piece(s, eq->state->outside[0]) && analyse_piece(s, eq->state->outside[1]);
}

bool equation_variation(workspace *work, const equation *eq, cplx low, cplx high, variation *out)
{
    const arena_mark mark = arena_here(&work->memory);
    analysis s;
    const bool done = analysis_start(work, eq, low, high, &s) && (!s.eq || analyse_problem(&s));
    arena_release(&work->memory, mark);
    *out = (variation){.singularity = s.eq ? s.singularity : SINGULAR_POLE,
                       .to_next_row = s.eq ? s.bound.to_next_row : INFINITY,
                       .spread = s.spread || !s.eq,
                       .degree = larger(s.degree / PLAIN_DEGREE, 1)};
    out->smooth_length = out->singularity == SINGULAR_NONE ? 1 / (s.roughness * out->degree) : 0;
    return done;
}

/* As outer_medium_read has it: with damping that helps the decay, or at an open end, a_1^2 / 4 - a_0 must be
 * positive, and otherwise -a_0. The first is never the smaller. */
static confinement side_confinement(analysis *s, int side)
{
    const piece *outside = s->eq->state->outside[side];
    if (!decays_outside(s->eq, side))
        return CONFINED_ALWAYS;
    run(s, outside, outside->from, outside->from);
    const int *results = outside->branch->program->results;
    const dependence *a = &s->registers[results[0]], *damping = &s->registers[results[1]];
    if (!(box_is_real(a->value) && box_is_real(damping->value)))
        return box_smallest((box){a->value.im, damping->value.im}) > 0 ? CONFINED_ALWAYS : CONFINED_UNKNOWN;
    const double outward = (side ? 1 : -1) * creal(outside->direction);
    const box halved = box_apply(OP_MULTIPLY, box_at(outward / 2), damping->value, false);
    const interval help = is_open(s->eq, side) ? box_apply(OP_MODULUS, halved, halved, false).re : halved.re;
    const double least = larger(help.low, 0), most = larger(help.high, 0);
    return least * least > a->value.re.high ? CONFINED_ALWAYS
           : most * most <= a->value.re.low ? CONFINED_NEVER
                                            : CONFINED_UNKNOWN;
}

bool equation_confinement(workspace *work, const equation *eq, double low, double high, confinement *out,
                          double *to_next_row)
{
    const arena_mark mark = arena_here(&work->memory);
    analysis s;
    const bool done = analysis_start(work, eq, low, high, &s);
    *out = CONFINED_UNKNOWN;
    *to_next_row = done && s.eq ? s.bound.to_next_row : INFINITY;
    if (done && s.eq && !s.eq->complex_path) {
        const confinement first = side_confinement(&s, 0), second = side_confinement(&s, 1);
        *out = first == CONFINED_NEVER || second == CONFINED_ALWAYS ? first
               : second == CONFINED_NEVER                           ? second
                                                                    : CONFINED_UNKNOWN;
    }
    arena_release(&work->memory, mark);
    return done && workspace_spend(work, 2);
}
