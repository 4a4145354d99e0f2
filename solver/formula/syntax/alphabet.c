#include "solver/formula/syntax/alphabet.h"

bool is_foreign_letter(int c)
{
    static const int RANGES[][2] = {
        {0xC0, 0xD6},         {0xD8, 0xF6},         {0xF8, 0x24F}, /* Latin */
        {0x386, PI_SIGN - 1}, {PI_SIGN + 1, 0x52F},                /* Greek, Cyrillic */
        {0x2080, 0x209C},     {0x2100, 0x214F},                    /* subscripts, ℏ */
        {0x3040, 0xD7A3},     {0x1D400, 0x1D7CB}                   /* CJK, mathematical */
    };
    for (size_t i = 0; i < sizeof RANGES / sizeof *RANGES; i++)
        if (c >= RANGES[i][0] && c <= RANGES[i][1])
            return true;
    return false;
}

bool is_name(slice text)
{
    int characters;
    return text.length > 0 && name_at(text.start, &characters).length == text.length;
}

slice greek_twin(slice name)
{
    static const char *const PAIRS[][2] = {
        {"alpha", "α"}, {"beta", "β"},   {"gamma", "γ"},   {"delta", "δ"}, {"epsilon", "ε"}, {"zeta", "ζ"},
        {"eta", "η"},   {"theta", "θ"},  {"iota", "ι"},    {"kappa", "κ"}, {"lambda", "λ"},  {"mu", "μ"},
        {"nu", "ν"},    {"xi", "ξ"},     {"pi", "π"},      {"rho", "ρ"},   {"sigma", "σ"},   {"tau", "τ"},
        {"phi", "φ"},   {"chi", "χ"},    {"psi", "ψ"},     {"omega", "ω"}, {"Gamma", "Γ"},   {"Delta", "Δ"},
        {"Theta", "Θ"}, {"Lambda", "Λ"}, {"Xi", "Ξ"},      {"Pi", "Π"},    {"Sigma", "Σ"},   {"Phi", "Φ"},
        {"Psi", "Ψ"},   {"Omega", "Ω"},  {"upsilon", "υ"}, {"hbar", "ℏ"}};
    for (size_t i = 0; i < sizeof PAIRS / sizeof *PAIRS; i++)
        for (int k = 0; k < 2; k++)
            if (slice_equal(name, slice_of(PAIRS[i][k])))
                return slice_of(PAIRS[i][1 - k]);
    return (slice){0};
}
