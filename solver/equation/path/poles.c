/* Singular points. The candidates are the zeros of divisors and the branch points of functions. Approaching
 * one tells whether a coefficient is unbounded there; if none is, it becomes the end of a piece, and so does
 * a place where the path crosses a branch cut. */
#include "solver/base/list.h"
#include "solver/equation/path/path.h"
#include "solver/equation/path/search.h"

#include <stdlib.h>

/* The function of its operand u whose zeros are an operation's singular points: u itself for a divisor, cos u
 * for tan u, 1 - u^2 for asin u. For a branch cut it is the imaginary part. */
typedef enum {
    INDICATOR_SELF,
    INDICATOR_COS,
    INDICATOR_COSH,
    INDICATOR_GAMMA_POLES,
    INDICATOR_ONE_PLUS,
    INDICATOR_ONE_MINUS_SQUARE,
    INDICATOR_ONE_PLUS_SQUARE,
    INDICATOR_CUT
} indicator;

typedef struct {
    indicator indicator;
    int reg;
    int cause; /* the register of the operation */
} candidate;

typedef struct {
    zero zero;
    end_kind kind; /* regular at a branch cut */
    bool unbounded;
} stop;

typedef struct {
    workspace *work;
    equation *equation;
    const piece *piece;
    bool *postponed;

    const program *program; /* whose candidates these are */
    candidate *candidates;
    int candidate_count;
    int *scratch;
    instruction *code; /* of one indicator */
    bool *unproven;    /* for each candidate: one bound on the whole piece does not rule it out */

    stop *stops;
    size_t stop_count, stop_room;
} examiner;

enum { INDICATOR_INSTRUCTIONS = 3 }; /* the most that write_indicator adds */

/* An enclosure is clear of 0 if it stays above this share of its size: far more than rounding could explain.
 */
static const double CLEAR_OF_ZERO = 1e-6;

static void add_candidate(examiner *e, indicator kind, int reg, int cause)
{
    e->candidates[e->candidate_count++] = (candidate){kind, reg, cause};
}

/* A product vanishes where a factor does, and exp(u) nowhere: so zeros are sought in the factors, where they
 * are simple and do not underflow. `cause` says for each register which operation its zeros make singular. */
static void pass_to_factors(examiner *e, int i, int *cause)
{
    const instruction *in = &e->program->code[i];
    if (in->op == OP_MULTIPLY)
        cause[in->a] = cause[in->b] = cause[i];
    else if (in->op == OP_NEGATE || in->op == OP_DIVIDE || in->op == OP_SQRT || in->op == OP_POWER)
        cause[in->a] = cause[i];
    else if (in->op != OP_EXP && in->op != OP_SECH && in->op != OP_GAMMA)
        add_candidate(e, INDICATOR_SELF, i, cause[i]);
}

static bool is_natural(const instruction *in)
{
    return in->op == OP_NUMBER && in->number == floor(creal(in->number)) && creal(in->number) >= 0;
}

static void list_candidates(examiner *e, const program *p)
{
    int *cause = memset(e->scratch, 0, p->main_count * sizeof *cause);
    e->program = p;
    e->candidate_count = 0;
    for (int i = p->main_count; i-- > 0;) {
        const instruction *in = &p->code[i];
        if (!(in->flags & VARIES))
            continue;
        if (cause[i])
            pass_to_factors(e, i, cause);
        if (in->op == OP_DIVIDE)
            cause[in->b] = i;
        if (in->op <= OP_DIVIDE || !(p->code[in->a].flags & VARIES) ||
            (in->op == OP_POWER && is_natural(&p->code[in->b])))
            continue;
        if (has_cut(in->op))
            add_candidate(e, INDICATOR_CUT, in->a, i);
        if (branches_at_zero(in->op))
            cause[in->a] = i;
        else if (in->op == OP_LOG1P || has_gamma_poles(in->op))
            add_candidate(e, in->op == OP_LOG1P ? INDICATOR_ONE_PLUS : INDICATOR_GAMMA_POLES, in->a, i);
        else if (has_cut(in->op))
            add_candidate(e,
                          has_imaginary_cut(in->op) ? INDICATOR_ONE_PLUS_SQUARE : INDICATOR_ONE_MINUS_SQUARE,
                          in->a, i);
        else if (in->op == OP_TAN || in->op == OP_TANH || in->op == OP_SECH)
            add_candidate(e, in->op == OP_TAN ? INDICATOR_COS : INDICATOR_COSH, in->a, i);
    }
}

