// The pictures of a sweep. A measure reads a few numbers at each point: over one axis each makes a curve, and
// over two the first makes a map.
import { dataKindOf, eigenvalueName, firstIndexOf, hasInfiniteEnd, isSystem, taskOf } from "../job.js";
import { at, keysOf, listOf } from "../json.js";
import { solutions, unknownNames } from "./curves.js";
import {
    entriesOf,
    extent,
    formatReal,
    fromReal,
    imaginary,
    indexed,
    log10Modulus,
    modulus,
    primed,
    real,
    rowsOf,
    squaredModulus,
} from "./numbers.js";
import { abscissa } from "./single.js";
/** @import { ComplexArray, Part } from "./numbers.js" */

const MOST_CURVES = 16;
const FAMILY_SIZE = 7;
const MOST_ELEMENT_VIEWS = 4;

/**
 * @typedef {object} Measure
 * @property {string} name
 * @property {string[]} needs
 * @property {string} label
 * @property {(point: Quantities) => (number | null | undefined)[]} read
 * @property {(index: number, names: Names) => string | undefined} [curve] the name of each number, where there are several
 * @property {string} [zero] see Grid
 */

/** @param {Answer} answer */
function unpack(answer) {
    const { sweep = [], results = [] } = "results" in answer ? answer : {};
    const { unknowns, state } = answer;
    const axes = sweep.map(({ parameter, values }) => ({
        name: Array.isArray(values) ? parameter : `Re ${parameter}`,
        values: Array.isArray(values) ? values : entriesOf(values).map(real),
    }));
    const [first = { name: "", values: [] }, second] = axes;
    return {
        first,
        second,
        points: results.map((point) => ("error" in point ? undefined : { ...point, unknowns, state })),
    };
}

/**
 * @param {Measure} measure
 * @returns {View}
 */
function measured({ name, needs, label, read, curve, zero }) {
    /** @type {View["figure"]} */
    const figure = (answer) => {
        const { first, second, points } = unpack(answer);
        const readings = points.map((point) => (point ? read(point) : []));
        const column = (/** @type {number} */ i) => readings.map((reading) => reading[i] ?? NaN);
        const axis = { xLabel: first.name, xRange: extent(first.values) };
        if (second) {
            const grid = {
                label: curve?.(0, answer) ?? label,
                x: first.values,
                y: second.values,
                values: column(0),
                zero,
            };
            return { ...axis, yLabel: second.name, yRange: extent(second.values), series: [], grid };
        }
        const count = Math.min(MOST_CURVES, extent(readings.map((reading) => reading.length))[1]);
        const series = Array.from({ length: count }, (_, i) => ({
            label: curve?.(i, answer),
            x: first.values,
            y: column(i),
            colour: i,
        }));
        // A quantity that no point has, as the transmittance of a wall, stays out of the legend.
        return { ...axis, yLabel: label, series: series.filter(({ y }) => y.some(Number.isFinite)) };
    };
    return { name, needs, figure };
}

/**
 * The phases a period, in units of pi, of the waves that neither grow nor decay.
 * @param {Quantities} point
 */
function blochPhases(point) {
    const travelling = entriesOf(point.multipliers).filter((z) => Math.abs(log10Modulus(z)) < 1e-7);
    return travelling.map((z) => Math.atan2(z.im, z.re) / Math.PI).sort((a, b) => a - b);
}

/** @type {View} */
const BANDS = {
    name: "Bands",
    needs: ["multipliers"],
    figure(answer) {
        const { first, points } = unpack(answer);
        const y = first.values;
        const phases = points.map((point) => point && blochPhases(point));
        /** @type {[number, number][]} */
        const gaps = [];
        phases.forEach((list, i) => {
            if (list?.length !== 0) return;
            const last = gaps.at(-1);
            if (last && phases[i - 1]?.length === 0) last[1] = Number(y[i]);
            else gaps.push([Number(y[i]), Number(y[i])]);
        });
        // Just inside a gap the phase is that of the band's edge, so the curve is drawn on to there.
        const drawn = phases.map((list, i) => {
            const [largest] = entriesOf(points[i]?.multipliers);
            const besideBand =
                list?.length === 0 && (phases[i - 1]?.length === 2 || phases[i + 1]?.length === 2);
            return besideBand && largest?.im === 0 ? (largest.re < 0 ? [-1, 1] : [0, 0]) : list;
        });
        // With more than two waves, sorting would join different bands, so those are drawn as dots.
        const count = extent(phases.map((list) => list?.length ?? 0))[1];
        /** @type {Series[]} */
        const series = Array.from({ length: count }, (_, j) => ({
            x: drawn.map((list) => list?.[j] ?? NaN),
            y,
            colour: 0,
            style: count > 2 ? "dots" : undefined,
        }));
        return {
            xLabel: "Bloch phase / π",
            yLabel: first.name,
            xRange: [-1, 1],
            yRange: extent(y),
            series,
            gaps,
        };
    },
};

