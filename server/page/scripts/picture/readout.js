// The numbers under the picture: the matrices and scalars of an answer.
import { element, find } from "../dom.js";
import { eigenvalueName, firstIndexOf } from "../job.js";
import {
    entriesOf,
    extent,
    formatComplex,
    fromReal,
    hasImaginaryPart,
    indexed,
    modulus,
    primed,
    ROUNDING,
    rowsOf,
} from "./numbers.js";
import { showVerdict } from "./verdict.js";
/** @import { ComplexArray } from "./numbers.js" */

const MOST_ENTRIES = 200;
/** Of a larger matrix, only the first rows and columns are shown. */
const MOST_ELEMENT_ROWS = 12;
const MOST_MATRIX_ROWS = 16;

/**
 * @param {Scaled} z
 * @param {number} digits
 */
function number(z, digits) {
    // In a narrow matrix the imaginary part moves to a line of its own, with its sign.
    const text = formatComplex(z, digits).replace(/(?<= [−+]) /, "\u00a0");
    return element("span", { title: formatComplex(z, 17) }, text);
}

/**
 * The upper left corner of a square matrix.
 * @param {Scaled[][]} rows
 * @param {number} most rows and columns
 * @param {(z: Scaled) => Node} show
 * @param {string[]} [names] for the rows and the columns, in place of brackets
 */
function grid(rows, most, show, names) {
    const headings = (names ?? []).slice(0, most).map(primed);
    const heading = (/** @type {string} */ scope) => (/** @type {string} */ name) =>
        element("th", { scope }, name);
    const lines = rows
        .slice(0, most)
        .map((entries, i) =>
            element(
                "tr",
                {},
                ...headings.slice(i, i + 1).map(heading("row")),
                ...entries.slice(0, most).map((z) => element("td", {}, show(z))),
            ),
        );
    if (names) lines.unshift(element("tr", {}, element("td"), ...headings.map(heading("col"))));
    const note = `The first ${most} of ${rows.length} rows and columns.`;
    return element(
        "div",
        {},
        element("table", { class: names ? "matrix headed" : "matrix" }, ...lines),
        ...(rows.length > most ? [element("p", { class: "hint" }, note)] : []),
    );
}

/**
 * @param {ComplexArray} quantity
 * @param {string[]} [names]
 * @param {number} least see numberAbove
 */
function matrix(quantity, names, least = 0) {
    const rows = rowsOf(quantity);
    return grid(rows, MOST_MATRIX_ROWS, (z) => numberAbove(z, rows.length > 2 ? 4 : 6, least), names);
}

/** @param {[heading: string, entries: Scaled[]][]} rows */
function table(rows, digits = 8) {
    const lines = rows
        .slice(0, MOST_ENTRIES)
        .map(([heading, entries]) =>
            element(
                "tr",
                {},
                element("th", {}, heading),
                ...entries.map((z) => element("td", {}, number(z, digits))),
            ),
        );
    if (rows.length > MOST_ENTRIES)
        lines.push(
            element("tr", {}, element("th", { colspan: "2" }, `and ${rows.length - MOST_ENTRIES} more`)),
        );
    return element("table", {}, ...lines);
}

/** @param {ComplexArray} quantity */
const list = (quantity) =>
    table(
        entriesOf(quantity).map((z, i) => [`${i + 1}.`, [z]]),
        10,
    );
/** @param {ComplexArray} quantity */
const scalar = (quantity) => number(entriesOf(quantity)[0] ?? { re: NaN, im: NaN, exp10: 0 }, 7);

/**
 * A number for one equation. For a system a matrix, or a list with a line for each incoming channel.
 * @param {ComplexArray} quantity
 * @param {string[] | undefined} channels
 */
function byChannel(quantity, channels) {
    if (!channels) return scalar(quantity);
    if (Array.isArray(quantity.re) && Array.isArray(quantity.re[0])) return matrix(quantity, channels);
    return table(entriesOf(quantity).map((z, i) => [channels[i] ?? "", [z]]));
}

/**
 * A line for each layer, and for a system a column for each incoming channel.
 * @param {Nested} shares
 */
function layerShares(shares) {
    const rows = rowsOf(fromReal(shares));
    return table(
        (rows[0] ?? []).map((_, i) => [`${i + 1}.`, rows.flatMap((row) => row[i] ?? [])]),
        10,
    );
}

/**
 * A difference from 1: what lies below this is rounding.
 * @param {Nested} share
 * @returns {Nested}
 */
const rounded = (share) => (Array.isArray(share) ? share.map(rounded) : share && Number(share.toFixed(13)));

/** @param {Record<string, ComplexArray | null | undefined>} parts */
function named(parts, digits = 8) {
    return table(
        Object.entries(parts).map(([name, part]) => [name.replace("_", " "), entriesOf(part)]),
        digits,
    );
}

/**
 * Complex eigenvalues get a column for each part, since the width of a resonance may be tiny beside its place.
 * @param {ComplexArray} quantity
 * @param {JsonObject} job
 */
