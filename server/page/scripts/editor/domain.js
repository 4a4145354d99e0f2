// The rows for a job's variable and domain.
import { button } from "../dom.js";
import { latestReading, stacksOf, taskOf } from "../job.js";
import { listOf } from "../json.js";
import { field, hint, live, MOST_ROWS, ONE_VALUE, removeButton, row, summaryOf } from "./fields.js";
import { moveEnd } from "./points.js";
import { isSuggested, suggestedDomain } from "./suggestions.js";
/** @import { Draft } from "./draft.js" */

/** @param {Draft} draft */
function variableRow(draft) {
    const box = field(draft, ["variable"], "Variable", "");
    return live(row("variable", box), () => {
        const { variable = "automatic", inferred } = latestReading() ?? {};
        const placeholder = inferred?.variable ? `${variable}, from the equation` : variable;
        box.querySelector("textarea")?.setAttribute("placeholder", placeholder);
    });
}

/**
 * For a job that leaves its domain to the service.
 * @param {Draft} draft
 */
function impliedRow(draft) {
    const ends = latestReading()?.inferred.domain?.map((end, i) => end ?? (i ? "inf" : "-inf"));
    const shown = ends?.map((end) => (typeof end === "number" ? Number(end.toPrecision(6)) : end));
    const source = stacksOf(draft.job).length ? "The extent of the layers" : "Left to the service";
    const made = row(
        shown ? `${shown.join(" to ")}, from the equation` : source,
        button("Set ends", () => draft.set(["domain"], ends ?? [...suggestedDomain()])),
    );
    made.classList.add("wrapping");
    return made;
}

/** @param {Draft} draft */
function endRows(draft) {
    const corners = listOf(draft.job.domain).length;
    if (corners > MOST_ROWS) return [row(summaryOf(corners, "points"))];
    if (corners > 2)
        return listOf(draft.job.domain).map((_, i) =>
            row(
                i ? "to" : "from",
                field(draft, ["domain", i], `Point ${i + 1}`),
                removeButton(draft, ["domain", i], `point ${i + 1}`),
            ),
        );
    if (!draft.job.domain) return [impliedRow(draft)];
    const box = (/** @type {number} */ end, /** @type {string} */ label) =>
        field(draft, ["domain", end], label, undefined, {
            ...ONE_VALUE,
            store: (place) => moveEnd(draft, end, place),
        });
    const mayBeImplied = stacksOf(draft.job).length > 0 || (latestReading()?.conditionsInText ?? 0) > 1;
    const remove = mayBeImplied && !isSuggested(draft.job.domain);
    return [
        row(
            "from",
            box(0, "Start"),
            "to",
            box(1, "End"),
            ...(remove ? [removeButton(draft, ["domain"], "the ends")] : []),
        ),
        ...(taskOf(draft.job) === "floquet" ? [] : [hint("An end may be singular, `inf` or `-inf`.")]),
    ];
}

/** @param {Draft} draft */
export function domainRows(draft) {
    return [variableRow(draft), ...endRows(draft)];
}
