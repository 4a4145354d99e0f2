/* The headings of a `csv` table, and material files given as one. */
#include "tests/api/expect.h"
#include "tests/support/random.h"

#include <stdio.h>

/* Light from air meets a medium whose index is the table's value at 500. The caller frees the job. */
static char *job_with(const char *name, const char *csv)
{
    char call[40];
    snprintf(call, sizeof call, "%s(500)", name);
    json_t *document = json_pack("{s:s, s:s, s:{s:{s:s}, s:{s:i, s:s, s:[]}}}", "task", "scatter", "equation",
                                 "y'' + medium(x)^2*y = 0", "functions", name, "csv", csv, "medium", "before",
                                 1, "after", call, "layers");
    char *text = json_dumps(document, 0);
    json_decref(document);
    return text;
}

static void expect_fresnel(const char *name, const char *csv, cplx n)
{
    char *text = job_with(name, csv);
    json_t *reply = solved("%s", text);
    cr_expect_leq(cabs(entry(reply, "reflection", 0) - (1 - n) / (1 + n)), 1e-14, "%s", csv);
    json_decref(reply);
    free(text);
}

static void expect_refusal(const char *csv, const char *phrase)
{
    char *text = job_with("m", csv);
    expect_problem(refused("invalid_job", "%s", text), "/functions/m/csv", phrase);
    free(text);
}

#define PICK(rng, array) (array)[(size_t)nrand48(rng) % LENGTH(array)]

Test(headings, any_order_spelling_and_layout_gives_fresnel)
{
    static const char *const ARGUMENTS[] = {
        "wl", "WL", "Wavelength (nm)", "λ [µm]", "lambda/nm", "Photon energy (eV)", "x"};
    static const char *const PARTS[][2] = {{"n", "k"},
                                           {"N", "K"},
                                           {"n (-)", "κ (-)"},
                                           {"Au_n", "Au_k"},
                                           {"Ni_n", "Ni_k"},
                                           {"re", "im"},
                                           {"Real", "Imaginary"},
                                           {"Re(n)", "Im(n)"},
                                           {"n_real", "n_imag"},
                                           {"real n", "imag n"},
                                           {"n'", "n''"},
                                           {"nr", "ni"},
                                           {"eps1", "eps2"},
                                           {"ε′", "ε″"},
                                           {"e_1", "e_2"},
                                           {"Re(k)", "Im(k)"},
                                           {"Refractive index", "Extinction coefficient"},
                                           {"index (n)", "index (k)"},
                                           {"n", "absorption"}};
    static const char *const SEPARATORS[] = {",", ";", "\t", " | ", " "};
    static const char *const ABOVE[] = {"", "\uFEFF", "# ", "\uFEFF# ", "Film 7, n and k\n\n"};
    static const char *const BELOW[] = {"", "\n", "# measured twice\n", "---\n"};
    unsigned short rng[3] = {5117, 0, 0};
    for (int trial = 0; trial < 600; trial++) {
        const char *const *parts = PICK(rng, PARTS), *gap = PICK(rng, SEPARATORS);
        const char *names[3] = {PICK(rng, ARGUMENTS), parts[0], parts[1]};
        const int a = *gap == ' ' && !gap[1] ? 0 : trial % 3; /* between spaces the argument is first */
        const int b = (a + 1 + trial / 3 % 2) % 3, c = 3 - a - b;
        const double n = uniform(rng, 1, 4), k = uniform(rng, 0, 4);
        char csv[600];
        const char *above = PICK(rng, ABOVE);
        int size = snprintf(csv, sizeof csv, "%s%s%s%s%s%s\n%s", above, names[a], gap, names[b], gap,
                            names[c], PICK(rng, BELOW));
        for (int i = 0; i < 2; i++) {
            const double cells[3] = {500 + 100 * i, n + i, k + i};
            size += snprintf(csv + size, sizeof csv - size, "%.17g%s%.17g%s%.17g\n", cells[a], gap, cells[b],
                             gap, cells[c]);
        }
        expect_fresnel("m", csv, CMPLX(n, k));
    }
}

Test(headings, are_found_above_units_and_between_other_separators)
{
    static const char *const LINES[] = {"wl,k,n\nnm,-,-",
                                        "wl,k,n\n(nm),(1),(1)",
                                        "wl,k,n\neV,1/1,-",
                                        "# Columns: wavelength k n",
                                        "Wavelength, µm,k,n",
                                        "\"wl\";\"k\";\"n\"",
                                        "'wl','k','n'",
                                        "wl,eps\",eps'",
                                        "w,k,n",
                                        "wl,k,n,notes",
                                        "# wl n k\nwl,k,n"};
    for (size_t i = 0; i < LENGTH(LINES); i++) {
        char csv[200];
        snprintf(csv, sizeof csv, "%s\n500,0.25,2.5\n600,0.5,2", LINES[i]);
        expect_fresnel("m", csv, CMPLX(2.5, 0.25));
    }
}

