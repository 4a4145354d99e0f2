// What the pictures of one solve are built from: views, and curves along the domain.
import { variableOf } from "../job.js";
import { labelOf } from "./curves.js";
import { extent, imaginary, isComplex, real } from "./numbers.js";
import { affordable, heightsOfPart, heightsOfSize } from "./outline.js";
/** @import { Part } from "./numbers.js" */

export const MOST_CURVES = 12;

/** @param {number} count of curves */
export const omission = (count) => (count > MOST_CURVES ? [`The first ${MOST_CURVES} of ${count}.`] : []);

/**
 * @param {string} name
 * @param {string[]} needs
 * @param {(result: Quantities, job: JsonObject) => Figure} figure
 * @returns {View}
 */
export function view(name, needs, figure) {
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
 * A view that is drawn from the samples, and so can be drawn from others.
 * @param {string} name
 * @param {string[]} needs
 * @param {string[]} wants
 * @param {(result: Quantities, job: JsonObject) => Figure} figure
 * @returns {View}
 */
export function sampled(name, needs, wants, figure) {
    return {
        ...view(name, needs, (result, job) => ({
            ...figure(result, job),
            places: result.samples?.x_im ? [] : abscissa(result, job).x,
        })),
        wants,
        resampled: (job, samples) => ({ ...job, samples, outputs: [...needs, ...affordable(wants, job)] }),
    };
}

/**
 * A view of curves along the domain.
 * @param {string} name
 * @param {string[]} needs
 * @param {string[]} wants
 * @param {(x: number[], result: Quantities, job: JsonObject) => Omit<Figure, "xLabel">} draw
 * @returns {View}
 */
export function along(name, needs, wants, draw) {
    const figure = (/** @type {Quantities} */ result, /** @type {JsonObject} */ job) => {
        const { x, xLabel } = abscissa(result, job);
        const drawn = draw(x, result, job);
        const overflows = drawn.series.some(({ y }) => y.includes(Infinity));
        const notes = [drawn.note, overflows ? "Part of this is too large to draw: see Magnitude." : ""];
        return { ...drawn, xLabel, xRange: extent(x), note: notes.join(" ").trim() };
    };
    return { ...sampled(name, needs, wants, figure), alongDomain: true };
}

/**
 * Real parts, and dashed imaginary parts where there are any.
 * @param {number[]} x
 * @param {Curve[]} curves
 * @returns {Series[]}
 */
export function parts(x, curves) {
    const alone = curves.length === 1;
    return curves.slice(0, MOST_CURVES).flatMap((curve, colour) => {
        const first = { x, ...heightsOfPart(curve, real), colour };
        if (!isComplex(curve.entries))
            return [{ ...first, label: labelOf(curve), fillTo: alone ? 0 : undefined }];
        /** @type {Series} */
        const second = {
            label: labelOf(curve, "Im "),
            x,
            ...heightsOfPart(curve, imaginary),
            colour: alone ? 1 : colour,
            style: "dashed",
        };
        return [{ ...first, label: labelOf(curve, "Re ") }, second];
    });
}

/**
 * @param {number[]} x
 * @param {Curve[]} curves
 * @param {Part} size
 * @returns {Series[]}
 */
export function sizes(x, curves, size) {
    return curves.slice(0, MOST_CURVES).map((curve, colour) => ({
        label: labelOf(curve, "|", "|"),
        x,
        ...heightsOfSize(curve, size),
        colour,
        // Conjugate pairs have the same size, and one would hide the other.
        style: colour % 2 ? "dashed" : undefined,
    }));
}

/**
 * The title of an axis of logarithms.
 * @param {string[]} unknowns
 */
export const logLabel = (unknowns) =>
    unknowns.length > 1 ? "log₁₀ of the modulus" : `log₁₀ |${unknowns[0]}|`;
