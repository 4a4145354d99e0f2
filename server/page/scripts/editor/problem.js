// Shows a refusal where it belongs: beside its field, with the fault underlined.
import { element, find, prose } from "../dom.js";
import { pathOf } from "../json.js";
import { curesFor } from "./cures.js";
import { showText } from "./fields.js";
/** @import { Draft } from "./draft.js" */

const EXCERPT_REACH = 40;
const NAME = /^[\p{L}_][\p{L}\p{N}_]*/u;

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
    const token = NAME.exec(rest)?.[0] ?? /^(\\\p{L}+|\d[\d.]*(?:e[-+]?\d+)?|.)/su.exec(rest)?.[0] ?? "";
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
    const cures = curesFor(draft, problem);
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
    } else if (pointer && !control && !cures.length) {
        box.append(element("code", {}, `in the job at ${pointer}`));
    }
    if (cures.length) box.append(element("div", { class: "actions" }, ...cures));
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
