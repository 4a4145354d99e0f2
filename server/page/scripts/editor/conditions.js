// The rows that pick out a solution: initial values, a list of conditions, or one word for both ends.
import { dataKindOf, nameOr, taskOf, unknownOf } from "../job.js";
import { indexed, raised } from "../picture/numbers.js";
import { hint, listRows, menu, row, textOf } from "./fields.js";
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
 * What a word such as "dirichlet" says of one end, as an entry of a list of conditions.
 * @param {Draft} draft
 * @param {string} word
 * @param {number} end 0 for the start of the domain, 1 for its end
 */
function conditionAt(draft, word, end) {
    const place = textOf(draft.get(["domain", end]) ?? end);
    if (word === "dirichlet") return `${unknownOf(draft.job)}(${place}) = 0`;
    if (word === "neumann") return `${unknownOf(draft.job)}'(${place}) = 0`;
    return `${word} at ${place}`;
}

/** @param {Draft} draft */
export function zeroAtBothEnds(draft) {
    return [0, 1].map((end) => conditionAt(draft, "dirichlet", end));
}

/**
 * @param {Draft} draft
 * @param {string} kind
 */
function pickForBothEnds(draft, kind) {
    const task = taskOf(draft.job);
    const conditions = kind === "conditions" ? zeroAtBothEnds(draft) : kind;
    const defaults = kind.startsWith("initial") ? { [kind]: [1, 0] } : kind === "none" ? {} : { conditions };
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
    draft.set(["conditions"], [conditionAt(draft, kind === "conditions" ? "dirichlet" : kind, farEnd)]);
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
    return `y${order < 4 ? "′".repeat(order) : `⁽${raised(order)}⁾`}`;
}

/** @param {Draft} draft */
export function conditionRows(draft) {
    const [task, kind] = [taskOf(draft.job), dataKindOf(draft.job)];
    if (task === "floquet") return [];
    /** @type {Node[]} */
    const rows = [...(task === "scatter" ? [incidentRow(draft)] : []), kindRow(draft)];
    if (kind === "initial") rows.push(...listRows(draft, kind, "Initial value", derivativeName, 0));
    if (kind === "initial_envelope")
        rows.push(...listRows(draft, kind, "Envelope", (i) => indexed("F", i + 1), 0));
    if (kind === "conditions")
        rows.push(
            ...listRows(draft, kind, "Condition", () => "", ""),
            hint("An equation, or words: `bounded at 0`, `decaying at inf`, `outgoing at inf`."),
        );
    return rows;
}