Test(headings, titles_and_symbols_with_other_uses_change_nothing)
{
    static const char *const REAL[] = {"x,k",      "T (K),k (W/m/K)", "omega,k",  "k,omega", "k,n",
                                       "n,energy", "wl,T (K)",        "wl,Ni",    "wl,n2",   "wl,absorption",
                                       "x,imag",   "x (nm),k",        "wl,value", "wl,n,k",  "t,F/N"};
    static const char *const COMPLEX[] = {"k,re,im",
                                          "k,n,k",
                                          "x,k,gamma",
                                          "wl,k,Im k",
                                          "f,beta,alpha",
                                          "# k and n against wavelength",
                                          "# wavelength dependence of k and n",
                                          "Index of refraction",
                                          "x,a,b",
                                          "depth,n,absorption"};
    char csv[200];
    for (size_t i = 0; i < LENGTH(REAL); i++) {
        snprintf(csv, sizeof csv, "%s\n500,2.5\n600,2", REAL[i]);
        expect_fresnel("m", csv, 2.5);
    }
    for (size_t i = 0; i < LENGTH(COMPLEX); i++) {
        snprintf(csv, sizeof csv, "%s\n500,2.5,0.25\n# %s\n600,2,0.5", COMPLEX[i], COMPLEX[i]);
        expect_fresnel("m", csv, CMPLX(2.5, 0.25));
    }
}

Test(headings, columns_that_make_no_one_value_are_refused)
{
    static const char *const TWO[][2] = {{"wl,k", "Add a column for n"},
                                         {"# Wavelength (um) K", "Add a column"},
                                         {"E (eV),eps2", "without its real part"},
                                         {"nm,k", "Add a column"},
                                         {"x,Extinction coefficient", "Add a column"},
                                         {"n,k", "no argument"},
                                         {"wl,k,n", "`n`, which has no numbers"},
                                         {"k,n,wl", "`wl`, which has no numbers"},
                                         {"wl,k,notes", "Add a column"},
                                         {"n,wl", "later column wl"}};
    static const char *const THREE[][2] = {
        {"wl,n_o,n_e", "`n_o` and `n_e`"}, {"wl,k,k", "head them re and im"},
        {"wl,n,eps2", "`n` and `eps2`"},   {"wl,k,T", "`k` and `T`"},
        {"x,n,error", "`error`"},          {"x,im,other", "`im`"},
        {"row,wl,n", "Keep the argument"}, {"n,k,w", "none as the argument"},
        {"k,n,w", "none as the argument"}, {"wl,n,alpha", "4*pi"},
        {"wl,n,absorption (1/cm)", "4*pi"}};
    char csv[200];
    for (size_t i = 0; i < LENGTH(TWO); i++) {
        snprintf(csv, sizeof csv, "%s\n500,0.25\n600,0.5", TWO[i][0]);
        expect_refusal(csv, TWO[i][1]);
    }
    for (size_t i = 0; i < LENGTH(THREE); i++) {
        snprintf(csv, sizeof csv, "%s\n500,2.5,0.25\n600,2,0.5", THREE[i][0]);
        expect_refusal(csv, THREE[i][1]);
    }
    expect_refusal("wl,n\n500,2\n600,3\n\nwl,k\n500,0.1\n600,0.2", "Line 5 heads a second table");
    expect_refusal("# wl n\n500 2\n600 3\n# wl k\n700 0.1\n800 0.2", "Line 4 heads a second table");
}

#define FILE_START "COMMENTS: |\n    Annealed for\n    2 3\nDATA:\n"
#define FORMULA "  - type: formula 1\n    wavelength_range: 450 650\n    coefficients: 0 1.1 80\n"
#define TABLE(type, rest) \
    "  - type: tabulated " type "\n    data: |\n        500 1.75" rest "\n        600 1.5" rest "\n"
#define FILE_END "SPECS:\n    temperature: 300\n"

Test(headings, a_material_file_is_read_if_its_one_table_is_the_index)
{
    expect_fresnel("m", FILE_START TABLE("n", ""), 1.75);
    expect_fresnel("m", FILE_START TABLE("nk", " 0.5") FILE_END, CMPLX(1.75, 0.5));
    expect_refusal(FILE_START TABLE("k", ""), "holds k and not the index");
    expect_refusal(FILE_START TABLE("n2", ""), "holds n2");
    expect_refusal(FILE_START FORMULA FILE_END, "`formula 1` in line 5");
    expect_refusal(FILE_START FORMULA TABLE("k", ""), "has only k");
    expect_refusal(FILE_START TABLE("k", "") FORMULA, "has only k");
    expect_refusal(FILE_START TABLE("n", "") TABLE("k", ""), "two tables, in lines 5 and 9");
    expect_refusal(FILE_START TABLE("nk", ""), "Line 7 has 2 columns");
}

Test(headings, a_function_named_k_may_hold_k_alone)
{
    static const char *const NAMES[] = {"k", "k_glass", "kappa"};
    for (size_t i = 0; i < LENGTH(NAMES); i++) {
        expect_fresnel(NAMES[i], "wl,k\n500,0.25\n600,0.5", 0.25);
        expect_fresnel(NAMES[i], FILE_START FORMULA TABLE("k", "") FILE_END, 1.75);
    }
}
