// What the page needs to know of a job before the service has seen it.
import { at, listOf } from "./json.js";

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
    return nameOr(job.task, "solve");
}

/** @param {JsonObject} job */
export function variableOf(job) {
    return nameOr(job.variable, "x");
}

/**
 * The field that lists a system's equations: `equation` may hold the list too.
 * @param {JsonObject} job
 */
export function equationsKeyOf(job) {
    return Array.isArray(job.equation) ? "equation" : "equations";
}

/** @param {JsonObject} job */
export function isSystem(job) {
    return Array.isArray(job[equationsKeyOf(job)]) || Array.isArray(job.matrix);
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
    const { equation, equations, coefficients, matrix, unknowns, forcing, variable } = job;
    return { equation, equations, coefficients, matrix, unknowns, forcing, variable };
}

/**
 * A guess, good for labels: those that the job lists, or else the names that have a prime or stand in diff().
 * @param {JsonObject} job
 */
export function unknownsOf(job) {
    const name = /(?<=diff\(\s*)\p{L}[\p{L}\d_]*(?=\s*,)|\p{L}[\p{L}\d_]*(?=['’′″])/gu;
    const listed = listOf(job.unknowns).map((unknown) => nameOr(unknown, ""));
    return listed.length ? listed : [...new Set(equationTextOf(job).match(name))];
}

/** @param {JsonObject} job */
export function eigenvalueName(job) {
    return nameOr(at(job, ["eigen", "parameter"]), "eigenvalue");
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
 * Whether an end of the domain is written as infinity. Only the service can tell whether one is singular.
 * @param {JsonObject} job
 * @param {number} end 0 for the start, 1 for the end
 */
export function isInfiniteEnd(job, end) {
    const name = /^\s*[-+−]?\s*(inf|infinity|oo|∞)\s*$/i.exec(nameOr(at(job, ["domain", end]), ""))?.[1];
    // A parameter of that name hides infinity.
    return name !== undefined && at(job, ["parameters", name]) === undefined;
}

/** @param {JsonObject} job */
export function hasInfiniteEnd(job) {
    return isInfiniteEnd(job, 0) || isInfiniteEnd(job, 1);
}

/**
 * What picks out a solution: "initial", "initial_envelope", "conditions" for a list of them, the word that stands
 * for both ends (such as "periodic" or "decaying"), or "none".
 * @param {JsonObject} job
 */
export function dataKindOf(job) {
    return nameOr(
        job.conditions,
        ["conditions", "initial", "initial_envelope"].find((key) => job[key]) ?? "none",
    );
}
