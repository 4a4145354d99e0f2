/* Numbers as text: shortest digits, and decimal exponents beyond the range of a double. */
#include "api/write/digits.h"
#include "api/write/range.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    char text[DIGITS_ROOM];
} written;

static written write_real(double number)
{
    written w;
    *digits_of_real(w.text, number) = '\0';
    return w;
}

/* Without sign, point, exponent, and zeros at either end. */
static written significant(const char *text)
{
    written w = {""};
    size_t count = 0;
    for (; *text && *text != 'e'; text++)
        if (*text > '0' || (*text == '0' && count > 0))
            w.text[count++] = *text;
    while (count > 0 && w.text[count - 1] == '0')
        w.text[--count] = '\0';
    return w;
}

/* printf rounds correctly, so with as many digits as ours it gives the closest decimal, and with one fewer
 * the likeliest rival. The closest may not read back at a power of two, whose interval is lopsided. */
static void check_shortest(double number)
{
    const written ours = write_real(number);
    const int count = (int)strlen(significant(ours.text).text);
    char closest[40], shorter[40];
    (void)snprintf(closest, sizeof closest, "%.*e", count - 1, number);
    (void)snprintf(shorter, sizeof shorter, "%.*e", count > 1 ? count - 2 : 0, number);
    const bool reads_back = strtod(ours.text, NULL) == number;
    const bool is_shortest = count == 1 || strtod(shorter, NULL) != number;
    const bool is_closest = strtod(closest, NULL) != number ||
                            strcmp(significant(closest).text, significant(ours.text).text) == 0;
    if (!reads_back || !is_shortest || !is_closest || strlen(ours.text) > 24)
        cr_assert_fail("%a is written %s; printf has %s and %s", number, ours.text, closest, shorter);
}

Test(digits, forms)
{
    static const struct {
        double number;
        const char *text;
    } FORMS[] = {{0, "0"},
                 {-0.0, "0"},
                 {1, "1"},
                 {-1.5, "-1.5"},
                 {0.1, "0.1"},
                 {1200, "1200"},
                 {0.00001, "0.00001"},
                 {9.5e-6, "9.5e-6"},
                 {1e15, "1000000000000000"},
                 {1e16, "1e16"},
                 {1e23, "1e23"},
                 {123456.789, "123456.789"},
                 {0.1 + 0.2, "0.30000000000000004"},
                 {5e-324, "5e-324"},
                 {1e-100, "1e-100"},
                 {-DBL_MAX, "-1.7976931348623157e308"},
                 {DBL_MIN, "2.2250738585072014e-308"}};
    for (size_t i = 0; i < sizeof FORMS / sizeof *FORMS; i++) {
        const written w = write_real(FORMS[i].number);
        cr_expect_str_eq(w.text, FORMS[i].text);
    }
    char text[DIGITS_ROOM];
    *digits_of_integer(text, INT64_MIN) = '\0';
    cr_expect_str_eq(text, "-9223372036854775808");
    *digits_of_integer(text, 0) = '\0';
    cr_expect_str_eq(text, "0");
}

Test(digits, are_shortest_around_every_power_of_two_and_ten)
{
    for (int e = -1073; e <= 1023; e++) {
        const double powers[] = {ldexp(1, e), pow(10, (int)(e * 0.3))};
        for (int k = 0; k < 2; k++) {
            check_shortest(powers[k]);
            check_shortest(nextafter(powers[k], 0));
            check_shortest(nextafter(powers[k], INFINITY));
        }
    }
    for (int c = 1; c < 2000; c++)
        check_shortest(c * DBL_TRUE_MIN);
}

Test(digits, are_shortest_for_random_doubles)
{
    unsigned short rng[3] = {1807, 0, 0};
    for (int trial = 0; trial < 100000; trial++) {
        const uint64_t bits = (uint64_t)jrand48(rng) << 32 | (uint32_t)jrand48(rng);
        double any = 0;
        memcpy(&any, &bits, sizeof any);
        if (isfinite(any) && any != 0)
            check_shortest(any);
        /* Few bits make exact ties, and few digits are what people type. */
        check_shortest(ldexp((double)(1 + (bits >> (11 + trial % 52))), trial % 141 - 70));
        check_shortest((double)(1 + nrand48(rng) % 99999) / pow(10, trial % 23));
    }
}

/* The references are 2^e in decimal, from 200-bit arithmetic. */
Test(scientific, keeps_its_digits_at_huge_exponents)
{
    static const struct {
        double e, mantissa, power;
    } POWERS[] = {{10, 1.024, 3},
                  {1024, 1.797693134862316, 308},
                  {-1100, 7.362151829022863, -332},
                  {1e6, 9.900656229295898, 301029},
                  {-1e9, 2.167797967616934, -301029996},
                  {1e12, 9.576244231492744, 301029995663},
                  {4e15, 6.03746958030077, 1204119982655924}};
    for (size_t i = 0; i < sizeof POWERS / sizeof *POWERS; i++) {
        const scientific s = scientific_of((scaled){-I, POWERS[i].e});
        cr_expect_eq(s.exp10, POWERS[i].power, "2^%g", POWERS[i].e);
        cr_expect_leq(cabs(s.mantissa + I * POWERS[i].mantissa), 8 * DBL_EPSILON * POWERS[i].mantissa, "2^%g",
                      POWERS[i].e);
    }
}

Test(scientific, has_a_modulus_from_1_to_below_10)
{
    unsigned short rng[3] = {77, 0, 0};
    for (int trial = 0; trial < 50000; trial++) {
        const cplx z = cexp(2 * M_PI * I * erand48(rng)) * pow(10, trial % 601 - 300); /* on the border */
        const scientific s = scientific_of(scaled_from(z));
        const double error = cabs(s.mantissa * pow(10, s.exp10) - z) / cabs(z);
        if (!(cabs(s.mantissa) >= 1 && cabs(s.mantissa) < 10 && error < 10 * DBL_EPSILON))
            cr_assert_fail("trial %d: modulus %.17g, error %g", trial, cabs(s.mantissa), error);
    }
    const scientific quarter = scientific_of(scaled_from(0.25)), vast = scientific_of((scaled){3, 1e300});
    cr_expect(quarter.mantissa == 2.5 && quarter.exp10 == -1);
    cr_expect(cabs(vast.mantissa) >= 1 && cabs(vast.mantissa) < 10 &&
              fabs(vast.exp10 / 1e300 - log10(2)) < 1e-15);
}
