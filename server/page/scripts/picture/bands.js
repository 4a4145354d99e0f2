// Where a curve's waves are too close to tell apart, it is drawn as the band that they fill.
//
// The edges of a band are those of the outline, which the service reads from the modes. The outline is only a
// bound: a slow wave with a ripple on it stays well inside, and some curves have none. So wherever the samples can
// be trusted, they decide: the outline is used if they reach it, and their own highest and lowest values if not.
import { extent } from "./numbers.js";
import { outrun } from "./outline.js";

/** The strokes of a wave shorter than twice this run together. */
const HALF_WAVE_PIXELS = 2.5;
/** Scattered samples of a wave that outruns them turn every 1.5 samples on average. */
const HALF_WAVE_SAMPLES = 3;
/** The length of a half wave is taken as the mean of this many, so that a spike makes no band. */
const HALF_WAVES = 6;
/** A band goes on while its waves are at most this much longer, so that none breaks up at the limit. */
const HYSTERESIS = 1.3;
const COLUMN_PIXELS = 2;
/**
 * A column's samples may all miss the crests, which leaves a dip in an edge. Any dip is filled from NEAR columns
 * on either side, and from FAR samples by up to CHANCE of the band's height: a deeper one is the node of a beat.
 */
const NEAR = 2;
const FAR = 120;
const CHANCE = 0.15;
/** Sparser columns count as this many samples, which bounds the width of the filling. */
const FEWEST_IN_COLUMN = 12;
/** The samples reach the outline if this share of the columns come within REACH of the band's height. */
const MOST_COLUMNS = 0.8;
const REACH = 0.03;

/**
 * @typedef {object} Resolution
 * @property {number} across the width of a pixel, in units of x
 * @property {number} up the least swing that shows, in units of y
 * @property {boolean} scattered see Figure
 */

/** @param {number[]} x in order */
export const meanSpacing = (x) => Math.abs(Number(x.at(-1)) - Number(x[0])) / (x.length - 1);

/**
 * The indices of the crests and troughs.
 * @param {number[]} y
 * @param {number} least a smaller swing is passed over
 */
function turnsOf(y, least) {
    /** @type {number[]} */
    const turns = [];
    let [last, direction] = [y.findIndex(Number.isFinite), 0];
    y.forEach((value, i) => {
        if (!Number.isFinite(value)) return;
        const step = value - Number(y[last]);
        if (step * direction > 0) last = i;
        else if (Math.abs(step) > least) {
            if (direction) turns.push(last);
            [last, direction] = [i, Math.sign(step)];
        }
    });
    return turns;
}

/**
 * The first and last index of each run of true values.
 * @param {boolean[]} flags
 */
function runsOf(flags) {
    /** @type {Span[]} */
    const runs = [];
    flags.forEach((flag, i) => {
        const run = runs.at(-1);
        if (flag && run?.[1] === i - 1) run[1] = i;
        else if (flag) runs.push([i, i]);
    });
    return runs;
}

/**
 * For each sample, whether the curve turns too often there to be drawn as a line.
 * @param {number[]} x
 * @param {number[]} y
 * @param {number} limit the shortest half wave to draw, in units of x
 * @param {number} up see Resolution
 */
export function crowded(x, y, limit, up) {
    const end = x.length - 1;
    const distance = (/** @type {number | undefined} */ i, /** @type {number | undefined} */ j) =>
        Math.abs(Number(x[Number(i)]) - Number(x[Number(j)]));
    const turns = turnsOf(y, up);
    const lengths = turns.slice(HALF_WAVES).map((turn, j) => distance(turns[j], turn) / HALF_WAVES);
    const flags = x.map(() => false);
    for (const [first, last] of runsOf(lengths.map((length) => length < HYSTERESIS * limit))) {
        if (!lengths.slice(first, last + 1).some((length) => length < limit)) continue;
        const [from, to] = [Number(turns[first]), Number(turns[last + HALF_WAVES])];
        // What is left at an end of the curve is part of a wave like the others.
        const isNear = (/** @type {number} */ i, /** @type {number} */ j) => distance(i, j) < 3 * limit;
        flags.fill(true, isNear(0, from) ? 0 : from, 1 + (isNear(to, end) ? end : to));
    }
    return flags;
}

/**
 * @param {number[]} values
 * @param {number} reach
 */
const windows = (values, reach) => values.map((_, i) => values.slice(Math.max(0, i - reach), i + reach + 1));

/**
 * The closing of mathematical morphology, which fills narrow dips and leaves slopes where they are.
 * @param {number[]} edge
 * @param {number} reach
 */
