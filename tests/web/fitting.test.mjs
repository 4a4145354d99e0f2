// The form follows the equation: its names, its conditions and its notation.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { assertNear, linkTo, usePlayground } from "./browser.mjs";

const WAVE = { equation: "y'' + k^2 y = 0", parameters: { k: 3 }, domain: [0, 2], initial: [1, 0] };
const STRING = { equation: "y'' = 0", domain: [0, 1], conditions: ["y(0) = 0", "y(1) = sin(1)"] };

const sliders = ({ page }) => page.locator("#parameters .name").allTextContents();
const conditions = (playground) =>
    Promise.all([1, 2].map((i) => playground.field(`Condition ${i}`).inputValue()));

async function retype(playground, equation, state) {
    await playground.fill({ Equation: equation });
    await playground.settled(state);
}

describe("definitions", () => {
    const suite = usePlayground();

    it("leave when nothing uses them, and return with their values, even after a reload", () => {
        const job = { ...WAVE, equation: "y'' + q(x) y = 0", functions: { q: "k^2" } };
        return suite.solved(job, async (playground) => {
            await retype(playground, "y'' + y = 0");
            assert.deepEqual(await sliders(playground), []);
            assert.deepEqual(Object.keys(await playground.job()), ["equation", "domain", "initial"]);
            await playground.press("Share link");
            await playground.page.waitForURL(await playground.page.inputValue("#snippet"));
            await playground.page.reload();
            await retype(playground, "y'' + 4q(x) y = 0");
            await playground.assertCurve(0, (x) => Math.cos(6 * x));
            await retype(playground, "y'' + ky = 0");
            await playground.assertCurve(0, (x) => Math.cos(Math.sqrt(3) * x));
            assert.deepEqual(await sliders(playground), ["k"]);
            await playground.press("Forget");
            await retype(playground, "y'' + q(x) y = 0", "refused");
        });
    });

    it("stay while only the domain, a condition or a sweep uses them", () => {
        const job = {
            ...WAVE,
            parameters: { k: 3, L: 2, A: 5, top: 4 },
            domain: [0, "L"],
            initial: ["A", 0],
        };
        const sweep = [{ parameter: "k", from: 1, to: "top", count: 2 }];
        return suite.solved({ ...job, sweep }, async (playground) => {
            assert.deepEqual(await sliders(playground), ["L", "A", "top"]);
            await playground.press("Remove axis 1");
            await playground.assertCurve(0, (x) => 5 * Math.cos(3 * x));
            assert.deepEqual(await sliders(playground), ["k", "L", "A"]);
        });
    });

    it("wait for their first use when the user makes them first, and may name their argument", () =>
        suite.solved(WAVE, async (playground) => {
            await playground.field("New function").fill("W(s)");
            await playground.field("New function").press("Enter");
            await playground.type("k + 0 s");
            await retype(playground, "y'' + y = 0");
            assert.deepEqual(await playground.captions(), ["y(0) =", "y′(0) =", "W(s)"]);
            await retype(playground, "y'' + W(x) y = 0");
            await playground.assertCurve(0, (x) => Math.cos(Math.sqrt(3) * x));
        }));

    it("and a variable give way to a new equation that needs their names", () => {
        const job = { ...WAVE, equation: "y'' + k V(t) y = 0", variable: "t", functions: { V: "t" } };
        return suite.solved(job, async (playground) => {
            await retype(playground, "k'' + g k = x - x", "refused");
            await playground.press("Make g a parameter");
            await playground.assertCurve(0, Math.cos);
            const { variable, functions, parameters } = await playground.job();
            assert.deepEqual([variable, functions, parameters], [undefined, undefined, { g: 1 }]);
            await playground.fill({ Variable: "s" });
            await retype(playground, "d^2y/dr^2 + a y = 0", "refused");
            await playground.press("Make a a parameter");
            await playground.assertCurve(0, Math.cos);
        });
    });

    it("are left alone in the JSON", () =>
        suite.solved(WAVE, async (playground) => {
            const job = { ...WAVE, parameters: { k: 3, later: 7 } };
            await playground.job();
            await playground.page.fill("#json", JSON.stringify(job));
            await playground.settled();
            assert.deepEqual(await playground.job(), job);
        }));

    it("include the SI constants on request", () =>
        suite.visit("#new", async (playground) => {
            await playground.settled("blank");
            await playground.type("-hbar^2/(2 m_e) ψ'' = E eV ψ");
            await playground.press("Use SI constants");
            await playground.press("Make E the eigenvalue");
            await playground.fill({ End: "1e-9" });
            const ground = 6.62607015e-34 ** 2 / (8 * 9.1093837e-31 * 1e-18) / 1.602176634e-19;
            assertNear((await playground.numbers("Eigenvalues")).slice(0, 2), [ground, 4 * ground], 1e-7);
        }));
});

