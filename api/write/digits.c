/* Shortest digits by the Schubfach algorithm of Raffaello Giulietti.
 *
 * All reals in some interval around a double c 2^q read back as that double. Take the k with
 * 10^k <= width < 10^(k+1). The interval then holds at most one multiple of 10^(k+1), which is the answer if
 * it is there, and at least one multiple of 10^k, of which the closest is the answer otherwise. So it is
 * enough to divide the double and both ends by 10^k, and 128 bits of that power are known to decide every
 * comparison. */
#include "api/write/digits.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "eight_digits lays out its bytes from the low end");

typedef unsigned __int128 wide;

enum { LOWEST_POWER = -292, HIGHEST_POWER = 324, LIMBS = 20 };

/* The leading 128 bits of each power of ten, rounded up. Filled once, on first use. */
static wide powers[HIGHEST_POWER - LOWEST_POWER + 1];
static atomic_bool powers_ready;

/* Of a number in limbs, lowest first, that has at least three. `inexact`: a fraction was dropped from it. */
static wide leading_bits(const uint64_t *limbs, bool inexact)
{
    int top = LIMBS - 1;
    while (limbs[top] == 0)
        top--;
    const int shift = __builtin_clzll(limbs[top]);
    const wide spill = (wide)limbs[top - 2] << shift;
    inexact |= (uint64_t)spill != 0;
    for (int i = 0; i < top - 2; i++)
        inexact |= limbs[i] != 0;
    return (((wide)limbs[top] << 64 | limbs[top - 1]) << shift | spill >> 64) + inexact;
}

static void fill_powers(void)
{
    uint64_t rising[LIMBS] = {[2] = 1}, falling[LIMBS] = {[LIMBS - 1] = 1};
    for (int power = 0; power <= HIGHEST_POWER; power++) {
        powers[power - LOWEST_POWER] = leading_bits(rising, false);
        wide carry = 0;
        for (int i = 0; i < LIMBS; i++) {
            carry = (carry >> 64) + (wide)rising[i] * 10;
            rising[i] = (uint64_t)carry;
        }
    }
    for (int power = -1; power >= LOWEST_POWER; power--) {
        wide rest = 0;
        for (int i = LIMBS - 1; i >= 0; i--) {
            rest = rest << 64 | falling[i];
            falling[i] = (uint64_t)(rest / 10);
            rest %= 10;
        }
        powers[power - LOWEST_POWER] = leading_bits(falling, true);
    }
    atomic_store_explicit(&powers_ready, true, memory_order_release);
}

static wide power_of_ten(int power)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (!atomic_load_explicit(&powers_ready, memory_order_acquire))
        pthread_once(&once, fill_powers);
    return powers[power - LOWEST_POWER];
}

/* n factor / 2^128, made odd if it is not whole, so that it compares with any even number as the exact
 * quotient does. The last bit of the fraction can come from rounding the factor up, and does not count. */
static uint64_t scale_to_odd(uint64_t n, wide factor)
{
    const wide product = (factor >> 64) * n + ((wide)(uint64_t)factor * n >> 64);
    return (uint64_t)(product >> 64) | ((uint64_t)product > 1);
}

typedef struct {
    uint64_t digits; /* at most 17, and may end in zeros */
    int exponent;
} decimal;

