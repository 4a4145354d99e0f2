// The rows that pick out a solution: initial values, a list of conditions, or one word for both ends.
import { dataKindOf, isSystem, nameOr, taskOf, unknownsOf } from "../job.js";
import { indexed, primed } from "../picture/numbers.js";
import { hint, listRows, menu, row, textOf } from "./fields.js";
import { knownState, stateCaption } from "./state.js";
/** @import { Draft } from "./draft.js" */

export const DATA_KEYS = ["initial", "initial_envelope", "conditions"];

/** @typedef {[kind: string, text: string][]} Kinds */

/** @type {Kinds} */
const BOTH_ENDS = [
    ["bounded", "Bounded at both ends"],
    ["decaying", "Decaying at both ends"],
    ["outgoing", "Outgoing at both ends"],
    ["dirichlet", "Dirichlet: y = 0 at both ends"],
    ["neumann", "Neumann: y′ = 0 at both ends"],
];

/** @type {Kinds} */
const SOLVE_KINDS = [
    ["initial", "Initial values"],
    ["conditions", "At given points"],
    ["periodic", "Periodic"],
    ...BOTH_ENDS,
    ["initial_envelope", "Initial envelopes"],
    ["none", "None: every solution"],
];

/** @type {Kinds} */
const EIGEN_KINDS = [
    ["conditions", "At given points"],
    ["periodic", "Periodic"],
    ...BOTH_ENDS,
    ["none", "None: singular or infinite ends"],
];

/** @type {Kinds} */
const SCATTER_KINDS = [
    ["none", "No condition at the far end"],
    ["conditions", "A condition at the far end"],
    ["bounded", "Bounded at the far end"],
    ["decaying", "Decaying at the far end"],
    ["dirichlet", "Dirichlet: y = 0 at the far end"],
    ["neumann", "Neumann: y′ = 0 at the far end"],
    ["outgoing", "Outgoing at both ends"],
];

/**
 * @param {Draft} draft
 * @param {number} end 0 for the start of the domain, 1 for its end
 */
const placeOf = (draft, end) => textOf(draft.get(["domain", end]) ?? end);

/** @param {string} entry of the state, such as "a'" */
const unknownIn = (entry) => entry.replaceAll("'", "");

/**
 * The state of a system. One equation is taken to be of order 2.
 * @param {Draft} draft
 */
function stateOf(draft) {
    if (isSystem(draft.job) && knownState().length) return knownState();
    const names = unknownsOf(draft.job).slice(0, isSystem(draft.job) ? undefined : 1);
    return (names.length ? names : ["y"]).flatMap((name) => [name, `${name}'`]);
}

/**
 * What a word such as "dirichlet" says of one end, as entries of a list of conditions.
 * @param {Draft} draft
 * @param {string} word
 * @param {number} end
 */
function conditionsAt(draft, word, end) {
    const place = placeOf(draft, end);
    if (word !== "dirichlet" && word !== "neumann") return [`${word} at ${place}`];
    const unknowns = [...new Set(stateOf(draft).map(unknownIn))];
    return unknowns.map((name) => `${name}${word === "neumann" ? "'" : ""}(${place}) = 0`);
}

/**
 * As many conditions as the order, for the two ends in turn, on the lower half of each unknown's derivatives.
 * @param {Draft} draft
 */
export function zeroAtBothEnds(draft) {
    return stateOf(draft).map((entry, i) => {
        const name = unknownIn(entry);
        return `${name}${"'".repeat(Math.floor((entry.length - name.length) / 2))}(${placeOf(draft, i % 2)}) = 0`;
    });
}

/**
 * Initial values to begin with: 1, and then zeros.
 * @param {Draft} draft
 */
export function unitState(draft) {
    return stateOf(draft).map((_, i) => (i ? 0 : 1));
}

/**
 * @param {Draft} draft
 * @param {string} kind
 */
function pickForBothEnds(draft, kind) {
    const task = taskOf(draft.job);
    const conditions = kind === "conditions" ? zeroAtBothEnds(draft) : kind;
    const defaults = kind.startsWith("initial")
        ? { [kind]: unitState(draft) }
        : kind === "none"
          ? {}
          : { conditions };
    const paths = [...DATA_KEYS, "outputs"].map((key) => [key]);
    draft.choose(paths, `${task} ${dataKindOf(draft.job)}`, `${task} ${kind}`, defaults);
}

/**
 * The end at which the wave arrives takes no condition, so a word is written out for the other end alone.
 * @param {Draft} draft
 * @param {string} kind
 */
function pickForFarEnd(draft, kind) {
    if (kind === "none") return draft.set(["conditions"], undefined);
    if (kind === "outgoing") return draft.set(["conditions"], kind);
    const farEnd = draft.job.incident === "right" ? 0 : 1;
    draft.set(["conditions"], conditionsAt(draft, kind === "conditions" ? "dirichlet" : kind, farEnd));
}

/** @param {Draft} draft */
function kindRow(draft) {
    const [task, kind] = [taskOf(draft.job), dataKindOf(draft.job)];
    const kinds = task === "scatter" ? SCATTER_KINDS : task === "eigen" ? EIGEN_KINDS : SOLVE_KINDS;
    /** @type {Kinds} a word from the JSON that the menu lacks, such as "regular" */
    const other = kinds.some(([known]) => known === kind) ? [] : [[kind, kind]];
    const pick = task === "scatter" ? pickForFarEnd : pickForBothEnds;
    const made = row(menu("Kind of conditions", [...kinds, ...other], kind, (next) => pick(draft, next)));
    // A list's own fields show its faults.
    if (kind !== "conditions") made.dataset.pointer = "/conditions";
    return made;
}

/** @param {Draft} draft */
function incidentRow(draft) {
    /** @type {[string, string][]} */
    const sides = [
        ["left", "A wave from the left"],
        ["right", "A wave from the right"],
    ];
    const current = nameOr(draft.job.incident, "left");
    return row(menu("Incident wave", sides, current, (side) => draft.set(["incident"], side)));
}

/** @param {number} order */
function derivativeName(order) {
    return primed(`y${"'".repeat(order)}`);
}

/** @param {Draft} draft */
export function conditionRows(draft) {
    const [task, kind] = [taskOf(draft.job), dataKindOf(draft.job)];
    if (task === "floquet") return [];
    /** @type {Node[]} */
    const rows = [...(task === "scatter" ? [incidentRow(draft)] : []), kindRow(draft)];
    if (kind === "initial")
        rows.push(
            ...listRows(draft, kind, "Initial value", isSystem(draft.job) ? stateCaption : derivativeName, 0),
        );
    if (kind === "initial_envelope")
        rows.push(...listRows(draft, kind, "Envelope", (i) => indexed("F", i + 1), 0));
    if (kind === "conditions")
        rows.push(
            ...listRows(draft, kind, "Condition", () => "", ""),
            hint("An equation, or words: `bounded at 0`, `decaying at inf`, `outgoing at inf`."),
        );
    return rows;
}
