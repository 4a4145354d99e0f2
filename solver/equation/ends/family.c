#include "solver/equation/ends/family.h"

const formal_solution *family_series(const local_family *f, int column, int row)
{
    if (!f->series || (column >= f->slow && column < f->order))
        return NULL;
    const int index = column < f->slow ? column : f->slow;
    return &f->series[f->eq->system ? row + f->order * index : index];
}

void family_factors(const local_family *f, int row, cplx power, int logs, estimate *out)
{
    for (int j = 0; j <= f->order; j++) {
        const formal_solution *y = family_series(f, j, row);
        out[j] = (estimate){0, 0};
        for (int k = 0; y && k < y->series.count; k++) {
            const monomial *m = &y->series.terms[k];
            if (m->logs == logs &&
                norm1(y->exponent.value + m->power - power) <= SAME_POWER * (1 + norm1(power)))
                out[j] = (estimate){m->factor, m->error};
        }
    }
}

estimate local_apply(const local_family *f, const estimate *form, int j, double share)
{
    estimate sum = j == f->order ? form[j] : (estimate){0, 0};
    sum.error += share * norm1(sum.value);
    for (int i = 0; i < f->order; i++) {
        const cplx weight = f->mix[i + f->order * j], term = weight * form[i].value;
        sum = (estimate){sum.value + term, sum.error + norm1(weight) * form[i].error + share * norm1(term)};
    }
    return sum;
}

void family_remove(local_family *f, int j)
{
    const size_t bytes = (size_t)f->order * sizeof *f->mix;
    cplx column[MAX_STATES];
    memcpy(column, f->mix + f->order * j, bytes);
    memmove(f->mix + f->order * j, f->mix + f->order * (j + 1), (size_t)(--f->kept - j) * bytes);
    memcpy(f->mix + f->order * f->kept, column, bytes);
}
