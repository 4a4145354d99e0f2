// The pictures of a sweep. A measure reads a few numbers at each point: over one axis each makes a curve, and
// over two the first makes a map.
import { dataKindOf, hasInfiniteEnd, isSystem, sweptNames, taskOf } from "../job.js";
import { at, listOf } from "../json.js";
import { abscissa } from "./along.js";
import { solutions, unknownNames } from "./curves.js";
import {
    eigenMeasures,
    FLOQUET,
    lastSample,
    lastSquare,
    meanMeasures,
    peak,
    SCATTER,
    SPECTRUM,
    STATE,
} from "./measures.js";
import { entriesOf, extent, formatReal, isComplex, log10Modulus, real } from "./numbers.js";
import { affordable, heightsOfPart, OUTLINE_OUTPUTS } from "./outline.js";
/** @import { Measure } from "./measures.js" */

const MOST_CURVES = 16;
const FAMILY_SIZE = 7;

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
 * The job, with other values on its one axis.
 * @param {JsonObject} job
 * @param {Json[]} values
 * @returns {JsonObject}
 */
const sweptOver = (job, values) => ({ ...job, sweep: [{ parameter: sweptNames(job)[0], values }] });

/**
 * @param {Measure} measure
 * @returns {View}
 */
function measured({ name, needs, label: title, read, curve, zero, wants = [], withZero }) {
    /** @type {View["figure"]} */
    const figure = (answer) => {
        const { first, second, points } = unpack(answer);
        const label = typeof title === "string" ? title : title(answer);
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
        const present = series.filter(({ y }) => y.some(Number.isFinite));
        return { ...axis, yLabel: label, series: present, places: first.values, withZero };
    };
    /** @type {View["resampled"]} A list of values is left as it is, since those between may mean nothing. */
    const resampled = (job, values, answer) =>
        at(job, ["sweep", 0, "count"]) && "results" in answer && Array.isArray(answer.sweep[0]?.values)
            ? { ...sweptOver(job, values), outputs: [...needs, ...wants] }
            : undefined;
    return { name, needs, wants, figure, resampled };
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

/**
 * The indices of the points whose solutions are drawn.
 * @param {number} points
 */
function familyOf(points) {
    const count = Math.min(FAMILY_SIZE, points);
    return Array.from({ length: count }, (_, k) => Math.round((k * (points - 1)) / Math.max(1, count - 1)));
}

/** @type {View} */
const FAMILY = {
    name: "Solutions",
    needs: ["samples.y"],
    alongDomain: true,
    figure(answer, job) {
        const { first, points } = unpack(answer);
        const members = familyOf(points.length).flatMap((i, colour) => {
            const point = points[i];
            const [curve] = point ? solutions(point, job) : [];
            const label = `${first.name} = ${formatReal(Number(first.values[i]), 4)}`;
            return point && curve ? [{ ...abscissa(point, job), point, curve, label, colour }] : [];
        });
        const series = members.map(({ x, curve, label, colour }) => ({
            label,
            x,
            ...heightsOfPart(curve, real),
            colour,
        }));
        const xRange = extent(series.flatMap(({ x }) => x));
        // On an infinite domain each point chooses its own samples.
        const widest = members.find(({ x }) => extent(x).every((end, k) => end === xRange[k]));
        const part = members.some(({ curve }) => isComplex(curve.entries)) ? "Re " : "";
        return {
            xLabel: members[0]?.xLabel ?? "",
            yLabel: part + unknownNames(answer, job)[0],
            xRange,
            series,
            places: widest?.point.samples?.x_im ? [] : widest?.x,
        };
    },
    resampled(job, samples, answer) {
        const values = "results" in answer ? answer.sweep[0]?.values : undefined;
        const all = Array.isArray(values) ? values : entriesOf(values).map(({ re, im }) => ({ re, im }));
        const drawn = familyOf(all.length).map((i) => all[i] ?? 0);
        return {
            ...sweptOver(job, drawn),
            samples,
            outputs: ["samples.y", ...affordable(OUTLINE_OUTPUTS, job)],
        };
    },
};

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
        // A map has too many points to carry the amplitudes too.
        { ...peak(job), withZero: true, wants: oneAxis ? affordable(OUTLINE_OUTPUTS, job) : [] },
        ...(endless && !Array.isArray(job.samples)
            ? []
            : [lastSample(job), ...(isSystem(job) ? [lastSquare(job)] : [])]),
        ...(endless ? [] : [STATE]),
    ];
    return [...(oneAxis ? [FAMILY] : []), ...measures.map(measured)];
}
