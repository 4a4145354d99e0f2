/* The warnings of gain and loss in the media outside a scatterer.
 *
 * Behind an absorbing prism, s = n0 sin(angle) is complex, and k^2 = k0^2 (n^2 - s^2) has the sign of gain in
 * an exit medium that has none. Most of this file tells that from real gain. */
#include "solver/tasks/scatter/gain.h"

#include "solver/base/sums.h"

/* An imaginary part up to this share of the real part is left by a few roundings. */
static const double ONLY_ROUNDING = 4 * DBL_EPSILON;

/* k0^2 s^2 is below this many times the sum of |k^2| on the two sides, unless the angle is above 84 degrees
 * and the permittivities are also within 1% of each other. */
static const double LARGEST_TANGENTIAL_SHARE = 100;

static bool is_nearly_real(cplx z)
{
    return fabs(cimag(z)) <= ONLY_ROUNDING * fabs(creal(z));
}

/* The one function that is layers, or NULL if there are none or several. */
static const function *sole_stack(const problem *p)
{
    const function *found = NULL;
    for (size_t i = 0; i < p->function_count; i++)
        if (p->functions[i].kind == FUNCTION_LAYERS) {
            if (found)
                return NULL;
            found = &p->functions[i];
        }
    return found;
}

/* `before` for side 0 and `after` for side 1. It is 0 if that is left out or varies with the place. */
static cplx outer_value(const equation *eq, const function *layers, int side)
{
    const value *v = side ? &layers->after : &layers->before;
    return v->given ? equation_value(eq, v) : 0;
}

/* Whether the gain in the exit medium's k^2 is its own, given that the incident medium absorbs. */
static bool has_own_gain(const equation *eq, const media *m)
{
    /* The layers may hold an index, a permittivity or a potential. Whichever it is, the incident medium
     * shows which sign of the imaginary part absorbs. */
    const function *layers = sole_stack(eq->problem);
    const cplx near = layers ? outer_value(eq, layers, m->near) : 0;
    const cplx far = layers ? outer_value(eq, layers, m->far) : 0;
    if (!is_nearly_real(near) && far != 0)
        return !is_nearly_real(far) && (cimag(far) > 0) != (cimag(near) > 0);

    /* The p that the equation is written with does not depend on s. */
    if (!is_nearly_real(m->sides[m->far].p) && cimag(m->p[m->far].mantissa) > 0)
        return true;

    /* The imaginary part of s^2 is the same share of it as the loss is of the incident k^2. */
    const double incident = modulus(m->sides[m->near].square), leaving = modulus(m->sides[m->far].square);
    const double share_of_loss = -m->gain[m->near] / incident;
    return m->gain[m->far] > LARGEST_TANGENTIAL_SHARE * share_of_loss * (incident + leaving);
}

void warn_of_gain_and_loss(const equation *eq, const media *m, result *out)
{
    const double incident_gain = m->gain[m->near];
    if (incident_gain > 0)
        result_warn(
            out, "amplifying_medium",
            "The incident medium amplifies, so reflectance, transmittance and absorptance need not "
            "lie between 0 and 1. If it should not: an index absorbs as n + ik, a cubic table can dip "
            "below k = 0 where pchip does not, and a complex angle or frequency can act as gain.");
    else if (incident_gain < 0 || !is_nearly_real(m->sides[m->near].p))
        result_warn(out, "absorbing_incident_medium",
                    "The incident medium absorbs, so the incident and reflected waves exchange power: "
                    "reflectance, transmittance and absorptance are ratios of their separate fluxes at the "
                    "surface, and need not lie between 0 and 1.");
    if (m->gain[m->far] > 0 && (incident_gain >= 0 || has_own_gain(eq, m)))
        result_warn(
            out, "amplifying_medium",
            "The exit medium amplifies. Its wave is taken to continue that of the lossless medium. If "
            "it should not amplify: an index absorbs as n + ik, not n - ik, and a cubic table can dip "
            "below k = 0 where pchip does not.");
}
