/* The errors of a panel's coefficients, for *.simd.c files. Every one goes through `book`, which enters it
 * both as the coefficient's error and under its source in the account. */
#ifndef DTMM_SOLVER_CHAIN_COVER_BOOKING_H
#define DTMM_SOLVER_CHAIN_COVER_BOOKING_H

#include "solver/chain/cover/faint_forcing.h"
#include "solver/chain/streams.h"
#include "solver/chain/system/sizes.h"

/* Every coefficient is charged with one rounding. That stands for noise of up to this many, since it is
 * charged at the largest size and with the same sign all along. */
static const double USUAL_ROUNDINGS = 2;

/* What is known of one attempt at a panel. */
typedef struct {
    alignas(64) double along[NODES];
    entry_table
        entries; /* the draft's, but one equation's sizes, errors and tails are those that it has itself */
    unsigned present; /* as a nodal_equation has it; a system has all its entries */
    int first_forcing;
    bool has_nodal_noise;
    draft *draft;
    double width;
    double radius;       /* the largest root */
    bool suspects_noise; /* even in a tail as large as the coefficient */
    bool last_resort;    /* the panel cannot get narrower */
} sampling;

static inline bool has(const sampling *s, int m)
{
    return s->present >> (m & 31) & 1;
}

/* Whether entry m is forcing that was sampled with an exponent of its own. */
static inline bool is_scaled_up(const sampling *s, int m)
{
    return s->draft->forcing_exponent != 0 && m == s->first_forcing;
}

/* An error in an entry of a system changes the state of its row, and matters as far as that comes back to the
 * state of its column. If none does, the entry is like forcing, and has no scale but its own. */
static inline double system_effect(const draft *d, int m)
{
    const entry_place at = place_of(d, m);
    const double back = d->system.gains[at.column + d->system.size * at.row];
    return back > 0 ? back : d->entries.seen[m] > DBL_MIN ? 1 / d->entries.seen[m] : 0;
}

/* The relative error in a solution for a unit error in entry m. Each derivative of a mode is larger by its
 * root, and however small the roots are, a solution changes over no more than the whole path. */
static inline double effect_of(const sampling *s, int m)
{
    const draft *d = s->draft;
    const int n = d->sampled.order;
    if (d->equation->system)
        return system_effect(d, m);
    if (m == n)
        return d->forcing_seen > 0 && d->forcing_exponent == 0
                   ? s->width / (s->entries.unit[n] * d->forcing_seen)
                   : 0;
    const double length = d->equation->to - d->equation->from;
    const double root = 2 * s->radius * length > s->width ? s->radius : s->width / 2 / length;
    double power = 1;
    for (int p = m + 1; p < n; p++)
        power *= root;
    return 1 / power;
}

/* Enters the errors of entry m, by source, as its error and into the account. `bias` is the part of them that
 * is smooth along the path, and so does not average out from panel to panel. */
INLINE void book(const sampling *s, int m, error_account errors, double bias)
{
    draft *d = s->draft;
    const double effect = effect_of(s, m);
    double total = 0;
    if (bias > 0 && m < s->first_forcing)
        d->bias += bias * effect;
    UNROLLED
    for (int source = 0; source < ERROR_SOURCES; source++) {
        total += errors.booked[source];
        d->account.booked[source] += errors.booked[source] * effect;
    }
    s->entries.error[m] = total;
}

/* Of a forcing that has an exponent: the noise of exp at such an argument. */
static inline double faint_noise(const draft *d)
{
    return DBL_EPSILON * fabs(d->forcing_exponent) * d->sampled.size[d->sampled.order];
}

/* The mean noise of entry m, in the panel's units. */
static inline double noise_of(const sampling *s, int m)
{
    const draft *d = s->draft;
    return is_scaled_up(s, m) ? faint_noise(d) : s->entries.noise[m] * s->entries.unit[m];
}