describe("conditions", () => {
    const suite = usePlayground();

    it("follow an end while it is typed, and the name of the unknown", () =>
        suite.solved(STRING, async (playground) => {
            await playground.field("End").fill("");
            await playground.field("End").pressSequentially("0.5");
            assert.deepEqual(await conditions(playground), ["y(0) = 0", "y(0.5) = sin(1)"]);
            await playground.fill({ Start: "-(1 + 1)", Equation: "u'' = 0" });
            await playground.assertCurve(0, (x) => (Math.sin(1) * (x + 2)) / 2.5);
            assert.deepEqual(await conditions(playground), ["u(-(1 + 1)) = 0", "u(0.5) = sin(1)"]);
        }));

    it("follow in words and in one text too, but not at a point inside", () => {
        const job = { equation: "y'' = y", domain: [0, 4], conditions: "y(1) = 1; decaying at 4" };
        return suite.solved(job, async (playground) => {
            await playground.fill({ End: "inf", Start: "-1" });
            assert.equal(await playground.field("Conditions").inputValue(), "y(1) = 1; decaying at inf");
            await playground.assertCurve(0, (x) => Math.exp(1 - x));
        });
    });

    it("that the form has filled in follow the order, also past a singular point", () =>
        suite.visit("#new=y''''+4y=0", async (playground) => {
            await playground.assertCurve(0, (x) => Math.cosh(x) * Math.cos(x));
            await retype(playground, "y' = -y^2");
            await playground.assertCurve(0, (x) => 1 / (1 + x));
            await retype(playground, "(1 - x^2) y'' - 2x y' + 6y = 0", "refused");
            assert.deepEqual(await playground.captions(), ["y(0) =", "y′(0) ="]);
            await playground.fill({ End: "0.9" });
            await playground.assertCurve(0, (x) => 1 - 3 * x * x);
        }));

    it("show their point", () =>
        suite.solved(WAVE, async (playground) => {
            await playground.fill({ Start: "-pi" });
            assert.deepEqual(await playground.captions(), ["y(-pi) =", "y′(-pi) ="]);
            await playground.field("Kind of conditions").selectOption("neumann");
            assert.match(await playground.text("#form"), /y'\(-pi\) = 0, y'\(2\) = 0/);
        }));

    it("in the equation's text replace the form's, which return when they go", () =>
        suite.solved(WAVE, async (playground) => {
            await retype(playground, "y'' + k^2 y = 0, y(0) = 0", "refused");
            assert.doesNotMatch(await playground.text("#problem"), /initial/);
            await retype(playground, "{y''[x] + k^2 y[x] == 0, y[0] == 0, y'[0] == k}");
            await playground.assertCurve(0, (x) => Math.sin(3 * x));
            assert.equal((await playground.job()).initial, undefined);
            await retype(playground, WAVE.equation);
            assert.deepEqual(await playground.job(), WAVE);
        }));

    it("in the text give a blank page its domain, also for eigenvalues", () =>
        suite.visit("#new", async (playground) => {
            await playground.settled("blank");
            await playground.type("y'' = -2, y(-1) = y(3) = 0");
            await playground.assertCurve(0, (x) => (x + 1) * (3 - x));
            assert.match(await playground.text("#form"), /-1 to 3, from the equation/);
            assert.deepEqual(Object.keys(await playground.job()), ["equation"]);
            await retype(
                playground,
                String.raw`-\frac{d^2u}{dt^2} = \lambda u, u(0) = u(\pi) = 0`,
                "refused",
            );
            await playground.page.getByRole("button", { name: /the eigenvalue/ }).click();
            assertNear(await playground.numbers("Eigenvalues"), [1, 4, 9, 16, 25]);
        }));

    it("and an interval come with a pasted call of Mathematica's solver", () =>
        suite.solved(WAVE, async (playground) => {
            const call = (end) => `NDSolve[{y'[t] == -y[t], y[0] == 2}, y, {t, 0, ${end}}]`;
            await playground.fill({ Equation: call(3) });
            await playground.press("Use the equation's interval");
            await playground.assertCurve(0, (t) => 2 * Math.exp(-t));
            await retype(playground, call(4));
            assert.match(await playground.text("#form"), /0 to 4, from the equation/);
        }));
});

