// The rows for a job's `eigen`: which eigenvalues to find, the weight of the norm, and matrix elements.
import { eigenvalueName, latestReading, sweptNames, taskOf, variableOf } from "../job.js";
import { at, keysOf } from "../json.js";
import { field, menu, MOST_ROWS, nameTag, newNameBox, removeButton, row, summaryOf } from "./fields.js";
import { chooseTask } from "./tasks.js";
/** @import { Draft } from "./draft.js" */

/**
 * The parameters that the equation uses and no sweep varies.
 * @param {JsonObject} job
 */
export function eigenvalueCandidates(job) {
    return (latestReading()?.parameters ?? []).filter((name) => !sweptNames(job).includes(name));
}

/**
 * The eigenvalue before it becomes a parameter, which leaves the job again if nothing uses it.
 * @param {Draft} draft
 * @param {string} name
 */
export function chooseEigenvalue(draft, name) {
    if (taskOf(draft.job) !== "eigen") chooseTask(draft, "eigen");
    const before = eigenvalueName(draft.job);
    const path = ["parameters", before];
    if (before !== name && eigenvalueCandidates(draft.job).includes(before))
        draft.put(path, draft.get(path) ?? 1);
    draft.set(["eigen", "parameter"], name);
}

/** @param {JsonObject} job */
const selectionOf = (job) =>
    ["range", "near"].find((key) => at(job, ["eigen", key]) !== undefined) ?? "index";

/**
 * @param {Draft} draft
 * @param {string} next "index", "range" or "near"
 */
export function chooseSelection(draft, next) {
    const eigen =
        next === "range" ? { range: [0, 10] } : next === "near" ? { near: 1, count: 5 } : { count: 5 };
    const paths = ["count", "first", "range", "near"].map((key) => ["eigen", key]);
    draft.choose(paths, selectionOf(draft.job), next, { eigen });
}

/** @param {Draft} draft */
function eigenvalueMenu(draft) {
    const isChosen = draft.get(["eigen", "parameter"]) ?? latestReading()?.inferred.eigenvalue;
    const current = isChosen ? eigenvalueName(draft.job) : "";
    const names = [...new Set([current, ...eigenvalueCandidates(draft.job)])];
    return menu(
        "Eigenvalue",
        names.map((name) => [name, name || "choose…"]),
        current,
        (name) => chooseEigenvalue(draft, name),
    );
}

/** @param {Draft} draft */
function selectionRows(draft) {
    /** @type {(label: string, ...path: Path) => Node} */
    const box = (label, ...path) => field(draft, ["eigen", ...path], label);
    const mode = selectionOf(draft.job);
    const choice = menu(
        "Which eigenvalues",
        [
            ["index", "By index"],
            ["range", "In a range"],
            ["near", "Near a value"],
        ],
        mode,
        (next) => chooseSelection(draft, next),
    );
    const name = row("name", eigenvalueMenu(draft), choice);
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
    const add = (/** @type {string} */ name) =>
        draft.set([...path, name], draft.get([...path, name]) ?? variableOf(draft.job));
    return [
        ...names.map((name) =>
            row(
                nameTag(name),
                field(draft, [...path, name], `Element ${name}`),
                removeButton(draft, [...path, name], `element ${name}`),
            ),
        ),
        row(newNameBox("New element", add)),
    ];
}
