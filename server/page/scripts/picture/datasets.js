// A figure's curves, bands and potential as datasets of Chart.js, in that order.
import { banded, crowded, meanSpacing } from "./bands.js";
import { extent, formatReal } from "./numbers.js";
import { seriesColour, themed } from "./theme.js";
/** @import { ChartDataset } from "chart.js" */
/** @import { Resolution } from "./bands.js" */

/**
 * `role` is absent for a curve. `reading` gives the words for a point in a tooltip.
 * @typedef {ChartDataset<"scatter"> & {role?: "high" | "low" | "potential", reading(index: number): string}} Dataset
 */

const MOST_SMOOTH_POINTS = 5000;
/** Chart.js overflows in laying out an axis that reaches much further. */
const LARGEST = 1e300;
/** Waves with halves shorter than this get a fine line. */
const FINE_PIXELS = 7;
/** With fewer samples to half a turn, the chords of a path cut visibly inside it. */
const HALF_TURN_SAMPLES = 12;
/** A swing below this share of the picture's height is less than a pixel. */
const LEAST_SWING = 1 / 500;
/** A curve that varies by less than this share of its size is constant but for rounding. */
export const FLAT = 1e-8;

/** Chart.js draws the highest order first. */
const ORDER = { dashed: 0, solid: 1, band: 2, potential: 3 };

/**
 * @param {number[]} x
 * @param {number[]} y
 */
function points(x, y) {
    const finite = (/** @type {number | undefined} */ value) =>
        Math.abs(Number(value)) < LARGEST ? Number(value) : NaN;
    return x.map((value, i) => ({ x: finite(value), y: Number.isFinite(value) ? finite(y[i]) : NaN }));
}

/** @param {number | undefined} value */
const printed = (value) => formatReal(Number(value), 6);

/**
 * @param {Series} series
 * @param {Figure} figure
 * @param {{line: number[], fine: boolean}} how its heights but for those within a band, and whether to draw them finely
 * @returns {Dataset}
 */
function curve({ label, x, y, colour, style, fillTo }, figure, { line, fine }) {
    const stroke = seriesColour(colour);
    const dots = style === "dots" || x.length === 1;
    // No line reaches a value between two that are missing, so it gets a dot.
    const exists = (/** @type {number} */ i) => Number.isFinite(Number(x[i]) + Number(y[i]));
    const loneRadii = x.map((_, i) => (exists(i) && !exists(i - 1) && !exists(i + 1) ? 3 : 0));
    const name = dots || figure.parametric ? figure.yLabel : (label ?? figure.yLabel);
    return {
        label: label ?? "",
        data: points(x, line),
        reading: (i) => (figure.lifted ? (label ?? "") : `${name}: ${printed(y[i])}`),
        showLine: !dots,
        order: style === "dashed" ? ORDER.dashed : ORDER.solid,
        borderColor: stroke,
        backgroundColor: dots ? stroke : `${stroke}1f`,
        borderWidth: style === "dashed" || fine ? 1.25 : 2,
        borderDash: style === "dashed" ? [5, 3] : [],
        borderJoinStyle: "round",
        // Without any tension Chart.js merges the points of one pixel column, which is quick but leaves kinks.
        tension: x.length < MOST_SMOOTH_POINTS ? 1e-6 : 0,
        pointRadius: dots ? (x.length > 60 ? 1.2 : 4) : loneRadii.some(Boolean) ? loneRadii : 0,
        pointBackgroundColor: stroke,
        fill: fillTo === undefined ? false : { value: fillTo },
    };
}

/**
 * The two edges of a band. Bands that may overlap are paler, so that each shows through the others.
 * @param {Series} series
 * @param {Band} band
 * @param {Figure} figure
 * @returns {Dataset[]}
 */
function edges({ label, colour, style }, { x, low, high }, figure) {
    const stroke = seriesColour(colour);
    const name = label ?? figure.yLabel;
    const shared = {
        label: label ?? "",
        reading: (/** @type {number} */ i) =>
            figure.lifted ? (label ?? "") : `${name}: waves from ${printed(low[i])} to ${printed(high[i])}`,
        showLine: true,
        order: ORDER.band,
        borderColor: stroke,
        backgroundColor: stroke + (figure.series.length === 1 || figure.lifted ? "73" : "38"),
        borderWidth: 1.5,
        borderDash: style === "dashed" ? [5, 3] : [],
        pointRadius: 0,
    };
    return [
        { ...shared, role: "high", data: points(x, high), fill: "+1" },
        { ...shared, role: "low", data: points(x, low) },
    ];
}

/**
 * @param {Potential} potential
 * @returns {Dataset[]}
 */
function ground({ label, x, rows, range }) {
    const grey = themed("faint");
    return rows.map((row) => ({
        label,
        role: "potential",
        data: points(x, row),
        reading: (i) => `${label}: ${printed(row[i])}`,
        yAxisID: range ? "potential" : "y",
        showLine: true,
        order: ORDER.potential,
        borderColor: `${grey}b0`,
        backgroundColor: grey + (rows.length > 1 ? "10" : "1e"),
        borderWidth: 1.25,
        pointRadius: 0,
        fill: "start",
    }));
}

/**
 * @param {number[]} values all that an axis shows
 * @param {Span} [range] its range, if that is set
 */
function leastSwing(values, range) {
    const [low, high] = range ?? extent(values);
    return Math.max(LEAST_SWING * (high - low), FLAT * Math.abs(high));
}

/**
 * A path whose turns outrun its samples cannot be joined up, but each of its points is true.
 * @param {Series} series
 * @param {number[]} places
 * @returns {Series}
 */
function asPath(series, places) {
    const isCrowded = [series.x, series.y].some((values) =>
        crowded(places, values, HALF_TURN_SAMPLES * meanSpacing(places), leastSwing(values)).includes(true),
    );
    return isCrowded ? { ...series, style: "dots" } : series;
}

/**
 * @param {Figure} figure
 * @param {number} width of the plot, in pixels
 * @returns {Dataset[]}
 */
export function datasetsOf(figure, width) {
    const { series: all, places, xRange: [from, to] = [0, 0], parametric, scattered = false } = figure;
    if (parametric)
        return all.map((series) =>
            curve(scattered ? asPath(series, places ?? []) : series, figure, {
                line: series.y,
                fine: scattered,
            }),
        );
    const heights = all.flatMap(({ y }) => y);
    /** @type {Resolution} */
    const resolution = { across: (to - from) / width, up: leastSwing(heights, figure.yRange), scattered };
    const parted = all.map((series) => ({
        series,
        fine: crowded(series.x, series.y, FINE_PIXELS * resolution.across, resolution.up).includes(true),
        ...(places ? banded(series, resolution) : { line: series.y }),
    }));
    return [
        ...parted.map(({ series, ...how }) => curve(series, figure, how)),
        ...parted.flatMap(({ series, band }) => (band ? edges(series, band, figure) : [])),
        ...(figure.potential ? ground(figure.potential) : []),
    ];
}
