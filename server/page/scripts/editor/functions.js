// The rows for a job's functions: formulas, tables and layers.
import { button, element } from "../dom.js";
import { nameOr, variableOf } from "../job.js";
import { keysOf, pointerTo } from "../json.js";
import { nameIn } from "./definitions.js";
import {
    actions,
    field,
    focusOn,
    live,
    menu,
    MOST_ROWS,
    nameTag,
    newNameBox,
    removeButton,
    row,
} from "./fields.js";
import { firstStack, stackRows } from "./layers.js";
import { offerTable } from "./table.js";
/** @import { Draft } from "./draft.js" */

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

/**
 * Turns a formula into layers or back. What it was before is kept for the way back.
 * @param {Draft} draft
 * @param {string} name
 * @param {"formula" | "layers"} kind
 */
function kindButton(draft, name, kind) {
    const path = ["functions", name];
    const toLayers = kind === "layers";
    const change = () => {
        const functions = { [name]: toLayers ? firstStack(draft.get(path)) : 1 };
        draft.choose([path], toLayers ? "formula" : "layers", kind, { functions });
        focusOn(toLayers ? `thickness of ${name} layer 1` : `Function ${name}`);
    };
    return button(`Give ${nameIn(name)} as ${toLayers ? "layers" : "a formula"}`, change);
}

/**
 * @param {Draft} draft
 * @param {string} name which may hold its own argument, as "W(s)" does
 */
function rowsOfFunction(draft, name) {
    const path = ["functions", name];
    const tag = live(nameTag(name), (made) => {
        if (name === nameIn(name)) made.textContent = `${name}(${variableOf(draft.job)})`;
    });
    const head = (/** @type {Node[]} */ ...middle) =>
        row(tag, ...middle, removeButton(draft, path, `function ${name}`));
    if (draft.get([...path, "layers"])) {
        const back = element("span", { class: "grow" }, kindButton(draft, name, "formula"));
        return [head(back), stackRows(draft, name)];
    }
    const csv = draft.get([...path, "csv"]);
    if (csv === undefined && !draft.get([...path, "values"]))
        return [head(field(draft, path, `Function ${name}`)), actions(kindButton(draft, name, "layers"))];
    const edit = button(csv === undefined ? "Replace" : "Edit", () =>
        offerTable(draft, nameOr(csv, ""), name),
    );
    const table = head(interpolationMenu(draft, name), edit);
    table.dataset.pointer = pointerTo(path);
    return [table];
}

/** @param {Draft} draft */
export function functionRows(draft) {
    const add = (/** @type {string} */ name) => {
        const key = draft.define("functions", name);
        draft.changed("reshaped");
        focusOn(`Function ${key}`);
    };
    return [
        ...keysOf(draft.job.functions)
            .slice(0, MOST_ROWS)
            .flatMap((name) => rowsOfFunction(draft, name)),
        row(
            newNameBox("New function", add),
            button("+ Table", () => offerTable(draft, "")),
        ),
    ];
}
