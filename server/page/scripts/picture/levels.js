// The pictures of one eigenvalue problem.
import { eigenvalueName, firstIndexOf } from "../job.js";
import { along, logLabel, MOST_CURVES, omission, sizes, view } from "./along.js";
import { bySolution, unknownNames } from "./curves.js";
import {
    entriesOf,
    extent,
    formatComplex,
    formatReal,
    hasImaginaryPart,
    imaginary,
    indexed,
    isComplex,
    log10Modulus,
    modulus,
    real,
    ROUNDING,
} from "./numbers.js";
import { heightsOfPart, lifted, OUTLINE_OUTPUTS, peakOf } from "./outline.js";
import { POTENTIAL_OUTPUT, potentialRows, wellAround } from "./potential.js";
/** @import { Part } from "./numbers.js" */

const NEEDS = ["eigenvalues", "samples.eigenfunctions"];

/** An eigenfunction's peak, as a share of the distance to the next level: just short of meeting its neighbour. */
const SWING = 0.46;
/** In a well, as shares of the picture's height: the limits of a peak, and the gap below which levels are a pair. */
const LEAST_PEAK = 0.03;
const MOST_PEAK = 0.15;
const PAIRED = 0.025;

/**
 * An eigenvalue as the label of its curve. A narrow resonance keeps its imaginary part, which is its width.
 * @param {Scaled} z
 */
function levelName(z) {
    if (!hasImaginaryPart(z)) return formatReal(z.re, 5, z.exp10);
    return formatComplex(z, 4, ROUNDING);
}

/**
 * One eigenfunction about the height `level`. The unknowns of a system share a scale, and each has its colour.
 * @param {number[]} x
 * @param {Curve[]} curves
 * @param {{index: number, level: number, peak: number, label?: string}} place
 * @returns {Series[]}
 */
function onLevel(x, curves, { index, level, peak, label }) {
    const scale = peak / extent(curves.map((curve) => peakOf(x, curve)))[1];
    const complex = isComplex(curves.flatMap(({ entries }) => entries));
    const alone = curves.length === 1;
    return curves.slice(0, MOST_CURVES).flatMap((curve, k) => {
        const raised = (/** @type {Part} */ part) => ({
            x,
            ...lifted(heightsOfPart(curve, part), level, scale),
            colour: alone ? index : k,
        });
        /** @type {Series[]} */
        const second = complex ? [{ ...raised(imaginary), style: "dashed" }] : [];
        const first = {
            ...raised(real),
            fillTo: level,
            label: alone ? label : index ? undefined : curve.name,
        };
        return [first, ...second];
    });
}

/**
 * @typedef {(x: number[], shown: Curve[][], result: Quantities, job: JsonObject) =>
 *     Omit<Figure, "xLabel" | "yLabel">} Arrangement
 */

/** @type {Arrangement} At equal distances, which suits eigenvalues that are complex or nearly equal. */
const stacked = (x, shown, result) => ({
    series: shown.flatMap((curves, index) => onLevel(x, curves, { index, level: index, peak: SWING })),
    levels: entriesOf(result.eigenvalues).slice(0, shown.length).map(levelName),
});

/**
 * How far the potential lies from a level where its eigenfunction is largest. It gives one level alone a scale.
 * @param {Curve[]} curves
 * @param {number} level
 * @param {number[][]} rows of the potential
 */
function depthBelow(curves, level, rows) {
    const moduli = curves.flatMap(({ entries }) => entries.map(modulus));
    return Math.abs(level - Number(rows.flat()[moduli.indexOf(extent(moduli)[1])])) || 0;
}

/**
 * The peak of each eigenfunction in a well: as large as leaves room for its neighbours.
 * @param {number[]} levels
 * @param {Span} range of the picture
 */
function peaksAt(levels, [bottom, top]) {
    const [height, [low, high]] = [top - bottom, extent(levels)];
    const least = Math.min(LEAST_PEAK * height, (SWING * (high - low)) / (levels.length - 1) || Infinity);
    return levels.map((level) => {
        const gaps = levels.map((other) => Math.abs(other - level)).filter((gap) => gap > PAIRED * height);
        const wanted = Math.max(least, SWING * extent(gaps)[0]);
        return Math.min(wanted, MOST_PEAK * height, 0.9 * (top - level), 0.9 * (level - bottom));
    });
}

