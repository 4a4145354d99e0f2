/* The physical constants that a problem may ask for, in SI units. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_SI_CONSTANTS_H
#define DTMM_SOLVER_FORMULA_SYNTAX_SI_CONSTANTS_H

enum { SI_CONSTANT_COUNT = 8 };

/* The SI fixes h, the elementary charge, the speed of light and Boltzmann's constant. The other three are
 * measured, and these are CODATA's values of 2022. */
static const struct {
    const char *name;
    double value;
} SI_CONSTANTS[SI_CONSTANT_COUNT] = {
    {"hbar", 1.0545718176461563913e-34}, /* 6.62607015e-34 / 2π */
    {"eV", 1.602176634e-19},
    {"q_e", 1.602176634e-19},
    {"c_0", 299792458},
    {"k_B", 1.380649e-23},
    {"m_e", 9.1093837139e-31},
    {"eps_0", 8.8541878188e-12},
    {"mu_0", 1.25663706127e-6},
};

#endif
