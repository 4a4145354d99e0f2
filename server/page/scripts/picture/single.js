// The pictures of a job without a sweep.
import { dataKindOf, eigenvalueName, firstIndexOf, hasInfiniteEnd, taskOf, variableOf } from "../job.js";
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
    rowsOf,
} from "./numbers.js";
/** @import { Part } from "./numbers.js" */

const MOST_CURVES = 12;

/** @typedef {[name: string, entries: Scaled[]][]} Curves */

/**
 * @param {string} name
 * @param {string[]} needs
 * @param {(result: Quantities, job: JsonObject) => Figure} figure
 * @returns {View}
 */
function view(name, needs, figure) {
    return {
        name,
        needs,
        figure: (answer, job) =>
            "results" in answer ? { xLabel: "", yLabel: "", series: [] } : figure(answer, job),
    };
}

/**
 * Where to draw the samples: at x or, on a complex path, at the distance along it. One at infinity gets NaN,
 * and is not drawn.
 * @param {Quantities} result
 * @param {JsonObject} job
 */
export function abscissa({ samples }, job) {
    const x = (samples?.x ?? []).map((place) => place ?? NaN);
    const im = samples?.x_im;
    if (!im) return { x, xLabel: variableOf(job) };
    let distance = 0;
    const step = (/** @type {number[]} */ part, /** @type {number} */ i) =>
        i ? Number(part[i]) - Number(part[i - 1]) : 0;
    return {
        x: x.map((_, i) => (distance += Math.hypot(step(x, i), step(im, i)))),
        xLabel: "distance along the path",
    };
}

/**
 * The solution or, without data, the basis.
 * @param {Quantities} result
 * @returns {Curves}
 */
function solutions({ samples }) {
    return samples?.y ? [["y", entriesOf(samples.y)]] : numbered("y", samples?.basis);
}

/**
 * @param {string} name
 * @param {Schemas["ComplexMatrix"] | null | undefined} matrix
 * @returns {Curves}
 */
function numbered(name, matrix) {
    return rowsOf(matrix).map((entries, i) => [indexed(name, i + 1), entries]);
}

/**
 * A view of curves along the domain.
 * @param {string} name
 * @param {string[]} needs
 * @param {string} yLabel
 * @param {(x: number[], result: Quantities) => Series[]} draw
 * @returns {View}
 */
function along(name, needs, yLabel, draw) {
    const figure = (/** @type {Quantities} */ result, /** @type {JsonObject} */ job) => {
        const { x, xLabel } = abscissa(result, job);
        const series = draw(x, result);
        const overflows = series.some(({ y }) => y.includes(Infinity));
        const note = overflows ? "Part of this is too large to draw: see Magnitude." : "";
        return { xLabel, yLabel, xRange: extent(x), series, note };
    };
    return { ...view(name, needs, figure), curves: (result) => draw([], result).map(({ y }) => y) };
}

/**
 * Real parts, and dashed imaginary parts where there are any.
 * @param {number[]} x
 * @param {Curves} curves
 * @returns {Series[]}
 */
function parts(x, curves) {
    const alone = curves.length === 1;
    return curves.slice(0, MOST_CURVES).flatMap(([name, entries], colour) => {
        if (!isComplex(entries))
            return [{ label: name, x, y: entries.map(real), colour, fillTo: alone ? 0 : undefined }];
        /** @type {Series} */
        const second = {
            label: `Im ${name}`,
            x,
            y: entries.map(imaginary),
            colour: alone ? 1 : colour,
            style: "dashed",
        };
        return [{ label: `Re ${name}`, x, y: entries.map(real), colour }, second];
    });
}

/**
 * @param {number[]} x
 * @param {Curves} curves
 * @param {Part} size
 * @returns {Series[]}
 */
function sizes(x, curves, size) {
    return curves.slice(0, MOST_CURVES).map(([name, entries], colour) => ({
        label: `|${name}|`,
        x,
        y: entries.map(size),
        colour,
        // Conjugate pairs have the same size, and one would hide the other.
        style: colour % 2 ? "dashed" : undefined,
    }));
}

/**
 * @param {string} name
 * @param {string} output
 */
const solution = (name, output) => along(name, [output], "y", (x, r) => parts(x, solutions(r)));

/** @param {string} output */
const magnitude = (output) =>
    along("Magnitude", [output], "log₁₀ |y|", (x, r) => sizes(x, solutions(r), log10Modulus));

const WAVENUMBERS = along("Wavenumbers", ["samples.wavenumbers"], "k", (x, r) =>
    parts(x, numbered("k", r.samples?.wavenumbers)),
);
const ENVELOPES = along("Envelopes", ["samples.envelopes"], "|F|", (x, r) =>
    sizes(x, numbered("F", r.samples?.envelopes), modulus),
);

