/* The errors of a panel's coefficients, for *.simd.c files. Every one goes through `book`, which enters it
 * both as the coefficient's error and under its source in the account. */
#ifndef DTMM_SOLVER_CHAIN_COVER_BOOKING_H
#define DTMM_SOLVER_CHAIN_COVER_BOOKING_H

#include "solver/chain/cover/faint_forcing.h"
#include "solver/chain/streams.h"

/* Every coefficient is charged with one rounding. That stands for noise of up to this many, since it is
 * charged at the largest size and with the same sign all along. */
static const double USUAL_ROUNDINGS = 2;

/* What is known of one attempt at a panel. */
typedef struct {
    alignas(64) double along[NODES];
    double unit[MAX_ORDER + 1];       /* |b_m / a_m| */
    double truncation[MAX_ORDER + 1]; /* the error that the tail stands for */
    double hidden[MAX_ORDER + 1];     /* a bound on what falls between the nodes */
    double noise[MAX_ORDER + 1];      /* the mean, of a_m */
    unsigned flat;                    /* bit m: the series has stopped falling */
    unsigned noisy;                   /* bit m: it has been shown to end in noise */
    draft *draft;
    double width;
    double radius;       /* the largest root */
    bool suspects_noise; /* even in a tail as large as the coefficient */
    bool last_resort;    /* the panel cannot get narrower */
} sampling;

/* The relative error in a solution for a unit error in entry m. Each derivative of a mode is larger by its
 * root, and however small the roots are, a solution changes over no more than the whole path. */
static inline double effect_of(const sampling *s, int m)
{
    const draft *d = s->draft;
    const int n = d->sampled.order;
    if (m == n)
        return d->forcing_seen > 0 && d->forcing_exponent == 0 ? s->width / (s->unit[n] * d->forcing_seen)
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
    if (bias > 0 && m < d->sampled.order)
        d->bias += bias * effect;
    UNROLLED
    for (int source = 0; source < ERROR_SOURCES; source++) {
        total += errors.booked[source];
        d->account.booked[source] += errors.booked[source] * effect;
    }
    d->sampled.error[m] = total;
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
    return m == d->sampled.order && d->forcing_exponent != 0 ? faint_noise(d) : s->noise[m] * s->unit[m];
}

/* Whether these bounds leave no noise to book. They then stand in for it. */
static inline bool is_usual(sampling *s, const piece_bounds *bounds)
{
    const nodal_equation *e = &s->draft->sampled;
    bool usual = s->draft->forcing_exponent == 0;
    for (int m = 0; m <= e->order; m++) {
        s->noise[m] = bounds->noise[m];
        if (has_term(e, m))
            usual &=
                LIKELY_NOISE_SHARE * s->noise[m] * s->unit[m] <= USUAL_ROUNDINGS * DBL_EPSILON * e->size[m] &&
                e->size[m] >= FAINT;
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
        piece_bounds own;
        equation_piece_bounds(d->equation, d->piece, from, to, &own);
        if (is_usual(s, &own))
            return;
    }
    equation_mean_noise(d->equation, d->piece, s->along, s->noise);
}

/* A series that looks resolved says nothing of noise that is smooth, as where a formula cancels to 0 or to a
 * constant. So the noise is booked wherever the tail does not show as much, and beyond the few roundings
 * that any formula has. */
static inline void book_entry(const sampling *s, int m)
{
    draft *d = s->draft;
    const double size = d->sampled.size[m], rounding = DBL_EPSILON * size, noise = noise_of(s, m);
    /* What the rounding of x does to a function that changes by its size from node to node, times the width.
     */
    const double from_x = DBL_EPSILON / 2 * fabs(s->along[0]) * size * NODES;
    const bool flat = s->flat >> m & 1;
    const bool noisy =
        s->noisy >> m & 1 || (flat && (d->sampled.tail[m] - 2 * noise - rounding) * s->width <= from_x);
    const double seen = noisy ? s->truncation[m] : 0, missed = s->hidden[m] + (noisy ? 0 : s->truncation[m]);
    const double unseen = larger(LIKELY_NOISE_SHARE * noise - USUAL_ROUNDINGS * rounding, 0),
                 place = d->piece->jump_error * size;
    book(s, m,
         (error_account){{[SOURCE_PHASE] = rounding,
                          [SOURCE_NOISE] = larger(unseen, seen),
                          [SOURCE_UNRESOLVED] = missed,
                          [SOURCE_PLACE] = place}},
         unseen + place);
    d->unresolved[m] = flat ? missed : s->hidden[m];
    if (m == d->sampled.order && d->forcing_exponent == 0)
        d->forcing_underflows = size < FAINT && s->noise[m] > 0;
}

/* Of a panel that has been found to be resolved. */
static inline void book_samples(sampling *s, double from, double to)
{
    const nodal_equation *e = &s->draft->sampled;
    find_noise(s, from, to);
    for (int m = 0; m <= e->order; m++)
        if (has_term(e, m))
            book_entry(s, m);
}

/* Of a constant piece, from the errors that equation_at gives. */
static inline void book_constants(const sampling *s, const double *noise)
{
    draft *d = s->draft;
    const nodal_equation *e = &d->sampled;
    for (int m = 0; m <= e->order; m++) {
        if (!has_term(e, m))
            continue;
        const double rounding = DBL_EPSILON * e->size[m], place = d->piece->jump_error * e->size[m];
        const double more = larger(noise[m] * s->unit[m] - place - rounding, 0);
        book(s, m,
             (error_account){{[SOURCE_PHASE] = rounding, [SOURCE_NOISE] = more, [SOURCE_PLACE] = place}},
             larger(LIKELY_NOISE_SHARE * more - rounding, 0) + place);
    }
    d->forcing_underflows = has_term(e, e->order) && noise[e->order] > 0 && e->size[e->order] < FAINT;
}

#endif
