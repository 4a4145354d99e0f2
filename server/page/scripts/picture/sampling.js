// Where curves are sampled, and whether that is enough. Even samples of a fast wave can trace a slow wave that is
// not there, and cannot tell so themselves. So a second request probes between them, and if the probes disagree, a
// third takes many samples at uneven places, with which no wave can fall in step.
import { solve } from "../exchange/service.js";
import { at, listOf } from "../json.js";
import { extent } from "./numbers.js";
import { outruns } from "./outline.js";

export const SMOOTH_SAMPLES = 600;

/** A probe misses if it is further from the line than this share of the picture's height, which is about 2 pixels. */
const MISS = 0.005;
/** Someone who asks for fewer samples expects corners, so only the frequency can call for more. */
const FEWEST_JUDGED = 16;
/** Jumps and thin layers make a few probes miss. Each point of a sweep is a solve, so it gets fewer probes. */
const PROBES = { domain: { count: 100, misses: 2 }, sweep: { count: 16, misses: 3 } };
/** A map has steps and sharp edges by nature. It is too coarse if this share of its probes miss by this much. */
const MAP_PROBES = { count: 6, miss: 0.1, share: 0.3 };
/** About 6 for each pixel of a wide picture. Many curves share MOST_VALUES, down to half as many each. */
const SCATTERED_SAMPLES = 4800;
const MOST_VALUES = 30_000;
/** What the further points of a sweep may cost. */
const SWEEP_SECONDS = 1;

/**
 * The value of `samples` for `count` evenly spaced points.
 * @param {number} count
 * @param {Span | undefined} span the part of the domain, if not all
 */
export function evenSamples(count, span) {
    if (!span) return count;
    const [from, to] = span;
    return Array.from({ length: count }, (_, i) =>
        i === count - 1 ? to : from + ((to - from) * i) / (count - 1),
    );
}

/**
 * Numbers between 0 and 1 from the generator of Park and Miller. They are the same each time, and so is a picture.
 * @param {number} count
 */
function randomShares(count) {
    const [multiplier, modulus] = [48271, 2 ** 31 - 1];
    let state = multiplier;
    return Array.from({ length: count }, () => (state = (state * multiplier) % modulus) / modulus);
}

/**
 * The ends, and a place at random in each of equal cells between them.
 * @param {number} count
 * @param {Span} span
 */
function scatteredPlaces(count, [from, to]) {
    const cells = count - 2;
    const inner = randomShares(cells).map((share, i) => from + ((to - from) * (i + share)) / cells);
    return [from, ...inner.map((place) => Math.min(place, to)), to];
}

/**
 * Places in threes: a sample, a probe, and the next sample. The answer for them can so be judged by itself, even
 * if the service scales it otherwise than the first.
 * @param {number[]} places in order
 * @param {number} most probes
 */
function probePlaces(places, most) {
    const count = Math.min(most, places.length - 1);
    return randomShares(count).flatMap((share, probe) => {
        const i = Math.floor(((probe + share) * (places.length - 1)) / count);
        const [left, right] = [Number(places[i]), Number(places[i + 1])];
        // Close to a sample, a probe would agree with any line.
        return [left, left + (right - left) * (0.25 + share / 2), right];
    });
}

/**
 * The ends of each three places, and the index of the probe between them.
 * @param {number[]} places from probePlaces
 */
const probesOf = (places) =>
    places.flatMap((_, i) =>
        i % 3 === 1 ? [{ i, left: Number(places[i - 1]), right: Number(places[i + 1]) }] : [],
    );

/**
 * How many probes lie off the line between their samples, in any of the curves.
 * @param {number[]} places from probePlaces
 * @param {number[][]} curves that share an axis
 * @param {number} miss
 * @param {Span} range of that axis
 */
