// Keeps the rest of a job in step with its equation. The service reads the equation alone, and the form's domain
// and conditions are fitted to that. Then it reads the whole job, which shows the definitions that are in use.
import { DATA_KEYS, equationTextOf, hasData, latestReading, stacksOf, sweptNames, taskOf } from "../job.js";
import { at, listOf, pointerTo, replaced } from "../json.js";
import { awaitsFormula, nameIn, ROLES, sortDefinitions, withDefinitions } from "./definitions.js";
import { withUnknownRenamed } from "./points.js";
import { readPastLeftovers, readStatement, readWhole } from "./reading.js";
import { firstData, isSuggested, suggestedDomain, unitState, zeroAtBothEnds } from "./suggestions.js";
/** @import { Draft } from "./draft.js" */
/** @import { Attempt } from "./reading.js" */

/**
 * How much of a job may change: nothing while it is typed as JSON, and only its definitions when it is opened.
 * @typedef {"nothing" | "definitions" | "all"} Leeway
 */

/**
 * @param {Attempt} attempt
 * @param {boolean} hasFormData whether it had initial values or conditions beside those of the text
 * @returns {Reading | undefined}
 */
function readingOf({ answer }, hasFormData) {
    if (!answer?.names) return undefined;
    const { variable, unknowns, parameters, functions, conditions } = answer.names;
    const order = "order" in answer ? answer.order : 2;
    return {
        variable,
        unknowns,
        parameters,
        functions,
        state: answer.state ?? Array.from({ length: order }, (_, i) => `${unknowns[0]}${"'".repeat(i)}`),
        isSystem: Boolean(answer.state),
        conditionsInText: hasFormData ? 0 : conditions,
        inferred: answer.inferred ?? {},
    };
}

/**
 * A suggested domain gives way to the points of the text's conditions and to the extent of layers, and returns
 * when they go.
 * @param {Holdings} holdings
 * @param {Reading} reading
 * @returns {JsonObject}
 */
function withDomain({ job, spare }, reading) {
    const used = reading.functions.map(nameIn);
    const stacks = stacksOf(withDefinitions(job, spare, used));
    const isLayered = stacks.length === 1 && used.includes(nameIn(stacks[0] ?? ""));
    if (reading.inferred.domain || isLayered)
        return isSuggested(job.domain) ? { ...job, domain: undefined } : job;
    const conditionsGiveIt = listOf(job.conditions).length > 1 && !isSuggested(job.conditions);
    return job.domain || conditionsGiveIt ? job : { ...job, domain: suggestedDomain() };
}

/** @param {JsonObject} job */
const dataOf = (job) => Object.fromEntries(DATA_KEYS.map((key) => [key, job[key]]));

/**
 * The form's initial values or conditions wait in the spare while the equation's text has conditions.
 * @param {Holdings} holdings
 * @param {Reading} reading
 * @returns {Holdings}
 */
function withOneSetOfData({ job, spare }, reading) {
    const [isInText, wasInText] = [reading.conditionsInText > 0, Boolean(latestReading()?.conditionsInText)];
    const addsToText = wasInText && job.conditions && !isSuggested(job.conditions);
    if (isInText && hasData(job) && !addsToText)
        return { job: { ...job, ...dataOf({}) }, spare: { ...spare, ...dataOf(job), task: taskOf(job) } };
    if (isInText || !wasInText || hasData(job)) return { job, spare };
    const data = spare.task === taskOf(job) ? dataOf(spare) : firstData(job, taskOf(job), reading.state);
    return { job: { ...job, ...data }, spare: { ...spare, ...dataOf({}), task: undefined } };
}

/**
 * Suggested values follow the order and the unknowns. The user's own conditions follow a change of name.
 * @param {JsonObject} job
 * @param {Reading} reading
 * @returns {JsonObject}
 */
function withFittingData(job, { state, unknowns }) {
    if (isSuggested(job.initial)) return { ...job, initial: unitState(state) };
    // The ends of layers have no text that a condition could name.
    if (isSuggested(job.conditions))
        return { ...job, conditions: job.domain ? zeroAtBothEnds(job, state) : "dirichlet" };
    const [[from, ...moreBefore], [to, ...more]] = [latestReading()?.unknowns ?? [], unknowns];
    if (!job.conditions || !from || !to || from === to || moreBefore.length || more.length) return job;
    return { ...job, conditions: withUnknownRenamed(job.conditions, from, to) };
}

