// The playground. Edits go to one Draft. When they change its words, the service first reads the job and the form
// is fitted to that reading. Then the job is solved, and the answer is drawn.
//     editor/     the controls that change the job
//     exchange/   requests, links and code to copy
//     picture/    what is made of an answer
import { element, find, refill, tabs } from "./dom.js";
import { Draft } from "./editor/draft.js";
import { keepingCaret, updateLive } from "./editor/fields.js";
import { fitted } from "./editor/fitting.js";
import { showForm, showStatement } from "./editor/form.js";
import { showGuide } from "./editor/guide.js";
import { showParameters } from "./editor/parameters.js";
import { clearProblem, showProblem } from "./editor/problem.js";
import { showSource, watchSource } from "./editor/source.js";
import { blankSetup } from "./editor/suggestions.js";
import { acceptTables } from "./editor/table.js";
import { askForKey, openExport, watchDialogs } from "./exchange/dialogs.js";
import { fragmentFor, newEquationIn, setupFrom } from "./exchange/link.js";
import { Runner } from "./exchange/runner.js";
import { currentKey, problemOf, solveAsCsv } from "./exchange/service.js";
import { fragmentOf, loadGallery, markCurrent, setupOf } from "./gallery.js";
import { equationTextOf, isBlank, latestReading, setReading, statementOf } from "./job.js";
import { draw } from "./picture/plot.js";
import { showReadout } from "./picture/readout.js";
import { typeset } from "./picture/typeset.js";
import { extraRequests, fallbackFor, figureOf, requestFor, viewsOf } from "./picture/views.js";
import { Zoom } from "./picture/zoom.js";
/** @import { Change } from "./editor/draft.js" */
/** @import { Leeway } from "./editor/fitting.js" */

const TYPING_PAUSE_MS = 250;
const ADDRESS_PAUSE_MS = 400;
/** After this the job is sent as it stands, where waiting can be seen and cancelled. */
const READING_PATIENCE_MS = 4000;
/** Browsers refuse addresses not far beyond this. */
const LONGEST_ADDRESS = 1_000_000;

const draft = new Draft(edited);
const zoom = new Zoom(refresh);
const runner = new Runner(({ status, progress }) =>
    showState(
        "working",
        status === "queued" ? "Waiting for a worker" : `Solving, ${Math.floor(100 * progress)}%`,
        progress,
    ),
);

/** @type {string | undefined} */
let viewName;
/** @type {GalleryEntry | undefined} the entry whose equation is on the page */
let origin;
let originalWording = "";
/** Whether the picture on the page needed the fallback request. Code and CSV then use that too. */
let usesFallback = false;
/** @type {Leeway} */
let leeway = "definitions";
let reader = new AbortController();
/** The job's words when the service last found them sound. */
let soundWords = "";
let typingTimer = 0;
let addressTimer = 0;

function currentView() {
    const views = viewsOf(draft.job);
    return /** @type {View} */ (views.find(({ name }) => name === viewName) ?? views[0]);
}

const currentRequest = () =>
    (usesFallback ? fallbackFor(draft.job, currentView()) : undefined) ??
    requestFor(draft.job, currentView());
const currentWording = () => JSON.stringify({ ...statementOf(draft.job), unknowns: null, variable: null });
const currentFragment = () =>
    fragmentFor({ job: draft.job, sliders: draft.sliders, view: viewName, spare: draft.spare });
/** The job without its numbers, so that a slider does not change it. */
const currentWords = () => JSON.stringify(draft.job, (_, value) => (typeof value === "number" ? 0 : value));

/** @param {boolean} busy whether the newest edit still waits for its outcome */
function setBusy(busy) {
    find("main", "main").ariaBusy = busy ? "true" : null;
}

/**
 * In any state but "solved", what is on the page belongs to an earlier job and is dimmed.
 * @param {"opening" | "blank" | "solved" | "refused" | "working" | "cancelled"} state
 * @param {string} message
 * @param {number} progress
 */
function showState(state, message = "", progress = 0) {
    document.body.dataset.state = state;
    find("span", "work-label").textContent = message;
    const bar = find("progress", "progress");
    if (progress > 0) bar.value = progress;
    else bar.removeAttribute("value");
}

/** @param {Problem} problem */
function report(problem) {
    showProblem(draft, problem);
    if (problem.code === "unauthorized")
        askForKey(currentKey() ? "The server did not accept that key." : "This server wants a key.");
}

/** @param {Problem} problem */
function refuse(problem) {
    showState("refused");
    report(problem);
    setBusy(false);
}

/** @param {Problem} [fault] what the reading found, which says more than the refusal that will follow */
function solveDraft(fault) {
    const [job, view, span] = [draft.job, currentView(), zoom.span];
    const isNewest = () => job === draft.job && view.name === currentView().name && span === zoom.span;
    runner.submit({
        request: requestFor(job, view, span),
        fallback: fallbackFor(job, view, span),
        extras: extraRequests(job, view, span),
        answered(answer, extras, fellBack, complete) {
            usesFallback = fellBack;
            const figure = figureOf(job, view, answer, extras);
            clearProblem();
            document.body.classList.remove("undrawn");
            draw(figure);
            zoom.follow(figure);
            showReadout(answer, job);
            showState("solved");
            setBusy(!isNewest() || !complete);
        },
        refused(problem) {
            // A position means nothing in a formula that has changed since; its own answer will follow.
            if (!isNewest()) return;
            if (!span || !problem.pointer?.startsWith("/samples")) return refuse(fault ?? problem);
            // The domain has moved away from the part that was zoomed in on.
            zoom.reset();
            solveDraft(fault);
        },
    });
}

/**
 * Has the service read the job, and fits the form to its reading.
 * @param {AbortSignal} signal
 */
