/* Q = exp(-x2 K2) D2^-1 T D1 exp(x1 K1). The columns of D1 are marched themselves: taking them through T
 * would lose the small ones to its largest entry. */
#include "solver/tasks/solve/transfer.h"

#include "solver/base/sums.h"
#include "solver/chain/samples.h"
#include "solver/equation/values/slopes.h"
#include "solver/paper/frame.h"
#include "solver/tasks/diagnosis.h"

/* A transfer matrix whose error is within this factor of the state matrix's has lost its digits to the same
 * long phase, and is no worse for being in the paper's coordinates. */
static const double ALIKE = 10;

static double phase_error(const frame *f, cplx x, int j)
{
    return norm1(x) * (f->k_error[j] + DBL_EPSILON * norm1(f->k[j]));
}

static scaled wave(cplx phase)
{
    return phase == 0 ? (scaled){1, 0} : scaled_exp(phase);
}

bool state_from_envelope(workspace *work, const equation *eq, amplitude *state)
{
    const int n = eq->order;
    frame f;
    if (!frame_at(work, eq, equation_piece_at(eq, eq->from), eq->from, 0, &f))
        return false;
    if (f.degenerate)
        return fault_set(&work->fault, FAULT_INVALID, FIELD("initial_envelope"),
                         "Wavenumbers coincide at the start, so envelopes do not exist there. Give `initial` "
                         "instead, start elsewhere%s.",
                         f.eigen ? ", or part them by a small change" : ", or use `substitute`");
    amplitude weight[MAX_STATES];
    double exponent = -INFINITY;
    for (int j = 0; j < n; j++) {
        const value *v = &eq->problem->initial_envelope.items[j];
        const amplitude envelope =
            tidy_amplitude((amplitude){equation_value(eq, v), equation_value_noise(eq, v), 0});
        weight[j] = tidy_amplitude(amplitude_times(envelope, wave(f.x * f.k[j]), 0));
        if (weight[j].mantissa != 0 || weight[j].error != 0)
            exponent = larger(exponent, weight[j].exponent);
    }
    for (int row = 0; row < n; row++) {
        state[row] = (amplitude){0, 0, isfinite(exponent) ? exponent : 0};
        for (int j = 0; j < n; j++) {
            const cplx w = times_power_of_two(weight[j].mantissa, weight[j].exponent - state[row].exponent);
            const cplx entry = f.basis[row + n * j];
            state[row].mantissa += entry * w;
            state[row].error +=
                norm1(w) * (frame_basis_error(&f, n, row, j) + norm1(entry) * phase_error(&f, f.x, j)) +
                norm1(entry) *
                    creal(times_power_of_two(weight[j].error, weight[j].exponent - state[row].exponent));
        }
        state[row].exponent += f.exponent;
    }
    return true;
}

static void book_or_withdraw(const problem *p, output o, double error, result *out)
{
    if (is_worth_giving(p, (o == OUT_TRANSFER_MATRIX ? ALIKE : 1) * out->error_estimate, error))
        result_book_error(out, o, error);
    else
        out->fields[o] = NULL;
}

static bool set_wavenumbers(workspace *work, const equation *eq, const frame *f, output o, result *out)
{
    const int n = eq->order;
    quantity *q = out->fields[o] = quantity_new(work, 1, (size_t)n, 0, 0);
    if (!q)
        return false;
    double size = 0, error = 0;
    for (int j = 0; j < n; j++) {
        quantity_set(q, (size_t)j, (scaled){f->k[j], 0});
        size = larger(size, norm1(f->k[j]));
        error = larger(error, f->k_error[j]);
    }
    /* Roots that are all 0 to within their error have no size for it to be relative to. */
    book_or_withdraw(eq->problem, o, size > 2 * error ? error / size : 0, out);
    return true;
}

/* The part of the chain on which envelopes change, with its ends in x. On a constant piece the kernel is 0,
 * so one at either end can be left out, and with it exponentials that would cancel only to rounding. */
typedef struct {
    chain chain;
    cplx x[2];
} stretch;

static bool is_still(const equation *eq, const panel *p, const piece *own)
{
    return p->piece == own && p->kind < PANEL_JUMP &&
           (own->constant || (eq->system && !equation_matrix_varies(eq, own)));
}

static stretch where_envelopes_change(const equation *eq, const chain *c)
{
    stretch s = {*c, {eq->start, eq->end}};
    if (eq->problem->substitute.given || eq->problem->normal_form)
        return s;
    const piece *first = c->panels[0].piece, *last = c->panels[c->count - 1].piece;
    for (; s.chain.count > 0 && is_still(eq, s.chain.panels, first); s.chain.count--)
        s.x[0] = equation_x(eq, s.chain.panels++->to);
    for (; s.chain.count > 0 && is_still(eq, &s.chain.panels[s.chain.count - 1], last); s.chain.count--)
        s.x[1] = equation_x(eq, s.chain.panels[s.chain.count - 1].from);
    return s;
}

/* Each vector at the start holds a little of the others, and so does the column of waves that it leads to. */
static void add_mixing_errors(const eigensystem *e, amplitude *waves)
{
    const int n = e->order;
    for (int j = 0; j < n; j++)
        for (int m = 0; m < n; m++)
            for (int i = 0; i < n; i++) {
                const amplitude other = waves[i + n * m];
                add_amplitude(&waves[i + n * j],
                              (amplitude){0, e->mixing[m + n * j] * norm1(other.mantissa), other.exponent});
            }
}

