/* The waves in the media on the two sides: which root of k^2 leaves, and whether a wave can arrive. */
#include "solver/tasks/scatter/media.h"

#include "solver/base/sums.h"

/* The safety factor wherever a number is compared with its error. */
static const double MARGIN = 4;

/* The incident medium may amplify by this share of k^2, as a spline does where it dips below a row without
 * loss. More is refused, as most likely a loss written with the other sign. A convention, not a bound. */
static const double MOST_INCIDENT_GAIN = 0.01;

static bool refuse_incident(workspace *work, const media *m)
{
    const cplx square = m->sides[m->near].square;
    return fault_set(&work->fault, FAULT_INVALID, FIELD("incident"),
                     "No propagating wave can arrive from the %s: the medium there is %s, with k^2 = %g%+gi. "
                     "Change that medium, the angle or the energy, or let the wave arrive from the %s.",
                     m->near ? "right" : "left", creal(square) > 0 ? "amplifying" : "evanescent",
                     creal(square), cimag(square), m->near ? "left" : "right");
}

bool media_locate(workspace *work, const equation *eq, media *m)
{
    m->near = eq->problem->from_right;
    m->far = !m->near;
    for (int side = 0; side < 2; side++) {
        const bool uniform = !is_open(eq, side) && (side == m->near || equation_condition_count(eq) == 0);
        m->surfaces[side].kind = SURFACE_MEDIUM;
        m->outside[side] = uniform ? equation_outside(work, eq, side) : NULL;
        if (uniform && !m->outside[side])
            return false;
    }
    return true;
}

bool media_refuse_unbounded(workspace *work)
{
    return fault_set(&work->fault, FAULT_INVALID, FIELD("domain"),
                     "The coefficients have no finite limit beyond an end of the domain, so there is "
                     "no uniform medium for the wave there. Move that end, or give a condition at it.");
}

bool media_sample(workspace *work, const equation *eq, media *m)
{
    nodal coefficients[3], p;
    const piece *pieces[2] = {m->outside[!m->outside[0]], m->outside[m->outside[1] != NULL]};
    const sampled kind =
        pieces[0] ? equation_sample_constants(eq, pieces, 2, coefficients, &p) : SAMPLED_REAL;
    for (int side = 0; side < 2; side++) {
        if (!m->outside[side])
            continue;
        cplx a[3];
        double noise[3];
        if (kind == SAMPLED_NOT_FINITE ||
            !equation_at(eq, m->outside[side], m->outside[side]->from, a, noise))
            return media_refuse_unbounded(work);
        m->sides[side] = (medium){a[0], noise[0], CMPLX(p.re[side], kind == SAMPLED_REAL ? 0 : p.im[side])};
    }
    return true;
}

bool media_check(workspace *work, const media *m)
{
    return creal(m->sides[m->near].square) > 0 || refuse_incident(work, m);
}

/* p on the far side. p times the Wronskian is constant, so it follows from the near p and the determinant.
 * But whether flux can leave depends on p being exactly real. So the p that the equation is written with is
 * kept wherever the two agree, and otherwise an imaginary part within the error is dropped. */
static scaled far_p(scaled determinant, double determinant_error, const media *m)
{
    const scaled near = tidy(m->sides[m->near].p, 0), written = tidy(m->sides[m->far].p, 0);
    const scaled by_abel = m->near == 0 ? quotient(near, determinant) : product(near, determinant);
    scaled ratio = quotient(by_abel, written);
    const double error = MARGIN * determinant_error;
    if (norm1(plain(ratio) - 1) <= error)
        return written;
    if (fabs(cimag(ratio.mantissa)) <= error * norm1(ratio.mantissa))
        ratio.mantissa = creal(ratio.mantissa);
    return product(written, ratio);
}

/* The root that continues that of the lossless medium: where the real part of k^2 is positive it carries flux
 * outward, and elsewhere it decays. In a passive medium one root does both. With the least gain they part,
 * and the decaying root of a travelling wave is the one that comes in. */
static cplx outgoing_root(cplx square, cplx p)
{
    const double x = creal(square);
    const cplx k = cimag(square) != 0 ? csqrt(square) : x >= 0 ? sqrt(x) : I * sqrt(-x);
    return (x > 0 ? creal(times(p, k)) : cimag(k)) < 0 ? -k : k;
}

/* The flux of exp(ikx) is Re(p k) exp(-2 Im(k) x), so it changes at the rate -2 Im(k) Re(p k). */
static double find_gain(const media *m, int side)
{
    const cplx k = m->k[side], p = m->p[side].mantissa;
    const double rate = -2 * cimag(k) * creal(times(p, k));
    if (rate == 0)
        return 0;
    const medium *s = &m->sides[side];
    const double gain = rate / modulus(p);
    return fabs(gain) > MARGIN * (s->square_error + DBL_EPSILON * norm1(s->square)) ? gain : 0;
}

/* With gain, the outgoing root changes sign where the real part of k^2 passes 0. If rounding leaves open on
 * which side of 0 it lies, the other root is as likely. */
static double wavenumber_error(const media *m, int side)
{
    const double size = modulus(m->k[side]), error = m->sides[side].square_error;
    if (fabs(creal(m->sides[side].square)) <= error && m->gain[side] > 0)
        return 2 * size;
    return DBL_EPSILON * size + (error > 0 ? error / larger(2 * size, sqrt(error)) : 0);
}

scaled media_flux(const media *m, int side)
{
    return tidy(creal(times(m->p[side].mantissa, m->k[side])), m->p[side].exponent);
}

bool media_find_wavenumbers(workspace *work, scaled determinant, double determinant_error, media *m)
{
    m->p[m->near] = tidy(m->sides[m->near].p, 0);
    m->p[m->far] =
        m->surfaces[m->far].kind == SURFACE_WALL ? m->p[m->near] : far_p(determinant, determinant_error, m);
    /* A negative p on the near side is the sign of the whole equation, as in -(y'/m)' + V y = E y, unless
     * the far side has a propagating wave with a positive p: then it is a medium of negative index. */
    const bool negated = creal(m->p[m->near].mantissa) < 0 &&
                         !(creal(m->p[m->far].mantissa) > 0 && creal(m->sides[m->far].square) > 0);
    for (int side = 0; side < 2; side++) {
        m->p[side].mantissa *= negated ? -1 : 1;
        m->k[side] = outgoing_root(m->sides[side].square, m->p[side].mantissa);
        m->gain[side] = find_gain(m, side);
        m->k_error[side] = wavenumber_error(m, side);
    }
    /* Gain in a negated equation is also how a lossy medium of negative index looks, whose wave runs the
     * other way. There none is let pass. */
    const double most_gain = negated ? 0 : MOST_INCIDENT_GAIN * creal(m->sides[m->near].square);
    return !(creal(m->sides[m->near].square) > 0) || /* a closed channel of a system */
           (creal(media_flux(m, m->near).mantissa) > 0 && m->gain[m->near] <= most_gain) ||
           refuse_incident(work, m);
}
