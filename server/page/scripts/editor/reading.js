// Asks the service what a job's formulas say, without solving it: which names play which part, the order, and
// whether the equation's text holds conditions.
import { problemOf, solve } from "../exchange/service.js";
import { nameOr, statementOf, taskOf } from "../job.js";
import { at, isObject, listOf, pathOf } from "../json.js";
import { definedNames, withDefinitions } from "./definitions.js";
import { isSuggested, suggestedDomain } from "./suggestions.js";

/** @typedef {{job: JsonObject, answer?: Answer, problem?: Problem}} Attempt the job as it was tried */
/** @typedef {(job: JsonObject, signal: AbortSignal) => Promise<Attempt>} Reader */

/** Stands for an eigenvalue or a point. At a round one a factor such as E - 1 might vanish, and the order too. */
const ODD_NUMBER = 0.7391;
/** A request is mended and sent again at most this often, as when one definition needs another. */
const MOST_ROUNDS = 6;

/**
 * @param {JsonObject} request
 * @param {AbortSignal} signal
 * @returns {Promise<Omit<Attempt, "job">>} neither an answer nor a problem, if the job is not to blame
 */
async function ask(request, signal) {
    try {
        return { answer: await solve({ ...request, outputs: ["latex", "names"] }, signal) };
    } catch (error) {
        const problem = problemOf(error);
        return problem.pointer === undefined ? {} : { problem };
    }
}

/**
 * One value for each axis of the job's sweep. It avoids 0, at which the order may fall.
 * @param {JsonObject} job
 */
function onePoint(job) {
    return listOf(job.sweep).map((axis) => {
        const values = [at(axis, ["from"]), at(axis, ["to"]), ...listOf(at(axis, ["values"])).slice(0, 2)];
        return { parameter: nameOr(at(axis, ["parameter"]), ""), values: [values.find(Boolean) ?? 0] };
    });
}

/**
 * The job as it stands.
 * @type {Reader}
 */
export async function readWhole(job, signal) {
    const axes = onePoint(job);
    return { job, ...(await ask({ ...job, samples: 0, sweep: axes.length ? axes : null }, signal)) };
}

/**
 * @param {JsonObject} request
 * @param {[string, Json | undefined][]} entries
 */
function withParameters(request, entries) {
    const given = isObject(request.parameters) ? request.parameters : {};
    return { ...request, parameters: { ...given, ...Object.fromEntries(entries) } };
}

/**
 * The equation without the form's conditions, and without a domain that is only suggested: its state is most
 * needed while they do not fit it.
 * @param {JsonObject} job
 * @returns {JsonObject}
 */
function statementRequest(job) {
    const { parameters, functions, incident } = job;
    const domain = isSuggested(job.domain) ? undefined : job.domain;
    // Only scattering takes fewer conditions in the text than the task `solve` does.
    const task = taskOf(job) === "scatter" ? { task: "scatter", incident } : {};
    const request = withParameters(
        { ...statementOf(job), ...task, parameters, functions, domain },
        onePoint(job).map(({ parameter, values }) => [parameter, values[0]]),
    );
    const eigenvalue = at(job, ["eigen", "parameter"]);
    return typeof eigenvalue === "string" ? withParameters(request, [[eigenvalue, ODD_NUMBER]]) : request;
}

/**
 * The statement's request with a stand-in for what the service misses in it, if there is one.
 * @param {JsonObject} request
 * @param {Problem} problem
 * @param {JsonObject} job
 * @returns {JsonObject | undefined}
 */
function withStandIn(request, { code, pointer, undefined: lacking }, job) {
    if (pointer === "/domain" && !request.domain) return { ...request, domain: suggestedDomain() };
    // Riccati's equation is read only with an initial value.
    if (code === "nonlinear_equation" && job.initial && !request.initial) return { ...request, initial: [0] };
    const [name, ...others] = lacking?.parameters ?? [];
    const infersEigenvalue = taskOf(job) === "eigen" && !at(job, ["eigen", "parameter"]);
    const hasStandIn = Object.values(request.parameters ?? {}).includes(ODD_NUMBER);
    return infersEigenvalue && name && !others.length && !hasStandIn
        ? withParameters(request, [[name, ODD_NUMBER]])
        : undefined;
}

