/* Both kinds of stretch are proved by interval bounds, from an end of the domain inward. Places are
 * multiplied by `sense`, which is -1 for the far end, so that inward is always upward. */
#include "solver/equation/eigenvalue/shorten.h"

#include "solver/equation/bind.h"
#include "solver/equation/compiled.h"
#include "solver/equation/eigenvalue/undefined.h"
#include "solver/formula/evaluate/dependence.h"

#include <string.h>

/* For one piece. Its first oscillating place takes some 130; with many more, the bounds are too poor. */
enum { MOST_BOUNDS = 2000 };

/* Uniform ends are looked for only if one is nearly half of the domain, and left out only if they are
 * LONG_END times as long as all that lies between. A wall is looked for only if it may be DEEP_WALL times as
 * deep as needed. With less there is little to gain. */
static const double NEARLY_HALF = 0.49, LONG_END = 2, DEEP_WALL = 4;

typedef struct prover prover;
struct prover {
    workspace *work;
    const equation *eq;
    bool (*holds)(prover *p, double from, double to);
    double sense;
    const piece *piece;
    int bounds_left;

    const wall_request *request;
    bound_dependence bound;
    dependence *registers;
};

static const piece *end_piece(const equation *eq, double sense)
{
    return sense > 0 ? eq->pieces : &eq->pieces[eq->piece_count - 1];
}

static double outer_end(const prover *p, const piece *of)
{
    return p->sense > 0 ? of->from : -of->to;
}

static double inner_end(const prover *p, const piece *of)
{
    return p->sense > 0 ? of->to : -of->from;
}

static interval places(const prover *p, double from, double to)
{
    return p->sense > 0 ? (interval){from, to} : (interval){-to, -from};
}

/* How far from `from` towards `to` the property can be proved. */
static double prove(prover *p, double from, double to)
{
    const double middle = middle_double(from, to);
    if (p->bounds_left-- <= 0)
        return from;
    p->work->credit -= 0.2 * p->piece->branch->program->count;
    if (p->holds(p, from, to))
        return to;
    if (!(from < middle && middle < to))
        return from;
    const double reached = prove(p, from, middle);
    return reached < middle ? reached : prove(p, middle, to);
}

static double prove_piece(prover *p)
{
    p->bounds_left = p->piece->constant ? 1 : MOST_BOUNDS;
    return prove(p, outer_end(p, p->piece), inner_end(p, p->piece));
}

static bool is_movable(const equation *eq)
{
    return eq->from < eq->to && !eq->complex_path && !(eq->model->cut_needs & EIGEN) && !eq->delta_at_ends;
}

/* A piece of a repeated group stands for many places, so no end is moved into one. */
static bool is_single(const piece *p)
{
    return !p->repeat && !p->branch->head;
}

/* One that holds the eigenvalue is judged by its operands instead. */
static bool is_fixed(const program *code, const box *values, int reg)
{
    return code->code[reg].flags & EIGEN ||
           (box_width(values[reg]) == 0 && isfinite(box_largest(values[reg])));
}

/* Whether all that is free of the eigenvalue is constant where it meets the eigenvalue or becomes a result.
 */
static bool is_uniform(prover *p, double from, double to)
{
    const program *code = p->piece->branch->program;
    const setting s = setting_of(p->eq, p->piece, code->main_count);
    const interval along = places(p, from, to);
    box *values, *slopes;
    range_run(&s, along.low, along.high, &p->eq->state->registers, &values, &slopes);
    bool uniform = true;
    for (int root = 0; root <= flux_root(p->eq->model); root++)
        uniform &= is_fixed(code, values, code->results[root]);
    for (const instruction *in = code->code; in < code->code + s.count; in++)
        if (in->flags & EIGEN && in->op > OP_VARIABLE)
            uniform &= is_fixed(code, values, in->a) && is_fixed(code, values, in->b);
    return uniform;
}

/* Whether no switch lies between the places at which two outer media were taken. */
static bool same_medium(const piece *a, const piece *b)
{
    const program *first = a->branch->program, *second = b->branch->program;
    bool same = first->count == second->count && first->cell_count == second->cell_count;
    for (int i = 0; same && i < first->count; i++)
        same = first->code[i].node == second->code[i].node && first->code[i].a == second->code[i].a &&
               first->code[i].b == second->code[i].b;
    for (int i = 0; same && i < first->cell_count; i++)
        same = a->branch->cells[i] == b->branch->cells[i];
    return same;
}

