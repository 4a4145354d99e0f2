/* The power method finds the root in a few passes, but only from a vector that is in the right units, and
 * those may span hundreds of decades. So it starts from the solution of the same problem with the largest
 * term in place of each sum. In logarithms that is the heaviest cycle of a graph, which Karp's algorithm
 * finds. */
#include "solver/base/perron.h"

#include "solver/base/simd.h"
#include "solver/base/sums.h"

enum { MOST = MAX_STATES + 1, PASSES = 6 };

/* From the heaviest walk of some length that ends in each state, to those that are one step longer. */
INLINE void lengthen(int n, const double *sizes, double *walks)
{
    double next[MOST];
    for (int i = 0; i < n; i++)
        next[i] = -INFINITY;
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            if (sizes[i + n * j] > 0)
                next[i] = larger(rough_log2(sizes[i + n * j], walks[j]), next[i]);
    memcpy(walks, next, n * sizeof *next);
}

/* The largest mean of log2(size) round a cycle; -infinity if there is none. */
INLINE double heaviest_cycle(int n, const double *sizes)
{
    double longest[MOST], walks[MOST], least[MOST], mean = -INFINITY;
    for (int i = 0; i < n; i++) {
        longest[i] = walks[i] = 0;
        least[i] = INFINITY;
    }
    for (int k = 0; k < n; k++)
        lengthen(n, sizes, longest);
    for (int k = 0; k < n; k++, lengthen(n, sizes, walks))
        for (int i = 0; i < n; i++)
            least[i] = smaller((longest[i] - walks[i]) / (n - k), least[i]);
    for (int i = 0; i < n; i++)
        mean = larger(least[i], mean);
    return mean;
}

/* In these units no entry is much above 2^mean. */
INLINE void find_units(int n, const double *sizes, double mean, double *units)
{
    double walks[MOST];
    for (int i = 0; i < n; i++)
        units[i] = walks[i] = 0;
    for (int k = 1; k < n; k++) {
        lengthen(n, sizes, walks);
        for (int i = 0; i < n; i++)
            units[i] = larger(walks[i] - k * mean, units[i]);
    }
    for (int i = 0; i < n; i++)
        units[i] = power_of_two(smaller(rint(units[i]), 1000));
}

/* The matrix is shifted by 1, without which the method would go round in a cycle for y'' = -k^2 y. The
 * largest quotient of an entry is a bound from above (Collatz and Wielandt). */
INLINE double root_of_many(int n, const double *sizes, bool squares)
{
    const double mean = heaviest_cycle(n, sizes), scale = exp2(mean);
    if (!isnormal(scale))
        return scale;
    double units[MOST], per_unit[MOST], vector[MOST], image[MOST], bound = INFINITY;
    find_units(n, sizes, mean, units);
    for (int i = 0; i < n; i++) {
        per_unit[i] = 1 / units[i] / scale;
        vector[i] = 1;
    }
    for (int pass = 0; pass < PASSES; pass++) {
        double high = 0;
        for (int i = 0; i < n; i++)
            image[i] = 0;
        for (int j = 0; j < n; j++)
            for (int i = 0; i < n; i++) {
                const double entry = sizes[i + n * j] * per_unit[i] * units[j];
                image[i] += (squares ? entry * entry : entry) * vector[j];
            }
        for (int i = 0; i < n; i++) {
            high = larger(image[i] / vector[i], high);
            vector[i] += image[i];
        }
        bound = smaller(high, bound);
    }
    return scale * (squares ? sqrt(bound) : bound);
}

static double root_of_two(const double *sizes, bool squares)
{
    const double across = sqrt(sizes[1]) * sqrt(sizes[2]), scale = larger(across, larger(sizes[0], sizes[3]));
    if (!isnormal(scale))
        return scale;
    double a = sizes[0] / scale, b = across / scale, d = sizes[3] / scale;
    if (squares) {
        a *= a;
        b *= b;
        d *= d;
    }
    const double root = (a + d) / 2 + sqrt((a - d) * (a - d) / 4 + b * b);
    return scale * (squares ? sqrt(root) : root);
}

double matrix_perron_root(int n, const double *sizes)
{
    return n == 2 ? root_of_two(sizes, false) : root_of_many(n, sizes, false);
}

double matrix_typical_root(int n, const double *sizes)
{
    return n == 2   ? root_of_two(sizes, true)
           : n == 4 ? root_of_many(4, sizes, true)
                    : root_of_many(n, sizes, true);
}
