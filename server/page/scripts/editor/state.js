// The names of a system's state, which label its initial values. Only the service can tell them, so they come
// from its latest answer. They outlast a refusal, so that the labels do not flicker while an equation is typed.
import { element } from "../dom.js";
import { primed } from "../picture/numbers.js";

/** @type {string[]} */
let state = [];

/** As the service writes it, such as ["a", "a'", "b"]. Empty until it has answered. */
export function knownState() {
    return state;
}

/** @param {number} index */
const captionText = (index) => primed(state[index] ?? `${index + 1}.`);

/**
 * The caption of an entry of the state. It follows later answers in place, which leaves the caret where it is.
 * @param {number} index
 */
export function stateCaption(index) {
    return element("span", { "data-entry": String(index) }, captionText(index));
}

/** @param {Names} names */
export function learnState(names) {
    state = names.state ?? [];
    for (const caption of document.querySelectorAll("[data-entry]"))
        caption.textContent = captionText(Number(caption.getAttribute("data-entry")));
}