const KERNEL = along("Kernel", ["samples.kernel"], "|U|", (x, { samples }) => {
    const entries = entriesOf(samples?.kernel);
    const n = samples?.kernel?.re[0]?.length ?? 0;
    /** @type {Curves} */
    const firstRow = Array.from({ length: n }, (_, j) => [
        indexed("U₁,", j + 1),
        entries.filter((_z, i) => i % (n * n) === j),
    ]);
    return sizes(x, firstRow, modulus);
});

const PHASE_PLANE = view("Phase plane", ["samples.y", "samples.derivatives"], ({ samples }) => ({
    xLabel: "y",
    yLabel: "y′",
    series: [
        {
            x: entriesOf(samples?.y).map(real),
            y: (rowsOf(samples?.derivatives)[0] ?? []).map(real),
            colour: 0,
        },
    ],
}));

const FIELD = along("Field", ["samples.y"], "field", (x, { samples }) => {
    const field = entriesOf(samples?.y);
    return [
        { label: "|y|", x, y: field.map(modulus), colour: 0, fillTo: 0 },
        { label: "Re y", x, y: field.map(real), colour: 1 },
    ];
});

/**
 * An eigenvalue as the label of its curve. A narrow resonance keeps its imaginary part, which is its width.
 * @param {Scaled} z
 */
function levelName(z) {
    if (!hasImaginaryPart(z)) return formatReal(z.re, 5, z.exp10);
    return formatComplex(z, 4, ROUNDING);
}

// Stacked at equal distances rather than at their eigenvalues, which may be complex or nearly equal.
const STACKED = view("Eigenfunctions", ["eigenvalues", "samples.eigenfunctions"], (result, job) => {
    const { x, xLabel } = abscissa(result, job);
    const all = rowsOf(result.samples?.eigenfunctions);
    const shown = all.slice(0, MOST_CURVES);
    const series = shown.flatMap((entries, level) => {
        const scale = 0.46 / extent(entries.map(modulus))[1];
        const raised = (/** @type {Part} */ part) => ({
            x,
            y: entries.map((z) => level + scale * part(z)),
            colour: level,
        });
        /** @type {Series[]} */
        const second = isComplex(entries) ? [{ ...raised(imaginary), style: "dashed" }] : [];
        return [{ ...raised(real), fillTo: level }, ...second];
    });
    const levels = entriesOf(result.eigenvalues).slice(0, shown.length).map(levelName);
    const notes = [
        ...(all.length > shown.length ? [`The first ${shown.length} of ${all.length}.`] : []),
        ...(series.length > shown.length ? ["Imaginary parts are dashed."] : []),
    ];
    return { xLabel, yLabel: eigenvalueName(job), xRange: extent(x), series, levels, note: notes.join(" ") };
});

/** @type {View} */
const EIGENFUNCTIONS = {
    ...STACKED,
    curves: ({ samples }) =>
        rowsOf(samples?.eigenfunctions)
            .slice(0, MOST_CURVES)
            .map((row) => row.map(real)),
};

// A resonance grows outward so fast that only its logarithm shows the inner part.
const EIGEN_MAGNITUDE = along(
    "Magnitude",
    ["eigenvalues", "samples.eigenfunctions"],
    "log₁₀ |y|",
    (x, result) => {
        const names = entriesOf(result.eigenvalues).map(levelName);
        const series = sizes(x, numbered("y", result.samples?.eigenfunctions), log10Modulus);
        return series.map((curve, i) => ({ ...curve, label: names[i] }));
    },
);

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

const MULTIPLIERS = view("Multipliers", ["multipliers"], (result) => {
    const values = entriesOf(result.multipliers);
    const angles = Array.from({ length: 121 }, (_, i) => (i * Math.PI) / 60);
    return {
        xLabel: "Re μ",
        yLabel: "Im μ",
        equalScales: true,
        series: [
            {
                label: "multipliers",
                x: values.map(real),
                y: values.map(imaginary),
                colour: result.stable === false ? 1 : 0,
                style: "dots",
            },
            {
                label: "unit circle",
                x: angles.map(Math.cos),
                y: angles.map(Math.sin),
                colour: 7,
                style: "dashed",
            },
        ],
    };
});

/**
 * @param {JsonObject} job
 * @returns {View[]}
 */
export function singleViews(job) {
    const task = taskOf(job);
    if (task === "scatter") return [FIELD, magnitude("samples.y")];
    if (task === "eigen") return [EIGENFUNCTIONS, SPECTRUM, EIGEN_MAGNITUDE];
    if (task === "floquet") return [MULTIPLIERS, solution("Basis", "samples.basis")];
    const hasData = dataKindOf(job) !== "none";
    const output = hasData ? "samples.y" : "samples.basis";
    return [
        solution(hasData ? "Solution" : "Basis", output),
        magnitude(output),
        ...(hasData ? [PHASE_PLANE] : []),
        // The objects of the method do not reach an infinite end.
        ...(hasInfiniteEnd(job) ? [] : [...(hasData ? [ENVELOPES] : []), WAVENUMBERS, KERNEL]),
    ];
}
