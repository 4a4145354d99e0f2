/* The products with a folded map, for *.simd.c files. At 16 x 16 they take a few nanoseconds, less than the
 * call of a BLAS routine. */
#ifndef DTMM_SOLVER_CHAIN_FOLDED_H
#define DTMM_SOLVER_CHAIN_FOLDED_H

#include "solver/chain/streams.h"

#define EACH_HALF_VECTOR(v) \
    UNROLLED                \
    for (int v = 0; (v) < HALF_VECTORS; (v)++) /* NOLINT(bugprone-macro-parentheses): a declaration */

/* Makes the compiler broadcast entries from memory, which is free, instead of shuffling them out of
 * registers. */
#define THROUGH_MEMORY(array) __asm__ volatile("" : : "r"(array) : "memory")

INLINE void fold(const double *values, double *parts)
{
    EACH_HALF_VECTOR (v) {
        const vec left = get(values, v), right = get(values, HALF_VECTORS + v);
        set(parts, v, left + right);
        set(parts, HALF_VECTORS + v, left - right);
    }
    THROUGH_MEMORY(parts);
}

/* `images` holds that of the even part, then that of the odd part. */
INLINE void unfold(const vec *images, bool swaps, double *values)
{
    EACH_HALF_VECTOR (v) {
        const vec of_even = images[v], of_odd = images[HALF_VECTORS + v];
        set(values, v, of_even + of_odd);
        set(values, HALF_VECTORS + v, swaps ? of_odd - of_even : of_even - of_odd);
    }
}

/* Four vectors of the images at a time, in two sums each, are what it takes to keep the multipliers busy. */
enum { BLOCK = 4 };

/* Vector v of what entry i of a part contributes to the images, and that entry. */
INLINE vec map_row(const folded_map *map, int i, int v)
{
    vec row = get(v < HALF_VECTORS ? map->even[i] : map->odd[i], v % HALF_VECTORS);
#ifdef __x86_64__
    __asm__("" : "+v"(row)); /* or the compiler loads it again for each use */
#endif
    return row;
}

INLINE double entry_for(const double *parts, int i, int v)
{
    return parts[v / HALF_VECTORS * HALF + i];
}

/* From the last row, so that the small terms of a series come first. */
INLINE void product(const folded_map *map, const double *parts, vec *images)
{
    UNROLLED
    for (int first = 0; first < VECTORS; first += BLOCK) {
        vec sums[2][BLOCK] = {0};
        UNROLLED
        for (int i = HALF - 1; i >= 0; i--) {
            UNROLLED
            for (int k = 0; k < BLOCK; k++)
                sums[i % 2][k] += map_row(map, i, first + k) * entry_for(parts, i, first + k);
        }
        UNROLLED
        for (int k = 0; k < BLOCK; k++)
            images[first + k] = sums[0][k] + sums[1][k];
    }
}

/* Two streams share the loads of the matrix. */
INLINE void product_of_two(const folded_map *map, const nodal *parts, nodal *images)
{
    UNROLLED
    for (int first = 0; first < VECTORS; first += BLOCK) {
        cvec sums[BLOCK] = {0};
        UNROLLED
        for (int i = HALF - 1; i >= 0; i--) {
            UNROLLED
            for (int k = 0; k < BLOCK; k++) {
                const vec row = map_row(map, i, first + k);
                sums[k].re += row * entry_for(parts->re, i, first + k);
                sums[k].im += row * entry_for(parts->im, i, first + k);
            }
        }
        UNROLLED
        for (int k = 0; k < BLOCK; k++)
            nodal_set(images, first + k, sums[k]);
    }
}

INLINE void apply(const folded_map *map, const double *parts, bool swaps, double *out)
{
    vec images[VECTORS];
    product(map, parts, images);
    unfold(images, swaps, out);
}

INLINE void apply_to_two(const folded_map *map, const nodal *parts, bool swaps, nodal *out)
{
    nodal images;
    product_of_two(map, parts, &images);
    unfold((const vec *)images.re, swaps, out->re);
    unfold((const vec *)images.im, swaps, out->im);
}

#endif
