// The heights of a curve, with the edges between which the modes say that it swings. A solution is its midline plus
// waves, and its amplitude is the modulus of the midline plus those of the waves.
import { unknownsOf } from "../job.js";
import { listOf } from "../json.js";
import { extent, isComplex, log10Modulus, modulus } from "./numbers.js";
/** @import { Part } from "./numbers.js" */
/** @typedef {Pick<Series, "y" | "outline">} Heights */

export const OUTLINE_OUTPUTS = ["samples.amplitude", "samples.midline", "samples.frequency"];

/** The cost of an outline grows as the cube of the order, so a larger system is drawn from its samples alone. */
const MOST_UNKNOWNS = 8;

/** In radians from one sample to the next: with fewer than 8 samples a wave, a line through them misleads. */
const MOST_TURN = 0.8;

/** A modulus within this many decades of the amplitude is that of a single wave. */
const STEADY = 1e-6;

/** @type {Scaled} */
const MISSING = { re: NaN, im: NaN, exp10: 0 };

/**
 * The outputs, less the outline if that would cost too much.
 * @param {string[]} outputs
 * @param {JsonObject} job
 */
export function affordable(outputs, job) {
    const isLarge = Math.max(unknownsOf(job).length, listOf(job.matrix).length) > MOST_UNKNOWNS;
    return outputs.filter((name) => !(isLarge && OUTLINE_OUTPUTS.includes(name)));
}

/**
 * @param {Curve} curve
 * @param {Part} part
 * @param {(amplitude: Scaled, midline: Scaled) => Span} edges
 * @returns {Heights}
 */
function heights({ entries, modes }, part, edges) {
    const y = entries.map(part);
    if (!modes) return { y };
    const spans = modes.amplitude.map((amplitude, i) => edges(amplitude, modes.midline[i] ?? MISSING));
    const [low, high] = [spans.map((span) => span[0]), spans.map((span) => span[1])];
    return { y, outline: { low, high, frequency: modes.frequency, tight: true } };
}

/**
 * @param {Curve} curve
 * @param {Part} part the real or the imaginary one
 */
export function heightsOfPart(curve, part) {
    return heights(curve, part, (amplitude, midline) => {
        const waves = modulus(amplitude) - modulus(midline);
        return [part(midline) - waves, part(midline) + waves];
    });
}

/**
 * @param {Curve} curve
 * @param {Part} size any rising function of the modulus
 * @returns {Heights}
 */
export function heightsOfSize(curve, size) {
    const { y, outline } = heights(curve, size, (amplitude, midline) => {
        const middle = modulus({ ...midline, exp10: midline.exp10 - amplitude.exp10 });
        const waves = amplitude.re - middle;
        return [size({ ...amplitude, re: Math.max(0, middle - waves) }), size(amplitude)];
    });
    if (!outline || !isComplex(curve.entries)) return { y, outline };
    // The modulus of a complex solution need not come down to 0, and that of one travelling wave does not swing.
    const isSteady = (/** @type {number} */ i) =>
        log10Modulus(curve.modes?.amplitude[i] ?? MISSING) - log10Modulus(curve.entries[i] ?? MISSING) <
        STEADY;
    const frequency = outline.frequency.map((radians, i) => (isSteady(i) ? 0 : radians));
    return { y, outline: { ...outline, frequency, tight: false } };
}

/**
 * The same curve, scaled and drawn about another level.
 * @param {Heights} curve
 * @param {number} level
 * @param {number} scale
 * @returns {Heights}
 */
export function lifted({ y, outline }, level, scale) {
    const lift = (/** @type {number[]} */ values) => values.map((value) => level + scale * value);
    return {
        y: lift(y),
        outline: outline && { ...outline, low: lift(outline.low), high: lift(outline.high) },
    };
}

/**
 * @param {number | undefined} frequency
 * @param {number} spacing of the samples
 */
export function outruns(frequency, spacing) {
    return Number(frequency) * Math.abs(spacing) > MOST_TURN;
}

/**
 * For each sample, whether the waves there outrun the samples.
 * @param {number[]} x
 * @param {number[]} frequency
 */
export function outrun(x, frequency) {
    return x.map((place, i) => outruns(frequency[i], place - Number(x[i + 1] ?? x[i - 1])));
}

/**
 * The largest modulus. Where the samples may miss every crest, the amplitude stands in for them.
 * @param {number[]} x
 * @param {Curve} curve
 */
export function peakOf(x, { entries, modes }) {
    const fast = outrun(x, modes?.frequency ?? []);
    const crests = modes?.amplitude.filter((_, i) => fast[i]) ?? [];
    return extent([...entries, ...crests].map(modulus))[1];
}
