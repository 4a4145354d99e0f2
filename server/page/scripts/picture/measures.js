// What can be read at each point of a sweep, task by task. sweep.js draws it.
import { eigenvalueName, firstIndexOf } from "../job.js";
import { at, keysOf } from "../json.js";
import { solutions, unknownNames } from "./curves.js";
import {
    entriesOf,
    fromReal,
    imaginary,
    indexed,
    log10Modulus,
    primed,
    real,
    rowsOf,
    squaredModulus,
} from "./numbers.js";
import { peakOf } from "./outline.js";
/** @import { ComplexArray, Part } from "./numbers.js" */

const MOST_ELEMENT_VIEWS = 4;

/**
 * @typedef {object} Measure
 * @property {string} name
 * @property {string[]} needs
 * @property {string | ((names: Names) => string)} label
 * @property {(point: Quantities) => (number | null | undefined)[]} read
 * @property {(index: number, names: Names) => string | undefined} [curve] the name of each number, where there are several
 * @property {string} [zero] see Grid
 * @property {string[]} [wants] see View
 * @property {boolean} [withZero] see Figure
 */

/**
 * The entries of a scattering matrix, column by column: first all that the first channel's wave turns into.
 * @param {ComplexArray | undefined} matrix
 * @param {Part} part
 */
function bySource(matrix, part) {
    const rows = rowsOf(matrix);
    return rows.flatMap((_, source) => rows.flatMap((row) => row.slice(source, source + 1).map(part)));
}

/** @param {Nested | undefined} matrix */
const shares = (matrix) => bySource(fromReal(matrix ?? null), real);

/**
 * The name of an entry of bySource, such as "R u → v". One equation has no channels to name.
 * @param {string} symbol
 * @returns {NonNullable<Measure["curve"]>}
 */
const passage =
    (symbol) =>
    (i, { unknowns }) =>
        unknowns &&
        `${symbol} ${unknowns[Math.floor(i / unknowns.length)]} → ${unknowns[i % unknowns.length]}`;

/** @param {Names} names */
const channelCount = ({ unknowns }) => unknowns?.length ?? 1;

/** @type {Measure} Of a system, where the first channel's wave goes. */
export const SPECTRUM = {
    name: "Spectrum",
    needs: ["reflectance", "transmittance", "absorptance"],
    label: "share of the power",
    read(point) {
        const first = (/** @type {Nested | undefined} */ matrix) => {
            const all = shares(matrix);
            return Array.from({ length: channelCount(point) }, (_, k) => all[k]);
        };
        return [...first(point.reflectance), ...first(point.transmittance), [point.absorptance].flat()[0]];
    },
    curve(i, names) {
        const channels = channelCount(names);
        if (i >= 2 * channels) return "absorptance";
        return i < channels
            ? (passage("R")(i, names) ?? "reflectance")
            : (passage("T")(i - channels, names) ?? "transmittance");
    },
};

/** @type {Measure[]} */
export const SCATTER = [
    {
        name: "Reflectance",
        needs: ["reflectance"],
        label: "reflectance",
        read: (point) => shares(point.reflectance),
        curve: passage("R"),
    },
    {
        name: "Transmittance",
        needs: ["transmittance"],
        label: "transmittance",
        read: (point) => shares(point.transmittance),
        curve: passage("T"),
    },
    {
        name: "Log transmittance",
        needs: ["log10_transmittance"],
        label: "log₁₀ transmittance",
        read: (point) => shares(point.log10_transmittance),
        curve: passage("log₁₀ T"),
    },
    {
        name: "Phase",
        needs: ["reflection"],
        label: "phase of the reflection / π",
        read: (point) => bySource(point.reflection, (z) => Math.atan2(z.im, z.re) / Math.PI),
        curve: passage("phase"),
    },
];

/** @type {Measure[]} */
export const FLOQUET = [
    {
        name: "Stability",
        needs: ["multipliers", "stable"],
        label: "growth a period, log₁₀ |μ|",
        read: (point) => (point.stable ? [0] : entriesOf(point.multipliers).slice(0, 1).map(log10Modulus)),
        zero: "stable",
    },
    {
        name: "Discriminant",
        needs: ["discriminant"],
        label: "discriminant",
        read: (point) => entriesOf(point.discriminant).map(real),
    },
];

/**
 * One number from the samples of each unknown.
 * @param {string} name
 * @param {(unknown: string) => string} label
 * @param {(x: number[], curve: Curve) => number} reduce
 * @returns {(job: JsonObject) => Measure}
 */
const ofEachUnknown = (name, label, reduce) => (job) => ({
    name,
    needs: ["samples.y"],
    label: (names) => label(Number(names.unknowns?.length) > 1 ? "unknown" : unknownNames(names, job).join()),
    read(point) {
        const x = (point.samples?.x ?? []).map((place) => place ?? NaN);
        return solutions(point, job).map((curve) => reduce(x, curve));
    },
    curve: (i, { unknowns }) => unknowns && label(unknowns[i] ?? ""),
});

/**
 * @param {Part} part
 * @returns {(x: number[], curve: Curve) => number}
 */
const atEnd =
    (part) =>
    (_, { entries }) =>
        entries.slice(-1).map(part)[0] ?? NaN;

export const peak = ofEachUnknown("Peak", (y) => `largest |${y}|`, peakOf);
export const lastSample = ofEachUnknown("Last sample", (y) => `Re ${y}`, atEnd(real));
export const lastSquare = ofEachUnknown("Last squared modulus", (y) => `|${y}|²`, atEnd(squaredModulus));

/** @type {Measure} */
export const STATE = {
    name: "State matrix",
    needs: ["state_matrix"],
    label: "first row of T, real part",
    read: ({ state_matrix: matrix }) => entriesOf(matrix).slice(0, matrix?.re.length).map(real),
    curve: (i, { state }) => (state ? `${state[0]} from ${primed(state[i] ?? "")}` : indexed("T₁,", i + 1)),
};

/**
 * For each of `eigen.elements`, the diagonal of its matrix: the mean of its formula in each state.
 * @param {JsonObject} job
 * @returns {Measure[]}
 */
export function meanMeasures(job) {
    return keysOf(at(job, ["eigen", "elements"]))
        .slice(0, MOST_ELEMENT_VIEWS)
        .map((name) => ({
            name: `⟨${name}⟩`,
            needs: ["elements"],
            label: `Re ⟨${name}⟩`,
            read: ({ elements = {} }) =>
                rowsOf(Object.hasOwn(elements, name) ? elements[name] : undefined).flatMap((row, i) =>
                    row.slice(i, i + 1).map(real),
                ),
            curve: (i) => indexed(`⟨${name}⟩`, firstIndexOf(job) + i),
        }));
}

/**
 * @param {JsonObject} job
 * @returns {Measure[]}
 */
export function eigenMeasures(job) {
    const needs = ["eigenvalues"];
    const curve = (/** @type {number} */ i) => indexed(eigenvalueName(job), firstIndexOf(job) + i);
    return [
        {
            name: "Eigenvalues",
            needs,
            label: () => eigenvalueName(job),
            read: (point) => entriesOf(point.eigenvalues).map(real),
            curve,
        },
        {
            name: "Imaginary parts",
            needs,
            label: () => `Im ${eigenvalueName(job)}`,
            read: (point) => entriesOf(point.eigenvalues).map(imaginary),
            curve,
        },
    ];
}
