// Keeps the answer in step with the edits. One request is in flight at a time and only the newest edit waits
// behind it, so a dragged slider redraws as fast as the service answers and never builds a backlog. Work that
// outlasts PATIENCE_MS starts again as a stored job, which has progress; a newer edit cancels that at once.
import { problemOf, Refusal, solve, solveAsJob } from "./service.js";

const PATIENCE_MS = 800;
/** How long an answer waits for its extras. One that comes later is delivered with the answer again. */
const GRACE_MS = 250;
/** After this an answer counts as complete, though its extras are still drawn if they come. */
const COMPLETE_MS = 5000;

/**
 * A further request, whose failure does not matter. A function makes its own once the answer is known.
 * @typedef {JsonObject | undefined | ((answer: Answer, signal: AbortSignal) => Promise<Answer>)} Extra
 */

/**
 * @typedef {object} Order
 * @property {JsonObject} request
 * @property {JsonObject | undefined} fallback sent next if the service refuses the `outputs` of the request
 * @property {Extra[]} extras
 * @property {(answer: Answer, extras: (Answer | undefined)[], fellBack: boolean, complete: boolean) => void} answered
 *     `complete` is false while extras are still on their way
 * @property {(problem: Problem) => void} refused
 */

/**
 * @param {number} milliseconds
 * @returns {Promise<undefined>}
 */
function pause(milliseconds) {
    return new Promise((resume) => setTimeout(resume, milliseconds));
}

/** @typedef {{answer: Answer} | {problem: Problem}} Outcome */

/**
 * Whether the job, or any point of its sweep, was asked for an output that it does not have.
 * @param {Outcome} outcome
 */
function lacksAnOutput(outcome) {
    const blamesOutputs = (/** @type {Problem} */ { pointer }) => pointer === "/outputs";
    if ("problem" in outcome) return blamesOutputs(outcome.problem);
    const { answer } = outcome;
    return (
        "results" in answer && answer.results.some((point) => "error" in point && blamesOutputs(point.error))
    );
}

export class Runner {
    /** @type {AbortController | undefined} */
    #running;
    /** @type {Order | undefined} */
    #waiting;
    #long = false;
    #extras = new AbortController();

    /** @param {(state: Pick<Schemas["JobDocument"], "status" | "progress">) => void} report */
    constructor(report) {
        this.report = report;
    }

    /** @param {Order} order */
    submit(order) {
        if (this.#running && !this.#long) this.#waiting = order;
        else void this.#run(order);
    }

    cancel() {
        this.#running?.abort();
        this.#extras.abort();
        this.#running = this.#waiting = undefined;
        this.#long = false;
    }

    /** @param {Order} order */
    async #run(order) {
        this.cancel();
        const { signal } = (this.#running = new AbortController());
        const extraSignal = (this.#extras = new AbortController()).signal;
        /** @type {(Answer | undefined)[]} */
        const extras = [];
        let deliver = () => {};
        let pending = order.extras.filter(Boolean).length;
        const collect = async (/** @type {Promise<Answer>} */ extra, /** @type {number} */ i) => {
            extras[i] = await extra.catch(() => undefined);
            pending--;
            if (!extraSignal.aborted) deliver();
        };
        const arrivals = order.extras.map(
            (extra, i) => typeof extra === "object" && collect(solve(extra, extraSignal), i),
        );
        const ask = (/** @type {JsonObject} */ request) =>
            this.#answer(request, signal).then(
                (answer) => ({ answer }),
                (error) => ({ problem: problemOf(error) }),
            );
        const first = await ask(order.request);
        const outcome =
            order.fallback && lacksAnOutput(first) && !signal.aborted ? await ask(order.fallback) : first;
        if ("answer" in outcome) {
            const sequels = order.extras.map(
                (extra, i) => typeof extra === "function" && collect(extra(outcome.answer, extraSignal), i),
            );
            await Promise.race([Promise.all([...arrivals, ...sequels]), pause(GRACE_MS)]);
        }
        if (signal.aborted) return;
        const next = this.#waiting;
        this.#running = undefined;
        if (next) void this.#run(next);
        if ("problem" in outcome) return order.refused(outcome.problem);
        deliver = () => order.answered(outcome.answer, extras, outcome !== first, pending <= 0);
        deliver();
        await pause(COMPLETE_MS);
        if (pending <= 0 || extraSignal.aborted) return;
        pending = 0;
        deliver();
    }

    /**
     * @param {JsonObject} request
     * @param {AbortSignal} signal
     */
    async #answer(request, signal) {
        const attempt = new AbortController();
        const timer = setTimeout(() => attempt.abort(), PATIENCE_MS);
        signal.addEventListener("abort", () => attempt.abort());
        try {
            return await solve(request, attempt.signal, () => clearTimeout(timer));
        } catch (error) {
            if (signal.aborted || !attempt.signal.aborted || this.#waiting) throw error;
        }
        this.#long = true;
        this.report({ status: "running", progress: 0 });
        try {
            return await solveAsJob(request, signal, this.report);
        } catch (error) {
            if (error instanceof Refusal && error.problem.code === "store_unavailable")
                return solve(request, signal);
            throw error;
        }
    }
}