const equation *equation_without_uniform_ends(workspace *work, const equation *eq)
{
    if (!goes_on(eq, 0) || !goes_on(eq, 1) || has_open_end(eq) || !is_movable(eq) ||
        eq->order > shown_order(eq))
        return eq;
    prover sides[2];
    bool promising = false;
    for (int side = 0; side < 2; side++) {
        prover *p = &sides[side];
        *p = (prover){work, eq, is_uniform, side ? -1 : 1, .piece = end_piece(eq, side ? -1 : 1)};
        const double from = outer_end(p, p->piece), to = from + NEARLY_HALF * (eq->to - eq->from);
        promising |= is_single(p->piece) && to <= inner_end(p, p->piece) && is_uniform(p, from, to);
    }
    double ends[2] = {eq->from, eq->to};
    for (int side = 0; side < 2 && promising; side++)
        if (is_single(sides[side].piece))
            ends[side] = sides[side].sense * prove_piece(&sides[side]);
    /* The margin keeps the new ends clear of the switches at which the uniform stretches begin. */
    const double core = ends[1] - ends[0], margin = core / 8;
    ends[0] = ends[0] - eq->from > LONG_END * core ? ends[0] - margin : eq->from;
    ends[1] = eq->to - ends[1] > LONG_END * core ? ends[1] + margin : eq->to;
    for (int attempt = 0; attempt < 2 && core > 0 && (ends[0] > eq->from || ends[1] < eq->to); attempt++) {
        const equation *shorter = equation_shorten(work, eq, ends[0], ends[1]);
        if (!shorter)
            return NULL;
        const bool same[2] = {same_medium(eq->state->outside[0], shorter->state->outside[0]),
                              same_medium(eq->state->outside[1], shorter->state->outside[1])};
        if (same[0] && same[1])
            return shorter;
        ends[0] = same[0] ? ends[0] : eq->from;
        ends[1] = same[1] ? ends[1] : eq->to;
    }
    return workspace_spend(work, 0) ? eq : NULL;
}

/* The wavenumbers are close to the n-th roots of -a_0 if the other terms come to less than MINOR of it. The
 * slowest then decays at about sin(pi / n) of its size, of which half is counted for safety. */
static double higher_decay_rate(const dependence *values, const int *results, int n)
{
    static const double MINOR = 0.25;
    const dependence *a = &values[results[0]];
    const double height = n % 4 ? -a->value.re.high : a->value.re.low;
    if (!(height > 0) || a->hazards)
        return 0;
    const double size = pow(height, 1.0 / n);
    double others = 0;
    for (int m = 1; m < n; m++)
        others += box_largest(values[results[m]].value) / pow(size, n - m);
    return others < MINOR * sin(M_PI / n) ? size * sin(M_PI / n) / 2 : 0;
}

/* Whether a system is u'' = Q u. */
static bool has_only_potentials(const equation *eq)
{
    bool plain = eq->order == 2 * unknown_count(eq);
    for (int k = 0; k < unknown_count(eq); k++)
        plain &= unknown_of(eq, k).order == 2;
    for (int m = 0; m < first_forcing(eq); m++)
        plain &= eq->system->places[m].row % 2 != eq->system->places[m].column % 2;
    return plain;
}

/* If the Hermitian part of Q is at least h, then |u|'' >= h |u|. Gershgorin's discs bound that. */
static double system_decay_rate(const equation *eq, const dependence *values, const int *results)
{
    double heights[MAX_STATES / 2] = {0}, least = INFINITY;
    for (int m = 0; m < first_forcing(eq); m++) {
        const entry_place at = eq->system->places[m];
        const dependence *entry = &values[results[m]];
        if (entry->hazards)
            return 0;
        if (at.row == at.column + 1) {
            heights[at.row / 2] += entry->value.re.low;
        } else if (at.row % 2) {
            heights[at.row / 2] -= box_largest(entry->value) / 2;
            heights[at.column / 2] -= box_largest(entry->value) / 2;
        }
    }
    for (int k = 0; k < unknown_count(eq); k++)
        least = heights[k] > 0 ? smaller(heights[k], least) : 0;
    return sqrt(least);
}

/* The least rate at which a solution decays into the wall: 0 unless this is a wall throughout.
 * The wavenumbers are -a_1 / 2 +- sqrt(a_1^2 / 4 - a_0), and the smaller in size counts. */
static double decay_rate(prover *p, const piece *of, double from, double to)
{
    const setting s = setting_of(p->eq, of, of->branch->program->main_count);
    const interval along = places(p, from, to);
    dependence_run(&p->bound, &s, along.low, along.high, &p->eq->state->registers, p->registers);
    if (p->eq->system)
        return system_decay_rate(p->eq, p->registers, of->branch->program->results);
    if (p->eq->order > 2)
        return higher_decay_rate(p->registers, of->branch->program->results, p->eq->order);
    const dependence *a = &p->registers[of->branch->program->results[0]];
    const dependence *damping = &p->registers[of->branch->program->results[1]];
    const double height = -a->value.re.high, half_damping = box_largest(damping->value) / 2;
    const bool wall = height > 0 && isfinite(half_damping) && box_is_real(damping->value) &&
                      (box_is_real(a->value) || !p->request->real) && !(a->hazards | damping->hazards);
    const double least = half_damping == 0 || isinf(height)
                             ? sqrt(height)
                             : height / (hypot(half_damping, sqrt(height)) + half_damping);
    return wall ? least : 0;
}