function closed(edge, reach) {
    // With the end values repeated, a slope is left alone at the ends too.
    const padded = Array.from({ length: edge.length + 2 * reach }, (_, i) =>
        Number(edge[Math.min(Math.max(i - reach, 0), edge.length - 1)]),
    );
    const dilated = windows(padded, reach).map((near) => extent(near)[1]);
    return windows(dilated, reach)
        .slice(reach, -reach)
        .map((near) => extent(near)[0]);
}

/**
 * An upper edge without the dips that chance leaves in it. A running mean rounds off the steps of the filling.
 * @param {number[]} edge
 * @param {number[]} heights of the band
 * @param {number} samples in a column
 */
function mended(edge, heights, samples) {
    const wide = closed(edge, Math.max(NEAR, Math.round(FAR / Math.max(samples, FEWEST_IN_COLUMN))));
    const filled = closed(edge, NEAR).map((top, i) =>
        Math.min(Number(wide[i]), top + CHANCE * Number(heights[i])),
    );
    return windows(filled, NEAR).map((near) => near.reduce((sum, top) => sum + top) / near.length);
}

/** @param {number[]} values */
const negated = (values) => values.map((value) => -value);

/**
 * @param {Band} seen
 * @param {number[]} edge an upper bound
 */
function reaches({ low, high }, edge) {
    const near = high.filter((top, i) => Number(edge[i]) - top <= REACH * (top - Number(low[i])));
    return near.length >= MOST_COLUMNS * edge.length;
}

/**
 * The band over one stretch of a curve.
 * @param {Series} series
 * @param {Span} stretch its first and last sample
 * @param {number} across
 * @param {boolean} blind whether the samples say nothing there, being in step with the waves for all we know
 * @returns {Band}
 */
function bandOver({ x, y, outline }, [first, last], across, blind) {
    const [from, to, samples] = [Number(x[first]), Number(x[last]), last - first + 1];
    const count = Math.max(2, Math.min(samples, Math.round(Math.abs(to - from) / (COLUMN_PIXELS * across))));
    const start = (/** @type {number} */ column) => first + Math.round((column * samples) / count);
    const columns = (/** @type {number[]} */ values) =>
        Array.from({ length: count }, (_, column) => values.slice(start(column), start(column + 1)));
    const tops = (/** @type {number[]} */ values) => columns(values).map((column) => extent(column)[1]);
    const middles = columns(x).map((column) => (Number(column[0]) + Number(column.at(-1))) / 2);
    const places = [from, ...middles.slice(1, -1), to];
    const [crests, depths] = [tops(y), tops(negated(y))];
    const heights = crests.map((crest, i) => crest + Number(depths[i]));
    const even = (/** @type {number[]} */ edge) => mended(edge, heights, samples / count);
    const seen = { x: places, low: negated(even(depths)), high: even(crests) };
    if (!outline?.high.length) return seen;

    // The logarithm of a wave that passes through 0 has no lower edge, so its band ends at the lowest sample.
    const floor = extent(y)[0];
    const bottoms = outline.low.map((height) => (height === -Infinity ? floor : height));
    // Where the coefficients swing as fast as the waves, so does the outline.
    const [low, high] = [negated(closed(tops(negated(bottoms)), NEAR)), closed(tops(outline.high), NEAR)];
    if (!blind && !reaches(seen, high)) return seen;
    return { x: places, low: blind || outline.tight ? low : seen.low, high };
}

/**
 * Parts a curve into what is drawn as a line and what as a band.
 * @param {Series} series
 * @param {Resolution} resolution
 * @returns {{line: number[], band?: Band}}
 */
export function banded(series, resolution) {
    const { x, y, outline } = series;
    const { across, up, scattered } = resolution;
    const limit = Math.max(HALF_WAVE_PIXELS * across, scattered ? HALF_WAVE_SAMPLES * meanSpacing(x) : 0);
    const blind = outrun(x, scattered ? [] : (outline?.frequency ?? []));
    const fast = crowded(x, y, limit, up).map((flag, i) => flag || Boolean(blind[i]));
    const stretches = runsOf(fast).filter(([first, last]) => last - first >= HALF_WAVES);
    if (!stretches.length) return { line: y };
    const line = [...y];
    const bands = stretches.map(([first, last]) => {
        // The line runs on to the band's first sample, and starts again at its last.
        line.fill(NaN, first && first + 1, last === x.length - 1 ? x.length : last);
        return bandOver(series, [first, last], across, blind.slice(first, last).includes(true));
    });
    const joined = (/** @type {keyof Band} */ key) => bands.flatMap((band) => [NaN, ...band[key]]).slice(1);
    return { line, band: { x: joined("x"), low: joined("low"), high: joined("high") } };
}