describe("the eigenvalue", () => {
    const suite = usePlayground();

    it("is offered among several parameters, and can be changed", () => {
        const job = { ...WAVE, equation: "y'' + (a + k^2) y = 0", parameters: { k: 3, a: 0 } };
        return suite.solved({ ...job, domain: [0, "pi"] }, async (playground) => {
            await playground.field("Eigen").check();
            await playground.settled("refused");
            await playground.press("Make a the eigenvalue");
            assertNear(await playground.numbers("Eigenvalues"), [-8, -5, 0, 7, 16]);
            await playground.field("Eigenvalue").selectOption("k");
            await playground.press("Search a range");
            await playground.fill({ Highest: "3.5" });
            assertNear(await playground.numbers("Eigenvalues"), [1, 2, 3]);
        });
    });

    it("is not a leftover", () =>
        suite.solved({ ...WAVE, domain: [0, "pi"] }, async (playground) => {
            await playground.fill({ Equation: "-y'' = E y" });
            await playground.field("Eigen").check();
            assertNear(await playground.numbers("Eigenvalues"), [1, 4, 9, 16, 25]);
            assert.equal(await playground.field("Eigenvalue").inputValue(), "E");
        }));

    it("may be left to the service by a link", () => {
        const job = {
            equation: "-y'' = 2λy",
            domain: [0, "pi"],
            conditions: "dirichlet",
            eigen: { count: 2 },
        };
        return suite.solved(job, async (playground) => {
            assertNear(await playground.numbers("Eigenvalues"), [0.5, 2]);
            assert.ok(await playground.field("Eigen").isChecked());
            assert.deepEqual(await playground.job(), job);
        });
    });
});

describe("layers", () => {
    const suite = usePlayground();

    it("are made, reordered, repeated and removed, and give their formula back", () =>
        suite.visit(
            linkTo({ equation: "y' = f(x)", functions: { f: "2x" }, initial: [0] }),
            async (playground) => {
                const endsAt = async (x, y) => {
                    await playground.settled();
                    const [curve] = await playground.curves();
                    assertNear([curve.at(-1).x, curve.at(-1).y], [x, y]);
                };
                await playground.press("Give f as layers");
                await playground.type("2");
                await playground.press("+ Layer");
                await playground.fill({ "value of f layer 2": "x" });
                await endsAt(3, 2 + 2.5);
                await playground.press("Move f layer 2 up");
                await endsAt(3, 0.5 + 2);
                await playground.press("Repeat all");
                await endsAt(6, 0.5 + 2 + 3.5 + 2);
                await playground.press("Remove f layer 1.1");
                await playground.press("Add a layer to f layer 1");
                await playground.fill({ "value of f layer 1.2": "10", "repeat of f layer 1": "3" });
                await endsAt(9, 36);
                await playground.press("+ Group");
                await playground.press("Remove f layer 1");
                await endsAt(4, 4);
                await retype(playground, "y' = 1");
                await endsAt(10, 10);
                await retype(playground, "y' = f(x)");
                await endsAt(4, 4);
                await playground.press("Give f as a formula");
                await endsAt(10, 100);
            },
        ));
});

describe("a possible misreading", () => {
    const suite = usePlayground();

    it("is shown with the equation, and ends when the name becomes a function", () =>
        suite.solved({ ...WAVE, equation: "y'' + k(x) y = 0" }, async (playground) => {
            assert.match(await playground.text("#misreadings"), /k/);
            await playground.field("New function").fill("k");
            await playground.field("New function").press("Enter");
            await playground.assertCurve(0, Math.cos);
            assert.equal(await playground.text("#misreadings"), "");
        }));
});
