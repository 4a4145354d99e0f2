// The rows for a job's `eigen`: which eigenvalues to find, the weight of the norm, and matrix elements.
import { taskOf, variableOf } from "../job.js";
import { keysOf } from "../json.js";
import { field, menu, MOST_ROWS, nameTag, newNameBox, removeButton, row, summaryOf } from "./fields.js";
/** @import { Draft } from "./draft.js" */

/** @param {Draft} draft */
function selectionRows(draft) {
    /** @type {(label: string, ...path: Path) => Node} */
    const box = (label, ...path) => field(draft, ["eigen", ...path], label);
    const mode = ["range", "near"].find((key) => draft.get(["eigen", key]) !== undefined) ?? "index";
    const pick = (/** @type {string} */ next) => {
        const eigen =
            next === "range" ? { range: [0, 10] } : next === "near" ? { near: 0, count: 5 } : { count: 5 };
        draft.choose(
            ["count", "first", "range", "near"].map((key) => ["eigen", key]),
            mode,
            next,
            { eigen },
        );
    };
    const choice = menu(
        "Which eigenvalues",
        [
            ["index", "By index"],
            ["range", "In a range"],
            ["near", "Near a value"],
        ],
        mode,
        pick,
    );
    const name = row("name", box("Eigenvalue", "parameter"), choice);
    if (mode === "range")
        return [name, row("from", box("Lowest", "range", 0), "to", box("Highest", "range", 1))];
    const origin =
        mode === "near" ? box("Near", "near") : field(draft, ["eigen", "first"], "First index", "0");
    return [name, row("count", box("How many", "count"), mode === "near" ? "near" : "first", origin)];
}

/** @param {Draft} draft */
export function eigenRows(draft) {
    if (taskOf(draft.job) !== "eigen") return [];
    return [...selectionRows(draft), row("weight", field(draft, ["eigen", "weight"], "Weight", "1"))];
}

/** @param {Draft} draft */
export function elementRows(draft) {
    if (taskOf(draft.job) !== "eigen") return [];
    const path = ["eigen", "elements"];
    const names = keysOf(draft.get(path));
    if (names.length > MOST_ROWS) return [row(summaryOf(names.length, "elements"))];
    return [
        ...names.map((name) =>
            row(
                nameTag(name),
                field(draft, [...path, name], `Element ${name}`),
                removeButton(draft, [...path, name], `element ${name}`),
            ),
        ),
        row(newNameBox(draft, path, "New element", () => variableOf(draft.job))),
    ];
}