/** @type {Arrangement} Each at its eigenvalue in the potential; stacked if there is none, or they are not real. */
const inWell = (x, shown, result, job) => {
    const values = entriesOf(result.eigenvalues).slice(0, shown.length);
    const [levels, rows] = [values.map(real), potentialRows(result)];
    const [low, high] = extent(levels);
    const spread = Math.max(high - low, depthBelow(shown[0] ?? [], Number(levels[0]), rows));
    if (!rows.length || !(spread > 0) || values.some(hasImaginaryPart)) return stacked(x, shown, result, job);
    const well = wellAround(x, rows, levels, spread);
    const peaks = peaksAt(levels, well.yRange);
    const series = values.flatMap((z, index) => {
        const label = `${indexed(eigenvalueName(job), firstIndexOf(job) + index)} = ${levelName(z)}`;
        return onLevel(x, shown[index] ?? [], { index, level: real(z), peak: Number(peaks[index]), label });
    });
    return { ...well, series };
};

/**
 * @param {string} name
 * @param {string[]} wants
 * @param {Arrangement} arrange
 */
const eigenfunctions = (name, wants, arrange) =>
    along(name, NEEDS, wants, (x, result, job) => {
        const all = bySolution(result, job);
        const arranged = arrange(x, all.slice(0, MOST_CURVES), result, job);
        const dashed = arranged.series.some(({ style }) => style === "dashed");
        const notes = [...omission(all.length), ...(dashed ? ["Imaginary parts are dashed."] : [])];
        return { ...arranged, yLabel: eigenvalueName(job), lifted: true, note: notes.join(" ") };
    });

/**
 * The length of the vector of unknowns at each sample.
 * @param {Curve[]} curves
 * @returns {Scaled[]}
 */
function lengths(curves) {
    return (curves[0]?.entries ?? []).map((_, i) => {
        const all = curves
            .flatMap(({ entries }) => entries[i] ?? [])
            .filter(({ re, im }) => re !== 0 || im !== 0);
        const exp10 = all.length ? Math.max(...all.map((z) => z.exp10)) : 0;
        return { re: Math.hypot(...all.map((z) => modulus({ ...z, exp10: z.exp10 - exp10 }))), im: 0, exp10 };
    });
}

// A resonance grows outward so fast that only its logarithm shows the inner part.
const MAGNITUDE = along("Magnitude", NEEDS, OUTLINE_OUTPUTS, (x, result, job) => {
    const names = entriesOf(result.eigenvalues).map(levelName);
    const curves = bySolution(result, job)
        .slice(0, MOST_CURVES)
        .flatMap((all) => (all.length > 1 ? [{ name: "", entries: lengths(all) }] : all));
    return {
        yLabel: logLabel(unknownNames(result, job)),
        series: sizes(x, curves, log10Modulus).map((curve, i) => ({ ...curve, label: names[i] })),
    };
});

const SPECTRUM = view("Spectrum", ["eigenvalues"], (result, job) => {
    const values = entriesOf(result.eigenvalues);
    const name = eigenvalueName(job);
    const first = firstIndexOf(job);
    if (values.some(hasImaginaryPart))
        return {
            xLabel: `Re ${name}`,
            yLabel: `Im ${name}`,
            series: [{ x: values.map(real), y: values.map(imaginary), colour: 0, style: "dots" }],
            withZero: true,
        };
    return {
        xLabel: "index",
        yLabel: name,
        series: [{ x: values.map((_, i) => first + i), y: values.map(real), colour: 0, style: "dots" }],
    };
});

export const EIGEN_VIEWS = [
    eigenfunctions("Eigenfunctions", [...OUTLINE_OUTPUTS, POTENTIAL_OUTPUT], inWell),
    eigenfunctions("Stacked", OUTLINE_OUTPUTS, stacked),
    SPECTRUM,
    MAGNITUDE,
];