static bool set_transfer_matrix(workspace *work, const equation *eq, const chain *c, const frame *ends,
                                result *out)
{
    const int n = eq->order;
    quantity *q = out->fields[OUT_TRANSFER_MATRIX] = quantity_new(work, 2, (size_t)n, (size_t)n, 0);
    if (!q)
        return false;
    const stretch s = where_envelopes_change(eq, c);
    if (s.chain.count == 0 && c->panels[0].piece == c->panels[c->count - 1].piece) {
        for (int i = 0; i < n; i++)
            q->re[i * n + i] = 1;
        return true;
    }
    amplitude *start = workspace_take(work, 2 * (size_t)n * n, sizeof *start);
    if (!start)
        return false;
    amplitude *end = start + n * n;
    march columns[MAX_STATES];
    scaled undo[MAX_STATES];
    for (int j = 0; j < n; j++) {
        for (int row = 0; row < n; row++)
            start[row + n * j] = (amplitude){ends[0].basis[row + n * j],
                                             frame_unmixed_error(&ends[0], n, row, j), ends[0].exponent};
        columns[j] = (march){.start = start + n * j, .end = end + n * j};
        undo[j] = wave(-s.x[1] * ends[1].k[j]);
    }
    if (!chain_march(work, &s.chain, columns, n))
        return false;
    amplitude *all_waves = start;
    for (int j = 0; j < n; j++)
        frame_waves(&ends[1], n, end + n * j, all_waves + n * j);
    if (ends[0].eigen)
        add_mixing_errors(ends[0].eigen, all_waves);
    accuracy a = ACCURACY_START;
    for (int j = 0; j < n; j++) {
        const amplitude *waves = all_waves + n * j;
        const scaled launch = wave(s.x[0] * ends[0].k[j]);
        for (int i = 0; i < n; i++) {
            const scaled factor = scaled_multiply(undo[i], launch);
            const double phase = phase_error(&ends[0], s.x[0], j) + phase_error(&ends[1], s.x[1], i);
            const amplitude entry = {waves[i].mantissa * factor.mantissa,
                                     (waves[i].error + phase * norm1(waves[i].mantissa)) *
                                         norm1(factor.mantissa),
                                     waves[i].exponent + factor.exponent};
            quantity_set(q, (size_t)i * n + j, (scaled){entry.mantissa, entry.exponent});
            accuracy_add(&a, entry);
        }
    }
    book_or_withdraw(eq->problem, OUT_TRANSFER_MATRIX, accuracy_relative(a), out);
    return true;
}

/* The relative error of det(D exp(xK)). */
static double volume_error(const frame *f, int n)
{
    double error = DBL_EPSILON * (n + norm1(f->x * f->trace));
    if (f->eigen)
        return error + f->eigen->determinant_error + norm1(f->x) * f->trace_error;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < i; j++)
            error += (f->k_error[i] + f->k_error[j]) / norm1(f->k[i] - f->k[j]);
    return error;
}

static bool set_determinant(workspace *work, const chain *c, const frame *ends, result *out)
{
    scaled computed, closed_form;
    const double error = chain_wronskian(c, &computed, &closed_form) + volume_error(&ends[0], c->order) +
                         volume_error(&ends[1], c->order);
    if (!is_worth_giving(c->equation->problem, out->error_estimate, error))
        return true;
    const scaled ratio = scaled_multiply(scaled_divide(ends[0].determinant, ends[1].determinant),
                                         wave(ends[0].x * ends[0].trace - ends[1].x * ends[1].trace));
    result_book_error(
        out, first_wanted(c->equation->problem, TRANSFER_OUTPUTS & ~OUTPUT_BIT(OUT_TRANSFER_MATRIX)), error);
    return result_set_number(work, out, OUT_DETERMINANT_COMPUTED, scaled_multiply(computed, ratio)) &&
           result_set_number(work, out, OUT_DETERMINANT_CLOSED_FORM, scaled_multiply(closed_form, ratio));
}

/* Multiple eigenvalues are common in systems, so one that is only being solved gets no warning of them. */
static void warn_of_degeneracy(const problem *p, result *out)
{
    if (!problem_is_system(p))
        result_warn(out, "degenerate_endpoint",
                    "Wavenumbers coincide at an end of the domain, so the transfer matrix does not exist. "
                    "Use state_matrix, move that end, or use `substitute`.");
    else if (p->outputs_listed || !(p->outputs & SAMPLED_OUTPUTS || p->initial.items))
        result_warn(out, "degenerate_endpoint",
                    "Eigenvalues of the system's matrix coincide at an end of the domain, so the transfer "
                    "matrix does not exist. Use state_matrix, or move that end.");
}

bool transfer_outputs(workspace *work, const equation *eq, const chain *c, result *out)
{
    const problem *p = eq->problem;
    cplx integral = 0;
    for (size_t k = 0; c && p->normal_form && k < c->count; k++)
        integral += c->panels[k].kind == PANEL_JUMP ? 0 : c->panels[k].abel;
    frame ends[2];
    for (int end = 0; end < 2; end++) {
        const double along = end ? eq->to : eq->from;
        const output o = end ? OUT_WAVENUMBERS_END : OUT_WAVENUMBERS_START;
        if (!frame_at(work, eq, equation_piece_at(eq, along), along, end ? integral : 0, &ends[end]) ||
            (problem_wants(p, o) && !set_wavenumbers(work, eq, &ends[end], o, out)))
            return false;
    }
    if (!c || !(p->outputs & TRANSFER_OUTPUTS))
        return true;
    if (ends[0].degenerate || ends[1].degenerate) {
        warn_of_degeneracy(p, out);
        return true;
    }
    if (problem_wants(p, OUT_TRANSFER_MATRIX) && !set_transfer_matrix(work, eq, c, ends, out))
        return false;
    return !(p->outputs & TRANSFER_OUTPUTS & ~OUTPUT_BIT(OUT_TRANSFER_MATRIX)) ||
           set_determinant(work, c, ends, out);
}
