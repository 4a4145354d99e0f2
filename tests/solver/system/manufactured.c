/* Systems with known solutions at any frequency. Waves z whose frequencies cross are mixed by a matrix that
 * turns along the path, z = S(x) y. The equations are written for z, so they have a mass matrix and groups
 * too. */
#include "tests/solver/system/writing.h"

enum { MOST_STATES = 8, SAMPLES = 5 };

/* Wave k has the phase level x + slope x^2 / 2 and decays at the rate `damping`. In a real system it is the
 * pair z[2k] + i z[2k+1]. The forcing is that which has the solution `steady` + x. */
typedef struct {
    int n, waves;
    bool real, forced;
    double level[MOST_STATES], slope[MOST_STATES], damping[MOST_STATES], steady[MOST_STATES];
    double mix[MOST_STATES][MOST_STATES][2]; /* S is the first plus sin(x) times the second */
} mixed_waves;

static mixed_waves draw_waves(unsigned short *rng, int n, double frequency)
{
    mixed_waves w = {.n = n, .real = n % 2 == 0 && erand48(rng) < 0.6, .forced = erand48(rng) < 0.3};
    w.waves = w.real ? n / 2 : n;
    for (int k = 0; k < w.waves; k++) {
        const bool twin = k > 0 && erand48(rng) < 0.15;
        w.level[k] = twin ? w.level[k - 1] : round(frequency * uniform(rng, -1, 1));
        w.slope[k] = twin ? w.slope[k - 1] : round(frequency * uniform(rng, -0.7, 0.7));
        w.damping[k] = uniform(rng, 0, 1);
        w.steady[k] = uniform(rng, -1, 1);
    }
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            w.mix[i][j][0] = (i == j) + uniform(rng, -0.5 / n, 0.5 / n);
            w.mix[i][j][1] = uniform(rng, -0.5 / n, 0.5 / n);
        }
    return w;
}

static void append_wave(job_text *draft, const mixed_waves *w, int i)
{
    append(draft, "(");
    for (int j = 0; j < w->n; j++)
        append(draft, "+(%.17g%+.17g*sin(x))*y%d", w->mix[i][j][0], w->mix[i][j][1], j);
    if (w->forced && !(w->real && i % 2))
        append(draft, "-(%.17g+x)", w->steady[w->real ? i / 2 : i]);
    append(draft, ")");
}

static void append_equations(job_text *draft, const mixed_waves *w)
{
    append(draft, "{`equations`:[");
    for (int i = 0; i < w->n; i++) {
        const int k = w->real ? i / 2 : i;
        append(draft, i ? ",`" : "`");
        append_wave(draft, w, i);
        append(draft, "' = -%.17g*", w->damping[k]);
        append_wave(draft, w, i);
        append(draft, "%s(%.17g%+.17g*x)*", !w->real ? "+i*" : i % 2 ? "+" : "-", w->level[k], w->slope[k]);
        append_wave(draft, w, w->real ? i ^ 1 : i);
        append(draft, "`");
    }
    append(draft, "],");
}

/* S is diagonally dominant, so Gauss-Seidel solves for y. */
static void state_at(const mixed_waves *w, long double x, wide *y)
{
    wide z[MOST_STATES] = {0};
    for (int k = 0; k < w->waves; k++) {
        const wide wave = cexpl(-w->damping[k] * x + I * (w->level[k] + w->slope[k] * x / 2) * x) +
                          w->forced * (w->steady[k] + x);
        z[w->real ? 2 * k : k] = w->real ? creall(wave) : wave;
        if (w->real)
            z[2 * k + 1] = cimagl(wave);
    }
    const long double turn = sinl(x);
    memset(y, 0, w->n * sizeof *y);
    for (int pass = 0; pass < 100; pass++)
        for (int i = 0; i < w->n; i++) {
            wide rest = z[i];
            for (int j = 0; j < w->n; j++)
                rest -= (w->mix[i][j][0] + w->mix[i][j][1] * turn) * y[j];
            y[i] += rest / (w->mix[i][i][0] + w->mix[i][i][1] * turn);
        }
}

