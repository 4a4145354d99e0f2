// Controls that are bound to a place in the job.
import { button, element, prose } from "../dom.js";
import { isObject, listOf, pointerTo } from "../json.js";
/** @import { Draft } from "./draft.js" */

const PLAIN_NUMBER = /^\s*-?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i;
export const NAME = /^[\p{L}_][\p{L}\p{N}_]*/u;

/** Longer lists are left to the JSON editor. */
export const MOST_ROWS = 24;

/**
 * @param {Json | undefined} value
 * @returns {string}
 */
export function textOf(value) {
    if (value === undefined || typeof value === "string") return value ?? "";
    if (isObject(value) && typeof value.re === "number" && typeof value.im === "number")
        return `${value.re}${value.im < 0 ? "" : "+"}${value.im}i`;
    return JSON.stringify(value);
}

/**
 * How a field writes its value as text, and reads it back.
 * @typedef {{show: (value: Json | undefined) => string, read: (text: string) => Json}} Spelling
 */

/** @type {Spelling} */
const ONE_VALUE = {
    show: textOf,
    read: (text) => (PLAIN_NUMBER.test(text) && Number.isFinite(Number(text)) ? Number(text) : text),
};

/**
 * A field for a number, a name or a formula.
 * @param {Draft} draft
 * @param {Path} path
 * @param {string} label
 * @param {string} [fallback] what the service assumes without it; only such a field is dropped when emptied
 * @param {Spelling} spelling
 */
export function field(draft, path, label, fallback, { show, read } = ONE_VALUE) {
    const input = element("textarea", {
        rows: "1",
        "aria-label": label,
        "data-pointer": pointerTo(path),
        placeholder: fallback ?? "",
        spellcheck: "false",
        autocapitalize: "off",
        autocorrect: "off",
    });
    const made = element(
        "div",
        { class: "formula" },
        element("div", { class: "copy", "aria-hidden": "true" }),
        input,
    );
    showText(made, show(draft.get(path)));
    input.addEventListener("keydown", (event) => {
        if (event.key === "Enter" && !event.shiftKey) event.preventDefault();
    });
    input.addEventListener("input", () => {
        const text = input.value;
        showText(made, text);
        draft.set(path, fallback !== undefined && !text.trim() ? undefined : read(text), "typed");
    });
    return made;
}

/**
 * @param {Element} formula made by `field`
 * @param {string} text
 */
export function showText(formula, text) {
    const input = formula.querySelector("textarea");
    if (input && input.value !== text) input.value = text;
    formula.querySelector(".copy")?.replaceChildren(text);
}

/**
 * @param {string} label
 * @param {[value: string, text: string][]} options
 * @param {string} current
 * @param {(value: string) => void} pick
 */
export function menu(label, options, current, pick) {
    const entries = options.map(([value, text]) => element("option", { value }, text));
    const made = element("select", { "aria-label": label }, ...entries);
    made.value = current;
    made.addEventListener("change", () => pick(made.value));
    return made;
}

/** @param {(Node | string)[]} parts strings become captions */
export function row(...parts) {
    return element(
        "div",
        { class: "row" },
        ...parts.map((p) => (typeof p === "string" ? element("span", {}, p) : p)),
    );
}

/** @param {string} text with what can be typed between backticks */
export function hint(text) {
    return element("p", { class: "hint" }, ...prose(text));
}

/** @param {string} name */
export function nameTag(name) {
    return element("span", { class: "name" }, name);
}

/**
 * Takes away what is at `path`, and with it a list or object that this leaves empty, unless it holds layers.
 * @param {Draft} draft
 * @param {Path} path
 * @param {string} what
 */
export function removeButton(draft, path, what) {
    const parent = path.slice(0, -1);
    const isOptional = parent.length === 1 || parent[0] === "eigen";
    const last = isOptional && Object.keys(draft.get(parent) ?? {}).length === 1;
    const remove = () => draft.set(last ? parent : path, undefined);
    return button("×", remove, { class: "quiet remove", "aria-label": `Remove ${what}` });
}

/**
 * @param {Draft} draft
 * @param {Path} path of a list
 * @param {string} what
 * @param {Json} item
 */
export function addButton(draft, path, what, item) {
    return button(`+ ${what}`, () => draft.set([...path, listOf(draft.get(path)).length], item));
}

/** @param {Node[]} controls */
export function actions(...controls) {
    return element("div", { class: "actions" }, ...controls);
}

/**
 * @param {Draft} draft
 * @param {string} key of a list
 * @param {string} what
 * @param {(index: number) => Node | string} caption
 * @param {Json} blank
 */
export function listRows(draft, key, what, caption, blank) {
    const items = listOf(draft.job[key]);
    const rows = items.slice(0, MOST_ROWS).map((_, i) => {
        const controls = [
            field(draft, [key, i], `${what} ${i + 1}`),
            removeButton(draft, [key, i], `${what} ${i + 1}`),
        ];
        const label = caption(i);
        return label ? row(label, ...controls) : row(...controls);
    });
    if (items.length > MOST_ROWS) return [...rows, row(summaryOf(items.length - MOST_ROWS, "more"))];
    return [...rows, actions(addButton(draft, [key], what, blank))];
}

/**
 * A box that adds a named entry to an object, such as `parameters`.
 * @param {Draft} draft
 * @param {Path} path of the object
 * @param {string} prompt
 * @param {() => Json} firstValue
 */
export function newNameBox(draft, path, prompt, firstValue = () => 1) {
    const input = element("input", {
        class: "new-name",
        placeholder: `+ ${prompt}`,
        "aria-label": prompt,
        title: "Type a name and press Enter",
        autocapitalize: "off",
        enterkeyhint: "done",
    });
    input.addEventListener("keydown", (event) => {
        const name = input.value.trim();
        const entry = [...path, name];
        if (event.key === "Enter" && name) draft.set(entry, draft.get(entry) ?? firstValue());
    });
    return input;
}

/**
 * Stands for a list that is too long for the form.
 * @param {number} count
 * @param {string} what
 */
export function summaryOf(count, what) {
    return element("span", { class: "grow" }, `${count} ${what}, in the JSON below`);
}
