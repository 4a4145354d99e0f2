// Problems stated from a blank page, by typing and clicking alone. SCREENSHOTS names a folder for a picture of each.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { assertNear, usePlayground } from "./browser.mjs";

const PHONE = { viewport: { width: 380, height: 780 }, hasTouch: true };
const WIDE = { width: 1400, height: 900 };

/** By its power series, which keeps ten digits up to x = 10. */
function besselJ(order, x) {
    let [term, sum] = [(x / 2) ** order, 0];
    for (let k = 1; k <= order; k++) term /= k;
    for (let k = 1; k < 50; k++) {
        sum += term;
        term *= -(x * x) / (4 * k * (k + order));
    }
    return sum;
}

/** Of layers, given as [index, thickness], at normal incidence: the admittance is carried out from the substrate. */
function reflectance(outside, layers, substrate, wavelength) {
    let [re, im] = [substrate, 0];
    for (const [n, thickness] of [...layers].reverse()) {
        const phase = (2 * Math.PI * n * thickness) / wavelength;
        const [c, s] = [Math.cos(phase), Math.sin(phase)];
        const [a, b, p, q] = [re * c, im * c + n * s, c - (im * s) / n, (re * s) / n];
        [re, im] = [(a * p + b * q) / (p * p + q * q), (b * p - a * q) / (p * p + q * q)];
    }
    return ((outside - re) ** 2 + im ** 2) / ((outside + re) ** 2 + im ** 2);
}

const PROBLEMS = {
    async "hydrogen's levels"(playground) {
        await playground.type("-1/2 u'' + (l(l+1)/(2r^2) - 1/r) u = E u");
        await playground.press("Make E the eigenvalue");
        await playground.fill({ End: "inf" });
        const levels = (first) => [0, 1, 2, 3, 4].map((k) => -0.5 / (first + k) ** 2);
        assertNear(await playground.numbers("Eigenvalues"), levels(2));
        await playground.fill({ "Value of l": "0" });
        assertNear(await playground.numbers("Eigenvalues"), levels(1));
        assert.equal(await playground.field("Condition 2").inputValue(), "u(inf) = 0");
        assert.match(await playground.field("Variable").getAttribute("placeholder"), /^r, from/);
    },

    async "the oscillator on the whole line"(playground) {
        await playground.type("-ψ'' + x^2 ψ = Eψ");
        await playground.press("Make E the eigenvalue");
        await playground.fill({ Start: "-inf", End: "inf" });
        assertNear(await playground.numbers("Eigenvalues"), [1, 3, 5, 7, 9]);
    },

    async "a two-layer coating"(playground) {
        await playground.type("y'' + (2π n(x)/λ)^2 y = 0");
        await playground.press("Define λ and n");
        await playground.field("Scatter").check();
        await playground.press("Give n as layers");
        await playground.fill({ "thickness of n layer 1": "100", "value of n layer 1": "1.38" });
        await playground.press("+ Layer");
        await playground.fill({ "thickness of n layer 2": "80", "value of n layer 2": "1.9" });
        await playground.fill({ "n after": "1.52", "Value of λ": "550" });
        const layers = [
            [1.38, 100],
            [1.9, 80],
        ];
        assertNear(await playground.numbers("Reflectance"), [reflectance(1, layers, 1.52, 550)], 1e-7);
        await playground.press("+ Axis");
        await playground.fill({ "Axis 1 from": "400", "Axis 1 to": "800" });
        await playground.assertCurve(0, (wavelength) => reflectance(1, layers, 1.52, wavelength));
    },

    async "a driven oscillator in t"(playground) {
        await playground.type("m x'' + c x' + k x = cos(ωt)");
        await playground.press("Define m, c, k and ω");
        await playground.fill({ "Value of c": "0.2", "Initial value 1": "0", End: "60" });
        // From rest and at resonance.
        const damped = Math.sqrt(0.99);
        const exact = (t) => 5 * (Math.sin(t) - (Math.exp(-0.1 * t) * Math.sin(damped * t)) / damped);
        await playground.assertCurve(0, exact);
        assert.deepEqual(await playground.captions(), ["x(0) =", "x′(0) ="]);
        assert.match(await playground.field("Variable").getAttribute("placeholder"), /^t, from/);
    },

    async "coupled pendulums"(playground) {
        await playground.type("a'' + a = k (b - a); b'' + b = k (a - b)");
        await playground.press("Make k a parameter");
        await playground.fill({ "Value of k": "0.1", End: "70" });
        const fast = Math.sqrt(1.2);
        await playground.assertCurve(0, (t) => (Math.cos(t) + Math.cos(fast * t)) / 2);
        await playground.assertCurve(1, (t) => (Math.cos(t) - Math.cos(fast * t)) / 2);
        assert.deepEqual(await playground.captions(), ["a(0) =", "a′(0) =", "b(0) =", "b′(0) ="]);
    },

    async "Bessel's functions from 0"(playground) {
        await playground.type("x^2 y'' + x y' + x^2 y = 0");
        await playground.assertCurve(0, (x) => besselJ(0, x));
        await playground.fill({ Equation: "x^2 y'' + x y' + (x^2 - 1) y = 0" });
        await playground.fill({ "Initial value 1": "0", "Initial value 2": "1/2" });
        await playground.assertCurve(0, (x) => besselJ(1, x));
    },
};