static void try_waves(const mixed_waves *w, double frequency, bool by_conditions)
{
    static const double PLACES[SAMPLES] = {-1, -0.625, 0.125, 0.75, 1};
    cplx want[MOST_STATES * SAMPLES];
    wide states[SAMPLES][MOST_STATES];
    for (int p = 0; p < SAMPLES; p++) {
        state_at(w, PLACES[p], states[p]);
        for (int i = 0; i < w->n; i++)
            want[i * SAMPLES + p] = (cplx)states[p][i];
    }
    job_text draft = {0};
    append_equations(&draft, w);
    for (int i = 0; i < w->n && by_conditions; i++) { /* inside a panel, and joined with the end */
        append(&draft, "%s`y%d(0.125) + y%d(1)/16 = ", i ? "," : "`conditions`:[", i, i);
        append_number(&draft, states[2][i] + states[SAMPLES - 1][i] / 16);
        append(&draft, i + 1 < w->n ? "`" : "`]");
    }
    if (!by_conditions)
        append_list(&draft, "initial", states[0], w->n);
    append(&draft, ",`domain`:[-1,1],`samples`:[-1,-0.625,0.125,0.75,1],`outputs`:[`samples.y`]}");
    json_t *reply = solved("%s", draft.text);
    expect_field(reply, "samples.y", want, w->n * SAMPLES, 1e-11 + 1e-13 * frequency, draft.text);
    /* Each crossing takes a few panels, and each decade of the frequency a few more on its way in and out. */
    const int crossings = (w->n + w->forced) * (w->n + w->forced - 1) / 2;
    cr_expect(real_at(reply, "stats.panels") <= 30 + 15 * crossings, "%g panels for %.600s",
              real_at(reply, "stats.panels"), draft.text);
    json_decref(reply);
    free(draft.text);
}

Test(manufactured_systems, crossing_waves_up_to_1e7_take_few_panels)
{
    unsigned short rng[3] = {1932, 0, 0};
    for (int number = 0; number < trial_count(48); number++) {
        const int n = number % 12 == 11 ? MOST_STATES : 2 + number % 5;
        const double frequency = pow(10, number % 8);
        const mixed_waves w = draw_waves(rng, n, frequency);
        try_waves(&w, frequency, number % 3 == 0);
    }
}

/* u' = k u + v, v' = k v + w, w' = k w with k = i f (2 + x), seen in a frame that is turned by a constant
 * shear. */
Test(manufactured_systems, a_fast_jordan_block_is_one_cluster)
{
    for (int decade = 0; decade <= 7; decade++) {
        const long double frequency = powl(10, decade);
        json_t *reply =
            solved("{`equations`:[`(u + w)' = k(x)*(u + w) + v`,`v' = k(x)*v + w`,`w' = "
                   "k(x)*w`],`unknowns`:[`u`,`v`,`w`],"
                   "`functions`:{`k`:`i*%.0Lf*(2 + "
                   "x)`},`domain`:[0,1],`initial`:[-1,0,1],`samples`:[1],`outputs`:[`samples.y`]}",
                   frequency);
        const cplx wave = (cplx)cexpl(2.5L * I * frequency);
        expect_field(reply, "samples.y", (cplx[]){-wave / 2, wave, wave}, 3,
                     1e-12 + 1e-13 * (double)frequency, "a Jordan block");
        cr_expect_leq(real_at(reply, "stats.panels"), 3);
        json_decref(reply);
    }
}

