#include "solver/paper/kernel/continuation.h"

#include "solver/base/roots.h"

#include <string.h>

/* Swaps pairs while that shortens the sum of the squared moves. At the end every difference k_i - k_j is
 * within a right angle of what it was, so it does not pass through 0. */
void roots_follow(int n, const cplx *before, cplx *k, int *source)
{
    int index[MAX_ORDER];
    for (int i = 0; i < n; i++)
        index[i] = i;
    bool swapped = true;
    for (int pass = 0; swapped && pass < n * n; pass++) {
        swapped = false;
        for (int i = 1; i < n; i++)
            for (int j = 0; j < i; j++)
                if (creal((k[i] - k[j]) * conj(before[i] - before[j])) < 0) {
                    const cplx root = k[i];
                    const int place = index[i];
                    k[i] = k[j];
                    index[i] = index[j];
                    k[j] = root;
                    index[j] = place;
                    swapped = true;
                }
    }
    if (source)
        memcpy(source, index, n * sizeof *index);
}

void roots_find_following(const characteristic *c, const cplx *before, cplx *k)
{
    memcpy(k, before, c->order * sizeof *k);
    roots_find(c->order, c->a, true, k);
    roots_follow(c->order, before, k, NULL);
}

bool roots_followed_to(const route *r, const piece *p, double along, const cplx *before, cplx *k)
{
    characteristic c;
    if (!characteristic_at(r->eq, p, along, false, &c))
        return characteristic_refuse(r->work, r->eq, p, along);
    roots_find_following(&c, before, k);
    return true;
}