static bool is_wall(prover *p, double from, double to)
{
    return decay_rate(p, p->piece, from, to) > 0;
}

/* At order 2, whether a condition on y and y' lets the solution grow inward. */
static bool lets_grow_inward(const prover *p, const condition *c)
{
    cplx weights[2] = {0};
    for (size_t k = 0; k < c->term_count; k++)
        weights[c->terms[k].derivative] += c->terms[k].weight;
    const cplx product = weights[0] * conj(weights[1]) * p->sense * p->eq->pieces->direction;
    return cimag(product) == 0 && creal(product) <= 0;
}

/* Half the conditions must be at each end, and none at both. No state clings to an end at which single
 * derivatives vanish, whatever the eigenvalue. In a system that takes one condition on each unknown. */
static bool listed_end_is_free(const prover *p, const condition *conditions)
{
    const model *m = p->eq->model;
    const double end = p->sense > 0 ? p->eq->from : p->eq->to, other = p->sense > 0 ? p->eq->to : p->eq->from;
    int here = 0;
    uint64_t held = 0;
    for (int i = 0; i < equation_condition_count(p->eq); i++) {
        const condition *c = &conditions[i];
        for (size_t k = 0; k < c->term_count; k++) {
            const double along = c->terms[k].along;
            if (along != c->terms->along || (along != end && along != other))
                return false;
            if (i < m->condition_count &&
                (flags_of(&m->graph, m->conditions[i].samples.items[k]) & EIGEN ||
                 (along == end && flags_of(&m->graph, m->conditions[i].weights.items[k]) & EIGEN)))
                return false;
        }
        here += c->terms->along == end;
        held |= (uint64_t)(c->terms->along == end) << c->terms->derivative / 2;
        if (c->terms->along == end && c->term_count > 1 &&
            (!is_second_order(p->eq) || !lets_grow_inward(p, c)))
            return false;
    }
    return 2 * here == m->order && (!p->eq->system || __builtin_popcountll(held) == here);
}

/* Beyond a decaying end the wall must go on, and without a jump, at which a surface state could live. */
static bool end_is_free(prover *p, bool *is_free)
{
    const equation *eq = p->eq;
    *is_free = false;
    if (!goes_on(eq, p->sense < 0)) {
        const condition *conditions = equation_conditions(p->work, eq);
        *is_free = conditions && listed_end_is_free(p, conditions);
        return conditions != NULL;
    }
    const piece *outside = eq->state->outside[p->sense < 0], *inside = end_piece(eq, p->sense);
    const double end = outer_end(p, inside);
    if (!(decay_rate(p, outside, end, end) > 0))
        return true;
    cplx *matrix = workspace_take(p->work, (size_t)eq->order * eq->order, sizeof *matrix), offset[MAX_STATES];
    if (!matrix)
        return false;
    const junction kind = equation_junction(p->work, eq, p->sense > 0 ? outside : inside,
                                            p->sense > 0 ? inside : outside, matrix, offset);
    *is_free = kind == JUNCTION_SMOOTH;
    return kind != JUNCTION_FAILED;
}

/* Moves inward through the wall, and leaves p->piece at the piece in which it ends. For the same reason as at
 * the end, it stops where the state may jump. */
static double wall_face(prover *p)
{
    const piece *last = end_piece(p->eq, -p->sense);
    for (;; p->piece += p->sense > 0 ? 1 : -1) {
        const double reached = prove_piece(p);
        if (reached < inner_end(p, p->piece) || p->eq->may_jump || p->piece == last ||
            !is_single(p->piece + (p->sense > 0 ? 1 : -1)) || !workspace_spend(p->work, 0))
            return reached;
    }
}

/* Goes outward from `face` until the solution has surely fallen by the depth. A step is cut if the wall at
 * its far end is so high that it might pass that by far, and doubled otherwise. */
static double sink_into_wall(prover *p, double face)
{
    static const double MOST_CUT = 1e3, STEPS_A_DEPTH = 4;
    const piece *first = end_piece(p->eq, p->sense);
    const double end = outer_end(p, first), allowed = p->request->depth / STEPS_A_DEPTH;
    double at = face, depth = 0, step = face - end;
    for (int bounds = 0; depth < p->request->depth; bounds++) {
        while (at <= outer_end(p, p->piece) && p->piece != first) {
            p->piece -= p->sense > 0 ? 1 : -1;
            bounds = 0;
        }
        if (at <= end || bounds > MOST_BOUNDS ||
            !workspace_spend(p->work, 0.2 * p->piece->branch->program->count))
            return end;
        const double next = larger(smaller(at - step, nextafter(at, -INFINITY)), outer_end(p, p->piece));
        const double excess = decay_rate(p, p->piece, next, next) * (at - next) / allowed;
        if (excess > 1 && next < nextafter(at, -INFINITY)) {
            step = (at - next) / smaller(larger(excess, 2), MOST_CUT);
            continue;
        }
        depth += decay_rate(p, p->piece, next, at) * (at - next);
        step = 2 * larger(step, at - next);
        at = next;
    }
    return at;
}