function eigenvalues(quantity, job) {
    const [values, first, name] = [entriesOf(quantity), firstIndexOf(job), eigenvalueName(job)];
    const complex = values.some(hasImaginaryPart);
    const parts = (/** @type {Scaled} */ z) =>
        (complex ? [z.re, z.im] : [z.re]).map((re) => ({ re, im: 0, exp10: z.exp10 }));
    const made = table(
        values.map((z, i) => [indexed(name, first + i), parts(z)]),
        10,
    );
    if (complex)
        made.prepend(
            element("tr", {}, ...["", `Re ${name}`, `Im ${name}`].map((text) => element("th", {}, text))),
        );
    return made;
}

/**
 * Shows an entry as 0 if it is below `least`. Its title keeps the digits.
 * @param {Scaled} z
 * @param {number} digits
 * @param {number} least
 */
function numberAbove(z, digits, least) {
    const shown = number(z, digits);
    if (modulus(z) < least) shown.textContent = "0";
    return shown;
}

/**
 * An entry that is lost in the error shows as 0, so that selection rules can be seen.
 * @param {Schemas["ComplexMatrix"]} quantity
 * @param {number} error relative to the largest entry
 */
function elementMatrix(quantity, error) {
    const rows = rowsOf(quantity);
    const least = error * extent(rows.flat().map(modulus))[1];
    return grid(rows, MOST_ELEMENT_ROWS, (z) => numberAbove(z, 6, least));
}

/**
 * Where the waves do not mix, what stands beside the diagonal is rounding, and shows as 0.
 * @param {ComplexArray} quantity
 */
function transferMatrix(quantity) {
    const diagonal = rowsOf(quantity).flatMap((row, i) => row.slice(i, i + 1).map(modulus));
    return matrix(quantity, undefined, ROUNDING * Math.min(...diagonal));
}

/**
 * @template T
 * @param {string} title
 * @param {T | null | undefined} value
 * @param {(value: T) => Node} show
 */
function entry(title, value, show) {
    if (value === undefined) return [];
    return [
        element(
            "div",
            {},
            element("dt", {}, title),
            element("dd", {}, value === null ? "does not exist" : show(value)),
        ),
    ];
}

/**
 * @param {Quantities} r
 * @param {JsonObject} job
 */
function quantities(r, job) {
    const amplitudes = (/** @type {ComplexArray} */ quantity) => byChannel(quantity, r.unknowns);
    const shares = (/** @type {Nested} */ quantity) => amplitudes(fromReal(quantity));
    const ofStates = (/** @type {ComplexArray} */ quantity) => matrix(quantity, r.state);
    // A system also gives null for those of the paper's objects that would be inaccurate.
    const extra = /** @type {<T>(value: T | null) => T | null | undefined} */ (
        (value) => (r.unknowns ? (value ?? undefined) : value)
    );
    const way = r.unknowns ? ", from column to row" : "";
    return [
        entry(`Reflectance${way}`, r.reflectance, shares),
        entry("Transmittance", r.transmittance, shares),
        entry("Absorptance", r.absorptance, (share) => shares(rounded(share))),
        entry("log₁₀ transmittance", r.log10_transmittance, shares),
        entry("Reflection", r.reflection, amplitudes),
        entry("Transmission", r.transmission, amplitudes),
        entry("Absorbed in each layer", r.layer_absorptance, layerShares),
        entry("Eigenvalues", r.eigenvalues, (values) => eigenvalues(values, job)),
        ...Object.entries(r.elements ?? {}).map(([name, values]) =>
            entry(`Elements of ${name}`, values, (known) => elementMatrix(known, r.error_estimate)),
        ),
        entry("Motion", r.stable, (stable) => element("span", {}, stable ? "stable" : "unstable")),
        entry("Discriminant", r.discriminant, scalar),
        entry("Monodromy matrix", r.monodromy, ofStates),
        entry("Multipliers", r.multipliers, list),
        entry("Exponents", r.exponents, list),
        entry("Transfer matrix Q", extra(r.transfer_matrix), transferMatrix),
        entry("State matrix T", r.state_matrix, ofStates),
        entry("Exponent matrix M", r.exponent_matrix, matrix),
        entry("Determinant of Q", extra(r.determinant), named),
        entry("Wronskian", r.wronskian, named),
        entry("Wavenumbers", extra(r.wavenumbers), (ends) => named(ends, 5)),
        entry("Singularities", r.singularities, (points) =>
            table(points.map((p) => [p.type, [{ re: p.x, im: p.x_im ?? 0, exp10: 0 }]])),
        ),
    ].flat();
}

/**
 * @param {Answer} answer
 * @param {JsonObject} job
 */
export function showReadout(answer, job) {
    showVerdict(answer, job);
    find("dl", "quantities").replaceChildren(...("results" in answer ? [] : quantities(answer, job)));
}
