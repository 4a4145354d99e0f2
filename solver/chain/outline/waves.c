/* With one frequency the amplitude is simply the sum of the waves' moduli. With several there is a choice:
 * cos(x) + cos(1000 x) / 10 has the amplitude 1.1, but also |cos(x)| + 0.1, which says more. So a wave, or
 * the beat of two waves, that is slow enough to be drawn becomes part of the outline itself. */
#include "solver/chain/outline/waves.h"

#include "solver/base/sums.h"

/* A mode that grows or decays by up to this many e-folds a radian is a wave, and at twice as many it is none.
 * The first is a damping ratio of 0.95. */
static const double MOST_DAMPING = 3;

/* Rounding can move a fourfold root at 0 by a tenth of this share of the radius. */
static const double ROUNDED_ROOT = 1e-3;

/* Slow enough to be drawn: at most this share of the fastest frequency, and this many radians over the whole
 * path, which a hundred samples can follow. At twice either, it is not. */
static const double SLOW_SHARE = 0.125, SLOW_PHASE = 50;

/* A wave sets the frequency if it is more than rounding beside the whole solution, and if it would be seen in
 * a picture beside the other fast waves. */
static const double ABOVE_ROUNDING = 1e-10, VISIBLE = 1e-3;

/* A midline below this share of the waves is what rounding has left of 0. */
static const double NO_MIDLINE = 32 * DBL_EPSILON;

double wave_weight(cplx root, double radius, double length)
{
    const double frequency = fabs(cimag(root));
    if (frequency * length < 1 && frequency <= ROUNDED_ROOT * radius)
        return 0;
    return fade(fabs(creal(root)) / frequency, MOST_DAMPING, 2 * MOST_DAMPING);
}

static double slow_frequency(double fastest, double length)
{
    return smaller(SLOW_SHARE * fastest, SLOW_PHASE / length);
}

bool waves_coincide(cplx first, cplx second, double length)
{
    return modulus(first - second) <= slow_frequency(fabs(cimag(first)), length);
}

/* Gives y and all the terms one power of two, and sorts the waves by frequency. */
static void align(scaled *y, wave *waves, int count)
{
    double top = y->mantissa != 0 ? y->exponent : -INFINITY;
    for (int j = 0; j < count; j++)
        top = waves[j].term.mantissa != 0 ? larger(top, waves[j].term.exponent) : top;
    top = isfinite(top) ? top : 0;
    *y = (scaled){times_power_of_two(y->mantissa, y->exponent - top), top};
    for (int j = 0; j < count; j++) {
        wave next = waves[j];
        next.term = (scaled){times_power_of_two(next.term.mantissa, next.term.exponent - top), top};
        int place = j;
        for (; place > 0 && waves[place - 1].frequency > next.frequency; place--)
            waves[place] = waves[place - 1];
        waves[place] = next;
    }
}

static double fastest_held(cplx y, const wave *waves, int count, double length)
{
    double whole = modulus(y), largest_fast = 0, fastest = 0;
    for (const wave *w = waves; w < waves + count; w++) {
        whole += modulus(w->term.mantissa);
        if (fabs(w->frequency) * length > 2 * SLOW_PHASE)
            largest_fast = larger(largest_fast, modulus(w->term.mantissa));
    }
    for (const wave *w = waves; w < waves + count; w++)
        if (modulus(w->term.mantissa) > larger(ABOVE_ROUNDING * whole, VISIBLE * largest_fast))
            fastest = larger(fastest, fabs(w->frequency));
    return fastest;
}

static cplx weighted_sum(const wave *waves, int count)
{
    cplx sum = 0;
    for (int j = 0; j < count; j++)
        sum += waves[j].weight * waves[j].term.mantissa;
    return sum;
}

/* How far sorted waves swing together. Those that beat slowly are added before their modulus is taken, and
 * any others are parted at their widest gap. */
static double swing(const wave *waves, int count, double slow)
{
    const double together = modulus(weighted_sum(waves, count));
    if (count < 2)
        return together;
    const double merged = fade(waves[count - 1].frequency - waves[0].frequency, slow, 2 * slow);
    if (merged == 1)
        return together;
    int cut = 1;
    for (int j = 2; j < count; j++)
        if (waves[j].frequency - waves[j - 1].frequency > waves[cut].frequency - waves[cut - 1].frequency)
            cut = j;
    return merged * together +
           (1 - merged) * (swing(waves, cut, slow) + swing(waves + cut, count - cut, slow));
}

outline waves_outline(scaled y, wave *waves, int count, double free_frequency, double length)
{
    const outline without_waves = {{modulus(y.mantissa), y.exponent}, y, 0};
    align(&y, waves, count);
    const double frequency = fastest_held(y.mantissa, waves, count, length);
    if (frequency == 0)
        return without_waves;
    const double slow = slow_frequency(larger(frequency, free_frequency), length);
    for (wave *w = waves; w < waves + count; w++)
        w->weight *= 1 - fade(fabs(w->frequency), slow, 2 * slow);
    const double reach = swing(waves, count, slow);
    cplx midline = y.mantissa - weighted_sum(waves, count);
    midline = modulus(midline) <= NO_MIDLINE * reach ? 0 : midline;
    const double size = larger(cabs(y.mantissa), modulus(midline) + reach);
    return isfinite(size) ? (outline){tidy(size, y.exponent), tidy(midline, y.exponent), frequency}
                          : without_waves;
}
