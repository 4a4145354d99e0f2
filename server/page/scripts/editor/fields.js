// Controls that are bound to a place in the job.
import { button, element, prose } from "../dom.js";
import { isObject, listOf, pointerTo } from "../json.js";
/** @import { Draft } from "./draft.js" */

const PLAIN_NUMBER = /^\s*-?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i;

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
    // A round number such as 1e8 would not fit its field in full.
    if (typeof value === "number" && /0{5}$/.test(String(value)))
        return value.toExponential().replace("e+", "e");
    return JSON.stringify(value);
}

/** @type {WeakMap<Element, () => void>} */
const updates = new WeakMap();

/**
 * Makes an element follow the job in place, which leaves the caret where it is.
 * @template {HTMLElement} Made
 * @param {Made} made
 * @param {(made: Made) => void} update called now, and by each `updateLive`
 */
export function live(made, update) {
    made.dataset.live = "";
    updates.set(made, () => update(made));
    update(made);
    return made;
}

export function updateLive() {
    for (const made of document.querySelectorAll("[data-live]")) updates.get(made)?.();
}

/**
 * Moves to a control, and selects its text so that typing replaces it.
 * @param {string} label
 */
export function focusOn(label) {
    const control = document.querySelector(`main [aria-label="${CSS.escape(label)}"]`);
    if (control instanceof HTMLElement) control.focus();
    if (control instanceof HTMLTextAreaElement) control.select();
}

/** @param {Element | null} control */
const asTextBox = (control) =>
    control instanceof HTMLTextAreaElement || (control instanceof HTMLInputElement && control.type === "text")
        ? control
        : undefined;

/**
 * Rebuilds controls while one of them may be typed in. Its successor gets its text and its caret.
 * @param {() => void} rebuild
 */
export function keepingCaret(rebuild) {
    const before = asTextBox(document.activeElement);
    rebuild();
    const after = asTextBox(document.activeElement);
    if (!before || !after || after === before) return;
    after.value = before.value;
    if (after.parentElement?.matches(".formula")) showText(after.parentElement, before.value);
    after.setSelectionRange(before.selectionStart, before.selectionEnd);
}

/**
 * How a field writes its value as text, reads it back and, if more than that value changes, stores it.
 * @typedef {object} Spelling
 * @property {(value: Json | undefined) => string} show
 * @property {(text: string) => Json} read
 * @property {(value: Json | undefined) => void} [store]
 */

/** @type {Spelling} */
export const ONE_VALUE = {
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
export function field(draft, path, label, fallback, { show, read, store } = ONE_VALUE) {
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
    let shown = show(undefined);
    input.addEventListener("keydown", (event) => {
        if (event.key === "Enter" && !event.shiftKey) event.preventDefault();
    });
    input.addEventListener("input", () => {
        const text = input.value;
        showText(made, text);
        const value = fallback !== undefined && !text.trim() ? undefined : read(text);
        shown = show(value);
        if (store) store(value);
        else draft.set(path, value, "typed");
    });
    // What was typed keeps its spelling, such as 1e7, until something else changes the value.
    return live(made, () => {
        const text = show(draft.get(path));
        if (text !== shown) showText(made, (shown = text));
    });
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
function addButton(draft, path, what, item) {
    return button(`+ ${what}`, () => {
        const count = listOf(draft.get(path)).length;
        draft.set([...path, count], item);
        focusOn(`${what} ${count + 1}`);
    });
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
 * A box that adds a named entry, such as a parameter.
 * @param {string} prompt
 * @param {(name: string) => void} add
 */
export function newNameBox(prompt, add) {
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
        if (event.key !== "Enter" || !name) return;
        event.preventDefault();
        add(name);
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
