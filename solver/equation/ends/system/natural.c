#include "solver/equation/ends/system/natural.h"

#include "solver/equation/ends/system/estimates.h"

typedef struct {
    cplx power;
    int logs;
} term_size;

/* A combination of the unknowns. It starts as one of them, and loses its part along each dominant solution of
 * the others. */
typedef struct {
    int row;           /* of that unknown */
    int room;          /* for dominant solutions: half its order */
    bool named;        /* its limits are given, which replaces the natural condition */
    estimate *weights; /* of the unknowns */
    estimate *form;    /* the factors of the term at hand */
} channel;

typedef struct {
    term_size size;
    bool optional, dominant, dropped;
    estimate *form;
} leading_term;

typedef struct {
    local_family *f;
    channel channels[MAX_STATES];
    int channel_count;
    estimate *factors; /* of the term at hand, for each unknown */
    leading_term leads[MAX_STATES];
    int done; /* the columns that have their leading term */
} sweep;

static bool same_power(double a, double b)
{
    return fabs(a - b) <= SAME_POWER * (1 + fabs(a));
}

static bool equally_large(term_size a, term_size b)
{
    return same_power(creal(a.power), creal(b.power)) && a.logs == b.logs;
}

static bool precedes(term_size a, term_size b)
{
    if (equally_large(a, b))
        return !same_power(cimag(a.power), cimag(b.power)) && cimag(a.power) < cimag(b.power);
    return same_power(creal(a.power), creal(b.power)) ? a.logs > b.logs : creal(a.power) < creal(b.power);
}

static bool start_sweep(local_family *f, sweep *s)
{
    const equation *eq = f->eq;
    const size_t count = (size_t)unknown_count(eq), width = (size_t)f->order + 1;
    estimate *room =
        workspace_take_zeros(f->work, count * (count + 2 * width) + f->slow * width, sizeof *room);
    if (!room)
        return false;
    *s = (sweep){.f = f, .factors = room};
    room += count * width;
    for (int j = 0; j < f->slow; j++, room += width)
        s->leads[j].form = room;
    for (int k = 0; k < unknown_count(eq); k++) {
        const system_unknown u = unknown_of(eq, k);
        if (u.order == 0)
            continue;
        room[s->channel_count].value = 1;
        s->channels[s->channel_count++] =
            (channel){u.first, u.order / 2, f->closure->named >> u.first & 1, room, room + count};
        room += count + width;
    }
    return true;
}

/* Moves *size on to the next smaller term that a column without a leading term may have. */
static bool next_term(const sweep *s, term_size *size)
{
    const local_family *f = s->f;
    term_size best = {INFINITY, 0};
    for (int i = 0; i < f->slow; i++) {
        bool used = false;
        for (int j = s->done; j < f->slow; j++)
            used |= f->mix[i + f->order * j] != 0;
        for (int k = 0; k < s->channel_count && used; k++) {
            const formal_solution *y = family_series(f, i, s->channels[k].row);
            for (const monomial *m = y->series.terms; m < y->series.terms + y->series.count; m++) {
                const term_size own = {y->exponent.value + m->power, m->logs};
                if (!precedes(*size, own))
                    continue;
                best = precedes(own, best) ? own : best;
                break;
            }
        }
    }
    *size = best;
    return is_finite(best.power);
}

static void read_forms(sweep *s)
{
    const int width = s->f->order + 1;
    for (channel *c = s->channels; c < s->channels + s->channel_count; c++) {
        memset(c->form, 0, (size_t)width * sizeof *c->form);
        for (int k = 0; k < s->channel_count; k++)
            for (int j = 0; j < width && c->weights[k].value != 0; j++)
                c->form[j] = plus_product(c->form[j], c->weights[k], s->factors[j + width * k]);
    }
}

static estimate on_column(const sweep *s, const estimate *form, int j)
{
    return unless_cancelled(local_apply(s->f, form, j, DBL_EPSILON));
}

/* Of the columns without a leading term, the one on which a form is largest; -1 if it is 0 on all. */
static int best_column(const sweep *s, const estimate *form, double *size)
{
    int best = -1;
    *size = 0;
    for (int j = s->done; j < s->f->slow; j++) {
        const double own = norm1(on_column(s, form, j).value);
        best = own > *size ? j : best;
        *size = larger(own, *size);
    }
    return best;
}

/* Takes the term of column `pivot` out of the columns from `first` up to `end`. */
static void clear_term(const sweep *s, const estimate *form, int pivot, int first, int end)
{
    local_family *f = s->f;
    const cplx own = on_column(s, form, pivot).value;
    for (int j = first; j < end && own != 0; j++) {
        const cplx multiple = j == pivot ? 0 : on_column(s, form, j).value / own;
        for (int i = 0; i < f->slow; i++)
            f->mix[i + f->order * j] -= multiple * f->mix[i + f->order * pivot];
    }
}

static void give_lead(sweep *s, int column, const estimate *form, leading_term lead)
{
    local_family *f = s->f;
    for (int i = 0; i < f->slow; i++) {
        const cplx entry = f->mix[i + f->order * column];
        f->mix[i + f->order * column] = f->mix[i + f->order * s->done];
        f->mix[i + f->order * s->done] = entry;
    }
    lead.form = memcpy(s->leads[s->done].form, form, ((size_t)f->order + 1) * sizeof *form);
    s->leads[s->done] = lead;
    clear_term(s, form, s->done, s->done, f->slow);
    s->done++;
}

/* Once a channel has all its dominant solutions, the others must be blind to its direction. */
static void close_channel(sweep *s, const channel *full, int column)
{
    const estimate own = on_column(s, full->form, column);
    for (channel *c = s->channels; c < s->channels + s->channel_count; c++) {
        const estimate multiple = minus_quotient(on_column(s, c->form, column), own);
        for (int k = 0; k < s->channel_count && c->room > 0 && !c->named; k++)
            c->weights[k] = plus_product(c->weights[k], multiple, full->weights[k]);
    }
    read_forms(s);
}

