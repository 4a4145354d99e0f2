// The rows for a function that is a stack of layers.
import { button, element } from "../dom.js";
import { listOf } from "../json.js";
import { actions, field, focusOn, MOST_ROWS, row, summaryOf } from "./fields.js";
/** @import { Draft } from "./draft.js" */

const MOST_NESTING = 3;
const NEW_LAYER = { thickness: 1, value: 1 };

/**
 * A list of layers and groups, as the form shows it.
 * @typedef {object} LayerList
 * @property {Path} path
 * @property {string} label of its entries, without their number: "n layer ", or "n layer 2." in a group
 * @property {number} depth 1 outside any group
 */

/**
 * One layer of a function's value, between two media of the same.
 * @param {Json | undefined} formula
 */
export function firstStack(formula) {
    const value = typeof formula === "number" ? formula : NEW_LAYER.value;
    return { before: value, layers: [{ ...NEW_LAYER, value }], after: value };
}

/**
 * Up, down and remove. A group goes with its last layer.
 * @param {Draft} draft
 * @param {LayerList} list
 * @param {number} index
 */
function entryButtons(draft, { path, label, depth }, index) {
    const count = listOf(draft.get(path)).length;
    /** @type {(sign: string, name: string, enabled: boolean, action: () => void) => Node} */
    const control = (sign, name, enabled, action) => {
        const made = button(sign, action, { class: "quiet remove", "aria-label": name, title: name });
        made.disabled = !enabled;
        return made;
    };
    /** @type {(sign: string, way: string, to: number) => Node} */
    const mover = (sign, way, to) =>
        control(sign, `Move ${label}${index + 1} ${way}`, to >= 0 && to < count, () => {
            const layers = [...listOf(draft.get(path))];
            layers.splice(to, 0, ...layers.splice(index, 1));
            draft.set(path, layers);
            focusOn(`Move ${label}${to + 1} ${way}`);
        });
    const isLast = count === 1;
    const remove = () => draft.set(isLast ? path.slice(0, -1) : [...path, index], undefined);
    return [
        mover("↑", "up", index - 1),
        mover("↓", "down", index + 1),
        control("×", `Remove ${label}${index + 1}`, !isLast || depth > 1, remove),
    ];
}

/**
 * @param {Draft} draft
 * @param {LayerList} list
 */
function listButtons(draft, { path, label, depth }) {
    const count = listOf(draft.get(path)).length;
    const next = `${label}${count + 1}`;
    const add = (/** @type {Json} */ entry, /** @type {string} */ firstField) => () => {
        draft.set([...path, count], entry);
        focusOn(firstField);
    };
    const addLayer = add(NEW_LAYER, `thickness of ${next}`);
    if (depth > 1) {
        const name = `Add a layer to ${label.slice(0, -1)}`;
        return actions(button("+ Layer in group", addLayer, { class: "quiet", "aria-label": name }));
    }
    const repeatAll = () => {
        draft.set(path, [{ repeat: 2, layers: draft.get(path) }]);
        focusOn(`repeat of ${label}1`);
    };
    return actions(
        button("+ Layer", addLayer),
        button("+ Group", add({ repeat: 2, layers: [NEW_LAYER, NEW_LAYER] }, `repeat of ${next}`)),
        ...(count > 1 ? [button("Repeat all", repeatAll)] : []),
    );
}

function headings() {
    const made = row("thickness", "value");
    made.classList.add("layer", "hint");
    return made;
}

/**
 * @param {Draft} draft
 * @param {LayerList} list
 * @returns {Node[]}
 */
function layerRows(draft, list) {
    const { path, label, depth } = list;
    const layers = listOf(draft.get(path));
    if (layers.length > MOST_ROWS || depth > MOST_NESTING) return [row(summaryOf(layers.length, "layers"))];
    const rows = layers.flatMap((_, i) => {
        const name = `${label}${i + 1}`;
        const box = (/** @type {string} */ key) => field(draft, [...path, i, key], `${key} of ${name}`);
        const isGroup = Boolean(draft.get([...path, i, "layers"]));
        const fields = isGroup ? ["repeat", box("repeat")] : [box("thickness"), box("value")];
        const head = row(...fields, ...entryButtons(draft, list, i));
        head.classList.add("layer");
        if (!isGroup) return i === 0 || draft.get([...path, i - 1, "layers"]) ? [headings(), head] : [head];
        const inner = { path: [...path, i, "layers"], label: `${name}.`, depth: depth + 1 };
        return [head, element("div", { class: "group" }, ...layerRows(draft, inner))];
    });
    return [...rows, listButtons(draft, list)];
}

/**
 * @param {Draft} draft
 * @param {string} name
 */
export function stackRows(draft, name) {
    const path = ["functions", name];
    const optional = (/** @type {string} */ key, /** @type {string} */ fallback) =>
        field(draft, [...path, key], `${name} ${key}`, fallback);
    return element(
        "div",
        { class: "group" },
        row("start", optional("start", "0")),
        row("before", optional("before", "as the first layer")),
        ...layerRows(draft, { path: [...path, "layers"], label: `${name} layer `, depth: 1 }),
        row("after", optional("after", "as the last layer")),
    );
}
