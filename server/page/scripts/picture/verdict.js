// How far to trust an answer: its error, its warnings, and what the service inferred in reading the job.
import { element, find, prose } from "../dom.js";
import { extent, formatReal } from "./numbers.js";

/** No picture shows an error below this, which is a thousandth of a pixel. */
const INVISIBLE_ERROR = 1e-6;

/** @param {number} seconds */
function duration(seconds) {
    const [factor, unit] = seconds < 1e-3 ? [1e6, "µs"] : seconds < 1 ? [1e3, "ms"] : [1, "s"];
    return `${formatReal(seconds * factor, 2)} ${unit}`;
}

/**
 * @param {number} count
 * @param {string} noun
 */
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/**
 * Each thing that the service inferred, in words.
 * @param {Schemas["Inferred"]} inferred
 * @param {boolean} isSweep in which an end is null also if it moves
 */
function inferences({ variable, eigenvalue, task, domain }, isSweep) {
    const unnumbered = isSweep ? Array(2).fill("a swept or infinite end") : ["−∞", "∞"];
    const ends = domain?.map((end, i) => (end === null ? unnumbered[i] : formatReal(end, 6)));
    return [
        variable && `the variable is \`${variable}\``,
        task && `the task is \`${task}\``,
        eigenvalue && `the eigenvalue is \`${eigenvalue}\``,
        ends && `the domain runs from ${ends.join(" to ")}`,
    ].filter(Boolean);
}

/**
 * @param {string} id of a list
 * @param {{code: string, message: string}[]} warnings
 * @param {string[]} remarks the codes of those that cast no doubt on the picture
 */
function showWarnings(id, warnings, remarks = []) {
    find("ul", id).replaceChildren(
        ...warnings.map(({ code, message }) =>
            element("li", remarks.includes(code) ? { class: "calm" } : {}, ...prose(message)),
        ),
    );
}

/**
 * @param {Answer} answer
 * @param {JsonObject} job
 */
export function showVerdict(answer, job) {
    const points = "results" in answer ? answer.results : [answer];
    const solved = points.flatMap((point) => ("error" in point ? [] : [point]));
    const failures = points.flatMap((point) => ("error" in point ? [point.error] : []));
    const all = solved.flatMap((point) => point.warnings);
    const distinct = (/** @type {typeof all} */ list, /** @type {"code" | "message"} */ key) => [
        ...new Map(list.map((warning) => [warning[key], warning])).values(),
    ];
    const isMisreading = (/** @type {{code: string}} */ { code }) => code === "possible_misreading";
    /** @type {{code: string, message: string}[]} */
    const warnings = distinct(
        all.filter((warning) => !isMisreading(warning)),
        "code",
    );
    if (failures[0]) {
        const message = `${failures.length} of ${counted(points.length, "point")} failed. The first: ${failures[0].detail}`;
        warnings.push({ code: "failures", message });
    }

    const error = extent(solved.map((point) => point.error_estimate))[1];
    const digits = Math.min(16, Math.max(0, Math.floor(-Math.log10(error))));
    const missed = warnings.some(({ code }) => code === "tolerance_not_met");
    // To miss a tolerance that nobody chose, by an error that no picture shows, is worth a remark but no alarm.
    const calm = (job.tolerance ?? null) === null && error < INVISIBLE_ERROR;
    const badge = element(
        "span",
        {
            class: missed ? `badge ${calm ? "calm" : "doubtful"}` : "badge",
            title: "The estimate of the largest relative error",
        },
        `${counted(digits, "digit")} · error ${formatReal(error, 1)}`,
    );
    const work =
        "results" in answer ? counted(points.length, "point") : counted(answer.stats.panels, "panel");
    find("p", "status").replaceChildren(
        ...(solved.length ? [badge] : []),
        `${work} in ${duration(answer.stats.seconds)}`,
    );
    showWarnings("warnings", warnings, ["degenerate_endpoint", ...(calm ? ["tolerance_not_met"] : [])]);
    showWarnings("misreadings", distinct(all.filter(isMisreading), "message"));
    const inferred = inferences(answer.inferred ?? {}, "results" in answer);
    find("p", "inferred").replaceChildren(
        ...(inferred.length ? prose(`Inferred: ${inferred.join("; ")}.`) : []),
    );
}
