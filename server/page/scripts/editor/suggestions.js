// What the form fills in by itself, so that a bare equation can be solved. Such a list follows the equation, and
// gives way to anything that the text says. An edit makes a new list, which is then the user's own.
import { stacksOf, stateOf } from "../job.js";
import { at } from "../json.js";
import { textOf } from "./fields.js";

const suggestions = new WeakSet();

/** @param {Json[]} list */
export function suggested(list) {
    suggestions.add(list);
    return list;
}

/** @param {Json | undefined} value */
export const isSuggested = (value) => Array.isArray(value) && suggestions.has(value);

export const suggestedDomain = () => suggested([0, 10]);

/**
 * Initial values to begin with: 1, and then zeros.
 * @param {string[]} state
 */
export const unitState = (state) => suggested(state.map((_, i) => (i ? 0 : 1)));

/**
 * An end of the domain as it is written, or a word for it where the job leaves it to the service.
 * @param {JsonObject} job
 * @param {number} end 0 for the start of the domain, 1 for its end
 */
export function placeOf(job, end) {
    const [stack] = stacksOf(job);
    const layersStart =
        !job.domain && stack && !end ? (at(job, ["functions", stack, "start"]) ?? 0) : undefined;
    return textOf(at(job, ["domain", end]) ?? layersStart).trim() || (end ? "end" : "start");
}

/**
 * As many conditions as the order, for the two ends in turn, on the lower half of each unknown's derivatives.
 * @param {JsonObject} job
 * @param {string[]} state
 */
export function zeroAtBothEnds(job, state = stateOf(job)) {
    const conditions = state.map((entry, i) => {
        const name = entry.replaceAll("'", "");
        const primes = "'".repeat(Math.floor((entry.length - name.length) / 2));
        return `${name}${primes}(${placeOf(job, i % 2)}) = 0`;
    });
    return suggested(conditions);
}

/**
 * What picks out a solution of the task, to begin with.
 * @param {JsonObject} job
 * @param {string} task
 * @param {string[]} state
 * @returns {JsonObject}
 */
export function firstData(job, task, state = stateOf(job)) {
    if (task === "solve") return { initial: unitState(state) };
    return task === "eigen" ? { conditions: zeroAtBothEnds(job, state) } : {};
}

/**
 * @param {string | undefined} equation
 * @returns {Setup}
 */
export function blankSetup(equation) {
    const job = { equation, domain: suggestedDomain(), initial: unitState(["y", "y'"]) };
    return { job, sliders: new Map() };
}
