// The sliders under the picture.
import { button, element, find, refill } from "../dom.js";
import { numberOrZero, sweptNames } from "../job.js";
import { at, keysOf } from "../json.js";
import { definedNames } from "./definitions.js";
import { field, hint, MOST_ROWS, nameTag, newNameBox, removeButton, row } from "./fields.js";
/** @import { Draft } from "./draft.js" */

const STOPS = 200;

export const SI_CONSTANTS = ["hbar", "eV", "m_e", "q_e", "c_0", "eps_0", "mu_0", "k_B"];

/**
 * The range given for a parameter or, if that does not hold its value, a round one that does.
 * @param {Draft} draft
 * @param {string} name
 * @returns {SliderRange}
 */
export function sliderRange(draft, name) {
    const given = draft.sliders.get(name);
    const value = numberOrZero(draft.get(["parameters", name]));
    if (given && given.min <= value && value <= given.max) return given;
    if (value === 0) return { min: -1, max: 1 };
    const decade = 10 ** Math.floor(Math.log10(Math.abs(value)));
    const reach = Number(((Math.abs(value) < 2.5 * decade ? 5 : 20) * decade).toPrecision(1));
    return value > 0 ? { min: 0, max: reach } : { min: -reach, max: 0 };
}

/**
 * @param {Draft} draft
 * @param {string} name
 */
function parameterRow(draft, name) {
    const path = ["parameters", name];
    const box = field(draft, path, `Value of ${name}`);
    const slider = element("input", { type: "range", "aria-label": name });

    // A logarithmic slider runs over the exponent.
    const follow = () => {
        const value = draft.get(path);
        slider.disabled = typeof value !== "number";
        if (typeof value !== "number") return;
        const range = sliderRange(draft, name);
        draft.sliders.set(name, range);
        const place = (/** @type {number} */ v) => (range.log ? Math.log10(v) : v);
        slider.min = String(place(range.min));
        slider.max = String(place(range.max));
        slider.step = String(range.step ?? ((place(range.max) - place(range.min)) / STOPS).toPrecision(6));
        slider.value = String(place(value));
        slider.setAttribute("aria-valuetext", String(value));
    };
    slider.addEventListener("input", () => {
        const range = sliderRange(draft, name);
        const rounded = range.log
            ? (10 ** slider.valueAsNumber).toPrecision(3)
            : slider.valueAsNumber.toPrecision(10);
        const value = Math.min(Math.max(Number(rounded), range.min), range.max);
        slider.setAttribute("aria-valuetext", String(value));
        draft.set(path, value, "dragged");
    });
    box.addEventListener("input", follow);
    follow();
    const controls = slider.disabled ? [box] : [slider, box];
    return row(nameTag(name), ...controls, removeButton(draft, path, `parameter ${name}`));
}

/**
 * The parameters whose values are the user's to choose.
 * @param {JsonObject} job
 */
export function sliderNames(job) {
    const decided = [...sweptNames(job), at(job, ["eigen", "parameter"])];
    return keysOf(job.parameters).filter((name) => !decided.includes(name));
}

/** @param {string[]} names */
const asCode = (names) => names.map((name) => `\`${name}\``).join(", ");

/**
 * Says which names are defined without being shown.
 * @param {Draft} draft
 */
function notes(draft) {
    const inJob = new Set(definedNames(draft.job));
    const unused = definedNames(draft.spare).filter((name) => !inJob.has(name));
    const forget = () => {
        draft.spare = { ...draft.spare, parameters: undefined, functions: undefined };
        draft.changed("reshaped");
    };
    const kept = hint(`Kept until used again: ${asCode(unused.slice(0, MOST_ROWS))} `);
    kept.append(button("Forget", forget));
    return [
        ...(draft.job.constants ? [hint(`In SI units: ${asCode(SI_CONSTANTS)}`)] : []),
        ...(unused.length ? [kept] : []),
    ];
}

/** @param {Draft} draft */
export function showParameters(draft) {
    const names = sliderNames(draft.job).slice(0, MOST_ROWS);
    const add = (/** @type {string} */ name) => {
        draft.define("parameters", name);
        draft.changed("reshaped");
    };
    const panel = find("div", "parameters");
    panel.style.setProperty(
        "--name-width",
        `${Math.min(12, Math.max(1, ...names.map((name) => name.length)))}ch`,
    );
    refill(panel, [
        ...names.map((name) => parameterRow(draft, name)),
        newNameBox("New parameter", add),
        ...notes(draft),
    ]);
}