/* Each state is the integral of the one before, less `rate` times itself. */
Test(manufactured_systems, a_long_jordan_chain_keeps_its_digits)
{
    enum { LENGTH = 30 };
    for (int rate = 0; rate < 2; rate++) {
        job_text draft = {0};
        wide start[LENGTH] = {1};
        cplx want[LENGTH];
        append(&draft, "{`equations`:[`q0' = -%d*q0`", rate);
        for (int k = 0; k < LENGTH; k++) {
            want[k] = (cplx)(powl(60, k) / tgammal(k + 1) * expl(-60 * rate));
            if (k > 0)
                append(&draft, ",`q%d' = q%d - %d*q%d`", k, k - 1, rate, k);
        }
        append(&draft, "],");
        append_list(&draft, "initial", start, LENGTH);
        json_t *reply = solved("%s,`domain`:[0,60],`samples`:[60],`outputs`:[`samples.y`]}", draft.text);
        expect_field(reply, "samples.y", want, LENGTH, 1e-10, "a long chain");
        json_decref(reply);
        free(draft.text);
    }
}

/* z' = -k(x) z with k = rate (2 + x) beside w' = -w, for z = u - sin(x) v and w = v + u / 4. */
Test(manufactured_systems, a_stiff_system_keeps_its_slow_mode)
{
    for (int decade = 2; decade <= 10; decade += 2) {
        const double rate = pow(10, decade), slow = exp(-3) / (1 + sin(3) / 4);
        json_t *reply = solved("{`equations`:[`(u - sin(x)*v)' = -%g*(2 + x)*(u - sin(x)*v)`,`(v + u/4)' = "
                               "-(v + u/4)`],`unknowns`:[`u`,`v`],"
                               "`domain`:[0,3],`initial`:[4,0],`samples`:[3],`outputs`:[`samples.y`]}",
                               rate);
        expect_field(reply, "samples.y", (cplx[]){sin(3) * slow, slow}, 2, 1e-12 + 1e-13 * rate,
                     "a stiff system");
        cr_expect_leq(real_at(reply, "stats.panels"), 30);
        json_decref(reply);
    }
}

/* The eigenvectors of the matrix are (1, 0) and (1, tilt), for the roots +-1000 i. */
Test(manufactured_systems, the_estimate_follows_ill_conditioned_eigenvectors)
{
    for (int bits = 0; bits <= 18; bits += 6) {
        const double tilt = ldexp(1, -bits);
        json_t *reply = solved("{`equations`:[`(u + 3*v)' = 1000i*(1 + x)*((u + 3*v) - 2*(u - v)/%.17g)`,`(u "
                               "- v)' = -1000i*(1 + x)*(u - v)`],"
                               "`unknowns`:[`u`,`v`],`domain`:[0,1],`initial`:[%.17g,%.17g],`samples`:[1],`"
                               "outputs`:[`samples.y`]}",
                               tilt, (1 + 3 * tilt) / 4, (1 - tilt) / 4);
        const cplx wave = cexp(-1500 * I);
        expect_field(reply, "samples.y", (cplx[]){wave * (1 + 3 * tilt) / 4, wave * (1 - tilt) / 4}, 2,
                     1e-10 / (tilt * tilt), "close eigenvectors");
        json_decref(reply);
    }
}

/* The mass matrix has the determinant `gap`, and u + v = sin x, u + (1 + gap) v = 2 sin x. */
Test(manufactured_systems, the_estimate_follows_an_ill_conditioned_mass_matrix)
{
    for (int decade = 1; decade <= 10; decade += 3)
        for (int varies = 0; varies < 2; varies++) {
            const double gap = pow(10, -decade);
            json_t *reply = solved(
                "{`equations`:[`%s*(u' + v') = %s*cos(x)`,`u' + (1 + %g)*v' = 2*cos(x)`],`domain`:[0,1],"
                "`initial`:[0,0],`samples`:[1],`outputs`:[`samples.y`]}",
                varies ? "(3 + x)" : "3", varies ? "(3 + x)" : "3", gap);
            expect_field(reply, "samples.y", (cplx[]){sin(1) * (1 - 1 / gap), sin(1) / gap}, 2, 1e-13 / gap,
                         "a mass matrix");
            json_decref(reply);
        }
}
