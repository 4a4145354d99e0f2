// The form beside the picture. It covers what people change most; the JSON editor covers the rest.
import { button, element, find, refill, tabs } from "../dom.js";
import { equationTextOf, isInfiniteEnd, isSystem, nameOr, taskOf } from "../job.js";
import { keysOf, listOf } from "../json.js";
import { indexed } from "../picture/numbers.js";
import { conditionRows, DATA_KEYS, unitState, zeroAtBothEnds } from "./conditions.js";
import { eigenRows, elementRows } from "./eigen.js";
import { statementRows } from "./equations.js";
import {
    actions,
    addButton,
    field,
    hint,
    listRows,
    menu,
    MOST_ROWS,
    removeButton,
    row,
    summaryOf,
} from "./fields.js";
import { functionRows } from "./functions.js";
import { sliderRange } from "./parameters.js";
/** @import { Draft } from "./draft.js" */

const METHOD_KEYS = ["method", "terms", "steps", "jump_width"];
const TASK_KEYS = [
    "task",
    "outputs",
    "incident",
    "eigen",
    "substitute",
    "sweep",
    "samples",
    ...DATA_KEYS,
    ...METHOD_KEYS,
];

/** @param {string[]} keys */
const topLevel = (keys) => keys.map((key) => [key]);

/**
 * @param {string} heading
 * @param {Node[]} rows
 */
function section(heading, rows) {
    return rows.length ? [element("section", {}, element("h2", {}, heading), ...rows)] : [];
}

/**
 * Five eigenvalues of the first parameter. One raised to a power has no index, so those near its value are taken.
 * @param {Draft} draft
 * @returns {JsonObject}
 */
function firstEigenvalues(draft) {
    const parameter = keysOf(draft.job.parameters)[0] ?? "E";
    const equation = equationTextOf(draft.job);
    const isRaised = ["^", "**", "²"].some((power) => equation.includes(parameter + power));
    return { parameter, count: 5, ...(isRaised && { near: draft.get(["parameters", parameter]) ?? 0 }) };
}

/**
 * The fields with which a task begins.
 * @param {Draft} draft
 * @param {string} task
 * @returns {JsonObject}
 */
function taskDefaults(draft, task) {
    if (task === "solve") return { initial: unitState(draft) };
    if (task === "eigen") return { task, conditions: zeroAtBothEnds(draft), eigen: firstEigenvalues(draft) };
    // On a half line, as of a radius, the wave comes in from infinity.
    const isHalfLine = !isInfiniteEnd(draft.job, 0) && isInfiniteEnd(draft.job, 1);
    return task === "scatter" && isHalfLine ? { task, incident: "right" } : { task };
}

/** @param {Draft} draft */
function taskTabs(draft) {
    const current = taskOf(draft.job);
    const pick = (/** @type {string} */ task) =>
        draft.choose(topLevel(TASK_KEYS), current, task, taskDefaults(draft, task));
    /** @type {[string, string][]} */
    const options = [
        ["solve", "Solve"],
        ["scatter", "Scatter"],
        ["eigen", "Eigen"],
        ["floquet", "Floquet"],
    ];
    const attributes = { class: "tabs", role: "radiogroup", "aria-label": "Task" };
    return element("div", attributes, ...tabs("task", options, current, pick));
}

/** @param {Draft} draft */
function domainRows(draft) {
    const corners = listOf(draft.job.domain).length;
    if (corners > MOST_ROWS) return [row(summaryOf(corners, "points"))];
    if (corners > 2)
        return listOf(draft.job.domain).map((_, i) =>
            row(
                i ? "to" : "from",
                field(draft, ["domain", i], `Point ${i + 1}`),
                removeButton(draft, ["domain", i], `point ${i + 1}`),
            ),
        );
    const layered = keysOf(draft.job.functions).some((name) => draft.get(["functions", name, "layers"]));
    if (corners === 0 && layered)
        return [
            row(
                "The extent of the layers",
                button("Set ends", () => draft.set(["domain"], [0, 1])),
            ),
        ];
    return [
        row(
            "from",
            field(draft, ["domain", 0], "Start"),
            "to",
            field(draft, ["domain", 1], "End"),
            ...(layered ? [removeButton(draft, ["domain"], "the ends")] : []),
        ),
        ...(taskOf(draft.job) === "floquet" ? [] : [hint("An end may be singular, `inf` or `-inf`.")]),
    ];
}

