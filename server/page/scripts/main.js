// The playground. Edits go to one Draft; each change sends the job to the service, and the answer is drawn.
//     editor/     the controls that change the job
//     exchange/   requests, links and code to copy
//     picture/    what is made of an answer
import { element, find, refill, tabs } from "./dom.js";
import { Draft } from "./editor/draft.js";
import { showForm } from "./editor/form.js";
import { showParameters } from "./editor/parameters.js";
import { clearProblem, showProblem } from "./editor/problem.js";
import { showSource, watchSource } from "./editor/source.js";
import { learnState } from "./editor/state.js";
import { acceptTables } from "./editor/table.js";
import { askForKey, openExport, watchDialogs } from "./exchange/dialogs.js";
import { fragmentFor, setupFrom } from "./exchange/link.js";
import { Runner } from "./exchange/runner.js";
import { currentKey, problemOf, solveAsCsv } from "./exchange/service.js";
import { fragmentOf, loadGallery, markCurrent, setupOf } from "./gallery.js";
import { statementOf } from "./job.js";
import { draw } from "./picture/plot.js";
import { showReadout } from "./picture/readout.js";
import { typeset } from "./picture/typeset.js";
import { extraRequests, fallbackFor, figureOf, requestFor, viewsOf } from "./picture/views.js";
import { Zoom } from "./picture/zoom.js";
/** @import { Change } from "./editor/draft.js" */

const TYPING_PAUSE_MS = 250;
const ADDRESS_PAUSE_MS = 400;
/** Browsers refuse addresses not far beyond this. */
const LONGEST_ADDRESS = 1_000_000;

const draft = new Draft(edited);
const zoom = new Zoom(solveDraft);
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
const currentFragment = () => fragmentFor({ job: draft.job, sliders: draft.sliders, view: viewName });

/** @param {boolean} busy whether the newest edit still waits for its outcome */
function setBusy(busy) {
    find("main", "main").ariaBusy = busy ? "true" : null;
}

/**
 * In any state but "solved", what is on the page belongs to an earlier job and is dimmed.
 * @param {"opening" | "solved" | "refused" | "working" | "cancelled"} state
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

function solveDraft() {
    clearTimeout(typingTimer);
    const [job, view, span] = [draft.job, currentView(), zoom.span];
    const isNewest = () => job === draft.job && view.name === currentView().name && span === zoom.span;
    setBusy(true);
    void typeset(job).then((names) => names && learnState(names));
    runner.submit({
        request: requestFor(job, view, span),
        fallback: fallbackFor(job, view, span),
        extras: extraRequests(job, view, span),
        answered(answer, extras, fellBack, complete = true) {
            usesFallback = fellBack;
            const figure = figureOf(job, view, answer, extras);
            clearProblem();
            learnState(answer);
            draw(figure);
            zoom.follow(figure);
            showReadout(answer, job);
            showState("solved");
            setBusy(!isNewest() || !complete);
        },
        refused(problem) {
            // A position means nothing in a formula that has changed since; its own answer will follow.
            if (!isNewest()) return;
            if (!span || !problem.pointer?.startsWith("/samples")) return refuse(problem);
            // The domain has moved away from the part that was zoomed in on.
            zoom.reset();
            solveDraft();
        },
    });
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
        solveDraft();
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
    if (change === "reshaped" || change === "rewritten") showControls();
    if (change !== "rewritten") showSource(draft);
    showHeading();
    rememberSoon();
    clearTimeout(typingTimer);
    if (change === "typed" || change === "rewritten") typingTimer = setTimeout(solveDraft, TYPING_PAUSE_MS);
    else solveDraft();
}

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
    const setup = entry ? await setupOf(entry) : setupFrom(fragment);
    if (fragment !== location.hash) return;
    runner.cancel();
    zoom.reset();
    showState("opening");
    draft.open(setup ?? { job: { domain: [0, 1], initial: [1, 0] }, sliders: new Map() });
    [viewName, origin, originalWording] = [setup?.view, entry, currentWording()];
    learnState({});
    showControls();
    showSource(draft);
    showHeading();
    if (setup) return solveDraft();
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
    skip: () => document.querySelector("textarea")?.focus(),
    cancel() {
        runner.cancel();
        showState("cancelled", "Cancelled");
        setBusy(false);
        find("button", "retry").focus();
    },
    retry: solveDraft,
    "open-code": () => openExport(currentRequest(), currentFragment(), "curl"),
    "open-link": () => openExport(currentRequest(), currentFragment(), "Link"),
    download: downloadCsv,
};

for (const [id, action] of Object.entries(BUTTONS)) find("button", id).addEventListener("click", action);
watchDialogs(solveDraft);
watchSource(draft);
acceptTables(draft);

const entries = await loadGallery();
const open = () => openAddress(entries).catch((error) => refuse(problemOf(error)));
addEventListener("hashchange", open);
await open();