/* Whether an indicator is one function of u, and which. */
static bool is_function(indicator kind)
{
    return kind == INDICATOR_COS || kind == INDICATOR_COSH || kind == INDICATOR_GAMMA_POLES;
}

static operation function_of(indicator kind)
{
    return kind == INDICATOR_COS ? OP_COS : kind == INDICATOR_COSH ? OP_COSH : OP_GAMMA_POLES;
}

/* Whether the enclosures of the registers show a candidate to be harmless. */
static bool is_ruled_out(const examiner *e, const candidate *h, const box *values)
{
    const instruction *in = &e->program->code[h->reg];
    box u = values[h->reg];
    if (h->indicator == INDICATOR_SELF && in->op == OP_ERFC && box_is_real(values[in->a]))
        return true; /* it may underflow, but has no real zero */
    if (h->indicator == INDICATOR_CUT) {
        const operation op = e->program->code[h->cause].op;
        const interval across = has_imaginary_cut(op) ? u.re : u.im;
        return box_is_real(u) || across.low >= 0 || across.high <= 0 ||
               (!has_imaginary_cut(op) && !reaches_cut(op, u.re.low, u.re.high));
    }
    if (box_is_real(u) && (h->indicator == INDICATOR_COSH || h->indicator == INDICATOR_ONE_PLUS_SQUARE))
        return true;
    if (is_function(h->indicator))
        u = box_apply(function_of(h->indicator), u, u, false);
    else if (h->indicator == INDICATOR_ONE_PLUS)
        u = box_apply(OP_ADD, box_at(1), u, false);
    else if (h->indicator != INDICATOR_SELF)
        u = box_apply(h->indicator == INDICATOR_ONE_PLUS_SQUARE ? OP_ADD : OP_SUBTRACT, box_at(1),
                      box_apply(OP_MULTIPLY, u, u, true), false);
    return box_smallest(u) > CLEAR_OF_ZERO * box_largest(u);
}

/* Copies the instructions that the candidate's register needs, and adds its indicator. Returns their count.
 */
static int write_indicator(examiner *e, const candidate *h)
{
    const instruction *code = e->program->code;
    int *place = memset(e->scratch, 0, (h->reg + 1) * sizeof *place), count = 0;
    place[h->reg] = 1;
    for (int i = h->reg; i >= 0; i--)
        if (place[i] && code[i].op > OP_VARIABLE)
            place[code[i].a] = place[code[i].b] = 1;
    for (int i = 0; i <= h->reg; i++) {
        if (!place[i])
            continue;
        instruction *copy = &e->code[count];
        *copy = code[i];
        if (copy->op > OP_VARIABLE) {
            copy->a = place[copy->a];
            copy->b = place[copy->b];
        }
        place[i] = count++;
    }
    const int u = count - 1;
    if (is_function(h->indicator)) {
        e->code[count++] = (instruction){.op = function_of(h->indicator), .flags = VARIES, .a = u, .b = u};
    } else if (h->indicator == INDICATOR_ONE_PLUS) {
        e->code[count++] = (instruction){.op = OP_NUMBER, .number = 1};
        e->code[count++] = (instruction){.op = OP_ADD, .flags = VARIES, .a = u, .b = u + 1};
    } else if (h->indicator == INDICATOR_CUT && has_imaginary_cut(code[h->cause].op)) {
        e->code[count++] = (instruction){.op = OP_NUMBER, .number = I};
        e->code[count++] = (instruction){.op = OP_MULTIPLY, .flags = VARIES, .a = u, .b = u + 1};
    } else if (h->indicator != INDICATOR_SELF && h->indicator != INDICATOR_CUT) {
        e->code[count++] = (instruction){.op = OP_MULTIPLY, .flags = VARIES, .a = u, .b = u};
        e->code[count++] =
            (instruction){.op = OP_NUMBER, .number = h->indicator == INDICATOR_ONE_PLUS_SQUARE ? -1 : 1};
        e->code[count++] = (instruction){.op = OP_SUBTRACT, .flags = VARIES, .a = u + 1, .b = u + 2};
    }
    return count;
}

