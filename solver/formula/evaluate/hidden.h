/* What a panel's nodes may have missed. */
#ifndef DTMM_SOLVER_FORMULA_EVALUATE_HIDDEN_H
#define DTMM_SOLVER_FORMULA_EVALUATE_HIDDEN_H

#include "solver/formula/evaluate/program.h"

/* A sine whose argument moves by more radians than this between neighbouring nodes is aliased: its samples
 * are those of some slower function. Below it, at 48 radians a panel, the series still falls and tells the
 * truth. */
static const double ALIASED_STEP = 2.4;

/* Whether an instruction can make a narrow feature or a fast ripple out of operands that the nodes resolve.
 */
bool can_hide(const instruction *code, int index);

/* After vector_run on the nodes of [from, to]: for each register, how far it may stray unseen; NULL if none
 * can. An operation whose operand vanishes at one of the `singular` places (NaN for none) is known to be
 * harmless there. */
const double *hidden_run(const setting *s, double from, double to, const double singular[2], simd_level simd,
                         const registers *r);

#endif