/**
 * An equation with a single parameter leaves no choice of eigenvalue.
 * @param {JsonObject} job
 * @param {Reading} reading
 */
function withEigenvalue(job, { parameters }) {
    const path = ["eigen", "parameter"];
    const isForced = taskOf(job) === "eigen" && !at(job, path) && parameters.length === 1;
    return isForced ? /** @type {JsonObject} */ (replaced(job, path, parameters[0])) : job;
}

/**
 * @param {Holdings} holdings
 * @param {Attempt} statement
 * @returns {Holdings}
 */
function fittedToStatement({ job, spare }, statement) {
    const reading = readingOf(statement, false);
    if (!reading) return { job, spare };
    if (job.variable !== statement.job.variable) job = { ...job, variable: undefined };
    const holdings = withOneSetOfData({ job, spare }, reading);
    job = withFittingData(withDomain(holdings, reading), reading);
    return { ...holdings, job: withEigenvalue(job, reading) };
}

/**
 * Leaves in the job the definitions that the attempt used, and those that the user has only just made.
 * @param {Holdings} holdings
 * @param {Attempt} attempt
 * @param {boolean} sawAll whether it read the whole job
 * @param {Set<string>} awaited
 */
function fittedToUse(holdings, { job: tried, answer }, sawAll, awaited) {
    const { job } = holdings;
    const used = new Set(ROLES.flatMap((role) => answer?.names?.[role] ?? []).map(nameIn));
    for (const role of ROLES)
        for (const key of Object.keys(tried[role] ?? {}))
            if (used.has(nameIn(key))) awaited.delete(pointerTo([role, key]));
    const ends = listOf(job.sweep).flatMap((axis) => [
        at(axis, ["from"]),
        at(axis, ["to"]),
        ...listOf(at(axis, ["values"])),
    ]);
    const mayUseMore = !sawAll || awaitsFormula(job, awaited) || ends.some((end) => typeof end === "string");
    const decided = [...sweptNames(job), at(job, ["eigen", "parameter"])];
    return sortDefinitions(holdings, (role, key) => {
        if (at(tried, [role, key]) === undefined) return false;
        const isHeld = mayUseMore || awaited.has(pointerTo([role, key])) || decided.includes(key);
        return used.has(nameIn(key)) || (isHeld && at(job, [role, key]) !== undefined);
    });
}

/**
 * The refusal that says best what to change. A fault of the text alone comes before one between it and the form.
 * @param {Attempt} statement
 * @param {Attempt} whole
 */
function firstFault({ problem }, whole) {
    const isInText = problem?.pointer?.startsWith("/equation") && !whole.problem?.undefined;
    return whole.problem && isInText ? problem : whole.problem;
}

/**
 * @param {Draft} draft which is left as it is
 * @param {Leeway} leeway
 * @param {AbortSignal} signal
 * @returns {Promise<Holdings & {reading?: Reading, latex?: string, problem?: Problem, isSound: boolean}>}
 */
export async function fitted(draft, leeway, signal) {
    const isNewEquation = leeway === "all" && equationTextOf(draft.job) !== draft.soundEquation;
    /** @type {Holdings} */
    let holdings = { job: draft.job, spare: leeway === "nothing" ? {} : draft.spare };
    const statement = await readPastLeftovers(readStatement, holdings, isNewEquation, signal);
    if (leeway === "all") holdings = fittedToStatement(holdings, statement);
    const whole = await readPastLeftovers(readWhole, holdings, isNewEquation, signal);
    const best = whole.answer ? whole : statement;
    if (best.answer && leeway !== "nothing")
        holdings = fittedToUse(holdings, best, best === whole, draft.awaited);

    const reading = readingOf(statement, false) ?? readingOf(whole, hasData(holdings.job));
    return {
        job: holdings.job,
        spare: leeway === "nothing" ? draft.spare : holdings.spare,
        reading: reading && { ...reading, inferred: best.answer?.inferred ?? {} },
        latex: best.answer?.latex,
        problem: firstFault(statement, whole),
        isSound: Boolean(whole.answer),
    };
}
