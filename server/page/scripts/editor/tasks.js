// The choice of a task. Each keeps its own fields while another is chosen.
import { element, tabs } from "../dom.js";
import { DATA_KEYS, isInfiniteEnd, taskOf } from "../job.js";
import { firstData } from "./suggestions.js";
/** @import { Draft } from "./draft.js" */

export const METHOD_KEYS = ["method", "terms", "steps", "jump_width"];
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

/**
 * The fields with which a task begins.
 * @param {JsonObject} job
 * @param {string} task
 * @returns {JsonObject}
 */
function taskDefaults(job, task) {
    if (task === "solve") return firstData(job, task);
    if (task === "eigen") return { task, ...firstData(job, task), eigen: { count: 5 } };
    // On a half line, as of a radius, the wave comes in from infinity.
    const isHalfLine = !isInfiniteEnd(job, 0) && isInfiniteEnd(job, 1);
    return task === "scatter" && isHalfLine ? { task, incident: "right" } : { task };
}

/**
 * @param {Draft} draft
 * @param {string} task
 */
export function chooseTask(draft, task) {
    const paths = TASK_KEYS.map((key) => [key]);
    draft.choose(paths, taskOf(draft.job), task, taskDefaults(draft.job, task));
}

/** @param {Draft} draft */
export function taskTabs(draft) {
    /** @type {[string, string][]} */
    const options = [
        ["solve", "Solve"],
        ["scatter", "Scatter"],
        ["eigen", "Eigen"],
        ["floquet", "Floquet"],
    ];
    const attributes = { class: "tabs", role: "radiogroup", "aria-label": "Task" };
    const pick = (/** @type {string} */ task) => chooseTask(draft, task);
    return element("div", attributes, ...tabs("task", options, taskOf(draft.job), pick));
}
