#include "solver/layers/stack_product.h"

#include "solver/base/sums.h"

/* Powers of two are taken out of a number only when it leaves [1 / limit, limit], so most jobs never pay for
 * it. Each limit is far enough inside the range of a double for the products that are formed before the next
 * test. */
static const double PRODUCT_LIMIT = 0x1p200;   /* the range of a `scaled` mantissa */
static const double POWER_LIMIT = 0x1p100;     /* a power is squared */
static const double EIGENVALUE_LIMIT = 0x1p20; /* and then multiplied by the matrix once more */

static const double LARGEST_SHIFT = 1000; /* that power_of_two takes */

/* A real matrix by columns, in one vector. Its operations are macros, because the portable build has no way
 * to pass so wide a vector to a function. */
typedef double square __attribute__((vector_size(32), may_alias, aligned(8)));
typedef int64_t square_bits __attribute__((vector_size(32)));

#define SQUARE(entries) (*(square *)(entries))
#define PICK(a, ...) __builtin_shufflevector(a, a, __VA_ARGS__)
#define TIMES(a, b) (PICK(a, 0, 1, 0, 1) * PICK(b, 0, 0, 2, 2) + PICK(a, 2, 3, 2, 3) * PICK(b, 1, 1, 3, 3))
#define TRANSPOSED(a) PICK(a, 0, 2, 1, 3)
#define ABS(a) ((square)((square_bits)(a) & INT64_MAX))

typedef struct {
    square re, im;
    square size;  /* of each entry */
    double shift; /* the power of two taken out to keep it in range */
} partial_product;

static const partial_product IDENTITY = {.re = {1, 0, 0, 1}, .size = {1, 0, 0, 1}};

/* Multiplies p on the left by the factor, or by its transpose. */
INLINE void extend(partial_product *p, const transfer *factor, bool transpose, bool real)
{
    square re = SQUARE(factor->re), im = SQUARE(factor->im);
    if (transpose) {
        re = TRANSPOSED(re);
        im = TRANSPOSED(im);
    }
    const square old = p->re;
    p->re = TIMES(re, old);
    p->size = ABS(p->re);
    if (!real) {
        p->re -= TIMES(im, p->im);
        p->im = TIMES(re, p->im) + TIMES(im, old);
        p->size = ABS(p->re) + ABS(p->im);
    }
    const square rows = p->size + PICK(p->size, 2, 3, 0, 1);
    const double total = rows[0] + rows[1];
    if (__builtin_expect(total > PRODUCT_LIMIT || total < 1 / PRODUCT_LIMIT, 0)) {
        const double shift = larger(floor(rough_log2(total, 0)), -LARGEST_SHIFT),
                     scale = power_of_two(-shift);
        *p = (partial_product){p->re * scale, p->im * scale, p->size * scale, p->shift + shift};
    }
}

/* The sizes of the products on both sides of a factor. */
typedef struct {
    square earlier, later;
    double earlier_shift, later_shift;
} surroundings;

/* The error of factor k reaches the product as (later factors) error (earlier factors). Taking moduli of
 * those two products, and not of each factor, keeps the bound from growing with the number of layers faster
 * than the fields themselves do. The later product is kept transposed, so that it too grows on the left. */
INLINE void multiply_all(transfer *factors, size_t count, bool real, surroundings *around)
{
    partial_product whole = IDENTITY, later = IDENTITY;
    for (size_t k = 0, back = count - 1; k < count; k++, back--) {
        around[k].earlier = whole.size;
        around[k].earlier_shift = whole.shift;
        extend(&whole, &factors[k], false, real);
        around[back].later = later.size;
        around[back].later_shift = later.shift;
        extend(&later, &factors[back], true, real);
    }
    square error = {0};
    double exponent = 0;
    for (size_t k = 0; k < count; k++) {
        const double shift = around[k].later_shift + around[k].earlier_shift - whole.shift;
        const double scale =
            __builtin_expect(shift == 0, 1) ? 1 : power_of_two(smaller(shift, LARGEST_SHIFT));
        const square excited = TIMES(SQUARE(factors[k].error), around[k].earlier);
        error += scale * TIMES(TRANSPOSED(around[k].later), excited);
        exponent += factors[k].exponent;
    }
    SQUARE(factors->re) = whole.re;
    SQUARE(factors->im) = whole.im;
    SQUARE(factors->error) = error;
    factors->exponent = exponent + whole.shift;
}

