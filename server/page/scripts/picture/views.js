// Which pictures a job has, what to ask of the service for each, and the figure that its answers make.
import { dataKindOf, hasInfiniteEnd, isSystem, statementOf, taskOf } from "../job.js";
import { listOf } from "../json.js";
import { affordable } from "./outline.js";
import { evenSamples, isTooCoarse, lookCloser, SMOOTH_SAMPLES } from "./sampling.js";
import { singleViews } from "./single.js";
import { sweepViews } from "./sweep.js";
/** @import { Extra } from "../exchange/runner.js" */

const EXTRA_SECONDS = 5;

/** The service's defaults. They must be named again as soon as a picture needs anything else. */
const SOLVE_OUTPUTS = ["transfer_matrix", "wavenumbers", "determinant", "state_matrix", "wronskian"];
/** Once named, the other three would bring warnings to a stiff system whose picture is accurate. */
const SYSTEM_OUTPUTS = ["state_matrix", "wronskian"];

/** @param {JsonObject} job */
const isSweep = (job) => listOf(job.sweep).length > 0;

/** @param {JsonObject} job */
export function viewsOf(job) {
    return isSweep(job) ? sweepViews(job) : singleViews(job);
}

/**
 * The job, with the samples and outputs that the view needs.
 * @param {JsonObject} job
 * @param {View} view
 * @param {Span} [span] the part of the domain to sample, if not all
 * @returns {JsonObject}
 */
export function requestFor(job, view, span) {
    // The service says what is wrong with such a job.
    if (!Array.isArray(job.outputs ?? [])) return job;
    const withNeeds = (/** @type {Json[]} */ outputs) => ({
        outputs: [...new Set([...outputs, ...view.needs])],
    });
    const zoomed = span && view.alongDomain ? { samples: evenSamples(SMOOTH_SAMPLES, span) } : {};
    if (isSweep(job)) return { ...job, ...zoomed, ...withNeeds(listOf(job.outputs)) };

    const sampled = view.needs.some((name) => name.startsWith("samples."));
    const request = sampled ? { ...job, samples: job.samples ?? SMOOTH_SAMPLES, ...zoomed } : job;
    if (job.outputs) return { ...request, ...withNeeds(listOf(job.outputs)) };
    const solution = dataKindOf(job) === "none" ? "samples.basis" : "samples.y";
    if (taskOf(job) !== "solve" || view.needs.every((name) => name === solution)) return request;
    return {
        ...request,
        ...withNeeds(hasInfiniteEnd(job) ? [] : isSystem(job) ? SYSTEM_OUTPUTS : SOLVE_OUTPUTS),
    };
}

/**
 * What to ask for instead, if the service refuses outputs that requestFor has added and the picture can do
 * without: the matrices at a singular end, and the transmittance where no wave leaves.
 * @param {JsonObject} job
 * @param {View} view
 * @param {Span} [span]
 * @returns {JsonObject | undefined}
 */
export function fallbackFor(job, view, span) {
    if (isSweep(job)) {
        // The default outputs are whatever exists at each point.
        const isPartlyDrawable = view.needs.some((name) => name.endsWith("transmittance"));
        return isPartlyDrawable ? { ...job, outputs: undefined, samples: undefined } : undefined;
    }
    const request = requestFor(job, view, span);
    return request.outputs && !job.outputs ? { ...request, outputs: view.needs } : undefined;
}

/**
 * The request for the turning points, if the view marks them. It goes apart from the main one because an
 * equation may have too many to list and still have a solution.
 * @param {JsonObject} job
 * @param {View} view
 * @returns {JsonObject | undefined}
 */
function turningPointRequest(job, view) {
    if (!view.alongDomain || isSweep(job) || taskOf(job) !== "solve") return undefined;
    if (hasInfiniteEnd(job) || isSystem(job)) return undefined;
    const { parameters, functions, domain } = job;
    return {
        ...statementOf(job),
        parameters,
        functions,
        domain,
        outputs: ["singularities"],
        timeout: EXTRA_SECONDS,
    };
}

/**
 * The request for the view's own samples again, with the outline and the potential.
 * @param {JsonObject} job
 * @param {View} view
 * @param {Span | undefined} span
 * @returns {JsonObject | undefined}
 */
function outlineRequest(job, view, span) {
    const wants = affordable(view.wants ?? [], job);
    if (!wants.length) return undefined;
    return {
        ...requestFor(job, view, span),
        outputs: [...view.needs, ...wants],
        timeout: EXTRA_SECONDS,
    };
}

/**
 * The requests that add to a picture, which can do without them.
 * @param {JsonObject} job
 * @param {View} view
 * @param {Span | undefined} span
 * @returns {Extra[]}
 */
export function extraRequests(job, view, span) {
    return [
        turningPointRequest(job, view),
        outlineRequest(job, view, span),
        (answer, signal) => lookCloser(job, view, answer, signal),
    ];
}

/**
 * The turning points on the real axis. Where wavenumbers coincide all along a stretch, as in a beam, its ends
 * are listed as singularities, and are no turning points.
 * @param {Answer | undefined} answer to turningPointRequest
 */
function turningPointsOf(answer) {
    if (!answer || "results" in answer || answer.warnings.some(({ code }) => code === "entirely_degenerate"))
        return [];
    return (answer.singularities ?? []).flatMap((point) => (point.x_im === undefined ? [point.x] : []));
}

/**
 * @param {JsonObject} job
 * @param {View} view
 * @param {Answer} answer
 * @param {(Answer | undefined)[]} extras the answers to extraRequests, as far as they have come
 * @returns {Figure}
 */
export function figureOf(job, view, answer, [singularities, outlined, closer]) {
    const scattered = closer !== undefined && closer !== answer;
    const drawn = view.figure(scattered ? closer : (outlined ?? answer), job);
    if (drawn.grid && scattered) {
        const note =
            "The values swing between these points, so the pattern may be false. Sweep a narrower range.";
        return { ...view.figure(answer, job), note: isTooCoarse(drawn.grid) ? note : "" };
    }
    const notes = [
        drawn.note,
        drawn.places?.length && !closer && "Not checked for waves between the points.",
        scattered && isSweep(job) && !view.alongDomain && "Drawn from more points than the sweep has.",
    ];
    const figure = { ...drawn, scattered, note: notes.filter(Boolean).join(" ") };
    if (!view.alongDomain) return figure;
    const [from, to] = figure.xRange ?? [-Infinity, Infinity];
    const turningPoints = turningPointsOf(singularities).filter((x) => from <= x && x <= to);
    return { ...figure, turningPoints, zoomable: from < to && Boolean(figure.places?.length) };
}
