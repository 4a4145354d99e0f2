// What the page knows of a job: what its fields say and, for all that its formulas say, the service's reading.
import { at, keysOf, listOf } from "./json.js";

/** The fields that pick out a solution. */
export const DATA_KEYS = ["initial", "initial_envelope", "conditions"];

/**
 * The latest one. It outlasts a refusal, so that labels do not flicker while an equation is typed.
 * @type {Reading | undefined}
 */
let reading;

export function latestReading() {
    return reading;
}

/** @param {Reading | undefined} next */
export function setReading(next) {
    reading = next;
}

/**
 * @param {Json | undefined} value
 * @param {string} otherwise
 */
export function nameOr(value, otherwise) {
    return typeof value === "string" ? value : otherwise;
}

/** @param {Json | undefined} value */
export function numberOrZero(value) {
    return typeof value === "number" ? value : 0;
}

/** @param {JsonObject} job */
export function taskOf(job) {
    return nameOr(job.task, job.eigen ? "eigen" : "solve");
}

/** @param {JsonObject} job */
export function variableOf(job) {
    return nameOr(job.variable, reading?.variable ?? "x");
}

/**
 * The field that lists a system's equations: `equation` may hold the list too.
 * @param {JsonObject} job
 */
export function equationsKeyOf(job) {
    return Array.isArray(job.equation) ? "equation" : "equations";
}

/**
 * Whether the job has a list of equations or a matrix. A single text may hold a system too.
 * @param {JsonObject} job
 */
export function listsEquations(job) {
    return Array.isArray(job[equationsKeyOf(job)]) || Array.isArray(job.matrix);
}

/** @param {JsonObject} job */
export function isSystem(job) {
    return listsEquations(job) || Boolean(reading?.isSystem);
}

/** @param {JsonObject} job */
export function isBlank(job) {
    return ["equation", "equations", "coefficients", "matrix"].every((key) => at(job, [key]) === undefined);
}

/**
 * The one equation, or all those of a system, as one text.
 * @param {JsonObject} job
 */
export function equationTextOf(job) {
    return [job.equation, ...listOf(job[equationsKeyOf(job)])].map((text) => nameOr(text, "")).join("\n");
}

/**
 * The fields that say what the equation is, without the question that the job asks of it.
 * @param {JsonObject} job
 * @returns {JsonObject}
 */
export function statementOf(job) {
    const { equation, equations, coefficients, matrix, unknowns, forcing, variable, constants } = job;
    return { equation, equations, coefficients, matrix, unknowns, forcing, variable, constants };
}

/** @param {JsonObject} job */
export function unknownsOf(job) {
    const listed = listOf(job.unknowns).map((unknown) => nameOr(unknown, ""));
    return reading?.unknowns ?? (listed.length ? listed : ["y"]);
}

/**
 * Such as ["a", "a'", "b"]. An equation that has not been read yet is taken to be of order 2.
 * @param {JsonObject} job
 */
export function stateOf(job) {
    return reading?.state ?? unknownsOf(job).flatMap((name) => [name, `${name}'`]);
}

/** @param {JsonObject} job */
export function eigenvalueName(job) {
    return nameOr(at(job, ["eigen", "parameter"]), reading?.inferred.eigenvalue ?? "eigenvalue");
}

/**
 * The index of the first eigenvalue in the answer.
 * @param {JsonObject} job
 */
export function firstIndexOf(job) {
    return numberOrZero(at(job, ["eigen", "first"]));
}

/** @param {JsonObject} job */
export function sweptNames(job) {
    return listOf(job.sweep).map((axis) => nameOr(at(axis, ["parameter"]), ""));
}

/**
 * The keys of those functions that are stacks of layers.
 * @param {JsonObject} job
 */
export function stacksOf(job) {
    return keysOf(job.functions).filter((key) => at(job, ["functions", key, "layers"]));
}

/**
 * Whether an end of the domain is infinite. Only a solve can tell whether one is singular.
 * @param {JsonObject} job
 * @param {number} end 0 for the start, 1 for the end
 */
export function isInfiniteEnd(job, end) {
    if (!job.domain) return reading?.inferred.domain?.[end] === null;
    const text = nameOr(at(job, ["domain", end]), "");
    const name = /^\s*[-+−]?\s*(inf|\\?infty|infinity|oo|∞)\s*$/i.exec(text)?.[1];
    // A parameter of that name hides infinity.
    return name !== undefined && at(job, ["parameters", name]) === undefined;
}

/** @param {JsonObject} job */
export function hasInfiniteEnd(job) {
    return isInfiniteEnd(job, 0) || isInfiniteEnd(job, 1);
}

/** @param {JsonObject} job */
export function hasData(job) {
    return DATA_KEYS.some((key) => job[key]);
}

/**
 * What picks out a solution: "initial", "initial_envelope", "conditions" for those that are written out, wherever
 * they stand, the word for both ends (such as "periodic" or "decaying"), or "none".
 * @param {JsonObject} job
 */
export function dataKindOf(job) {
    const word = /^\s*(\p{L}+)\s*$/u.exec(nameOr(job.conditions, ""))?.[1];
    const field = ["conditions", "initial", "initial_envelope"].find((key) => job[key]);
    return word ?? field ?? (reading?.conditionsInText ? "conditions" : "none");
}
