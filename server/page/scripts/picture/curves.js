// The sampled quantities of a result, as curves with names. One equation counts as a system of one unknown, y.
import { indexed, primed, rowsOf } from "./numbers.js";
/** @import { ComplexArray } from "./numbers.js" */

/** @param {Names} names */
export function unknownNames({ unknowns }) {
    return unknowns ?? ["y"];
}

/**
 * @param {string} name
 * @param {ComplexArray | null | undefined} matrix
 * @returns {Curve[]}
 */
export function numbered(name, matrix) {
    return rowsOf(matrix).map((entries, i) => ({ name: indexed(name, i + 1), entries }));
}

/**
 * For each solution that the quantity holds, a curve for each unknown.
 * @param {Names} names
 * @param {ComplexArray | null | undefined} quantity
 * @returns {Curve[][]}
 */
export function bySolution(names, quantity) {
    const [rows, unknowns] = [rowsOf(quantity), unknownNames(names)];
    return Array.from({ length: rows.length / unknowns.length }, (_, i) =>
        unknowns.map((name, k) => ({ name, entries: rows[i * unknowns.length + k] ?? [] })),
    );
}

/**
 * The solution; or the wave that each channel of a scatterer sends in; or, without data, the basis.
 * @param {Quantities} result
 * @returns {Curve[]}
 */
export function solutions(result) {
    const { samples, unknowns = [], state } = result;
    if (!samples?.y && !state) return numbered("y", samples?.basis);
    const all = bySolution(result, samples?.y ?? samples?.basis);
    const origins = samples?.y ? unknowns : (state ?? []).map(primed);
    return all.flatMap((curves, i) =>
        curves.map((curve) => ({ ...curve, origin: all.length > 1 ? origins[i] : undefined })),
    );
}

/**
 * A curve's name for the legend, such as "|b| from a".
 * @param {Curve} curve
 * @param {string} before
 * @param {string} after
 */
export function labelOf({ name, origin }, before = "", after = "") {
    return `${before}${name}${after}${origin ? ` from ${origin}` : ""}`;
}
