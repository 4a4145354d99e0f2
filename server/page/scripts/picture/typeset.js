// The equation as the service understood it. It has a request of its own, so that it appears before a long
// solve ends and is not asked for again while a slider moves.
import { find } from "../dom.js";
import { solve } from "../exchange/service.js";
import { eigenvalueName, isSystem, nameOr, statementOf, taskOf } from "../job.js";
import { at, isObject, keysOf, listOf } from "../json.js";

const target = find("div", "typeset");

let shown = "";
let running = new AbortController();

/** Keeps fractions in the rows of a system apart. */
const ROW_SPACING = "\\def\\arraystretch{1.2}";

/** Stands for the eigenvalue. At a round number a factor such as E - 1 might vanish, and the order with it. */
const SOME_EIGENVALUE = 0.7391;

/**
 * The job's sweep, cut down to its first point.
 * @param {JsonObject} job
 */
function onePoint(job) {
    return listOf(job.sweep).map((axis) => ({
        parameter: at(axis, ["parameter"]),
        values: [at(axis, ["from"]) ?? at(axis, ["values", 0]) ?? 0],
    }));
}

/**
 * A system goes without its task and conditions: its state is most needed when they do not fit it yet.
 * @param {JsonObject} job
 * @returns {JsonObject}
 */
function requestFor(job) {
    const axes = onePoint(job);
    if (!isSystem(job)) return { ...job, outputs: ["latex"], samples: 0, sweep: axes.length ? axes : null };
    /** @type {JsonObject} */
    const parameters = {
        ...(isObject(job.parameters) && job.parameters),
        ...Object.fromEntries(axes.map(({ parameter, values }) => [nameOr(parameter, ""), values[0]])),
        ...(taskOf(job) === "eigen" && { [eigenvalueName(job)]: SOME_EIGENVALUE }),
    };
    return {
        ...statementOf(job),
        parameters,
        functions: job.functions,
        domain: job.domain,
        outputs: ["latex"],
    };
}

/**
 * @param {JsonObject} job
 * @returns {Promise<Names | undefined>} those of the answer, if the equation has changed and is understood
 */
export async function typeset(job) {
    const wording = JSON.stringify([statementOf(job), keysOf(job.parameters), keysOf(job.functions)]);
    if (wording === shown) return undefined;
    shown = wording;
    running.abort();
    const { signal } = (running = new AbortController());
    try {
        const answer = await solve(requestFor(job), signal);
        // Inline mode, unlike display mode, lets a long equation break into lines.
        katex.render(`${ROW_SPACING}\\displaystyle ${answer.latex ?? ""}`, target, { strict: "ignore" });
        return answer;
    } catch {
        // The main request meets the same refusal and reports it.
        if (signal.aborted) return undefined;
        shown = "";
        target.replaceChildren();
        return undefined;
    }
}
