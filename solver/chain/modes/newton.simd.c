/* Newton's method for a factor, at all nodes at once. Dividing by the factor leaves a remainder of degree
 * below m, and a change s in the factor changes the remainder by -(s times the quotient, modulo the factor).
 * The same step serves the polynomial and the operator: only the remainder differs. For the operator the step
 * of a cluster ignores the derivatives of s, so it gains one power of the gap a pass. */
#include "solver/chain/modes/factor.h"
#include "solver/chain/spectral.h"

/* p(z) becomes p(z + shift), for a monic p whose leading 1 is p[degree]. */
static void shift_polynomial(cvec *p, int degree, cvec shift)
{
    for (int done = 0; done < degree; done++)
        for (int j = degree - 1; j >= done; j--)
            p[j] = cvec_multiply_add(p[j + 1], shift, p[j]);
}

/* Leaves the remainder in p[0..m-1] and the quotient in p[m..degree]. */
INLINE void divide(cvec *p, int degree, const cvec *q, int m)
{
    for (int j = degree; j >= m; j--)
        for (int l = 0; l < m; l++)
            p[j - m + l] = cvec_subtract(p[j - m + l], cvec_multiply(p[j], q[l]));
}

/* Solves (s times c, modulo q) = r for s, in r. The other roots are far away, so the matrix is close to
 * triangular with c[0] on the diagonal, and needs no pivoting. */
static void divide_modulo(const cvec *c, const cvec *q, int m, cvec *r)
{
    cvec column[MAX_ORDER][MAX_ORDER];
    for (int l = 0; l < m; l++)
        column[0][l] = c[l];
    for (int k = 1; k < m; k++)
        for (int l = 0; l < m; l++)
            column[k][l] = cvec_subtract(l ? column[k - 1][l - 1] : cvec_all(0),
                                         cvec_multiply(column[k - 1][m - 1], q[l]));
    for (int k = 0; k < m; k++) {
        const cvec pivot = cvec_reciprocal(column[k][k]);
        r[k] = cvec_multiply(r[k], pivot);
        for (int j = k + 1; j < m; j++)
            column[j][k] = cvec_multiply(column[j][k], pivot);
        for (int l = 0; l < m; l++) {
            if (l == k)
                continue;
            r[l] = cvec_subtract(r[l], cvec_multiply(column[k][l], r[k]));
            for (int j = k + 1; j < m; j++)
                column[j][l] = cvec_subtract(column[j][l], cvec_multiply(column[k][l], column[j][k]));
        }
    }
}

/* The step for a single root, where the quotient's value is the polynomial's derivative. */
static void root_step(const nodal_equation *e, right_factor *f, nodal *step)
{
    EACH_VECTOR (v) {
        const cvec root = cvec_scale(nodal_get(&f->own.b[0], v), vec_all(-1));
        cvec p = cvec_all(1), slope = cvec_all(0);
        for (int j = e->order - 1; j >= 0; j--) {
            slope = cvec_multiply_add(slope, root, p);
            p = cvec_multiply_add(p, root, nodal_get(&e->b[j], v));
        }
        const cvec gain = cvec_reciprocal(slope), change = cvec_multiply(p, gain);
        nodal_set(f->gain, v, gain);
        nodal_set(step, v, change);
        nodal_set(&f->own.b[0], v, cvec_subtract(change, root));
    }
}

/* Changing a root by s changes the remainder by A s + B (s' + s^2) + ..., where A and B are the operator's
 * first and half its second derivative with respect to D, applied to the mode. Keeping B gains a second power
 * of the gap for one more derivative, where a pass of its own would take n - 1. */
static void operator_root_step(const draft *d, right_factor *f, nodal *step)
{
    const nodal_equation *e = &d->sampled;
    const int n = e->order;
    nodal bend, slope;
    EACH_VECTOR (v) {
        cvec a = cvec_scale(nodal_get(&f->rows[n - 1], v), vec_all(n));
        cvec b = cvec_scale(nodal_get(&f->rows[n - 2], v), vec_all(n * (n - 1) / 2.0));
        for (int j = 1; j < n; j++) {
            if (!has_term(e, j))
                continue;
            const cvec weight = cvec_scale(nodal_get(&e->b[j], v), vec_all(j));
            a = cvec_multiply_add(weight, nodal_get(&f->rows[j - 1], v), a);
            if (j > 1)
                b = cvec_multiply_add(cvec_scale(weight, vec_all((j - 1) / 2.0)),
                                      nodal_get(&f->rows[j - 2], v), b);
        }
        const cvec gain = cvec_reciprocal(a);
        nodal_set(f->gain, v, gain);
        nodal_set(step, v, cvec_multiply(nodal_get(step, v), gain));
        nodal_set(&bend, v, cvec_multiply(b, gain));
    }
    SIMD(nodal_derivative)(d->tables, step, f->own.real, f->own.error[0], &slope);
    EACH_VECTOR (v) {
        const cvec s = nodal_get(step, v), turn = cvec_subtract(cvec_multiply(s, s), nodal_get(&slope, v));
        const cvec change = cvec_multiply_add(nodal_get(&bend, v), turn, s);
        nodal_set(&f->own.b[0], v, cvec_add(nodal_get(&f->own.b[0], v), change));
    }
}

void SIMD(factor_step)(const draft *d, right_factor *f, bool given, nodal *step)
{
    const nodal_equation *e = &d->sampled;
    const int n = e->order, m = f->own.order;
    if (m == 1) {
        if (given && n > 1)
            operator_root_step(d, f, step);
        else
            root_step(e, f, step);
        return;
    }
    for (int v = 0; v < VECTORS; v++) {
        cvec p[2 * MAX_ORDER + 1], q[MAX_ORDER];
        for (int j = 0; j < n + m; j++)
            p[j] = j < n ? nodal_get(&e->b[j], v) : cvec_all(j == n);
        for (int l = 0; l < m; l++)
            q[l] = nodal_get(&f->own.b[l], v);
        if (f->shift)
            shift_polynomial(p, n, nodal_get(f->shift, v));
        divide(p, n, q, m);
        nodal_set(f->gain, v, cvec_reciprocal(p[m]));
        divide(p + m, n - m, q, m);
        for (int l = 0; given && l < m; l++)
            p[l] = nodal_get(&step[l], v);
        divide_modulo(p + m, q, m, p);
        for (int l = 0; l < m; l++) {
            nodal_set(&step[l], v, p[l]);
            nodal_set(&f->own.b[l], v, cvec_add(q[l], p[l]));
        }
    }
}

void SIMD(factor_recentre)(right_factor *f)
{
    const int m = f->own.order;
    for (int v = 0; v < VECTORS; v++) {
        cvec q[MAX_ORDER + 1];
        for (int l = 0; l <= m; l++)
            q[l] = l < m ? nodal_get(&f->own.b[l], v) : cvec_all(1);
        const cvec mean = cvec_scale(nodal_get(&f->own.b[m - 1], v), vec_all(-1.0 / m));
        shift_polynomial(q, m, mean);
        for (int l = 0; l < m; l++)
            nodal_set(&f->own.b[l], v, q[l]);
        nodal_set(f->shift, v, cvec_add(nodal_get(f->shift, v), mean));
    }
}