/**
 * The equation by itself.
 * @type {Reader}
 */
export async function readStatement(job, signal) {
    let request = statementRequest(job);
    let outcome = await ask(request, signal);
    for (let round = 1; outcome.problem && round < MOST_ROUNDS; round++) {
        const next = withStandIn(request, outcome.problem, job);
        if (!next) break;
        outcome = await ask((request = next), signal);
    }
    // A domain of one point has no singularity inside, and does not make layers count as used for their extent.
    const spansLayers = outcome.answer && !outcome.answer.inferred?.domain && !request.domain;
    if (spansLayers || outcome.problem?.code === "singular_coefficient") {
        const { answer } = await ask({ ...request, domain: [ODD_NUMBER, ODD_NUMBER] }, signal);
        if (answer) return { job, answer };
    }
    return { job, ...outcome };
}

/** @param {Problem} problem */
const undefinedIn = (problem) => Object.values(problem.undefined ?? {}).flat();

/**
 * Adds to the job whatever the service misses and `known` defines.
 * @param {Reader} reader
 * @param {JsonObject} job
 * @param {JsonObject} known
 * @param {AbortSignal} signal
 */
async function readGrowing(reader, job, known, signal) {
    let attempt = await reader(job, signal);
    for (let round = 1; attempt.problem && round < MOST_ROUNDS; round++) {
        const grown = withDefinitions(attempt.job, known, undefinedIn(attempt.problem));
        if (grown === attempt.job) break;
        attempt = await reader(grown, signal);
    }
    return attempt;
}

/**
 * Whether a refusal of the job without its leftovers says better what to change than that of the job with them.
 * @param {Problem} later
 * @param {Problem} first
 * @param {JsonObject} job
 */
function saysMore(later, first, job) {
    const [field = "", key = ""] = pathOf(first.pointer ?? "");
    if (["parameters", "functions"].includes(field) && at(job, [field, key]) === undefined) return true;
    if (!later.undefined) return false;
    const blamesName = definedNames(job).some((name) => first.detail.startsWith(`\`${name}\``));
    const blamesVariable = Boolean(job.variable) && first.detail.includes("`variable`") && !first.undefined;
    if (blamesName || blamesVariable || ["parameters", "functions", "variable"].includes(field)) return true;
    return undefinedIn(later).length < undefinedIn(first).length;
}

/**
 * Reads the job with all its spare definitions, so that the answer says which of them are in use. A leftover may
 * be in the way, as a parameter `a` is of the equation a'' + a = 0. So if that is refused, it goes without the spare
 * ones and then, for a new equation, without any definition or `variable` that the service does not ask for.
 * @param {Reader} reader
 * @param {Holdings} holdings
 * @param {boolean} isNewEquation
 * @param {AbortSignal} signal
 * @returns {Promise<Attempt>}
 */
export async function readPastLeftovers(reader, { job, spare }, isNewEquation, signal) {
    const known = withDefinitions(job, spare);
    const bare = { ...job, parameters: undefined, functions: undefined, variable: undefined };
    const hasLeftovers = isNewEquation && (definedNames(job).length > 0 || Boolean(job.variable));
    let best = await reader(known, signal);
    for (const start of [...(known === job ? [] : [job]), ...(hasLeftovers ? [bare] : [])]) {
        if (!best.problem) break;
        const attempt = await readGrowing(reader, start, known, signal);
        if (attempt.answer || (attempt.problem && saysMore(attempt.problem, best.problem, job)))
            best = attempt;
    }
    return best;
}
