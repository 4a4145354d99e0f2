#include "server/base/budget.h"

/* One part in RESERVE_PARTS of the budget is kept for shares of at most SMALL_SHARE bytes. */
enum { SMALL_SHARE = 256 << 10, RESERVE_PARTS = 16 };

size_t budget_largest_share(const budget *b)
{
    return b->limit - b->limit / RESERVE_PARTS;
}

bool budget_resize(budget *b, size_t *share, size_t bytes)
{
    if (bytes < *share) {
        b->used -= *share - bytes;
    } else if (bytes > *share) {
        const size_t more = bytes - *share;
        const size_t limit = bytes <= SMALL_SHARE ? b->limit : budget_largest_share(b);
        size_t used = b->used;
        do {
            if (used > limit || more > limit - used)
                return false;
        } while (!atomic_compare_exchange_weak(&b->used, &used, used + more));
    }
    *share = bytes;
    return true;
}
