/* Carries solutions along the chain, one a lane, each with its own power of two and its own shadows. */
#include "solver/base/shadow.h"
#include "solver/chain/read/powers.h"
#include "solver/chain/read/read.h"

enum {
    COPIES = 1 + SHADOWS,
    SMALL = 4 /* up to this order, the code is unrolled and its vectors stay in registers */
};

typedef struct {
    cvec *entry[COPIES]; /* the solutions, then their shadows: as states, or as weights of modes */
    cvec *spare[3];      /* for the steps, above the order SMALL */
    vec exponent;
    vec forced;    /* 1 in the lanes that are */
    double steady; /* the relative error that adds up from panel to panel instead of averaging out */
    uint64_t random;
    const march *solutions;
    int count;
    bool recorded;
} bundle;

INLINE void apply(int n, const cplx *matrix, const cvec *x, cvec *out)
{
    for (int i = 0; i < n; i++) {
        cvec sum = cvec_multiply(cvec_all(matrix[i]), x[0]);
        for (int j = 1; j < n; j++)
            sum = cvec_multiply_add(cvec_all(matrix[i + n * j]), x[j], sum);
        out[i] = sum;
    }
}

INLINE void apply_in_place(const bundle *b, int n, const cplx *matrix, cvec *x)
{
    cvec small[SMALL], *copy = n <= SMALL ? small : b->spare[0];
    for (int i = 0; i < n; i++)
        copy[i] = x[i];
    apply(n, matrix, copy, x);
}

INLINE void disturb(bundle *b, int i, vec size)
{
    for (int s = 1; s < COPIES; s++)
        b->entry[s][i] = cvec_add(b->entry[s][i], cvec_scale(cvec_all(shadow_direction(&b->random)), size));
}

INLINE void rescale_entry(bundle *b, int i, vec factor)
{
    for (int s = 0; s < COPIES; s++)
        b->entry[s][i] = cvec_scale(b->entry[s][i], factor);
}

INLINE vec shadow_size(const bundle *b, int i)
{
    vec size = {0};
    for (int s = 1; s < COPIES; s++)
        size += cvec_norm1(b->entry[s][i]);
    return size;
}

/* The errors that a panel's modes make in the state, given the weights of its modes. */
INLINE void add_state_errors(bundle *b, int n, const panel *p, const cvec *weights)
{
    for (int i = 0; i < n; i++) {
        vec size = {0};
        for (int j = 0; j < n; j++)
            size += p->state_error[i + n * j] * cvec_norm1(weights[j]);
        disturb(b, i, size);
    }
}

static void add_particular(bundle *b, int n, const panel *p, int end)
{
    double largest = 0;
    for (int i = 0; i < n; i++)
        largest = larger(largest, norm1(p->forced[end * n + i]) + p->state_error[n * n + i]);
    if (largest == 0)
        return;
    const vec own = vec_all(p->forced_exponent);
    const vec exponent = vec_select(b->forced > 0, vec_max(b->exponent, own), b->exponent);
    const vec old = vec_power_of_two(b->exponent - exponent),
              unit = b->forced * vec_power_of_two(own - exponent);
    b->exponent = exponent;
    for (int i = 0; i < n; i++) {
        const cplx state = end ? p->forced[n + i] : -p->forced[i];
        rescale_entry(b, i, old);
        b->entry[0][i] = cvec_add(b->entry[0][i], cvec_scale(cvec_all(state), unit));
        disturb(b, i, p->state_error[n * n + i] * unit);
    }
}

/* Writes entry i of each lane that has somewhere for it. */
static void record(const bundle *b, int i, double exponent, amplitude *const *to, size_t index)
{
    const cvec z = b->entry[0][i];
    const vec error = shadow_size(b, i) + b->steady * cvec_norm1(z);
    for (int lane = 0; lane < b->count; lane++)
        if (to[lane])
            to[lane][index] =
                (amplitude){CMPLX(z.re[lane], z.im[lane]), error[lane], b->exponent[lane] + exponent};
}

