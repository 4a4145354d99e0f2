// The legend is HTML, so that it wraps on a phone and can be read aloud.
import { element } from "../dom.js";
import { gridCaption } from "./map.js";
import { seriesColour, themed } from "./theme.js";
/** @import { Dataset } from "./datasets.js" */

/** Beyond this many, dashed lines would hide the curve. */
export const MOST_TURNING_POINTS = 60;

/**
 * @param {string} text
 * @param {string} shape a class in answer.css
 * @param {string} colour
 */
function legendEntry(text, shape, colour) {
    const sample = element("i", { class: shape });
    sample.style.color = colour;
    return element("span", {}, sample, text);
}

/**
 * What stands in for waves that cannot be drawn, if anything does.
 * @param {Figure} figure
 * @param {Dataset[]} datasets
 */
function wavesEntries({ zoomable, parametric, scattered }, datasets) {
    if (parametric && scattered && datasets.some(({ showLine }) => !showLine))
        return [element("span", {}, "Too many turns to join: these are points on the path.")];
    const [band, another] = datasets.filter(({ role }) => role === "high");
    const text = `waves too close to draw${zoomable ? ": zoom in to see them" : ""}`;
    return band ? [legendEntry(text, "band", another ? themed("faint") : String(band.borderColor))] : [];
}

/**
 * @param {Figure} figure
 * @param {Dataset[]} datasets
 */
export function legend(figure, datasets) {
    const { series, grid, potential, gaps = [], turningPoints: { length: turns } = [], note } = figure;
    const drawable = series.some(({ x, y }) => x.some((value, i) => Number.isFinite(value + Number(y[i]))));
    if (!drawable && !gaps.length && !grid?.values.some(Number.isFinite))
        return [element("span", {}, note || "Nothing to draw: this job has no such values.")];
    const entries = series.flatMap(({ label, style, colour }) =>
        label ? [legendEntry(label, style ?? "", seriesColour(colour))] : [],
    );
    entries.push(...wavesEntries(figure, datasets));
    if (potential) entries.push(legendEntry(potential.label, "area", `${themed("faint")}50`));
    if (potential?.zero) entries.push(legendEntry(potential.zero, "dashed", themed("faint")));
    const turnsText =
        turns > MOST_TURNING_POINTS
            ? `the first ${MOST_TURNING_POINTS} of ${turns} turning points`
            : "turning point";
    if (turns) entries.push(legendEntry(turnsText, "dashed", themed("faint")));
    if (gaps.length) entries.push(legendEntry("gap", "area", `${seriesColour(1)}40`));
    if (grid?.zero) entries.push(legendEntry(grid.zero, "area", themed("calm")));
    if (grid) entries.push(gridCaption(grid));
    if (note) entries.push(element("span", {}, note));
    return entries;
}
