#include "solver/chain/cover/endless.h"

/* Where no limit on memory is set, this stands in for it. */
static const double ALL_MEMORY = 0x1p33;

/* Panels that are narrowest within this share of the piece from an end are said to crowd towards that end. */
static const double NEAR_END = 1e-4;

/* Halvings of the distance from either end: down to a rounding of the distance, and as far again for an end
 * at 0. */
enum { OCTAVES = 106 };

typedef struct {
    double panels;
    double narrowest, widest; /* of the widths that the coefficients set */
    double place;             /* of the narrowest */
} forecast;

/* Adds the stretch [from, to], as if all its panels were like one in its middle. The draft is a copy. */
static bool add_stretch(draft d, double from, double to, forecast *f)
{
    const double middle = from + (to - from) / 2;
    double width = (to - from) / 2;
    for (int failures = 0; middle + width > middle; failures++) {
        if (!workspace_spend(d.work, 0.5 * d.sampled.order))
            return false;
        d.half = width / 2 * d.piece->direction;
        const verdict v = SIMD(draft_sample)(&d, middle, middle + width, failures);
        if (v.outcome == FAILED)
            return false;
        if (v.outcome == ACCEPTED) {
            f->panels += (to - from) / width;
            f->widest = larger(f->widest, width);
            if (failures > 0 && width < f->narrowest) {
                f->narrowest = width;
                f->place = middle;
            }
            break;
        }
        width *= larger(smaller(v.stretch, 0.75), 0.5); /* gently, so as not to count too many */
    }
    return true;
}

bool SIMD(check_end_in_sight)(builder *b, double at, double end)
{
    const piece *p = b->draft.piece;
    forecast f = {.narrowest = INFINITY};
    double distance = (end - at) / 2;
    for (int octave = 0; octave < OCTAVES && !p->constant; octave++, distance /= 2)
        if (!add_stretch(b->draft, at + distance / 2, at + distance, &f) ||
            !add_stretch(b->draft, end - distance, end - distance / 2, &f))
            return false;
    const double n = b->chain->order,
                 memory = b->work->memory.limit ? (double)b->work->memory.limit : ALL_MEMORY;
    const double bytes =
        2 * sizeof(panel) + (3 * n + 4) * n * sizeof(cplx); /* with the outgrown lists of panels */
    const double widest = larger(f.widest, (at - p->from) / (double)b->chain->count);
    if (f.panels * bytes <= memory || !(f.narrowest < CROWDED * widest))
        return true;
    const double near = NEAR_END * (p->to - p->from);
    const double place = f.place - p->from < near ? p->from : p->to - f.place < near ? p->to : f.place;
    fault *refusal = &b->work->fault;
    fault_set(
        refusal, FAULT_NOT_CONVERGED, NULL,
        "A coefficient oscillates ever faster towards this point, and following it would take about %.0e "
        "panels. Raise `tolerance`, or take the phase of that oscillation as the variable.",
        f.panels);
    refusal->has_x = true;
    refusal->x = equation_x(b->chain->equation, place);
    return false;
}