static bool find_wall(prover *p, double *place)
{
    const equation *eq = p->eq;
    const double end = outer_end(p, p->piece);
    bool is_free = false;
    if (is_single(p->piece) &&
        decay_rate(p, p->piece, end, end) * (eq->to - eq->from) > DEEP_WALL * p->request->depth &&
        !end_is_free(p, &is_free))
        return false;
    if (is_free) {
        const double kept = p->sense > 0 ? p->request->from : -p->request->to;
        *place = p->sense * sink_into_wall(p, smaller(wall_face(p), kept));
    }
    return workspace_spend(p->work, 1);
}

/* The middle and the corners of the eigenvalues, and where the real axis crosses them: walls are lowest
 * there. */
static const equation *close_for(workspace *work, const equation *eq, const wall_request *request)
{
    const cplx low = request->low, high = request->high;
    closing c = {{low / 2 + high / 2, low, high},
                 low == high ? 1 : 3,
                 request->from,
                 request->to,
                 .depth = request->depth};
    for (int side = 0; side < 2 && cimag(low) != cimag(high); side++) {
        c.eigenvalues[c.count++] = side ? CMPLX(creal(low), cimag(high)) : CMPLX(creal(high), cimag(low));
        if (cimag(low) < 0 && cimag(high) > 0)
            c.eigenvalues[c.count++] = creal(side ? high : low);
    }
    return equation_close(work, eq, &c);
}

static bool may_cut_walls(const equation *eq, const wall_request *request)
{
    return eq->order % 2 == 0 && (!eq->system || has_only_potentials(eq)) &&
           (!request->real || is_second_order(eq)) && is_movable(eq) &&
           eq->problem->condition_kind != CONDITIONS_PERIODIC;
}

/* Moves the ends that are not open. */
static bool find_walls(workspace *work, const equation *eq, const wall_request *request, double ends[2])
{
    const arena_mark mark = arena_here(&work->memory);
    prover p = {work, equation_rebind(work, eq, request->low / 2 + request->high / 2), is_wall,
                .request = request};
    p.registers = p.eq ? workspace_take(work, p.eq->state->longest, sizeof *p.registers) : NULL;
    bool done = p.registers && dependence_bind(work, &p.eq->state->bindings,
                                               box_between(request->low, request->high), &p.bound);
    for (int side = 0; side < 2 && done; side++) {
        p.sense = side ? -1 : 1;
        p.piece = end_piece(p.eq, p.sense);
        done = is_open(eq, side) || find_wall(&p, &ends[side]);
    }
    arena_release(&work->memory, mark);
    return done;
}

/* The determinant of a system drowns in a high wall, so one that faces an open end is cut as well. */
static const equation *close_and_cut(workspace *work, const equation *eq, const wall_request *request)
{
    const equation *closed = close_for(work, eq, request);
    if (!closed || !eq->system || (is_open(eq, 0) && is_open(eq, 1)) || !may_cut_walls(closed, request))
        return closed;
    wall_request deeper = *request;
    deeper.depth = larger(request->depth, WALL_DEPTH);
    double ends[2] = {eq->from, eq->to};
    if (!find_walls(work, closed, &deeper, ends))
        return eigenvalue_forgiven(work) ? closed : NULL;
    if (ends[0] == eq->from && ends[1] == eq->to)
        return closed;
    const equation *shorter = equation_shorten(work, eq, ends[0], ends[1]);
    return shorter ? close_for(work, shorter, request) : NULL;
}

const equation *equation_within_walls(workspace *work, const equation *eq, const wall_request *request)
{
    if (has_open_end(eq))
        return close_and_cut(work, eq, request);
    double ends[2] = {eq->from, eq->to};
    if (!may_cut_walls(eq, request))
        return eq;
    if (!find_walls(work, eq, request, ends))
        return eigenvalue_forgiven(work) ? eq : NULL;
    if (ends[0] >= ends[1]) { /* it is all one wall, of which any part will do */
        const double first = ends[0];
        ends[0] = ends[1] + (first - ends[1]) / 2;
        ends[1] = first;
    }
    const bool shorter = ends[0] < ends[1] && (ends[0] > eq->from || ends[1] < eq->to);
    return shorter ? equation_shorten(work, eq, ends[0], ends[1]) : eq;
}