/* (a + b K) 2^exponent */
typedef struct {
    cplx a, b;
    double exponent;
} binomial;

/* (h + K)^repeats, where K^2 is the number s2. Squaring these two numbers, unlike squaring the matrix, loses
 * no more digits than the problem itself does near a band edge. */
static binomial binomial_power(cplx h, cplx s2, size_t repeats)
{
    binomial z = {h, 1, 0};
    for (int bit = 62 - __builtin_clzll(repeats); bit >= 0; bit--) {
        z = (binomial){z.a * z.a + s2 * z.b * z.b, 2 * z.a * z.b, 2 * z.exponent};
        if (repeats >> bit & 1)
            z = (binomial){z.a * h + s2 * z.b, z.a + z.b * h, z.exponent};
        const double size = norm1(z.a) + norm1(z.b);
        if ((size > POWER_LIMIT || size < 1 / POWER_LIMIT) && isnormal(size)) {
            const int shift = ilogb(size);
            z = (binomial){times_power_of_two(z.a, -shift), times_power_of_two(z.b, -shift),
                           z.exponent + shift};
        }
    }
    return z;
}

/* Replaces the matrix M by M^repeats. Write M = h + K with K traceless: its eigenvalues are h +- s, where s^2
 * = K^2, and g is the larger of their moduli. Entry by entry, every M^j with j < repeats is then at most g^j
 * (1 + min(repeats / g, 1 / |s|) |K|). That bounds the products on both sides of each factor, and so the
 * error, as in multiply_all. */
static void raise_to(transfer *t, size_t repeats)
{
    cplx m[4];
    for (int i = 0; i < 4; i++)
        m[i] = CMPLX(t->re[i], t->im[i]);
    const cplx h = (m[0] + m[3]) / 2, k[4] = {(m[0] - m[3]) / 2, m[1], m[2], (m[3] - m[0]) / 2};
    const cplx s2 = k[0] * k[0] + k[1] * k[2];
    const cplx s = cimag(s2) != 0 ? csqrt(s2) : creal(s2) >= 0 ? sqrt(creal(s2)) : I * sqrt(-creal(s2));
    const double g = larger(modulus(h + s), modulus(h - s));
    const int shift = isnormal(g) && (g > EIGENVALUE_LIMIT || g < 1 / EIGENVALUE_LIMIT) ? ilogb(g) : 0;
    const double unit = shift == 0 ? 1 : ldexp(1, -shift), reach = smaller(repeats / g, 1 / modulus(s));
    binomial z = binomial_power(h * unit, s2 * unit * unit, repeats);
    z.b *= unit;

    double bound[4], error[4];
    for (int i = 0; i < 4; i++) {
        const double diagonal = i % 3 == 0;
        const cplx entry = diagonal * z.a + z.b * k[i];
        bound[i] = diagonal + reach * norm1(k[i]);
        error[i] = t->error[i] + DBL_EPSILON * norm1(m[i]);
        t->re[i] = creal(entry);
        t->im[i] = cimag(entry);
    }
    const double growth = repeats * larger(modulus(z.a + s * z.b), modulus(z.a - s * z.b)) / g;
    const square excited = TIMES(SQUARE(error), SQUARE(bound));
    SQUARE(t->error) = growth * TIMES(SQUARE(bound), excited);
    t->exponent = (t->exponent + shift) * repeats + z.exponent;
}

bool SIMD(stack_multiply)(workspace *work, const piece *pieces, size_t count, bool real, transfer *matrices)
{
    size_t factors = 0;
    for (size_t i = 0; i < count; i++, factors++) {
        size_t source = i;
        if (pieces[i].repeat > 0) {
            source = i + 1;
            if (!SIMD(stack_multiply)(work, &pieces[source], pieces[i].span, real, &matrices[source]))
                return false;
            if (pieces[i].repeat > 1)
                raise_to(&matrices[source], pieces[i].repeat);
            i += pieces[i].span;
        }
        if (source != factors)
            matrices[factors] = matrices[source];
    }
    if (factors == 1)
        return true;
    surroundings *around = workspace_take(work, factors, sizeof *around);
    if (!around)
        return false;
    if (real)
        multiply_all(matrices, factors, true, around);
    else
        multiply_all(matrices, factors, false, around);
    return workspace_spend(work, 0.1 + 0.02 * factors);
}
