// The equation as the service understood it.
import { find } from "../dom.js";

const target = find("div", "typeset");

/** Keeps fractions in the rows of a system apart. */
const ROW_SPACING = "\\def\\arraystretch{1.2}";

/** @param {string | undefined} latex undefined if it was not understood */
export function typeset(latex) {
    if (latex === undefined) return target.replaceChildren();
    try {
        // Inline mode, unlike display mode, lets a long equation break into lines.
        katex.render(`${ROW_SPACING}\\displaystyle ${latex}`, target, { strict: "ignore" });
    } catch {
        // An equation that is too much for KaTeX can still be solved.
        target.replaceChildren();
    }
}
