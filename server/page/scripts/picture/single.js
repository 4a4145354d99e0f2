// The pictures of a job without a sweep.
import {
    dataKindOf,
    eigenvalueName,
    firstIndexOf,
    hasInfiniteEnd,
    isSystem,
    taskOf,
    variableOf,
} from "../job.js";
import { bySolution, labelOf, numbered, solutions } from "./curves.js";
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
    primed,
    real,
    ROUNDING,
    rowsOf,
    squaredModulus,
} from "./numbers.js";
/** @import { Part } from "./numbers.js" */

const MOST_CURVES = 12;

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
 * @param {Curve[]} curves
 * @returns {Series[]}
 */
function parts(x, curves) {
    const alone = curves.length === 1;
    return curves.slice(0, MOST_CURVES).flatMap((curve, colour) => {
        const { entries } = curve;
        if (!isComplex(entries))
            return [
                { label: labelOf(curve), x, y: entries.map(real), colour, fillTo: alone ? 0 : undefined },
            ];
        /** @type {Series} */
        const second = {
            label: labelOf(curve, "Im "),
            x,
            y: entries.map(imaginary),
            colour: alone ? 1 : colour,
            style: "dashed",
        };
        return [{ label: labelOf(curve, "Re "), x, y: entries.map(real), colour }, second];
    });
}

/**
 * @param {number[]} x
 * @param {Curve[]} curves
 * @param {Part} size
 * @returns {Series[]}
 */
function sizes(x, curves, size) {
    return curves.slice(0, MOST_CURVES).map((curve, colour) => ({
        label: labelOf(curve, "|", "|"),
        x,
        y: curve.entries.map(size),
        colour,
        // Conjugate pairs have the same size, and one would hide the other.
        style: colour % 2 ? "dashed" : undefined,
    }));
}

/**
 * A view of the solutions, which says so if it has no room for them all.
 * @param {string} name
 * @param {string} output
 * @param {string} yLabel
 * @param {(x: number[], curves: Curve[]) => Series[]} draw
 * @returns {View}
 */
function ofSolutions(name, output, yLabel, draw) {
    const plain = along(name, [output], yLabel, (x, result) => draw(x, solutions(result)));
    /** @type {View["figure"]} */
    const figure = (answer, job) => {
        const made = plain.figure(answer, job);
        const count = "results" in answer ? 0 : solutions(answer).length;
        return { ...made, note: [...omission(count), made.note].join(" ").trim() };
    };
    return { ...plain, figure };
}

/** @param {number} count of curves */
const omission = (count) => (count > MOST_CURVES ? [`The first ${MOST_CURVES} of ${count}.`] : []);

/**
 * @param {string} name
 * @param {string} output
 * @param {JsonObject} job
 */
const solution = (name, output, job) => ofSolutions(name, output, isSystem(job) ? "unknowns" : "y", parts);

/** @param {JsonObject} job */
const logLabel = (job) => (isSystem(job) ? "log₁₀ of the modulus" : "log₁₀ |y|");

/**
 * @param {string} output
 * @param {JsonObject} job
 */
const magnitude = (output, job) =>
    ofSolutions("Magnitude", output, logLabel(job), (x, curves) => sizes(x, curves, log10Modulus));

/**
 * Where the unknowns are amplitudes, these are probabilities or intensities.
 * @param {string} output
 */
const squares = (output) =>
    ofSolutions("Squared moduli", output, "squared modulus", (x, curves) =>
        curves.slice(0, MOST_CURVES).map((curve, colour) => ({
            label: labelOf(curve, "|", "|²"),
            x,
            y: curve.entries.map(squaredModulus),
            colour,
        })),
    );

const WAVENUMBERS = along("Wavenumbers", ["samples.wavenumbers"], "k", (x, r) =>
    parts(x, numbered("k", r.samples?.wavenumbers)),
);
const ENVELOPES = along("Envelopes", ["samples.envelopes"], "|F|", (x, r) =>
    sizes(x, numbered("F", r.samples?.envelopes), modulus),
);