/* False if no column has the term at hand. A named channel takes it first, and then one with room. */
static bool assign_term(sweep *s, term_size size)
{
    channel *best = NULL;
    int column = -1, best_rank = -1;
    double largest = 0;
    for (channel *c = s->channels; c < s->channels + s->channel_count; c++) {
        double own;
        const int j = best_column(s, c->form, &own), rank = 2 * c->named + (c->room > 0);
        own /= s->f->units[c->row];
        if (j >= 0 && (rank > best_rank || (rank == best_rank && own > largest))) {
            best = c;
            column = j;
            best_rank = rank;
            largest = own;
        }
    }
    if (!best)
        return false;
    give_lead(s, column, best->form, (leading_term){size, !best->named, best->room > 0, false, NULL});
    const bool fills = best->room == 1;
    best->room -= best->room > 0;
    if (fills)
        close_channel(s, best, s->done - 1);
    return true;
}

/* A whole integral in an equation is a hidden constant. What it drives is as good as forced. */
static void set_aside_constants(sweep *s)
{
    const local_family *f = s->f;
    for (int row = shown_order(f->eq); row < f->order; row++) {
        term_factors form;
        double size;
        family_factors(f, row, 0, 0, form);
        const int column = f->depends[row] == (uint64_t)1 << row ? best_column(s, form, &size) : -1;
        if (column >= 0)
            give_lead(s, column, form, (leading_term){0});
    }
}

static bool find_leads(sweep *s)
{
    const local_family *f = s->f;
    const double cost = 0.01 * s->channel_count * f->order * (f->order + SERIES_TERMS);
    set_aside_constants(s);
    for (term_size size = {-DBL_MAX, 0}; s->done < f->slow && next_term(s, &size);) {
        for (int k = 0; k < s->channel_count; k++)
            family_factors(f, s->channels[k].row, size.power, size.logs, s->factors + (f->order + 1) * k);
        read_forms(s);
        do {
            if (!workspace_spend(f->work, cost))
                return false;
        } while (assign_term(s, size));
    }
    return true;
}

static bool is_natural(const closure *c, term_size size)
{
    return c->to.infinite ? creal(size.power) > SAME_POWER : creal(size.power) >= -SAME_POWER && !size.logs;
}

/* Drops this many more, the dominant ones first. None goes that is as large as one of its kind that stays. */
static void drop_largest(sweep *s, int count, bool *oscillating)
{
    bool by_size[MAX_STATES] = {0};
    for (int dominant = 1; dominant >= 0; dominant--)
        for (int j = 0; j < s->done && count > 0; j++) {
            leading_term *lead = &s->leads[j];
            if (lead->optional && !lead->dropped && lead->dominant == dominant) {
                lead->dropped = by_size[j] = true;
                count--;
            }
        }
    for (int j = 0; j < s->done; j++)
        for (int i = 0; i < s->done && by_size[j]; i++) {
            leading_term *gone = &s->leads[j];
            const leading_term *other = &s->leads[i];
            if (!other->optional || other->dropped || by_size[i] || !equally_large(gone->size, other->size))
                continue;
            *oscillating |= cimag(gone->size.power) != 0 && precedes(gone->size, other->size);
            gone->dropped &= gone->dominant != other->dominant;
        }
}

/* Those beyond one half, less what the limits of named unknowns will take. */
static int beyond_half(const local_family *f)
{
    const int shown = shown_order(f->eq);
    return f->kept - (f->order - shown) - (shown + __builtin_popcountll(f->closure->named)) / 2;
}

static sweep *sweep_family(local_family *f)
{
    sweep *s = workspace_take(f->work, 1, sizeof *s);
    return s && start_sweep(f, s) && find_leads(s) ? s : NULL;
}

/* No solution that stays holds any of one that goes. */
static void remove_dropped(const sweep *s)
{
    local_family *f = s->f;
    for (int j = 0; j < s->done; j++)
        if (s->leads[j].dropped) {
            clear_term(s, s->leads[j].form, j, 0, j);
            clear_term(s, s->leads[j].form, j, f->order, f->order + 1);
        }
    for (int j = s->done; j-- > 0;)
        if (s->leads[j].dropped)
            family_remove(f, j);
}

bool system_keep_natural(local_family *f, bool *oscillating)
{
    const closure *c = f->closure;
    const arena_mark mark = arena_here(&f->work->memory);
    sweep *s = sweep_family(f);
    if (!s)
        return false;
    for (leading_term *lead = s->leads; lead < s->leads + s->done && !c->principal; lead++)
        lead->dropped = lead->optional && !is_natural(c, lead->size);
    drop_largest(s, c->principal ? beyond_half(f) : c->surplus, oscillating);
    remove_dropped(s);
    arena_release(&f->work->memory, mark);
    return true;
}

/* Outward t falls, so the phase of t^p rises if p has a negative imaginary part. */
bool system_keep_outgoing(local_family *f, bool backward)
{
    const arena_mark mark = arena_here(&f->work->memory);
    sweep *s = sweep_family(f);
    if (!s)
        return false;
    for (int j = 0; j < s->done; j++) {
        int ahead = 0;
        for (int i = 0; i < s->done; i++) {
            const double lag = (backward ? -1 : 1) * cimag(s->leads[j].size.power - s->leads[i].size.power);
            ahead += lag > 0 || (lag == 0 && i > j);
        }
        s->leads[j].dropped = 2 * ahead >= s->done;
    }
    remove_dropped(s);
    arena_release(&f->work->memory, mark);
    return true;
}
