// The buttons under a refusal, each of which mends the job in one click.
import { button, element } from "../dom.js";
import { equationTextOf, latestReading, nameOr, stateOf, taskOf } from "../job.js";
import { listOf, pathOf } from "../json.js";
import { ROLES } from "./definitions.js";
import { chooseEigenvalue, chooseSelection, eigenvalueCandidates } from "./eigen.js";
import { focusOn, textOf } from "./fields.js";
import { SI_CONSTANTS } from "./parameters.js";
/** @import { Draft } from "./draft.js" */

/** More buttons than this in a row would hide the message. */
const MOST_CHOICES = 8;
/** In a condition these are words out of place, which no definition would mend. */
const CONDITION_WORDS = /^(at|bounded|regular|finite|decaying|outgoing|dirichlet|neumann|periodic)$/i;

/** @typedef {Record<Role, string[]>} Missing */

/**
 * @param {Draft} draft
 * @param {Missing} missing
 * @param {string} [except]
 */
function defineSilently(draft, missing, except) {
    for (const role of ROLES) for (const name of missing[role]) if (name !== except) draft.define(role, name);
}

/**
 * A function begins as 1, which is seldom meant, so the first one's field takes the focus.
 * @param {Draft} draft
 * @param {Missing} missing
 * @param {string} text
 * @param {Record<string, string>} attributes
 */
function defineButton(draft, missing, text, attributes = {}) {
    const define = () => {
        defineSilently(draft, missing);
        draft.changed("reshaped");
        if (missing.functions.length) focusOn(`Function ${missing.functions[0]}`);
    };
    return button(text, define, attributes);
}

/**
 * Buttons that give one of the names a part.
 * @param {string[]} names
 * @param {string} part such as "the variable"
 * @param {(name: string) => void} pick
 * @param {boolean} spelledOut whether a single name gets a whole sentence
 */
function choices(names, part, pick, spelledOut) {
    const buttons = names.slice(0, MOST_CHOICES).map((name) => {
        const text = `Make ${name} ${part}`;
        return button(spelledOut ? text : name, () => pick(name), { "aria-label": text, title: text });
    });
    if (spelledOut || !buttons.length) return buttons;
    return [element("span", { class: "choices" }, `As ${part}:`, ...buttons)];
}

/**
 * The unknowns of a system that is refused, so that the service has not named them: those that the job lists, or
 * else the names that have a prime or stand in diff().
 * @param {JsonObject} job
 */
function apparentUnknowns(job) {
    const name = /(?<=diff\(\s*)\p{L}[\p{L}\d_]*(?=\s*,)|\p{L}[\p{L}\d_]*(?=['’′″])/gu;
    const listed = listOf(job.unknowns).map((unknown) => nameOr(unknown, ""));
    return listed.length ? listed : (equationTextOf(job).match(name) ?? []);
}

/**
 * The other parts that an undefined name may play. The rest of the names become parameters and functions.
 * @param {Draft} draft
 * @param {Problem} problem
 * @param {Missing} missing
 */
function otherParts(draft, { detail, pointer = "" }, missing) {
    const inEquation = /^\/(equation|matrix|coefficients|forcing|functions)/.test(pointer);
    const task = taskOf(draft.job);
    /** @type {[part: string, isPossible: boolean, give: (name: string) => void][]} */
    const parts = [
        [
            "the eigenvalue",
            inEquation && (task === "solve" || task === "eigen"),
            (name) => chooseEigenvalue(draft, name),
        ],
        ["the variable", detail.includes("`variable`"), (name) => draft.set(["variable"], name)],
        [
            "an unknown",
            detail.includes("`unknowns`"),
            (name) => draft.set(["unknowns"], [...new Set([...apparentUnknowns(draft.job), name])]),
        ],
    ];
    const isAlone = missing.parameters.length + missing.functions.length === 1;
    return parts.flatMap(([part, isPossible, give]) => {
        const pick = (/** @type {string} */ name) => {
            defineSilently(draft, missing, name);
            give(name);
        };
        return isPossible ? choices(missing.parameters, part, pick, isAlone) : [];
    });
}

/**
 * @param {Draft} draft
 * @param {Problem} problem
 */
function definitions(draft, problem) {
    const { parameters = [], functions = [] } = problem.undefined ?? {};
    const isWord = (/** @type {string} */ name) =>
        problem.pointer?.startsWith("/conditions") && CONDITION_WORDS.test(name);
    const missing = { parameters: parameters.filter((name) => !isWord(name)), functions };
    const names = [...missing.parameters, ...missing.functions];
    const [first] = names;
    if (!first) return [];
    const list = new Intl.ListFormat("en-GB").format(names);
    const text =
        names.length === 1
            ? `Make ${first} a ${missing.functions.length ? "function" : "parameter"}`
            : `Define ${names.length > MOST_CHOICES ? `all ${names.length} names` : list}`;
    const wantsSI =
        !draft.job.constants &&
        (problem.detail.includes("`constants`") || names.some((name) => SI_CONSTANTS.includes(name)));
    const useSI = button("Use SI constants", () => draft.set(["constants"], "SI"), { class: "primary" });
    return [
        ...(wantsSI ? [useSI] : []),
        defineButton(draft, missing, text, wantsSI ? {} : { class: "primary" }),
        ...otherParts(draft, problem, missing),
    ];
}

/**
 * For initial values that are too many or too few: drops the last ones, or adds zeros.
 * @param {Draft} draft
 * @param {Problem} problem
 */
function refitting(draft, { pointer = "" }) {
    if (!["/initial", "/initial_envelope"].includes(pointer) || !latestReading()) return [];
    const [path, state] = [pathOf(pointer), stateOf(draft.job)];
    const given = listOf(draft.get(path));
    if (given.length === state.length) return [];
    const values = state.map((_, i) => given[i] ?? 0);
    return [button(`Start from ${values.map(textOf).join(", ")}`, () => draft.set(path, values), {})];
}

/**
 * For an eigenvalue that is not chosen yet, or has no index.
 * @param {Draft} draft
 * @param {Problem} problem
 */
function eigenvalueChoices(draft, { pointer = "", detail }) {
    if (!pointer.startsWith("/eigen")) return [];
    const chosen = draft.get(["eigen", "parameter"]);
    if (pointer === "/eigen/parameter") {
        const names = eigenvalueCandidates(draft.job).filter((name) => name !== chosen);
        return choices(names, "the eigenvalue", (name) => chooseEigenvalue(draft, name), true);
    }
    const isByIndex = ["near", "range"].every((key) => draft.get(["eigen", key]) === undefined);
    if (!isByIndex || !detail.includes("`near`")) return [];
    return [
        button("Search a range", () => chooseSelection(draft, "range"), {}),
        button("Search near a value", () => chooseSelection(draft, "near"), {}),
    ];
}

/**
 * For an interval that stands both in the equation's text and in the form.
 * @param {Draft} draft
 * @param {Problem} problem
 */
function oneDomain(draft, { pointer = "", detail }) {
    if (!pointer.startsWith("/equation") || !draft.job.domain || !/interval is given twice/.test(detail))
        return [];
    return [button("Use the equation's interval", () => draft.set(["domain"], undefined), {})];
}

/**
 * @param {Draft} draft
 * @param {Problem} problem
 * @returns {Node[]}
 */
export function curesFor(draft, problem) {
    const cures = problem.undefined ? [definitions] : [refitting, eigenvalueChoices, oneDomain];
    return cures.flatMap((cure) => cure(draft, problem));
}
