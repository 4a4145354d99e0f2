// Wells and barriers: how much of a potential to show. One that runs off to infinity, as Coulomb's does and a
// steep wall nearly does, is cut off; a floor or a plateau within reach is kept.
import { keysOf } from "../json.js";
import { extent, real, rowsOf } from "./numbers.js";

export const POTENTIAL_OUTPUT = "samples.potential";

/** The room beyond the outermost levels, and the furthest that a floor or plateau may lie, in units of their spread. */
const MARGIN = 0.25;
const FURTHEST = 4;
/** An extreme is a floor or a plateau if this many samples lie within LEVEL of it, in the same units. */
const PLATEAU_SAMPLES = 3;
const LEVEL = 0.02;
/** A potential that varies by less than this share of its size is a constant. */
const FLAT = 1e-9;
/** The share of a barrier's samples at each extreme that may belong to a pole. */
const POLE_SHARE = 0.1;
/** The usual names of a refractive index and a permittivity. */
const OPTICAL = /^(n|index|eps|epsilon|ε)(_.*|\d*)$/;

/**
 * The real part for each channel; none where the equation has no potential, or a constant one.
 * @param {Quantities} result
 */
export function potentialRows({ samples }) {
    const rows = rowsOf(samples?.potential).map((row) => row.map(real));
    const varies = ([low, high] = extent([])) => high - low > FLAT * Math.max(-low, high);
    return rows.some((row) => varies(extent(row))) ? rows : [];
}

/**
 * The heights from `low` to `high`, with room around them and with the potential's floor and plateau.
 * @param {number[]} values of the potential
 * @param {Span} needed
 * @param {number} spread the unit of the constants above
 * @param {number} furthest
 * @returns {Span}
 */
function rangeAround(values, [low, high], spread, furthest) {
    const isKept = (/** @type {number} */ extreme) =>
        Math.max(low - extreme, extreme - high) < furthest * spread &&
        values.filter((value) => Math.abs(value - extreme) < LEVEL * spread).length >= PLATEAU_SAMPLES;
    const kept = extent(values).filter(isKept);
    const room = (MARGIN * (Math.max(high, ...kept) - Math.min(low, ...kept))) / 4;
    return extent([
        low - MARGIN * spread,
        high + MARGIN * spread,
        ...kept.flatMap((extreme) => [extreme - room, extreme + room]),
    ]);
}

/**
 * Values far outside the picture are brought closer, since a canvas cannot draw to them.
 * @param {number[][]} rows
 * @param {Span} range
 */
function clipped(rows, [low, high]) {
    const far = FURTHEST * (high - low);
    return rows.map((row) => row.map((value) => Math.min(Math.max(value, low - far), high + far)));
}

/**
 * The well in which levels are drawn, and the heights to show of it.
 * @param {number[]} x
 * @param {number[][]} rows from potentialRows
 * @param {number[]} levels
 * @param {number} spread the distance between the outermost levels, or a like measure of the well
 * @returns {Pick<Figure, "potential"> & {yRange: Span}}
 */
export function wellAround(x, rows, levels, spread) {
    const yRange = rangeAround(rows.flat(), extent(levels), spread, FURTHEST);
    return { yRange, potential: { label: "potential", x, rows: clipped(rows, yRange) } };
}

/**
 * The barrier or the layers behind a scattered wave, on an axis of their own. The service gives -k^2, which is
 * V - E but for a factor. In optics k^2 is drawn instead, so that a denser layer stands higher.
 * @param {number[]} x
 * @param {Quantities} result
 * @param {JsonObject} job
 * @returns {Potential | undefined}
 */
export function barrierOf(x, result, job) {
    const optical = keysOf(job.functions).some((name) => OPTICAL.test(name));
    const rows = potentialRows(result).map((row) => (optical ? row.map((value) => -value) : row));
    const values = rows
        .flat()
        .filter(Number.isFinite)
        .sort((a, b) => a - b);
    if (!values.length) return undefined;
    const skipped = Math.floor(POLE_SHARE * values.length);
    const [low, high] = extent([0, Number(values[skipped]), Number(values.at(-1 - skipped))]);
    const range = rangeAround(values, [low, high], high - low || extent(values.map(Math.abs))[1], Infinity);
    const words = optical
        ? { label: "medium, wavenumber²" }
        : { label: "potential, −wavenumber²", zero: "energy of the wave" };
    return { ...words, x, rows: clipped(rows, range), range };
}
