/* Two channels with known solutions, mixed by a rotation so that the system shows neither. */
#ifndef DTMM_TESTS_SOLVER_TASKS_MIXING_H
#define DTMM_TESTS_SOLVER_TASKS_MIXING_H

#include "tests/solver/tasks/trials.h"

/* The first channel lies along (u, v) = (c, s), and the second along (-s, c). */
typedef struct {
    double c, s;
} mixing;

static inline mixing random_mixing(unsigned short *rng)
{
    const double angle = uniform(rng, 0.1, 1.4);
    return (mixing){cos(angle), sin(angle)};
}

/* The member `equations`, in a frame, for -y'' - drift y' + potential y = right y in each channel. */
static inline phrase mixed_channels(mixing m, const char *drift, const char *first, const char *second,
                                    const char *right)
{
    const phrase coupling = phrase_of("%.17g*%.17g*((%s) - (%s))", m.c, m.s, first, second);
    phrase rows[2];
    for (int k = 0; k < 2; k++) {
        const char own = "uv"[k];
        rows[k] = phrase_of("-L^2*%c'' - (%s)*L*%c' + (%s - %.17g^2*((%s) - (%s)))*%c + %s*%c = (%s)*%c", own,
                            drift, own, first, k ? m.c : m.s, first, second, own, coupling.text, "vu"[k],
                            right, own);
    }
    return phrase_of("`equations`: [`%s`, `%s`]", rows[0].text, rows[1].text);
}

/* Entry k of the samples of u, and of v, from the values of the two channels. */
static inline void mix_values(mixing m, long double complex first, long double complex second, int k,
                              int count, long double complex *out)
{
    out[k] = m.c * first - m.s * second;
    out[count + k] = m.s * first + m.c * second;
}

/* The conditions that make both channels 1 at a place. */
static inline phrase both_one(mixing m, frame f, double t)
{
    const phrase x = frame_place(f, t);
    return phrase_of("`u(%s) = %.17g`, `v(%s) = %.17g`", x.text, m.c - m.s, x.text, m.s + m.c);
}

#endif