async function photograph(playground, path) {
    const { page } = playground;
    await page.screenshot({ path: `${path}, phone.png`, fullPage: true });
    await page.setViewportSize(WIDE);
    await page.waitForFunction((narrow) => Chart.getChart("plot").width > narrow, PHONE.viewport.width);
    await playground.settled();
    await page.screenshot({ path: `${path}, wide.png`, fullPage: true });
}

describe("a blank page", () => {
    const suite = usePlayground();

    for (const [name, steps] of Object.entries(PROBLEMS)) {
        const stateIt = async (playground) => {
            const { page } = playground;
            await playground.settled("blank");
            await steps(playground);
            assert.equal(await playground.text("#warnings"), "");
            assert.equal(await playground.text("#misreadings"), "");
            assert.equal(
                await page.evaluate(() => document.documentElement.scrollWidth),
                PHONE.viewport.width,
            );
            if (process.env.SCREENSHOTS) await photograph(playground, `${process.env.SCREENSHOTS}/${name}`);
        };
        it(`gives ${name}, even on a phone`, () => suite.visit("#new", stateIt, PHONE));
    }

    it("is one click away, keeps nothing of the example, and has a guide whose equations work", () =>
        suite.visit("#example=hydrogen", async (playground) => {
            const { page } = playground;
            await playground.settled();
            await page.getByRole("link", { name: "New problem" }).click();
            await page.waitForSelector("[data-state=blank]");
            assert.deepEqual(await playground.job(), { domain: [0, 10], initial: [1, 0] });
            assert.ok(!(await page.locator("#picture").isVisible()));
            for (const link of await page.locator("#guide a").all()) {
                await link.click();
                const equation = await link.textContent();
                await page.waitForFunction(
                    (text) => document.querySelector("textarea").value === text,
                    equation,
                );
                await page.waitForSelector("main:not([aria-busy])");
                const define = page.locator("#problem .primary");
                if (await define.isVisible()) await define.click();
                await playground.settled();
                assert.ok((await playground.colouredPixels()) > 100, equation);
            }
        }));

    it("puts the problem before the numbers on a phone", () =>
        suite.visit(
            "#example=airy",
            async (playground) => {
                await playground.settled();
                const top = async (card) => (await playground.page.locator(card).boundingBox()).y;
                const tops = await Promise.all(["#statement", "#picture", "#editor", "#readout"].map(top));
                assert.ok(tops.every((y, i) => i === 0 || y > tops[i - 1]));
            },
            PHONE,
        ));
});