/** @type {View} */
const FAMILY = {
    name: "Solutions",
    needs: ["samples.y"],
    figure(answer, job) {
        const { first, points } = unpack(answer);
        const count = Math.min(FAMILY_SIZE, points.length);
        let xLabel = "";
        const series = Array.from({ length: count }).flatMap((_, colour) => {
            const i = Math.round((colour * (points.length - 1)) / Math.max(1, count - 1));
            const point = points[i];
            if (!point) return [];
            const along = abscissa(point, job);
            xLabel = along.xLabel;
            const label = `${first.name} = ${formatReal(Number(first.values[i]), 4)}`;
            return [{ label, x: along.x, y: (rowsOf(point.samples?.y)[0] ?? []).map(real), colour }];
        });
        return {
            xLabel,
            yLabel: `Re ${unknownNames(answer)[0]}`,
            xRange: extent(series.flatMap(({ x }) => x)),
            series,
        };
    },
};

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

/** @type {Measure} Of a system, where the first channel's wave goes. */
const SPECTRUM = {
    name: "Spectrum",
    needs: ["reflectance", "transmittance", "absorptance"],
    label: "share of the power",
    read(point) {
        const first = (/** @type {Nested | undefined} */ matrix) => {
            const all = shares(matrix);
            return unknownNames(point).map((_, k) => all[k]);
        };
        return [...first(point.reflectance), ...first(point.transmittance), [point.absorptance].flat()[0]];
    },
    curve(i, names) {
        const channels = unknownNames(names).length;
        if (i >= 2 * channels) return "absorptance";
        return i < channels
            ? (passage("R")(i, names) ?? "reflectance")
            : (passage("T")(i - channels, names) ?? "transmittance");
    },
};

/** @type {Measure[]} */
const SCATTER = [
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
const FLOQUET = [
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
 * @param {(entries: Scaled[]) => number} reduce
 * @returns {Measure}
 */
function ofEachUnknown(name, label, reduce) {
    return {
        name,
        needs: ["samples.y"],
        label: label("y"),
        read: (point) => solutions(point).map(({ entries }) => reduce(entries)),
        curve: (i, { unknowns }) => unknowns && label(unknowns[i] ?? ""),
    };
}

/** @param {Part} part */
const atEnd = (part) => (/** @type {Scaled[]} */ entries) => entries.slice(-1).map(part)[0] ?? NaN;

const PEAK = ofEachUnknown(
    "Peak",
    (y) => `largest |${y}|`,
    (entries) => extent(entries.map(modulus))[1],
);
const LAST_SAMPLE = ofEachUnknown("Last sample", (y) => `Re ${y}`, atEnd(real));
const LAST_SQUARE = ofEachUnknown("Last squared modulus", (y) => `|${y}|²`, atEnd(squaredModulus));

/** @type {Measure} */
const STATE = {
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
function meanMeasures(job) {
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
function eigenMeasures(job) {
    const name = eigenvalueName(job);
    const needs = ["eigenvalues"];
    const curve = (/** @type {number} */ i) => indexed(name, firstIndexOf(job) + i);
    return [
        {
            name: "Eigenvalues",
            needs,
            label: name,
            read: (point) => entriesOf(point.eigenvalues).map(real),
            curve,
        },
        {
            name: "Imaginary parts",
            needs,
            label: `Im ${name}`,
            read: (point) => entriesOf(point.eigenvalues).map(imaginary),
            curve,
        },
    ];
}

/**
 * @param {JsonObject} job
 * @returns {View[]}
 */
export function sweepViews(job) {
    const task = taskOf(job);
    const oneAxis = listOf(job.sweep).length === 1;
    if (task === "scatter") return [...(oneAxis ? [SPECTRUM] : []), ...SCATTER].map(measured);
    if (task === "eigen") return [...eigenMeasures(job), ...meanMeasures(job)].map(measured);
    if (task === "floquet") return [...(oneAxis ? [BANDS] : []), ...FLOQUET.map(measured)];
    if (dataKindOf(job) === "none") return [measured(STATE)];
    // On an infinite domain each point chooses where a count of samples ends, so the last ones do not compare.
    const endless = hasInfiniteEnd(job);
    const measures = [
        PEAK,
        ...(endless && !Array.isArray(job.samples)
            ? []
            : [LAST_SAMPLE, ...(isSystem(job) ? [LAST_SQUARE] : [])]),
        ...(endless ? [] : [STATE]),
    ];
    return [...(oneAxis ? [FAMILY] : []), ...measures.map(measured)];
}