const KERNEL = along("Kernel", ["samples.kernel"], "|U|", (x, { samples }) => {
    const entries = entriesOf(samples?.kernel);
    const n = samples?.kernel?.re[0]?.length ?? 0;
    /** @type {Curve[]} */
    const firstRow = Array.from({ length: n }, (_, j) => ({
        name: indexed("U₁,", j + 1),
        entries: entries.filter((_z, i) => i % (n * n) === j),
    }));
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

// Each unknown against its derivative. If the state has no derivatives, its first two entries.
const STATE_PLANE = view("Phase plane", ["samples.state"], ({ samples, state = [] }) => {
    const rows = rowsOf(samples?.state);
    const starts = state.flatMap((name, i) =>
        state[i + 1] === `${name}'` && !name.endsWith("'") ? [i] : [],
    );
    const shown = (starts.length ? starts : [0]).slice(0, MOST_CURVES);
    const names = (/** @type {number} */ offset) =>
        shown.map((i) => primed(state[i + offset] ?? "")).join(", ");
    const series = shown.map((i, colour) => ({
        label: shown.length > 1 ? state[i] : undefined,
        x: (rows[i] ?? []).map(real),
        y: (rows[i + 1] ?? []).map(real),
        colour,
    }));
    return { xLabel: names(0), yLabel: names(1), series };
});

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

/**
 * One eigenfunction at the height `level`. The unknowns of a system share a scale, and each has its colour.
 * @param {number[]} x
 * @param {Curve[]} curves
 * @param {number} level
 * @returns {Series[]}
 */
function stacked(x, curves, level) {
    const all = curves.flatMap(({ entries }) => entries);
    const scale = 0.46 / extent(all.map(modulus))[1];
    const alone = curves.length === 1;
    return curves.slice(0, MOST_CURVES).flatMap(({ name, entries }, k) => {
        const raised = (/** @type {Part} */ part) => ({
            x,
            y: entries.map((z) => level + scale * part(z)),
            colour: alone ? level : k,
        });
        /** @type {Series[]} */
        const second = isComplex(all) ? [{ ...raised(imaginary), style: "dashed" }] : [];
        return [{ ...raised(real), fillTo: level, label: alone || level ? undefined : name }, ...second];
    });
}

/** @param {Quantities} result */
const eigenfunctions = (result) => bySolution(result, result.samples?.eigenfunctions);

// Stacked at equal distances rather than at their eigenvalues, which may be complex or nearly equal.
const STACKED = view("Eigenfunctions", ["eigenvalues", "samples.eigenfunctions"], (result, job) => {
    const { x, xLabel } = abscissa(result, job);
    const all = eigenfunctions(result);
    const shown = all.slice(0, MOST_CURVES);
    const series = shown.flatMap((curves, level) => stacked(x, curves, level));
    const levels = entriesOf(result.eigenvalues).slice(0, shown.length).map(levelName);
    const notes = [
        ...omission(all.length),
        ...(series.some(({ style }) => style === "dashed") ? ["Imaginary parts are dashed."] : []),
    ];
    return { xLabel, yLabel: eigenvalueName(job), xRange: extent(x), series, levels, note: notes.join(" ") };
});

/** @type {View} */
const EIGENFUNCTIONS = {
    ...STACKED,
    curves: (result) =>
        eigenfunctions(result)
            .slice(0, MOST_CURVES)
            .flat()
            .map(({ entries }) => entries.map(real)),
};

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

/**
 * A resonance grows outward so fast that only its logarithm shows the inner part.
 * @param {JsonObject} job
 */
const eigenMagnitude = (job) =>
    along("Magnitude", ["eigenvalues", "samples.eigenfunctions"], logLabel(job), (x, result) => {
        const names = entriesOf(result.eigenvalues).map(levelName);
        const curves = eigenfunctions(result)
            .slice(0, MOST_CURVES)
            .map((all) => ({ name: "", entries: lengths(all) }));
        return sizes(x, curves, log10Modulus).map((curve, i) => ({ ...curve, label: names[i] }));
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
    const system = isSystem(job);
    if (task === "scatter")
        return [
            ...(system ? [squares("samples.y"), solution("Field", "samples.y", job)] : [FIELD]),
            magnitude("samples.y", job),
        ];
    if (task === "eigen") return [EIGENFUNCTIONS, SPECTRUM, eigenMagnitude(job)];
    if (task === "floquet") return [MULTIPLIERS, solution("Basis", "samples.basis", job)];
    const hasData = dataKindOf(job) !== "none";
    const output = hasData ? "samples.y" : "samples.basis";
    return [
        solution(hasData ? "Solution" : "Basis", output, job),
        ...(system ? [squares(output)] : []),
        magnitude(output, job),
        ...(hasData ? [system ? STATE_PLANE : PHASE_PLANE] : []),
        // The objects of the method do not reach an infinite end.
        ...(hasInfiniteEnd(job) ? [] : [...(hasData ? [ENVELOPES] : []), WAVENUMBERS, KERNEL]),
    ];
}