static bool add_stop(examiner *e, stop s)
{
    if (e->stop_count > e->equation->problem->limits.layers)
        return fault_set(&e->work->fault, FAULT_LIMIT, FIELD("domain"),
                         "The coefficients have more than %zu singular points. Shorten the domain.",
                         e->stop_count - 1);
    stop *stops = list_extend(e->work, e->stops, e->stop_count, &e->stop_room, sizeof *stops);
    if (!stops)
        return false;
    e->stops = stops;
    e->stops[e->stop_count++] = s;
    return true;
}

/* The probe gives the imaginary part of an argument that has been turned to have its cut on the real axis. */
static bool is_on_cut(probe p, operation op, double along)
{
    p.imaginary_part = false;
    const double re = creal(probe_read(&p, along).value);
    return reaches_cut(op, re, re);
}

static end_kind kind_of(const examiner *e, const candidate *h)
{
    if (h->indicator == INDICATOR_CUT)
        return END_REGULAR;
    return has_cut(e->program->code[h->cause].op) ? END_BRANCH_POINT : END_QUOTIENT;
}

/* A divisor that only fades away, as 1 - tanh x does, has no zero. */
static bool is_at_infinity(const equation *eq, zero z)
{
    return (eq->ends[0].nature == INFINITE_END && z.low <= equation_domain_end(eq, 0)) ||
           (eq->ends[1].nature == INFINITE_END && z.high >= equation_domain_end(eq, 1));
}

static bool search_candidate(examiner *e, const candidate *h)
{
    const piece *p = e->piece;
    probe look = {e->work, setting_of(e->equation, p, write_indicator(e, h)), &e->equation->state->registers,
                  h->indicator == INDICATOR_CUT, 0};
    look.setting.code = e->code;
    zero z = {.high = p->from};
    do {
        if (!find_zero(&look, z.high, p->to, &z) || !workspace_spend(e->work, 0.01 * h->reg))
            return false;
        if (!z.found || is_at_infinity(e->equation, z) ||
            (h->indicator == INDICATOR_CUT && !is_on_cut(look, e->program->code[h->cause].op, z.along)))
            continue;
        *e->postponed = h->indicator != INDICATOR_CUT && !is_known(e->equation, e->program->inputs);
        if (*e->postponed)
            return true;
        stop found = {z, kind_of(e, h), false};
        if ((h->indicator != INDICATOR_CUT &&
             !check_bounded(e->work, e->equation, p, z.along, h->cause, &found.unbounded)) ||
            !add_stop(e, found))
            return false;
    } while (z.found && z.high < p->to);
    return true;
}

static bool find_stops(examiner *e, const piece *p)
{
    equation_state *state = e->equation->state;
    e->piece = p;
    e->stop_count = 0;
    if (p->constant)
        return true;
    if (p->branch->program != e->program)
        list_candidates(e, p->branch->program);
    for (int k = 0; k < e->candidate_count; k++)
        state->singular_needs |= e->program->code[e->candidates[k].reg].flags & INPUTS;
    *e->postponed = !is_known(e->equation, state->singular_needs);
    if (e->candidate_count == 0 || *e->postponed)
        return true;
    const setting s = setting_of(e->equation, p, e->program->main_count);
    box *values, *slopes;
    range_run(&s, p->from, p->to, &state->registers, &values, &slopes);
    for (int k = 0; k < e->candidate_count; k++)
        e->unproven[k] = p->to == p->from || !is_ruled_out(e, &e->candidates[k], values);
    for (int k = 0; k < e->candidate_count && !*e->postponed; k++)
        if (e->unproven[k] && !search_candidate(e, &e->candidates[k]))
            return false;
    return workspace_spend(e->work, 0.1 * s.count);
}

