// Shows a refusal where it belongs: beside its field, with the fault underlined.
import { button, element, find, prose } from "../dom.js";
import { unknownsOf } from "../job.js";
import { listOf, pathOf } from "../json.js";
import { NAME, showText, textOf } from "./fields.js";
/** @import { Draft } from "./draft.js" */

const EXCERPT_REACH = 40;
/** In a condition these are words out of place, which no definition would mend. */
const CONDITION_WORDS = /^(at|bounded|regular|finite|decaying|outgoing|dirichlet|neumann|periodic)$/i;

const box = find("div", "problem");
const home = find("div", "reading");
const signpost = find("button", "signpost");

/**
 * The text before the token at `position`, the token, and the rest. The service counts code points. A fault
 * past the end gets a space to underline.
 * @param {string} text
 * @param {number} position
 * @returns {[string, string, string]}
 */
function splitAt(text, position) {
    const before = [...text].slice(0, position).join("");
    const rest = text.slice(before.length);
    const token = NAME.exec(rest)?.[0] ?? /^(\d[\d.]*|.)/su.exec(rest)?.[0] ?? "";
    return [before, token || "\u00a0", rest.slice(token.length)];
}

/**
 * The control for `pointer`, or the table that holds it.
 * @param {string} pointer
 */
function controlFor(pointer) {
    return [...document.querySelectorAll("[data-pointer]")].find((control) =>
        `${pointer}/`.startsWith(`${control.getAttribute("data-pointer")}/`),
    );
}

/**
 * For a name that the service does not know, a button for each field that its message suggests.
 * @param {Draft} draft
 * @param {Problem} problem
 * @param {string} name
 */
function definitions(draft, { detail, pointer = "" }, name) {
    if (!NAME.test(name) || !detail.includes(`\`${name}\` is not defined`)) return [];
    if (pointer.startsWith("/conditions") && CONDITION_WORDS.test(name)) return [];
    /** @type {[path: Path, value: Json, role: string][]} */
    const cures = [
        [["parameters", name], 1, "a parameter"],
        [["functions", name], 1, "a function"],
        [["variable"], name, "the variable"],
        [["unknowns"], [...new Set([...unknownsOf(draft.job), name])], "an unknown"],
    ];
    return cures
        .filter(([path]) => detail.includes(`\`${path[0]}\``))
        .map(([path, value, role]) => button(`Make ${name} ${role}`, () => draft.set(path, value), {}));
}

/**
 * For initial values that are too many or too few, a button that drops the last ones or adds zeros.
 * @param {Draft} draft
 * @param {Problem} problem
 */
function refitting(draft, { detail, pointer = "" }) {
    const order = Number(/\b(?:order|needs) (\d+)/.exec(detail)?.[1]);
    if (!order || !["/initial", "/initial_envelope"].includes(pointer)) return [];
    const path = pathOf(pointer);
    const values = Array.from({ length: order }, (_, i) => listOf(draft.get(path))[i] ?? 0);
    return [button(`Start from ${values.map(textOf).join(", ")}`, () => draft.set(path, values), {})];
}

export function clearProblem() {
    box.hidden = signpost.hidden = true;
    home.append(box);
    for (const input of document.querySelectorAll("textarea[aria-invalid]")) {
        input.removeAttribute("aria-invalid");
        input.removeAttribute("aria-describedby");
        if (input instanceof HTMLTextAreaElement && input.parentElement)
            showText(input.parentElement, input.value);
    }
}

/**
 * @param {Draft} draft
 * @param {Problem} problem
 */
export function showProblem(draft, problem) {
    clearProblem();
    const { pointer = "", position } = problem;
    const control = controlFor(pointer);
    const text = draft.get(pathOf(pointer));
    box.replaceChildren(element("p", {}, ...prose(problem.detail)));

    const inField = control instanceof HTMLTextAreaElement;
    if (inField) {
        control.setAttribute("aria-invalid", "true");
        control.setAttribute("aria-describedby", box.id);
    }
    if (typeof text === "string" && position !== undefined) {
        const [before, token, after] = splitAt(text, position);
        const mark = element("mark", {}, token);
        if (inField) control.previousElementSibling?.replaceChildren(before, mark, after);
        else
            box.append(
                element(
                    "code",
                    {},
                    `${pointer}: `,
                    before.slice(-EXCERPT_REACH),
                    mark,
                    after.slice(0, EXCERPT_REACH),
                ),
            );
        box.append(...definitions(draft, problem, token));
    } else if (pointer && !control) {
        const cures = refitting(draft, problem);
        box.append(...(cures.length ? cures : [element("code", {}, `in the job at ${pointer}`)]));
    }
    control?.closest("details")?.setAttribute("open", "");
    control?.closest(".row")?.after(box);
    box.hidden = false;
    // On a phone the form lies out of sight of the equation.
    signpost.hidden = !box.closest("#editor");
    signpost.onclick = () => {
        if (inField) control.focus();
        box.scrollIntoView({ block: "center" });
    };
}
