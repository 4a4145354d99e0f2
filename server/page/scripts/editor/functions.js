// The rows for a job's functions: formulas, tables and layers.
import { button, element } from "../dom.js";
import { nameOr, variableOf } from "../job.js";
import { keysOf, listOf, pointerTo } from "../json.js";
import {
    actions,
    addButton,
    field,
    menu,
    MOST_ROWS,
    nameTag,
    newNameBox,
    removeButton,
    row,
    summaryOf,
} from "./fields.js";
import { offerTable } from "./table.js";
/** @import { Draft } from "./draft.js" */

const MOST_NESTING = 3;

/**
 * @param {Draft} draft
 * @param {Path} path of a list of layers
 * @param {string} label
 * @param {number} depth
 * @returns {Node[]}
 */
function layerRows(draft, path, label, depth) {
    const layers = listOf(draft.get(path));
    if (layers.length > MOST_ROWS || depth > MOST_NESTING) return [row(summaryOf(layers.length, "layers"))];
    return layers.flatMap((_, i) => {
        const name = `${label}${i + 1}`;
        const box = (/** @type {string} */ key) => field(draft, [...path, i, key], `${key} of ${name}`);
        const remove = removeButton(draft, [...path, i], name);
        if (!draft.get([...path, i, "layers"])) {
            const layer = row(box("thickness"), "of", box("value"), remove);
            layer.classList.add("layer");
            return [layer];
        }
        const inner = layerRows(draft, [...path, i, "layers"], `${name}.`, depth + 1);
        return [row("repeat", box("repeat"), remove), element("div", { class: "group" }, ...inner)];
    });
}

/**
 * @param {Draft} draft
 * @param {string} name
 */
function stackRows(draft, name) {
    const path = ["functions", name];
    const outside = (/** @type {string} */ key) =>
        row(key, field(draft, [...path, key], `${name} ${key}`, "same"));
    return [
        outside("before"),
        ...layerRows(draft, [...path, "layers"], `${name} layer `, 1),
        outside("after"),
        actions(addButton(draft, [...path, "layers"], "Layer", { thickness: 1, value: 1 })),
    ];
}

/**
 * @param {Draft} draft
 * @param {string} name
 */
function interpolationMenu(draft, name) {
    const path = ["functions", name, "interpolation"];
    /** @type {[string, string][]} */
    const options = [
        ["linear", "linear table"],
        ["cubic", "cubic table"],
        ["pchip", "pchip table"],
    ];
    return menu(`Interpolation of ${name}`, options, nameOr(draft.get(path), "linear"), (kind) =>
        draft.set(path, kind),
    );
}

/** @param {Draft} draft */
export function functionRows(draft) {
    const rows = keysOf(draft.job.functions)
        .slice(0, MOST_ROWS)
        .flatMap((name) => {
            const path = ["functions", name];
            const head = (/** @type {Node[]} */ ...middle) =>
                row(
                    nameTag(`${name}(${variableOf(draft.job)})`),
                    ...middle,
                    removeButton(draft, path, `function ${name}`),
                );
            const csv = draft.get([...path, "csv"]);
            if (draft.get([...path, "layers"])) {
                const stack = element("div", { class: "group" }, ...stackRows(draft, name));
                return [head(element("span", { class: "grow" }, "layers: thickness, value")), stack];
            }
            if (csv === undefined && !draft.get([...path, "values"]))
                return [head(field(draft, path, `Function ${name}`))];
            const edit = button(csv === undefined ? "Replace" : "Edit", () =>
                offerTable(draft, nameOr(csv, ""), name),
            );
            const table = head(interpolationMenu(draft, name), edit);
            table.dataset.pointer = pointerTo(path);
            return [table];
        });
    return [
        ...rows,
        row(
            newNameBox(draft, ["functions"], "New function"),
            button("+ Table", () => offerTable(draft, "")),
        ),
    ];
}