static int compare_stops(const void *first, const void *second)
{
    const double a = ((const stop *)first)->zero.along, b = ((const stop *)second)->zero.along;
    return (a > b) - (a < b);
}

/* Stops that cannot be told apart become the one that is known best. */
static void merge_stops(examiner *e)
{
    size_t kept = 0;
    qsort(e->stops, e->stop_count, sizeof *e->stops, compare_stops);
    for (size_t k = 1; k < e->stop_count; k++) {
        stop *last = &e->stops[kept], next = e->stops[k];
        if (next.zero.low > last->zero.along && next.zero.along > last->zero.high) {
            e->stops[++kept] = next;
            continue;
        }
        last->kind = next.kind > last->kind ? next.kind : last->kind;
        last->unbounded |= next.unbounded;
        if (next.zero.high - next.zero.low < last->zero.high - last->zero.low)
            last->zero = next.zero;
    }
    e->stop_count = kept + 1;
}

static bool add_part(const examiner *e, piece_list *list, double from, double to, const stop ends[2])
{
    branch *b = workspace_take(e->work, 1, sizeof *b);
    piece *p = b ? piece_append(e->work, list) : NULL;
    if (!p)
        return false;
    *p = *e->piece;
    *b = *p->branch;
    for (int side = 0; side < 2; side++) {
        b->ends[side] = ends[side].kind;
        p->unbounded[side] = ends[side].unbounded;
    }
    p->branch = b;
    p->length = from == p->from && to == p->to ? p->length : to - from;
    p->start = from == p->from ? p->start : equation_x(e->equation, from);
    p->from = from;
    p->to = to;
    return true;
}

static bool divide_piece(examiner *e, piece_list *list)
{
    const piece *p = e->piece;
    stop ends[2] = {0};
    double from = p->from;
    merge_stops(e);
    for (const stop *s = e->stops; s < e->stops + e->stop_count; s++) {
        ends[1] = *s;
        if (s->zero.along >= p->to)
            return add_part(e, list, from, p->to, ends);
        if (s->zero.along > from && !add_part(e, list, from, s->zero.along, ends))
            return false;
        from = s->zero.along;
        ends[0] = *s;
    }
    ends[1] = (stop){0};
    return add_part(e, list, from, p->to, ends);
}

/* The list is begun only at the first piece that has to change. */
static bool copy_pieces(workspace *work, piece_list *list, const piece *first, const piece *end)
{
    for (; first < end; first++) {
        piece *copy = piece_append(work, list);
        if (!copy)
            return false;
        *copy = *first;
    }
    return true;
}

bool examine_pieces(workspace *work, equation *eq, bool *postponed)
{
    equation_state *state = eq->state;
    const size_t room = state->longest + INDICATOR_INSTRUCTIONS;
    examiner e = {.work = work,
                  .equation = eq,
                  .postponed = postponed,
                  .candidates = workspace_take(work, 3 * room, sizeof(candidate)),
                  .unproven = workspace_take(work, 3 * room, sizeof(bool)),
                  .scratch = workspace_take(work, room, sizeof(int)),
                  .code = workspace_take(work, room, sizeof(instruction))};
    if (!e.candidates || !e.unproven || !e.scratch || !e.code)
        return false;
    piece_list list = {0};
    const piece *copied = state->cuts, *end = state->cuts + state->cut_count;
    *postponed = false;
    state->singular_needs = 0;
    for (int side = 0; side < 2; side++)
        eq->ends[side].nature = eq->ends[side].nature == SINGULAR_END ? ORDINARY_END : eq->ends[side].nature;
    for (const piece *p = state->cuts; p < end && !*postponed; p++) {
        if (!find_stops(&e, p))
            return false;
        if (e.stop_count > 0 && (!copy_pieces(work, &list, copied, p) || !divide_piece(&e, &list)))
            return false;
        copied = e.stop_count > 0 ? p + 1 : copied;
    }
    if (*postponed)
        return true;
    if (list.count > 0 && !copy_pieces(work, &list, copied, end))
        return false;
    eq->pieces = list.count > 0 ? list.items : state->cuts;
    eq->piece_count = list.count > 0 ? list.count : state->cut_count;
    return true;
}