/* Whether these bounds leave no noise to book. They then stand in for it. */
static inline bool is_usual(sampling *s, const piece_bounds *bounds)
{
    bool usual = s->draft->forcing_exponent == 0;
    for (int m = 0; m < s->entries.count; m++) {
        s->entries.noise[m] = bounds->noise[m];
        if (has(s, m))
            usual &= LIKELY_NOISE_SHARE * s->entries.noise[m] * s->entries.unit[m] <=
                         USUAL_ROUNDINGS * DBL_EPSILON * s->entries.size[m] &&
                     s->entries.size[m] >= FAINT;
    }
    return usual;
}

/* From the cheapest source that will do. Where the piece has bounds at all, those of a much narrower panel
 * are often closer. */
static inline void find_noise(sampling *s, double from, double to)
{
    const draft *d = s->draft;
    if (is_usual(s, &d->bounds))
        return;
    if (d->bounds.plain_width > 0 && 2 * (to - from) < d->piece->to - d->piece->from) {
        piece_bounds own = {.noise = s->entries.own_bound};
        equation_piece_bounds(d->equation, d->piece, from, to, &own);
        if (is_usual(s, &own))
            return;
    }
    equation_mean_noise(d->equation, d->piece, s->along, s->entries.noise);
}

/* A series that looks resolved says nothing of noise that is smooth, as where a formula cancels to 0 or to a
 * constant. So the noise is booked wherever the tail does not show as much, and beyond the few roundings
 * that any formula has. */
static inline void book_entry(const sampling *s, int m)
{
    draft *d = s->draft;
    const double size = s->entries.size[m], rounding = DBL_EPSILON * size, noise = noise_of(s, m);
    /* What the rounding of x does to a function that changes by its size from node to node, times the width.
     */
    const double from_x = DBL_EPSILON / 2 * fabs(s->along[0]) * size * NODES;
    const bool flat = s->entries.flat[m];
    const bool noisy =
        s->entries.noisy[m] || (flat && (s->entries.tail[m] - 2 * noise - rounding) * s->width <= from_x);
    const double seen = noisy ? s->entries.truncation[m] : 0,
                 missed = s->entries.hidden[m] + (noisy ? 0 : s->entries.truncation[m]);
    const double unseen = larger(LIKELY_NOISE_SHARE * noise - USUAL_ROUNDINGS * rounding, 0),
                 place = d->piece->jump_error * size;
    book(s, m,
         (error_account){{[SOURCE_PHASE] = rounding,
                          [SOURCE_NOISE] = larger(unseen, seen),
                          [SOURCE_UNRESOLVED] = missed,
                          [SOURCE_PLACE] = place}},
         unseen + place);
    s->entries.unresolved[m] = flat ? missed : s->entries.hidden[m];
    if (m >= s->first_forcing && d->forcing_exponent == 0)
        d->forcing_underflows |= size < FAINT && s->entries.noise[m] > 0;
}

/* Of a panel that has been found to be resolved. */
static inline void book_samples(sampling *s, double from, double to)
{
    find_noise(s, from, to);
    for (int m = 0; m < s->entries.count; m++)
        if (has(s, m))
            book_entry(s, m);
}

/* Of a constant piece, from the errors that equation_at gives. */
static inline void book_constants(const sampling *s, const double *noise)
{
    draft *d = s->draft;
    for (int m = 0; m < s->entries.count; m++) {
        if (!has(s, m))
            continue;
        const double rounding = DBL_EPSILON * s->entries.size[m],
                     place = d->piece->jump_error * s->entries.size[m];
        const double more = larger(noise[m] * s->entries.unit[m] - place - rounding, 0);
        book(s, m,
             (error_account){{[SOURCE_PHASE] = rounding, [SOURCE_NOISE] = more, [SOURCE_PLACE] = place}},
             larger(LIKELY_NOISE_SHARE * more - rounding, 0) + place);
        d->forcing_underflows |= m >= s->first_forcing && noise[m] > 0 && s->entries.size[m] < FAINT;
    }
}

#endif
