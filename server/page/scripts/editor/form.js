// The form beside the picture. It covers what people change most; the JSON editor covers the rest.
import { button, element, find, refill } from "../dom.js";
import { isSystem, nameOr, taskOf } from "../job.js";
import { listOf } from "../json.js";
import { indexed } from "../picture/numbers.js";
import { conditionRows } from "./conditions.js";
import { domainRows } from "./domain.js";
import { eigenRows, elementRows } from "./eigen.js";
import { statementRows } from "./equations.js";
import { actions, field, listRows, menu, removeButton, row, summaryOf } from "./fields.js";
import { functionRows } from "./functions.js";
import { sliderNames, sliderRange } from "./parameters.js";
import { METHOD_KEYS, taskTabs } from "./tasks.js";
/** @import { Draft } from "./draft.js" */

/** Of a new axis. A spectrum has sharp features, and its points are cheap. */
const POINTS = { first: 100, spectrum: 400, second: 40 };

/**
 * @param {string} heading
 * @param {Node[]} rows
 */
function section(heading, rows) {
    return rows.length ? [element("section", {}, element("h2", {}, heading), ...rows)] : [];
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
    const add = () => {
        const parameter = sliderNames(draft.job)[0] ?? "";
        const { min, max } = sliderRange(draft, parameter);
        const count = axes.length
            ? POINTS.second
            : taskOf(draft.job) === "scatter"
              ? POINTS.spectrum
              : POINTS.first;
        draft.set(["sweep", axes.length], { parameter, from: min, to: max, count });
    };
    return [...rows, actions(button("+ Axis", add))];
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
        const paths = METHOD_KEYS.map((key) => [key]);
        draft.choose(paths, method, next, next === "auto" ? {} : { method: next, ...own });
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
function constantsMenu(draft) {
    /** @type {[string, string][]} */
    const options = [
        ["", "none"],
        ["SI", "SI: hbar, eV, m_e, …"],
    ];
    const pick = (/** @type {string} */ system) => draft.set(["constants"], system || undefined);
    return menu("Constants", options, nameOr(draft.job.constants, ""), pick);
}

/** @param {Draft} draft */
function moreOptions(draft) {
    const points = draft.job.samples;
    const rows = [
        row("constants", constantsMenu(draft)),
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

/** @param {JsonObject} job */
const byCoefficients = (job) => job.coefficients && !job.equation;

/** @param {Draft} draft */
export function showStatement(draft) {
    refill(find("div", "equation"), byCoefficients(draft.job) ? [] : statementRows(draft));
}

/** @param {Draft} draft */
export function showForm(draft) {
    const coefficients = () => [
        ...listRows(draft, "coefficients", "Coefficient", (i) => indexed("a", i), 1),
        row("=", field(draft, ["forcing"], "Forcing", "0")),
    ];
    refill(find("div", "form"), [
        taskTabs(draft),
        ...section("Coefficients", byCoefficients(draft.job) ? coefficients() : []),
        ...section(taskOf(draft.job) === "floquet" ? "Period" : "Domain", domainRows(draft)),
        ...section("Conditions", conditionRows(draft)),
        ...section("Eigenvalues", eigenRows(draft)),
        ...section("Matrix elements", elementRows(draft)),
        ...section("Functions", functionRows(draft)),
        ...section("Sweep", sweepRows(draft)),
        moreOptions(draft),
    ]);
}
