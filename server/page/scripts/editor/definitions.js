// A job's parameters and functions. Those that fall out of use leave the job for its `spare`, a partial job, and
// come back with their values when a formula names them again.
import { at, isObject, keysOf, pointerTo } from "../json.js";

/** @type {Role[]} */
export const ROLES = ["parameters", "functions"];

/**
 * "W" for the key "W(s)".
 * @param {string} key
 */
export const nameIn = (key) => key.replace(/\s*\(.*/s, "");

/**
 * @param {JsonObject} job
 * @param {Role} role
 */
function entriesOf(job, role) {
    const defined = job[role];
    return isObject(defined) ? Object.entries(defined) : [];
}

/**
 * The key under which the job defines a name.
 * @param {JsonObject} job
 * @param {Role} role
 * @param {string} name
 */
export function keyFor(job, role, name) {
    return keysOf(job[role]).find((key) => nameIn(key) === nameIn(name));
}

/** @param {JsonObject} job */
export function definedNames(job) {
    return ROLES.flatMap((role) => keysOf(job[role]).map(nameIn));
}

/**
 * The job with those definitions of `source` that it lacks.
 * @param {JsonObject} job
 * @param {JsonObject} source
 * @param {string[]} wanted the names to take
 * @returns {JsonObject} the same object if there are none
 */
export function withDefinitions(job, source, wanted = definedNames(source)) {
    const lacking = new Set(wanted);
    for (const name of definedNames(job)) lacking.delete(name);
    for (const role of ROLES) {
        const added = entriesOf(source, role).filter(([key]) => lacking.has(nameIn(key)));
        if (added.length) job = { ...job, [role]: Object.fromEntries([...entriesOf(job, role), ...added]) };
    }
    return job;
}

/**
 * Parts all definitions anew between the job and its spare.
 * @param {Holdings} holdings
 * @param {(role: Role, key: string) => boolean} belongsInJob
 * @returns {Holdings}
 */
export function sortDefinitions({ job, spare }, belongsInJob) {
    const all = withDefinitions(job, spare);
    for (const role of ROLES) {
        const part = (/** @type {boolean} */ inJob) => {
            const entries = entriesOf(all, role).filter(([key]) => belongsInJob(role, key) === inJob);
            return entries.length ? Object.fromEntries(entries) : undefined;
        };
        const kept = part(true);
        if (String(keysOf(kept)) !== String(keysOf(job[role]))) job = { ...job, [role]: kept };
        spare = { ...spare, [role]: part(false) };
    }
    return { job, spare };
}

/**
 * Whether a definition that the user has made, and no formula uses yet, may itself use others.
 * @param {JsonObject} job
 * @param {Set<string>} awaited pointers
 */
export function awaitsFormula(job, awaited) {
    return ROLES.some((role) =>
        entriesOf(job, role).some(
            ([key, value]) =>
                awaited.has(pointerTo([role, key])) && (typeof value === "string" || at(value, ["layers"])),
        ),
    );
}
