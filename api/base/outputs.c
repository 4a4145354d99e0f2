#include "api/base/outputs.h"

enum {
    SOLVE = TASK_BIT(TASK_SOLVE),
    SCATTER = TASK_BIT(TASK_SCATTER),
    EIGEN = TASK_BIT(TASK_EIGEN),
    FLOQUET = TASK_BIT(TASK_FLOQUET),
    ANY_TASK = SOLVE | SCATTER | EIGEN | FLOQUET
};

#define N EXTENT_ORDER
#define Y EXTENT_STATES
#define K EXTENT_UNKNOWNS
#define S EXTENT_SOURCES
#define W EXTENT_SOLUTIONS
#define M EXTENT_SAMPLES
#define DEFAULT GIVEN_BY_DEFAULT
#define ASKED GIVEN_ON_REQUEST

/* clang-format off */
const output_field OUTPUT_FIELDS[OUTPUT_COUNT] = {
    [OUT_TRANSFER_MATRIX]         = {NULL,          "transfer_matrix",     ENTRY_COMPLEX,     {N, N},                  SOLVE,           DEFAULT, false},
    [OUT_WAVENUMBERS_START]       = {"wavenumbers", "start",               ENTRY_COMPLEX,     {N},                     SOLVE,           DEFAULT, false},
    [OUT_WAVENUMBERS_END]         = {"wavenumbers", "end",                 ENTRY_COMPLEX,     {N},                     SOLVE,           DEFAULT, false},
    [OUT_DETERMINANT_COMPUTED]    = {"determinant", "computed",            ENTRY_COMPLEX,     {0},                     SOLVE,           DEFAULT, false},
    [OUT_DETERMINANT_CLOSED_FORM] = {"determinant", "closed_form",         ENTRY_COMPLEX,     {0},                     SOLVE,           DEFAULT, false},
    [OUT_STATE_MATRIX]            = {NULL,          "state_matrix",        ENTRY_COMPLEX,     {Y, Y},                  SOLVE,           DEFAULT, false},
    [OUT_WRONSKIAN_COMPUTED]      = {"wronskian",   "computed",            ENTRY_COMPLEX,     {0},                     SOLVE,           DEFAULT, false},
    [OUT_WRONSKIAN_CLOSED_FORM]   = {"wronskian",   "closed_form",         ENTRY_COMPLEX,     {0},                     SOLVE,           DEFAULT, false},
    [OUT_EXPONENT_MATRIX]         = {NULL,          "exponent_matrix",     ENTRY_COMPLEX,     {N, N},                  SOLVE,           ASKED,   false},
    [OUT_SINGULARITIES]           = {NULL,          "singularities",       ENTRY_SINGULARITY, {0},                     SOLVE,           ASKED,   false},
    [OUT_REFLECTION]              = {NULL,          "reflection",          ENTRY_COMPLEX,     {K, S},                  SCATTER,         DEFAULT, false},
    [OUT_TRANSMISSION]            = {NULL,          "transmission",        ENTRY_COMPLEX,     {K, S},                  SCATTER,         DEFAULT, false},
    [OUT_REFLECTANCE]             = {NULL,          "reflectance",         ENTRY_REAL,        {K, S},                  SCATTER,         DEFAULT, false},
    [OUT_TRANSMITTANCE]           = {NULL,          "transmittance",       ENTRY_REAL,        {K, S},                  SCATTER,         DEFAULT, false},
    [OUT_ABSORPTANCE]             = {NULL,          "absorptance",         ENTRY_REAL,        {S},                     SCATTER,         DEFAULT, false},
    [OUT_LOG10_TRANSMITTANCE]     = {NULL,          "log10_transmittance", ENTRY_REAL,        {K, S},                  SCATTER,         DEFAULT, false},
    [OUT_LAYER_ABSORPTANCE]       = {NULL,          "layer_absorptance",   ENTRY_REAL,        {S, EXTENT_LAYERS},      SCATTER,         ASKED,   false},
    [OUT_EIGENVALUES]             = {NULL,          "eigenvalues",         ENTRY_COMPLEX,     {EXTENT_EIGENVALUES},    EIGEN,           DEFAULT, false},
    [OUT_ELEMENTS]                = {NULL,          "elements",            ENTRY_COMPLEX,     {EXTENT_ELEMENTS, EXTENT_EIGENVALUES, EXTENT_PARTNERS}, EIGEN, GIVEN_WITH_ELEMENTS, false},
    [OUT_MULTIPLIERS]             = {NULL,          "multipliers",         ENTRY_COMPLEX,     {N},                     FLOQUET,         DEFAULT, false},
    [OUT_EXPONENTS]               = {NULL,          "exponents",           ENTRY_COMPLEX,     {N},                     FLOQUET,         DEFAULT, false},
    [OUT_MONODROMY]               = {NULL,          "monodromy",           ENTRY_COMPLEX,     {Y, Y},                  FLOQUET,         DEFAULT, false},
    [OUT_DISCRIMINANT]            = {NULL,          "discriminant",        ENTRY_COMPLEX,     {0},                     FLOQUET,         DEFAULT, false},
    [OUT_STABLE]                  = {NULL,          "stable",              ENTRY_BOOLEAN,     {0},                     FLOQUET,         DEFAULT, false},
    [OUT_SAMPLES_X]               = {"samples",     "x",                   ENTRY_PLACE,       {M},                     ANY_TASK,        DEFAULT, false},
    [OUT_SAMPLES_Y]               = {"samples",     "y",                   ENTRY_COMPLEX,     {S, K, M},               SOLVE | SCATTER, DEFAULT, true},
    [OUT_SAMPLES_BASIS]           = {"samples",     "basis",               ENTRY_COMPLEX,     {Y, K, M},               SOLVE | FLOQUET, GIVEN_WITHOUT_SOLUTION, false},
    [OUT_SAMPLES_DERIVATIVES]     = {"samples",     "derivatives",         ENTRY_COMPLEX,     {EXTENT_DERIVATIVES, M}, SOLVE | SCATTER, ASKED,   true},
    [OUT_SAMPLES_STATE]           = {"samples",     "state",               ENTRY_COMPLEX,     {S, Y, M},               SOLVE | SCATTER, ASKED,   true},
    [OUT_SAMPLES_WRONSKIAN]       = {"samples",     "wronskian",           ENTRY_COMPLEX,     {M},                     SOLVE,           ASKED,   false},
    [OUT_SAMPLES_WAVENUMBERS]     = {"samples",     "wavenumbers",         ENTRY_COMPLEX,     {N, M},                  SOLVE,           ASKED,   false},
    [OUT_SAMPLES_ENVELOPES]       = {"samples",     "envelopes",           ENTRY_COMPLEX,     {N, M},                  SOLVE,           ASKED,   true},
    [OUT_SAMPLES_KERNEL]          = {"samples",     "kernel",              ENTRY_COMPLEX,     {M, N, N},               SOLVE,           ASKED,   false},
    [OUT_SAMPLES_EIGENFUNCTIONS]  = {"samples",     "eigenfunctions",      ENTRY_COMPLEX,     {EXTENT_EIGENVALUES, K, M}, EIGEN,        DEFAULT, false},
    [OUT_SAMPLES_AMPLITUDE]       = {"samples",     "amplitude",           ENTRY_REAL,        {W, K, M},               ANY_TASK,        ASKED,   false},
    [OUT_SAMPLES_MIDLINE]         = {"samples",     "midline",             ENTRY_COMPLEX,     {W, K, M},               ANY_TASK,        ASKED,   false},
    [OUT_SAMPLES_FREQUENCY]       = {"samples",     "frequency",           ENTRY_REAL,        {W, K, M},               ANY_TASK,        ASKED,   false},
    [OUT_SAMPLES_POTENTIAL]       = {"samples",     "potential",           ENTRY_COMPLEX,     {K, M},                  SCATTER | EIGEN, ASKED,   false},
};
/* clang-format on */

extent solutions_extent(const problem *p)
{
    return OUTPUT_FIELDS[outlined_output(p)].shape[0];
}

double outputs_size(output_set outputs, const extents *sizes)
{
    double total = 0;
    for (; outputs; outputs &= outputs - 1) {
        const output_field *field = &OUTPUT_FIELDS[first_output(outputs)];
        double numbers = field->kind == ENTRY_COMPLEX ? 2 : 1;
        for (int axis = 0; axis < MAX_RANK && field->shape[axis]; axis++)
            numbers *= (double)sizes->of[axis_of(field, axis, sizes)];
        total += numbers;
    }
    return total;
}
