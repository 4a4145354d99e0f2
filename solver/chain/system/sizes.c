#include "solver/chain/system/sizes.h"

#include "solver/base/number.h"
#include "solver/base/simd.h"

/* Floyd and Warshall's closure, with products for sums. */
INLINE void close_paths(int n, double *gains)
{
    for (int k = 0; k < n; k++)
        for (int j = 0; j < n; j++) {
            const double onward = gains[k + n * j];
            for (int i = 0; i < n && onward > 0; i++)
                gains[i + n * j] = larger(gains[i + n * k] * onward, gains[i + n * j]);
        }
}

void sizes_gains(int n, const double *sizes, double rate, double *gains)
{
    const double per_rate = 1 / rate;
    for (int k = 0; k < n * n; k++)
        gains[k] = sizes[k] * per_rate;
    for (int i = 0; i < n; i++)
        gains[i + n * i] = 1;
    BY_SIZE(close_paths, n, gains);
}

/* The root of the sum times the largest term is near the root of the sum of squares, and cannot overflow. */
INLINE void multiply(int n, const double *a, const double *b, double *restrict out)
{
    double largest[MAX_STATES + 1];
    for (int j = 0; j < n; j++, out += n) {
        for (int i = 0; i < n; i++)
            out[i] = largest[i] = 0;
        for (int k = 0; k < n; k++)
            for (int i = 0; i < n && (n <= 4 || b[k + n * j] != 0); i++) {
                const double term = a[i + n * k] * b[k + n * j];
                out[i] += term;
                largest[i] = larger(largest[i], term);
            }
        for (int i = 0; i < n; i++)
            out[i] = out[i] > largest[i] ? largest[i] * sqrt(out[i] / largest[i]) : out[i];
    }
}

void sizes_multiply(int n, const double *a, const double *b, double *out)
{
    BY_SIZE(multiply, n, a, b, out);
}
