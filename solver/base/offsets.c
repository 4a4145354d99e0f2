#include "solver/base/offsets.h"

bool offset_guesses_start(workspace *work, int count, offset_guesses *out)
{
    double *room = workspace_take_zeros(work, 2 * (size_t)count * count, sizeof *room);
    *out = (offset_guesses){count, room, room ? room + count * count : NULL};
    return room != NULL;
}

void offset_guess(offset_guesses *g, int i, int j, double difference, double merit)
{
    if (!(fabs(difference) < LARGEST_OFFSET && merit > g->merits[i + g->count * j]))
        return;
    g->merits[i + g->count * j] = g->merits[j + g->count * i] = merit;
    g->differences[i + g->count * j] = difference;
    g->differences[j + g->count * i] = -difference;
}

/* Prim's algorithm. */
void offsets_from_guesses(const offset_guesses *g, double *offsets, double *errors)
{
    const int count = g->count;
    bool joined[MAX_STATES] = {true};
    for (int step = 1; step < count; step++) {
        int best = -1;
        for (int k = 0; k < count * count; k++)
            if (!joined[k % count] && joined[k / count] && (best < 0 || g->merits[k] > g->merits[best]))
                best = k;
        joined[best % count] = true;
        if (!(g->merits[best] > 0))
            continue;
        offsets[best % count] = offsets[best / count] + g->differences[best];
        if (errors)
            errors[best % count] = errors[best / count] + 1 / g->merits[best];
    }
}