function missesOf(places, curves, miss = MISS, [low, high] = extent(curves.flat())) {
    // A constant differs from its line by rounding alone.
    const allowed = miss * (high - low) + 1e-8 * Math.abs(high);
    return probesOf(places).filter(({ i, left, right }) => {
        const share = (Number(places[i]) - left) / (right - left);
        return curves.some(
            (y) =>
                Math.abs(Number(y[i]) - (1 - share) * Number(y[i - 1]) - share * Number(y[i + 1])) > allowed,
        );
    }).length;
}

/**
 * @param {number[]} places from probePlaces
 * @param {Figure} probed the picture at those places
 * @param {number} misses how many are let pass
 */
function needsMore(places, { series, potential, parametric }, misses) {
    const isOutrun = series.some(({ outline }) =>
        probesOf(places).some(({ i, left, right }) => outruns(outline?.frequency[i], right - left)),
    );
    const axes = [
        series.map(({ y }) => y),
        parametric ? series.map(({ x }) => x) : [],
        potential?.rows ?? [],
    ];
    return isOutrun || axes.some((curves) => missesOf(places, curves) > misses);
}

/**
 * A map's job with probes along each axis of many even steps. Any other axis keeps one value.
 * @param {JsonObject} job
 * @param {View} view
 * @param {Grid} grid
 * @returns {JsonObject}
 */
function mapProbes(job, view, grid) {
    const sweep = listOf(job.sweep).map((axis, k) => {
        const values = k ? grid.y : grid.x;
        const isProbed = at(axis, ["count"]) && values.length >= FEWEST_JUDGED;
        return {
            parameter: at(axis, ["parameter"]),
            values: isProbed ? probePlaces(values, MAP_PROBES.count) : values.slice(-1),
        };
    });
    return { ...job, sweep, outputs: view.needs };
}

/**
 * Whether a map's values swing between its points. It cannot be drawn as a band, so it can only say so.
 * @param {Grid} probed the map of mapProbes
 */
export function isTooCoarse({ x, y, values }) {
    const columns = x.map((_, i) => values.slice(i * y.length, (i + 1) * y.length));
    const rows = y.map((_, j) => columns.map((column) => Number(column[j])));
    const swings = (/** @type {number[]} */ places, /** @type {number[][]} */ lines) =>
        lines.reduce((sum, line) => sum + missesOf(places, [line], MAP_PROBES.miss, extent(values)), 0) >
        MAP_PROBES.share * MAP_PROBES.count * lines.length;
    return swings(x, rows) || swings(y, columns);
}

/**
 * An answer that is sampled well enough to draw: the given one, or one at scattered places. For a map, its probes.
 * @param {JsonObject} job
 * @param {View} view
 * @param {Answer} answer
 * @param {AbortSignal} signal
 * @returns {Promise<Answer>}
 */
export async function lookCloser(job, view, answer, signal) {
    const figure = view.figure(answer, job);
    if (figure.grid) return solve(mapProbes(job, view, figure.grid), signal);
    const places = [...new Set(figure.places)].filter(Number.isFinite).sort((a, b) => a - b);
    const isOverSweep = "results" in answer && !view.alongDomain;
    const { count, misses } = isOverSweep ? PROBES.sweep : PROBES.domain;
    const isJudged = places.length >= FEWEST_JUDGED;
    const probes = probePlaces(places, count);
    const request = probes.length && (isJudged || !isOverSweep) && view.resampled?.(job, probes, answer);
    if (!request) return answer;
    const probed = await solve(request, signal);
    if (!needsMore(probes, view.figure(probed, job), isJudged ? misses : Infinity)) return answer;

    const affordable = isOverSweep
        ? Math.max(places.length, (SWEEP_SECONDS * probes.length) / probed.stats.seconds)
        : Math.max(SCATTERED_SAMPLES / 2, MOST_VALUES / figure.series.length);
    const scattered = scatteredPlaces(Math.floor(Math.min(SCATTERED_SAMPLES, affordable)), extent(places));
    return solve(view.resampled?.(job, scattered, answer) ?? request, signal);
}