/* Gives all modes one exponent again, after each has gained that of its factor. */
static void align(bundle *b, int n, const scaled *factor)
{
    vec top = vec_all(-INFINITY);
    for (int j = 0; j < n; j++)
        top = vec_max(top, factor[j].exponent + vec_exponent(cvec_norm1(b->entry[0][j]) + shadow_size(b, j)));
    /* Back to exponent 0 where that is in the range of a `scaled` mantissa, and where all is 0. */
    const mask ordinary = (vec_abs(b->exponent + top) < 200) | (top == -INFINITY);
    const vec shift = vec_select(ordinary, -b->exponent, top);
    for (int j = 0; j < n; j++)
        rescale_entry(b, j, vec_power_of_two(factor[j].exponent - shift));
    b->exponent += shift;
}

INLINE void to_weights(bundle *b, int n, const panel *p)
{
    cvec small[2][SMALL], *weights = n <= SMALL ? small[0] : b->spare[1], *state = b->entry[0];
    apply(n, p->inverse, state, weights);
    if (n > 2) {
        /* One refinement makes each entry of the state come out to its own precision, so that slow modes
         * survive beside fast ones. Cramer's rule does that by itself. */
        cvec *rest = n <= SMALL ? small[1] : b->spare[2];
        apply(n, p->left, weights, rest);
        for (int i = 0; i < n; i++)
            state[i] = cvec_subtract(state[i], rest[i]);
        apply(n, p->inverse, state, rest);
        for (int j = 0; j < n; j++)
            weights[j] = cvec_add(weights[j], rest[j]);
    }
    if (p->kind < PANEL_JUMP) /* the others start from the identity */
        add_state_errors(b, n, p, weights);
    for (int j = 0; j < n; j++)
        state[j] = weights[j];
    for (int s = 1; s < COPIES; s++)
        apply_in_place(b, n, p->inverse, b->entry[s]);
}

/* Returns whether the modes need aligning. */
INLINE bool grow(bundle *b, int n, const panel *p)
{
    double least_growth_error = INFINITY;
    vec size = {0};
    bool wide = false;
    for (int j = 0; j < n; j++) {
        disturb(b, j, p->growth_error[j] * cvec_norm1(b->entry[0][j]));
        if (p->growth[j] != 0)
            for (int s = 0; s < COPIES; s++)
                b->entry[s][j] = cvec_multiply(b->entry[s][j], cvec_all(p->factor[j].mantissa));
        size += cvec_norm1(b->entry[0][j]) + cvec_norm1(b->entry[1][j]);
        wide = wide || p->factor[j].exponent != 0;
        least_growth_error = smaller(least_growth_error, p->growth_error[j]);
    }
    b->steady += least_growth_error / 2;
    const mask outside = (size > 0x1p200) | ((size < 0x1p-200) & (size > 0));
    return wide || vec_largest(vec_select(outside, vec_all(1), (vec){0})) > 0;
}

INLINE void cross(bundle *b, int n, const panel *p, amplitude *const (*records)[LANES], size_t index)
{
    if (p->forced)
        add_particular(b, n, p, 0);
    to_weights(b, n, p);
    for (int j = 0; b->recorded && j < n; j++)
        record(b, j, 0, records[0], index + (size_t)j);
    const bool wide = grow(b, n, p);
    for (int j = 0; b->recorded && j < n; j++)
        record(b, j, p->factor[j].exponent, records[1], index + (size_t)j);
    if (wide)
        align(b, n, p->factor);
    cvec small[SMALL], *weights = n <= SMALL ? small : b->spare[1];
    for (int j = 0; j < n; j++)
        weights[j] = b->entry[0][j];
    for (int s = 0; s < COPIES; s++)
        apply_in_place(b, n, p->right, b->entry[s]);
    add_state_errors(b, n, p, weights);
    if (p->forced)
        add_particular(b, n, p, 1);
}