async function readDraft(signal) {
    const patience = new AbortController();
    signal.addEventListener("abort", () => patience.abort());
    setTimeout(() => patience.abort(), READING_PATIENCE_MS);
    const { job, spare, reading, latex, problem, isSound } = await fitted(draft, leeway, patience.signal);
    if (signal.aborted) return undefined;
    const [oldJob, oldReading] = [JSON.stringify(draft.job), JSON.stringify(latestReading())];
    [draft.job, draft.spare] = [job, spare];
    if (reading) setReading(reading);
    if (isSound) draft.soundEquation = equationTextOf(job);
    soundWords = isSound ? currentWords() : "";
    typeset(latex);
    const jobChanged = JSON.stringify(job) !== oldJob;
    if (jobChanged || JSON.stringify(latestReading()) !== oldReading) keepingCaret(showControls);
    if (jobChanged) showSource(draft);
    if (jobChanged && leeway === "all") rememberSoon();
    return problem;
}

function showBlank() {
    soundWords = "";
    typeset(undefined);
    clearProblem();
    showState("blank");
    setBusy(false);
}

/** Brings the page up to date with the job. */
async function refresh() {
    clearTimeout(typingTimer);
    reader.abort();
    setBusy(true);
    if (currentWords() === soundWords) return solveDraft();
    runner.cancel();
    if (isBlank(draft.job)) return showBlank();
    const { signal } = (reader = new AbortController());
    const fault = await readDraft(signal);
    if (!signal.aborted) solveDraft(fault);
}

/** Keeps the work in the address, so that reloading and going back lose nothing. */
function rememberSoon() {
    clearTimeout(addressTimer);
    addressTimer = setTimeout(() => {
        const fragment = currentFragment();
        if (fragment.length < LONGEST_ADDRESS) history.replaceState(null, "", fragment);
    }, ADDRESS_PAUSE_MS);
}

function showControls() {
    clearProblem();
    showForm(draft);
    showParameters(draft);
    const pick = (/** @type {string} */ name) => {
        viewName = name;
        void refresh();
        rememberSoon();
    };
    refill(
        find("div", "views"),
        tabs(
            "view",
            viewsOf(draft.job).map(({ name }) => [name, name]),
            currentView().name,
            pick,
        ),
    );
}

function showAll() {
    showControls();
    showStatement(draft);
}

function showHeading() {
    const entry = currentWording() === originalWording ? origin : undefined;
    find("h1", "title").textContent = entry?.title ?? "Your equation";
    find("p", "blurb").textContent =
        entry?.blurb ?? "Write it as on paper. Any name in it can become a parameter with a slider.";
    markCurrent(entry);
}

/** @param {Change} change */
function edited(change) {
    setBusy(true);
    reader.abort();
    leeway = change === "rewritten" ? "nothing" : "all";
    if (change === "reshaped" || change === "rewritten") showAll();
    else updateLive();
    if (change !== "rewritten") showSource(draft);
    showHeading();
    rememberSoon();
    clearTimeout(typingTimer);
    if (change === "typed" || change === "rewritten") typingTimer = setTimeout(refresh, TYPING_PAUSE_MS);
    else void refresh();
}

const focusEquation = () => document.querySelector("textarea")?.focus();

/**
 * Opens what the address names; with no name, the first entry.
 * @param {GalleryEntry[]} entries
 */
async function openAddress(entries) {
    setBusy(true);
    clearTimeout(addressTimer);
    const fragment = location.hash;
    const entry =
        entries.find((candidate) => fragmentOf(candidate) === fragment) ??
        (fragment ? undefined : entries[0]);
    const equation = newEquationIn(fragment);
    const isNew = equation !== undefined;
    const setup = entry
        ? await setupOf(entry)
        : isNew
          ? blankSetup(equation || undefined)
          : setupFrom(fragment);
    if (fragment !== location.hash) return;
    reader.abort();
    runner.cancel();
    zoom.reset();
    showState("opening");
    draft.open(setup ?? blankSetup(undefined));
    [viewName, origin, originalWording] = [setup?.view, entry, currentWording()];
    [leeway, soundWords] = [isNew ? "all" : "definitions", ""];
    setReading(undefined);
    showAll();
    showSource(draft);
    showHeading();
    const isFresh = isNew || isBlank(draft.job);
    showGuide(isFresh);
    document.body.classList.toggle("undrawn", isFresh);
    if (isNew) focusEquation();
    if (setup) return refresh();
    refuse({
        code: "bad_link",
        detail: "This link is cut short, or comes from a newer version. Pick an example, or type an equation.",
    });
}

async function downloadCsv() {
    const control = find("button", "download");
    control.disabled = true;
    try {
        const href = URL.createObjectURL(await solveAsCsv(currentRequest()));
        element("a", { href, download: "dtmm.csv" }).click();
        setTimeout(() => URL.revokeObjectURL(href), 60_000);
    } catch (error) {
        report(problemOf(error));
    }
    control.disabled = false;
}

/** @type {Record<string, () => unknown>} */
const BUTTONS = {
    skip: focusEquation,
    cancel() {
        runner.cancel();
        showState("cancelled", "Cancelled");
        setBusy(false);
        find("button", "retry").focus();
    },
    retry: refresh,
    "open-code": () => openExport(currentRequest(), currentFragment(), "curl"),
    "open-link": () => openExport(currentRequest(), currentFragment(), "Link"),
    download: downloadCsv,
};

for (const [id, action] of Object.entries(BUTTONS)) find("button", id).addEventListener("click", action);
watchDialogs(refresh);
watchSource(draft);
acceptTables(draft);

const entries = await loadGallery();
const open = () => openAddress(entries).catch((error) => refuse(problemOf(error)));
addEventListener("hashchange", open);
await open();
