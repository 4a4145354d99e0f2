// The sampled quantities of a result, as curves with names. One equation counts as a system of one unknown.
import { unknownsOf } from "../job.js";
import { fromReal, indexed, primed, real, rowsOf } from "./numbers.js";
/** @import { ComplexArray } from "./numbers.js" */

/**
 * @param {Names} names
 * @param {JsonObject} job
 */
export function unknownNames({ unknowns }, job) {
    return unknowns ?? [unknownsOf(job)[0] ?? "y"];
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
 * The amplitudes in the form of complex numbers, which may lie beyond the range of a double.
 * @param {Quantities["samples"]} samples
 * @returns {ComplexArray | undefined}
 */
function amplitudesOf(samples) {
    if (!samples?.amplitude) return undefined;
    const large = samples.amplitude_scaled;
    return { ...fromReal(samples.amplitude), scaled: large && { ...fromReal(large.re), exp10: large.exp10 } };
}

/**
 * For each of the job's sampled solutions, a curve for each unknown.
 * @param {Quantities} result
 * @param {JsonObject} job
 * @returns {Curve[][]}
 */
export function bySolution(result, job) {
    const { samples } = result;
    const rows = rowsOf(samples?.eigenfunctions ?? samples?.y ?? samples?.basis);
    const [amplitudes, midlines] = [rowsOf(amplitudesOf(samples)), rowsOf(samples?.midline)];
    const frequencies = rowsOf(samples?.frequency && fromReal(samples.frequency));
    const modesOf = (/** @type {number} */ row) =>
        frequencies[row] && {
            amplitude: amplitudes[row] ?? [],
            midline: midlines[row] ?? [],
            frequency: frequencies[row].map(real),
        };
    const unknowns = unknownNames(result, job);
    return Array.from({ length: rows.length / unknowns.length }, (_, i) =>
        unknowns.map((name, k) => {
            const row = i * unknowns.length + k;
            return { name, entries: rows[row] ?? [], modes: modesOf(row) };
        }),
    );
}

/**
 * The solution; or the wave that each channel of a scatterer sends in; or, without data, the basis.
 * @param {Quantities} result
 * @param {JsonObject} job
 * @returns {Curve[]}
 */
export function solutions(result, job) {
    const { samples, unknowns = [], state } = result;
    const all = bySolution(result, job);
    if (!samples?.y && !state)
        return all.flat().map((curve, i) => ({ ...curve, name: indexed(curve.name, i + 1) }));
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