static void load(bundle *b, int n)
{
    b->exponent = b->forced = (vec){0};
    double re[LANES] = {0}, im[LANES] = {0}, error[LANES] = {0};
    for (int lane = 0; lane < b->count; lane++) {
        const amplitude *start = b->solutions[lane].start;
        double exponent = -INFINITY;
        for (int i = 0; i < n; i++)
            if (start[i].mantissa != 0 || start[i].error != 0)
                exponent = larger(exponent, start[i].exponent);
        b->exponent[lane] = isfinite(exponent) ? exponent : 0;
        b->forced[lane] = b->solutions[lane].forced;
    }
    for (int i = 0; i < n; i++) {
        for (int lane = 0; lane < b->count; lane++) {
            const amplitude a = b->solutions[lane].start[i];
            const cplx z = times_power_of_two(a.mantissa, a.exponent - b->exponent[lane]);
            re[lane] = creal(z);
            im[lane] = cimag(z);
            error[lane] = creal(times_power_of_two(a.error, a.exponent - b->exponent[lane]));
        }
        for (int s = 0; s < COPIES; s++)
            b->entry[s][i] = s ? cvec_all(0) : (cvec){vec_load(re), vec_load(im)};
        disturb(b, i, vec_load(error));
    }
}

static bool start_trajectory(workspace *work, const chain *c, const march *m)
{
    const size_t count = c->count * (size_t)c->order;
    amplitude *room = workspace_take(work, 2 * count, sizeof *room);
    if (!room)
        return false;
    *m->trajectory = (trajectory){room, room + count, m->forced, c->real};
    for (int i = 0; i < c->order; i++)
        m->trajectory->real = m->trajectory->real && cimag(m->start[i].mantissa) == 0;
    return true;
}

static bool march_bundle(workspace *work, const chain *c, bundle *b)
{
    const int n = c->order;
    amplitude *records[2][LANES] = {0}, *ends[LANES] = {0};
    b->recorded = false;
    for (int lane = 0; lane < b->count; lane++) {
        const march *m = &b->solutions[lane];
        ends[lane] = m->end;
        if (!m->trajectory)
            continue;
        if (!start_trajectory(work, c, m))
            return false;
        records[0][lane] = m->trajectory->at_from;
        records[1][lane] = m->trajectory->at_to;
        b->recorded = true;
    }
    b->steady = 0;
    b->random = 1;
    load(b, n);
    for (size_t k = 0; k < c->count; k++) {
        if (!workspace_spend(work, 0.02 * n * n))
            return false;
        if (n == 2)
            cross(b, 2, &c->panels[k], (amplitude *const(*)[LANES])records, 2 * k);
        else if (n == 3)
            cross(b, 3, &c->panels[k], (amplitude *const(*)[LANES])records, 3 * k);
        else if (n == SMALL)
            cross(b, SMALL, &c->panels[k], (amplitude *const(*)[LANES])records, SMALL * k);
        else
            cross(b, n, &c->panels[k], (amplitude *const(*)[LANES])records, k * (size_t)n);
    }
    for (int i = 0; i < n; i++)
        record(b, i, 0, ends, (size_t)i);
    return true;
}

bool SIMD(march_in_lanes)(workspace *work, const chain *c, const march *solutions, int count)
{
    cvec *room = workspace_take(work, (size_t)(COPIES + 3) * c->order, sizeof *room);
    if (!room)
        return false;
    bundle b;
    for (int k = 0; k < COPIES + 3; k++)
        *(k < COPIES ? &b.entry[k] : &b.spare[k - COPIES]) = room + k * c->order;
    for (int first = 0; first < count; first += LANES) {
        b.solutions = solutions + first;
        b.count = count - first < LANES ? count - first : LANES;
        if (!march_bundle(work, c, &b))
            return false;
    }
    return true;
}
