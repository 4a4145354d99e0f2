#include "solver/equation/eigenvalue/weight.h"

#include "solver/equation/compiled.h"
#include "solver/formula/evaluate/hidden.h"

#include <string.h>

enum { NOT_AFFINE = 2 }; /* stands for any degree above 1, and for what is no polynomial */

/* Where v touches 0 and the bounds cannot tell so, it takes some 60 halvings to reach the noise. This allows
 * for a thousand such places. */
enum { MOST_HALVINGS = 60000 };

static const double NOISE_MARGIN = 16; /* a safety factor on the first-order estimate */

static int degree_of(const graph *g, int id)
{
    return flags_of(g, id) & CURVED ? NOT_AFFINE : (flags_of(g, id) & EIGEN) != 0;
}

static int higher(int a, int b)
{
    return a > b ? a : b;
}

/* `outer` is the degree of the factor that the part has in the whole equation. A derivative decides how the
 * state jumps, and so does a delta that multiplies one: neither may hold the eigenvalue at all. */
static bool part_is_affine(const model *m, const skeleton_part *j, int outer)
{
    int inner = 0;
    for (int k = 0; k <= j->order; k++)
        inner = higher(inner, degree_of(&m->graph, m->roots[0].items[j->form + k]));
    return outer + inner <= (j->op == OP_DELTA && j->order == 0);
}

bool deltas_and_conditions_are_affine(workspace *work, const model *m, bool *affine)
{
    const graph *g = &m->graph;
    int *outer = workspace_take_zeros(work, m->part_count + 1, sizeof *outer);
    if (!outer)
        return false;
    *affine = true;
    for (int part = m->part_count; part-- > 0;) {
        const skeleton_part *j = &m->parts[part];
        int passed = outer[part];
        if (j->op == OP_MULTIPLY || j->op == OP_DIVIDE)
            passed += (j->op == OP_DIVIDE ? NOT_AFFINE : 1) * degree_of(g, m->roots[0].items[j->root]);
        if (j->op == OP_DELTA || j->op == OP_DERIVE)
            *affine &= part_is_affine(m, j, passed);
        passed = passed < NOT_AFFINE ? passed : NOT_AFFINE;
        if (j->a >= 0)
            outer[j->a] = higher(outer[j->a], passed);
        if (j->b >= 0)
            outer[j->b] = higher(outer[j->b], passed);
    }
    for (int i = 0; i < m->condition_count; i++)
        for (int k = 0; k < m->conditions[i].samples.count; k++)
            *affine &= degree_of(g, m->conditions[i].weights.items[k]) < NOT_AFFINE &&
                       degree_of(g, g->nodes[m->conditions[i].samples.items[k]].a) == 0;
    return workspace_spend(work, 0.02 * m->part_count);
}

/* v is made of the factors and divisors of what holds the eigenvalue, and of all that those are made of. */
weight_shape weight_shape_of(const equation *eq, const piece *p)
{
    const program *code = p->branch->program;
    const int last = code->results[0];
    bool *in_weight = memset(eq->state->registers.extra, 0, (last + 1) * sizeof *in_weight);
    weight_shape shape = WEIGHT_CONSTANT;
    in_weight[last] = code->code[last].flags & EIGEN;
    for (int i = last; i >= 0; i--) {
        const instruction *in = &code->code[i];
        if (!in_weight[i] || !(in->flags & VARIES))
            continue;
        if (can_hide(code->code, i))
            return WEIGHT_MAY_HIDE;
        shape = in->flags & EIGEN ? shape : WEIGHT_VARIES;
        if (in->op <= OP_VARIABLE)
            continue;
        const bool all = !(in->flags & EIGEN) || in->op == OP_MULTIPLY || in->op == OP_DIVIDE;
        in_weight[in->a] |= all || code->code[in->a].flags & EIGEN;
        in_weight[in->b] |= all || code->code[in->b].flags & EIGEN;
    }
    return shape;
}

typedef struct {
    workspace *work;
    setting setting; /* its last instruction gives a_0 */
    const registers *registers;
    double *noise; /* of the imaginary part of each register that holds the eigenvalue */
    int halvings_left;
    weight_signs *signs;
} sign_search;

/* After a scalar run. Its own noise is that of u and v together, and u may be far the larger. */
static double weight_noise(const sign_search *s)
{
    const registers *r = s->registers;
    const instruction *code = s->setting.code;
    for (int i = 0; i < s->setting.count; i++) {
        const instruction *in = &code[i];
        const double size = fabs(cimag(r->values[i]));
        s->noise[i] = in->flags & EIGEN ? DBL_EPSILON * size : 0;
        if (!(in->flags & EIGEN) || in->op <= OP_VARIABLE)
            continue;
        const int own = code[in->a].flags & EIGEN ? in->a : in->b, factor = in->a + in->b - own;
        if (in->op == OP_MULTIPLY)
            s->noise[i] +=
                s->noise[own] * norm1(r->values[factor]) + fabs(cimag(r->values[own])) * r->noise[factor];
        else if (in->op == OP_DIVIDE)
            s->noise[i] += (s->noise[own] + size * r->noise[factor]) / norm1(r->values[factor]);
        else
            s->noise[i] += s->noise[in->a] + s->noise[in->b];
    }
    const double noise = s->noise[s->setting.count - 1];
    return isfinite(noise) ? noise : 0;
}

/* Halves the stretch until its bound leaves no room for a sign that has not been seen in some middle. */
static bool search_signs(sign_search *s, double from, double to)
{
    weight_signs *signs = s->signs;
    const int last = s->setting.count - 1;
    if (signs->positive && signs->negative)
        return true;
    if (!workspace_spend(s->work, 0.1 * s->setting.count))
        return false;
    box *values, *slopes;
    range_run(&s->setting, from, to, s->registers, &values, &slopes);
    const interval bound = values[last].im;
    const double v = cimag(s->registers->values[last]), margin = NOISE_MARGIN * weight_noise(s);
    signs->positive |= v > margin;
    signs->negative |= v < -margin;
    const bool room = (bound.high > 0 && !signs->positive) || (bound.low < 0 && !signs->negative);
    if (!room || larger(-bound.low, bound.high) <= 2 * margin ||
        to - from <= place_margin(larger(-from, to)) + DBL_MIN)
        return true;
    if (s->halvings_left == 0) {
        signs->unproven = true;
        return true;
    }
    s->halvings_left--;
    const double middle = from < 0 && to > 0 ? 0 : from + (to - from) / 2;
    return search_signs(s, from, middle) && search_signs(s, middle, to);
}

bool weight_find_signs(workspace *work, const equation *stepped, const piece *p, double from, double to,
                       weight_signs *signs)
{
    const arena_mark mark = arena_here(&work->memory);
    const int count = p->branch->program->results[0] + 1;
    sign_search s = {work,
                     setting_of(stepped, p, count),
                     &stepped->state->registers,
                     workspace_take(work, count, sizeof(double)),
                     MOST_HALVINGS,
                     signs};
    const bool done = s.noise && search_signs(&s, from, to);
    arena_release(&work->memory, mark);
    return done;
}