/** @param {Draft} draft */
function sweepRows(draft) {
    const axes = listOf(draft.job.sweep).slice(0, 2);
    const rows = axes.flatMap((_, i) => {
        const box = (/** @type {string} */ key) => field(draft, ["sweep", i, key], `Axis ${i + 1} ${key}`);
        const values = draft.get(["sweep", i, "values"]);
        const name = row("vary", box("parameter"), removeButton(draft, ["sweep", i], `axis ${i + 1}`));
        if (values) return [name, row(summaryOf(listOf(values).length, "values"))];
        return [name, row("from", box("from"), "to", box("to")), row("count", box("count"))];
    });
    if (axes.length === 2) return rows;
    const parameter =
        keysOf(draft.job.parameters).find((name) => name !== draft.get(["sweep", 0, "parameter"])) ?? "";
    const { min, max } = sliderRange(draft, parameter);
    return [
        ...rows,
        actions(
            addButton(draft, ["sweep"], "Axis", {
                parameter,
                from: min,
                to: max,
                count: axes.length ? 40 : 100,
            }),
        ),
    ];
}

/**
 * The paper's methods refuse a system. Their rows stay while the job names one, so that it can be taken out.
 * @param {JsonObject} job
 */
function hasMethods(job) {
    return taskOf(job) === "solve" && (!isSystem(job) || Boolean(job.method ?? job.substitute));
}

/** @param {Draft} draft */
function methodRows(draft) {
    const method = nameOr(draft.job.method, "auto");
    const pick = (/** @type {string} */ next) => {
        const own = next === "dyson" ? { terms: 3 } : next === "jump" ? { steps: 100 } : {};
        draft.choose(topLevel(METHOD_KEYS), method, next, next === "auto" ? {} : { method: next, ...own });
    };
    /** @type {[string, string][]} */
    const options = [
        ["auto", "auto"],
        ["kernel", "kernel"],
        ["exponent", "exponent"],
        ["dyson", "dyson"],
        ["jump", "jump"],
    ];
    const rows = [row("method", menu("Method", options, method, pick))];
    if (method === "dyson") rows.push(row("terms", field(draft, ["terms"], "Terms")));
    if (method === "jump") rows.push(row("steps", field(draft, ["steps"], "Steps")));
    else if (method !== "auto")
        rows.push(row("jump width", field(draft, ["jump_width"], "Jump width", "none")));
    return [...rows, row("substitute", field(draft, ["substitute"], "Substitute", "none"))];
}

/** @param {Draft} draft */
function moreOptions(draft) {
    const points = draft.job.samples;
    const rows = [
        row("variable", field(draft, ["variable"], "Variable", "x")),
        row(
            "samples",
            Array.isArray(points)
                ? summaryOf(points.length, "points")
                : field(draft, ["samples"], "Samples", "automatic"),
        ),
        row("tolerance", field(draft, ["tolerance"], "Tolerance", "1e-12")),
        ...(hasMethods(draft.job) ? methodRows(draft) : []),
    ];
    const made = element(
        "details",
        {},
        element("summary", {}, "More options"),
        element("section", {}, ...rows),
    );
    made.open = find("div", "form").querySelector("details")?.open ?? false;
    return made;
}

/** @param {Draft} draft */
export function showForm(draft) {
    const byCoefficients = draft.job.coefficients && !draft.job.equation;
    const coefficients = () => [
        ...listRows(draft, "coefficients", "Coefficient", (i) => indexed("a", i), 1),
        row("=", field(draft, ["forcing"], "Forcing", "0")),
    ];
    refill(find("div", "equation"), byCoefficients ? [] : statementRows(draft));
    refill(find("div", "form"), [
        taskTabs(draft),
        ...section("Coefficients", byCoefficients ? coefficients() : []),
        ...section(taskOf(draft.job) === "floquet" ? "Period" : "Domain", domainRows(draft)),
        ...section("Conditions", conditionRows(draft)),
        ...section("Eigenvalues", eigenRows(draft)),
        ...section("Matrix elements", elementRows(draft)),
        ...section("Functions", functionRows(draft)),
        ...section("Sweep", sweepRows(draft)),
        moreOptions(draft),
    ]);
}
