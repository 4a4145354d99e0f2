// The pictures of a job without a sweep. Those of eigenvalue problems are in levels.js.
import { dataKindOf, hasInfiniteEnd, isSystem, taskOf } from "../job.js";
import { along, logLabel, MOST_CURVES, omission, parts, sampled, sizes, view } from "./along.js";
import { labelOf, numbered, solutions, unknownNames } from "./curves.js";
import { EIGEN_VIEWS } from "./levels.js";
import {
    entriesOf,
    imaginary,
    indexed,
    log10Modulus,
    modulus,
    primed,
    real,
    rowsOf,
    squaredModulus,
} from "./numbers.js";
import { heightsOfPart, heightsOfSize, OUTLINE_OUTPUTS } from "./outline.js";
import { barrierOf, POTENTIAL_OUTPUT } from "./potential.js";

/** More names than this do not fit along an axis. */
const MOST_NAMES = 4;

/**
 * @typedef {object} Style a way to draw the solutions
 * @property {(unknowns: string[]) => string} label
 * @property {(x: number[], curves: Curve[]) => Series[]} draw
 */

/** @type {Style} */
const PARTS = {
    label: (unknowns) => (unknowns.length > MOST_NAMES ? "unknowns" : unknowns.join(", ")),
    draw: parts,
};

/** @type {Style} */
const LOGARITHMS = { label: logLabel, draw: (x, curves) => sizes(x, curves, log10Modulus) };

/** @type {Style} Where the unknowns are amplitudes, these are probabilities or intensities. */
const SQUARES = {
    label: () => "squared modulus",
    draw: (x, curves) =>
        curves.slice(0, MOST_CURVES).map((curve, colour) => ({
            label: labelOf(curve, "|", "|²"),
            x,
            ...heightsOfSize(curve, squaredModulus),
            colour,
        })),
};

/** @type {Style} */
const FIELD = {
    label: PARTS.label,
    draw: (x, curves) =>
        curves.flatMap((curve) => [
            { label: labelOf(curve, "|", "|"), x, ...heightsOfSize(curve, modulus), colour: 0 },
            { label: labelOf(curve, "Re "), x, ...heightsOfPart(curve, real), colour: 1 },
        ]),
};

/**
 * A view of the solutions, which says so if it has no room for them all.
 * @param {string} name
 * @param {string} output
 * @param {Style} style
 * @param {string[]} wants
 */
const ofSolutions = (name, output, { label, draw }, wants = OUTLINE_OUTPUTS) =>
    along(name, [output], wants, (x, result, job) => {
        const curves = solutions(result, job);
        return {
            yLabel: label(unknownNames(result, job)),
            series: draw(x, curves),
            potential: barrierOf(x, result, job),
            note: omission(curves.length).join(),
        };
    });

/**
 * A view of a scattered wave, in front of what scatters it.
 * @param {string} name
 * @param {Style} style
 */
const scattered = (name, style) =>
    ofSolutions(name, "samples.y", style, [...OUTLINE_OUTPUTS, POTENTIAL_OUTPUT]);

const WAVENUMBERS = along("Wavenumbers", ["samples.wavenumbers"], [], (x, { samples }) => ({
    yLabel: "k",
    series: parts(x, numbered("k", samples?.wavenumbers)),
}));

const ENVELOPES = along("Envelopes", ["samples.envelopes"], [], (x, { samples }) => ({
    yLabel: "|F|",
    series: sizes(x, numbered("F", samples?.envelopes), modulus),
}));

const KERNEL = along("Kernel", ["samples.kernel"], [], (x, { samples }) => {
    const entries = entriesOf(samples?.kernel);
    const n = samples?.kernel?.re[0]?.length ?? 0;
    /** @type {Curve[]} */
    const firstRow = Array.from({ length: n }, (_, j) => ({
        name: indexed("U₁,", j + 1),
        entries: entries.filter((_z, i) => i % (n * n) === j),
    }));
    return { yLabel: "|U|", series: sizes(x, firstRow, modulus) };
});

const PHASE_PLANE = sampled("Phase plane", ["samples.y", "samples.derivatives"], [], (result, job) => {
    const [name = ""] = unknownNames(result, job);
    const x = entriesOf(result.samples?.y).map(real);
    const y = (rowsOf(result.samples?.derivatives)[0] ?? []).map(real);
    return { xLabel: name, yLabel: `${name}′`, series: [{ x, y, colour: 0 }], parametric: true };
});

// Each unknown against its derivative. If the state has no derivatives, its first two entries.
const STATE_PLANE = sampled("Phase plane", ["samples.state"], [], ({ samples, state = [] }) => {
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
    return { xLabel: names(0), yLabel: names(1), series, parametric: true };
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
            ...(system ? [scattered("Squared moduli", SQUARES)] : []),
            scattered("Field", system ? PARTS : FIELD),
            scattered("Magnitude", LOGARITHMS),
        ];
    if (task === "eigen") return EIGEN_VIEWS;
    if (task === "floquet") return [MULTIPLIERS, ofSolutions("Basis", "samples.basis", PARTS)];
    const hasData = dataKindOf(job) !== "none";
    const output = hasData ? "samples.y" : "samples.basis";
    return [
        ofSolutions(hasData ? "Solution" : "Basis", output, PARTS),
        ...(system ? [ofSolutions("Squared moduli", output, SQUARES)] : []),
        ofSolutions("Magnitude", output, LOGARITHMS),
        ...(hasData ? [system ? STATE_PLANE : PHASE_PLANE] : []),
        // The objects of the method do not reach an infinite end.
        ...(hasInfiniteEnd(job) ? [] : [...(hasData ? [ENVELOPES] : []), WAVENUMBERS, KERNEL]),
    ];
}
