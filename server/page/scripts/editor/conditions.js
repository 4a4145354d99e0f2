// The rows that pick out a solution: initial values, a list of conditions, or one word for both ends.
import { element } from "../dom.js";
import {
    DATA_KEYS,
    dataKindOf,
    hasData,
    latestReading,
    nameOr,
    stateOf,
    taskOf,
    unknownsOf,
} from "../job.js";
import { indexed, primed } from "../picture/numbers.js";
import { field, hint, listRows, live, menu, row } from "./fields.js";
import { placeOf, unitState, zeroAtBothEnds } from "./suggestions.js";
/** @import { Draft } from "./draft.js" */

/** @typedef {[kind: string, text: string][]} Kinds */

/** @type {Kinds} */
const BOTH_ENDS = [
    ["bounded", "Bounded at both ends"],
    ["decaying", "Decaying at both ends"],
    ["outgoing", "Outgoing at both ends"],
    ["dirichlet", "Dirichlet: zero at both ends"],
    ["neumann", "Neumann: flat at both ends"],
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
    ["dirichlet", "Dirichlet: zero at the far end"],
    ["neumann", "Neumann: flat at the far end"],
    ["outgoing", "Outgoing at both ends"],
];

/**
 * What a word such as "dirichlet" says of one end, as entries of a list of conditions.
 * @param {Draft} draft
 * @param {string} word
 * @param {number} end
 */
function conditionsAt(draft, word, end) {
    const place = placeOf(draft.job, end);
    if (word !== "dirichlet" && word !== "neumann") return [`${word} at ${place}`];
    return unknownsOf(draft.job).map((name) => `${name}${word === "neumann" ? "'" : ""}(${place}) = 0`);
}

/**
 * @param {Draft} draft
 * @param {string} kind
 */
function pickForBothEnds(draft, kind) {
    const task = taskOf(draft.job);
    const conditions = kind === "conditions" ? [...zeroAtBothEnds(draft.job)] : kind;
    const defaults = kind.startsWith("initial")
        ? { [kind]: unitState(stateOf(draft.job)) }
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

/**
 * Such as "y′(0) =", for an initial value.
 * @param {Draft} draft
 * @param {number} index
 */
function stateCaption(draft, index) {
    return live(element("span", { class: "name entry" }), (made) => {
        const captions = stateOf(draft.job).map((entry) => `${primed(entry)}(${placeOf(draft.job, 0)}) =`);
        made.textContent = captions[index] ?? "too many:";
        made.style.width = `${Math.max(made.textContent.length, ...captions.map(({ length }) => length)) + 0.5}ch`;
    });
}

/**
 * What a word for both ends says of this job.
 * @param {Draft} draft
 * @param {string} word
 */
function meaningOf(draft, word) {
    return live(hint(""), (made) => {
        const [start, end] = [placeOf(draft.job, 0), placeOf(draft.job, 1)];
        const conditions =
            word === "periodic"
                ? stateOf(draft.job).map((entry) => `${entry}(${start}) = ${entry}(${end})`)
                : [0, 1].flatMap((side) => conditionsAt(draft, word, side));
        made.replaceChildren(...hint(conditions.map((text) => `\`${text}\``).join(", ")).childNodes);
    });
}

/**
 * @param {Draft} draft
 * @param {string} kind
 * @returns {Node[]}
 */
function rowsOfKind(draft, kind) {
    if (kind === "none") return [];
    if (kind === "initial") return listRows(draft, kind, "Initial value", (i) => stateCaption(draft, i), 0);
    if (kind === "initial_envelope") return listRows(draft, kind, "Envelope", (i) => indexed("F", i + 1), 0);
    if (kind !== "conditions") return draft.job.domain ? [meaningOf(draft, kind)] : [];
    return [
        ...(typeof draft.job.conditions === "string"
            ? [row(field(draft, [kind], "Conditions"))]
            : listRows(draft, kind, "Condition", () => "", "")),
        hint("An equation, or words: `bounded at 0`, `decaying at inf`, `outgoing at inf`."),
    ];
}

/** @param {Draft} draft */
export function conditionRows(draft) {
    const task = taskOf(draft.job);
    if (task === "floquet") return [];
    const incident = task === "scatter" ? [incidentRow(draft)] : [];
    if (latestReading()?.conditionsInText && !hasData(draft.job))
        return [...incident, row("Written with the equation")];
    return [...incident, kindRow(draft), ...rowsOfKind(draft, dataKindOf(draft.job))];
}
