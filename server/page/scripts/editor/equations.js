// The card above the picture: one equation, the equations of a system, or its matrix.
import { button, element } from "../dom.js";
import {
    equationsKeyOf,
    isBlank,
    isSystem,
    latestReading,
    listsEquations,
    nameOr,
    unknownsOf,
} from "../job.js";
import { listOf } from "../json.js";
import { indexed } from "../picture/numbers.js";
import { field, focusOn, live, MOST_ROWS, row, summaryOf, textOf } from "./fields.js";
import { guideButton } from "./guide.js";
import { isSuggested } from "./suggestions.js";
/** @import { Draft } from "./draft.js" */
/** @import { Spelling } from "./fields.js" */

/** The fields of a larger matrix would be too narrow to read. */
const MOST_COLUMNS = 6;

/** @type {Spelling} */
const NAME_LIST = {
    show: (value) => (Array.isArray(value) ? value.map(textOf).join(", ") : textOf(value)),
    read: (text) => text.split(/[\s,;]+/).filter(Boolean),
};

/**
 * A name for a new unknown, which stands nowhere in the job.
 * @param {JsonObject} job
 */
function unusedName(job) {
    const used = new Set(["x", "y", ...(JSON.stringify(job).match(/\p{L}[\p{L}\d_]*/gu) ?? [])]);
    let name = [..."zvwupq"].find((letter) => !used.has(letter));
    for (let i = 1; !name; i++) name = used.has(`z${i}`) ? undefined : `z${i}`;
    return name;
}

/**
 * The new unknown is the integral of the first, and starts at 0, so that a job from initial values stays sound.
 * @param {Draft} draft
 */
function addEquation(draft) {
    const { job } = draft;
    const [key, name] = [equationsKeyOf(job), unusedName(job)];
    const added = `${name}' = ${latestReading() ? unknownsOf(job)[0] : 0}`;
    const hasOwnValues = Array.isArray(job.initial) && !isSuggested(job.initial);
    if (hasOwnValues) draft.put(["initial"], [...listOf(job.initial), 0]);
    if (Array.isArray(job.unknowns)) draft.put(["unknowns"], [...job.unknowns, name]);
    // A text of several statements stays one text.
    if (!listsEquations(job) && (isSystem(job) || latestReading()?.conditionsInText))
        return draft.set(["equation"], `${nameOr(job.equation, "").trimEnd()}\n${added}`);
    const before = listsEquations(job) ? listOf(job[key]) : [nameOr(job.equation, "")];
    draft.update({ equation: undefined, [key]: [...before, added] });
    focusOn(`Equation ${before.length + 1}`);
}

/**
 * The last equation that is left is no system any more.
 * @param {Draft} draft
 * @param {number} index
 */
function removeEquation(draft, index) {
    const key = equationsKeyOf(draft.job);
    const rest = listOf(draft.job[key]).filter((_, i) => i !== index);
    draft.update(
        rest.length > 1 ? { [key]: rest } : { equations: undefined, unknowns: undefined, equation: rest[0] },
    );
}

/** @param {Draft} draft */
function equationRows(draft) {
    const key = equationsKeyOf(draft.job);
    const equations = listOf(draft.job[key]);
    if (equations.length > MOST_ROWS) return [row(summaryOf(equations.length, "equations"))];
    return equations.map((_, i) =>
        row(
            field(draft, [key, i], `Equation ${i + 1}`),
            button("×", () => removeEquation(draft, i), {
                class: "quiet remove",
                "aria-label": `Remove equation ${i + 1}`,
            }),
        ),
    );
}

/**
 * A row of fields for each row of the matrix, with its forcing if the job has any.
 * @param {Draft} draft
 */
function matrixRows(draft) {
    const rows = listOf(draft.job.matrix);
    if (rows.length > MOST_COLUMNS || !rows.every((entries) => listOf(entries).length === rows.length))
        return [row(summaryOf(rows.length, "rows of the matrix"))];
    return rows.map((_, i) =>
        row(
            ...rows.map((_entry, j) => field(draft, ["matrix", i, j], `Row ${i + 1}, column ${j + 1}`)),
            ...(Array.isArray(draft.job.forcing)
                ? [indexed("f", i + 1), field(draft, ["forcing", i], `Forcing ${i + 1}`)]
                : []),
        ),
    );
}

/** @param {Draft} draft */
export function statementRows(draft) {
    const add = button("+ Equation", () => addEquation(draft));
    if (!listsEquations(draft.job)) {
        const equation = field(draft, ["equation"], "Equation", "Type or paste: y'' + x y = 0");
        live(add, () => (add.disabled = isBlank(draft.job)));
        return [element("div", { class: "alone" }, equation, add, guideButton())];
    }
    const unknowns = (/** @type {string} */ fallback) =>
        field(draft, ["unknowns"], "Unknowns", fallback, NAME_LIST);
    const rows = Array.isArray(draft.job.matrix)
        ? [...matrixRows(draft), row("unknowns", unknowns("y0, y1, …"))]
        : [...equationRows(draft), row("unknowns", unknowns("automatic"), add, guideButton())];
    return [element("div", { class: "system" }, ...rows)];
}
