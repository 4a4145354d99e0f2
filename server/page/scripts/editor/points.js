// The points in a job's conditions, which move with the ends of the domain.
import { unknownsOf } from "../job.js";
import { listOf } from "../json.js";
import { textOf } from "./fields.js";
import { isSuggested, suggested } from "./suggestions.js";
/** @import { Draft } from "./draft.js" */

/** A name, its primes and bracket, and the point: y'(2*pi). The point may hold one level of brackets. */
const CALL = /(\p{L}[\p{L}\p{N}_]*)(['’′″]*\s*[([])((?:[^()[\]]|\([^()]*\))+)(?=[)\]])/gu;
/** The words before a point, and the point: bounded at 0, y = 1 at x = 0. */
const AT = /(\bat\s+(?:\p{L}+\s*=\s*)?)([^,;\n]+)/gu;

/**
 * @param {Json} conditions a text or a list of them
 * @param {(text: string) => string} rewrite
 * @returns {Json}
 */
function rewritten(conditions, rewrite) {
    if (!Array.isArray(conditions)) return typeof conditions === "string" ? rewrite(conditions) : conditions;
    const list = conditions.map((item) => (typeof item === "string" ? rewrite(item) : item));
    return isSuggested(conditions) ? suggested(list) : list;
}

/**
 * @param {Json} conditions
 * @param {string} from
 * @param {string} to
 */
export function withUnknownRenamed(conditions, from, to) {
    const rename = (/** @type {string} */ name) => (name === from ? to : name);
    return rewritten(conditions, (text) => text.replace(/\p{L}[\p{L}\p{N}_]*/gu, rename));
}

/**
 * The same for the usual ways to write one point.
 * @param {string} point
 */
function plain(point) {
    const text = point
        .replace(/[\s*]|^\s*\+/g, "")
        .replace("−", "-")
        .replace("π", "pi");
    return text && Number.isFinite(Number(text))
        ? String(Number(text))
        : text.replace(/^(-?)(inf|\\?infty|infinity|oo|∞)$/i, "$1inf");
}

/**
 * @param {JsonObject} origin a job
 * @param {Json[]} domain
 */
function conditionsOn(origin, domain) {
    const [unknowns, ends] = [unknownsOf(origin), listOf(origin.domain).map(textOf)];
    const moved = (/** @type {string} */ point) => {
        const end = ends.findIndex((place) => plain(place) === plain(point));
        const place = textOf(domain[end]).trim();
        return place && place !== ends[end] ? place : point;
    };
    return rewritten(origin.conditions ?? null, (text) =>
        text
            .replace(CALL, (call, name, opening, point) =>
                unknowns.includes(name) ? `${name}${opening}${moved(point)}` : call,
            )
            .replace(AT, (_, words, point) => `${words}${moved(point)}`),
    );
}

/**
 * While an end is typed it passes through other points, as 0.5 does through 0. So the conditions are rewritten
 * from the job as it was before the first key, until something else changes them or the domain.
 * @type {{origin: JsonObject, latest: JsonObject} | undefined}
 */
let move;

/**
 * @param {Draft} draft
 * @param {number} end
 * @param {Json | undefined} place
 */
export function moveEnd(draft, end, place) {
    const { job } = draft;
    const goesOn = move?.latest.domain === job.domain && move?.latest.conditions === job.conditions;
    const origin = move && goesOn ? move.origin : job;
    draft.put(["domain", end], place);
    if (job.conditions) draft.put(["conditions"], conditionsOn(origin, listOf(draft.job.domain)));
    move = { origin, latest: draft.job };
    draft.changed("typed");
}
