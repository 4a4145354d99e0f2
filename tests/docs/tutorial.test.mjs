// @ts-check
// Follows docs/tutorial.md in the playground. SCREENSHOTS names a folder for its pictures: see `make pictures`.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { assertNear, usePlayground } from "../web/browser.mjs";
import { drawn } from "../web/chart.mjs";

/** @typedef {import("../web/browser.mjs").Playground} Playground */

/** Wide enough for the form to stand beside the picture, and too narrow for the gallery to. */
const WITHOUT_GALLERY = { viewport: { width: 1100, height: 800 } };
const WITH_GALLERY = { viewport: { width: 1400, height: 890 } };
const MARGIN = 8;

/**
 * The whole window, or just the cards with these selectors.
 * @param {Playground} playground
 * @param {string} name
 * @param {string[]} cards
 */
async function photograph(playground, name, ...cards) {
    await playground.settled();
    const { page } = playground;
    const folder = process.env.SCREENSHOTS;
    if (!folder) return;
    await page.mouse.move(0, 0);
    await page.evaluate(() => {
        if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
        document.querySelector("#guide")?.removeAttribute("open");
        scrollTo(0, 0);
        return document.fonts.ready;
    });
    const part = cards.length ? { fullPage: true, clip: await frameOf(playground, cards) } : {};
    await page.screenshot({ path: `${folder}/${name}.png`, animations: "disabled", ...part });
}

/**
 * @param {Playground} playground
 * @param {string[]} cards
 * @returns {Promise<{x: number, y: number, width: number, height: number}>}
 */
async function frameOf({ page }, cards) {
    /** @type {DOMRect[]} */
    const boxes = await page
        .locator(cards.join())
        .evaluateAll((/** @type {Element[]} */ all) =>
            all.map((card) => card.getBoundingClientRect().toJSON()),
        );
    const x = Math.min(...boxes.map((box) => box.left)) - MARGIN;
    const y = Math.min(...boxes.map((box) => box.top)) - MARGIN;
    const width = Math.max(...boxes.map((box) => box.right)) + MARGIN - x;
    const height = Math.max(...boxes.map((box) => box.bottom)) + MARGIN - y;
    return { x, y, width, height };
}

const PROBLEM_AND_PICTURE = ["#statement", "#picture", "#editor"];

/** @type {Record<string, (playground: Playground) => Promise<void>>} */
const LESSONS = {
    async "a mass on a spring, free and then driven"(playground) {
        await playground.type("x'' + 0.2x' + 4x = 0");
        await playground.fill({ End: "30" });
        const w = Math.sqrt(3.99);
        /** @param {number} t */
        const free = (t) => Math.exp(-0.1 * t) * (Math.cos(w * t) + (0.1 / w) * Math.sin(w * t));
        await playground.assertCurve(0, free);
        await photograph(playground, "spring", ...PROBLEM_AND_PICTURE);

        await playground.fill({ Equation: "x'' + c x' + 4x = cos(ωt)" });
        await playground.press("Define c and ω");
        await playground.fill({ "Value of c": "0.2", "Value of ω": "2", "Initial value 1": "0" });
        /** @param {number} t */
        const driven = (t) => 2.5 * (Math.sin(2 * t) - (2 / w) * Math.exp(-0.1 * t) * Math.sin(w * t));
        await playground.assertCurve(0, driven);
        await photograph(playground, "resonance", "#statement", "#picture");
    },

    async "three million waves"(playground) {
        await playground.type("y'' + 10^12 x y = 0");
        await playground.fill({ Start: "1" });
        await playground.settled();
        const [edge] = await drawn(playground, "high");
        assertNear([edge.at(-1).y], [10 ** -0.25], 0.01);
        assert.match(await playground.text("#warnings"), /phase/);
        await photograph(playground, "fast-waves", "#statement", "#picture");
    },

    async "energy levels"(playground) {
        await playground.type("-ψ'' + x^2 ψ = Eψ");
        await playground.press("Make E the eigenvalue");
        await playground.fill({ Start: "-inf", End: "inf" });
        assertNear(await playground.numbers("Eigenvalues"), [1, 3, 5, 7, 9]);
        await photograph(playground, "levels", ...PROBLEM_AND_PICTURE);
    },

    async "a mirror"(playground) {
        await playground.type("y'' + (2π n(x)/λ)^2 y = 0");
        await playground.press("Define λ and n");
        await playground.field("Scatter").check();
        await playground.press("Give n as layers");
        await playground.fill({ "thickness of n layer 1": "65", "value of n layer 1": "2.3" });
        await playground.press("+ Layer");
        await playground.fill({ "thickness of n layer 2": "103", "value of n layer 2": "1.45" });
        await playground.press("Repeat all");
        await playground.fill({ "repeat of n layer 1": "8", "n after": "1.52", "Value of λ": "600" });
        assertNear(await playground.numbers("Reflectance"), [0.998], 0.0005);
        await playground.press("+ Axis");
        await playground.fill({ "Axis 1 from": "400", "Axis 1 to": "900", "Axis 1 count": "500" });
        await photograph(playground, "mirror", ...PROBLEM_AND_PICTURE);
    },
};

describe("the tutorial", () => {
    const suite = usePlayground();

    for (const [name, steps] of Object.entries(LESSONS)) {
        /** @param {Playground} playground */
        const follow = async (playground) => {
            await playground.settled("blank");
            await steps(playground);
        };
        it(name, () => suite.visit("#new", follow, WITHOUT_GALLERY));
    }

    /** @param {Playground} playground */
    const wholePage = (playground) => photograph(playground, "playground");
    it("the example in the README", () => suite.visit("#example=coupled-pendulums", wholePage, WITH_GALLERY));
});