static decimal shortest(uint64_t bits)
{
    const uint64_t fraction = bits & ((1ULL << 52) - 1), biased = bits >> 52 & 0x7FF;
    const uint64_t c = biased ? fraction | 1ULL << 52 : fraction;
    const int q = (biased ? (int)biased : 1) - 1075;
    const bool lopsided = fraction == 0 && biased > 1; /* at a power of two the neighbour below is nearer */

    /* log10(2), log10(4/3) and log2(10) in fixed point give exact floors over the range of q. */
    const int k = (q * 1262611 - (lopsided ? 524031 : 0)) >> 22;
    const int shift = q + ((-k * 1741647) >> 19) + 1;
    const wide factor = power_of_ten(-k);

    /* In units of 10^k / 4. Reading rounds ties to even, so an odd c does not own the ends of its
     * interval. */
    const uint64_t low = scale_to_odd((4 * c - 2 + lopsided) << shift, factor) + (c & 1);
    const uint64_t centre = scale_to_odd(4 * c << shift, factor);
    const uint64_t high = scale_to_odd((4 * c + 2) << shift, factor) - (c & 1);

    const uint64_t tens = high / 40, below = centre / 4;
    const bool prefers_above = (centre & 3) + (below & 1) > 2;
    const bool above = (4 * below < low) | (prefers_above & (4 * below + 4 <= high));
    return (decimal){40 * tens >= low ? 10 * tens : below + above, k};
}

/* The digits of n < 10^8, one a byte, by splitting it into 2, 4 and 8 fields of one word. */
static uint64_t eight_digits(uint64_t n)
{
    const uint64_t fours = n / 10000 | n % 10000 << 32;
    const uint64_t hundreds = fours * 10486 >> 20 & 0x7F0000007F;
    const uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    const uint64_t tens = twos * 103 >> 10 & 0x000F000F000F000F;
    return tens | (twos - 10 * tens) << 8;
}

/* Writes 10^16 <= n < 10^17, and returns the number of digits without the zeros at the end. */
static int seventeen_digits(char *out, uint64_t n)
{
    const uint64_t upper = n / 100000000;
    const uint64_t middle = eight_digits(upper % 100000000), last = eight_digits(n % 100000000);
    const uint64_t characters[2] = {middle | 0x3030303030303030, last | 0x3030303030303030};
    out[0] = (char)('0' + upper / 100000000);
    memcpy(out + 1, characters, sizeof characters);
    return last ? 17 - __builtin_clzll(last) / 8 : middle ? 9 - __builtin_clzll(middle) / 8 : 1;
}

static char *exponent_digits(char *out, int exponent)
{
    const int size = exponent < 0 ? -exponent : exponent;
    *out++ = 'e';
    *out = '-';
    out += exponent < 0;
    *out = (char)('0' + size / 100);
    out += size >= 100;
    *out = (char)('0' + size / 10 % 10);
    out += size >= 10;
    *out = (char)('0' + size % 10);
    return out + 1;
}

char *digits_of_real(char *out, double number)
{
    if (number == 0) {
        *out = '0';
        return out + 1;
    }
    uint64_t bits = 0;
    memcpy(&bits, &number, sizeof bits);
    *out = '-';
    out += bits >> 63;

    decimal d = shortest(bits);
    for (; d.digits < 1000000000000000; d.exponent--) /* only subnormal numbers have under 16 digits */
        d.digits *= 10;
    const bool sixteen = d.digits < 10000000000000000;
    const uint64_t digits = sixteen ? 10 * d.digits : d.digits;
    const int exponent = d.exponent + 16 - sixteen; /* of the first digit */

    if (exponent < 0 && exponent >= -5) {
        memset(out, '0', 8);
        out[1] = '.';
        out += 1 - exponent;
        return out + seventeen_digits(out, digits);
    }
    const bool plain = exponent >= 0 && exponent < 16;
    const int count = seventeen_digits(out + 1, digits), whole = plain ? exponent + 1 : 1;
    for (int i = 0; i < whole; i++)
        out[i] = out[i + 1];
    out[whole] = '.';
    out += count > whole ? count + 1 : whole;
    return plain ? out : exponent_digits(out, exponent);
}

char *digits_of_integer(char *out, int64_t number)
{
    *out = '-';
    out += number < 0;
    uint64_t rest = number < 0 ? -(uint64_t)number : (uint64_t)number;
    char *end = out + 1;
    for (uint64_t left = rest; left >= 10; left /= 10)
        end++;
    for (char *at = end; at > out; rest /= 10)
        *--at = (char)('0' + rest % 10);
    return end;
}
