// The short guide to the syntax. Its text is in index.html, and each of its equations starts a new problem.
import { button, find } from "../dom.js";

const guide = find("details", "guide");

for (const link of guide.querySelectorAll("a")) link.href = `#new=${encodeURIComponent(link.text)}`;

/** @param {boolean} open */
export function showGuide(open) {
    guide.open = open;
}

export function guideButton() {
    return button("Syntax", () => {
        showGuide(true);
        guide.querySelector("summary")?.focus();
        guide.scrollIntoView({ block: "nearest" });
    });
}
