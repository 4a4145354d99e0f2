// Systems of equations: in the form, in the pictures and in the numbers under them.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { assertNear, linkTo, usePlayground } from "./browser.mjs";

/** Its solution is a = sin x + exp(-x), b = 2 exp(-x). */
const PAIR = { equations: ["a'' + a = b", "b' = -b"], domain: [0, 1], initial: [1, 0, 2] };
const QUBIT = {
    equations: ["i a' = g b", "i b' = g a"],
    parameters: { g: 1 },
    domain: [0, 1],
    initial: [1, 0],
};
/** The wave u passes freely, and v meets a delta that reflects 1/(1 + 4/g^2) of it. */
const CHANNELS = {
    task: "scatter",
    equations: ["u'' + 4 u = 0", "v'' + v = g delta(x) v"],
    parameters: { g: 2 },
    domain: [-1, 1],
};

const legend = ({ page }) => page.locator("#caption > span:has(i)").allTextContents();

async function lastValues(playground) {
    await playground.settled();
    return (await playground.curves()).map((curve) => curve.at(-1).y);
}

/** The texts of a table of the readout, by rows. */
function tableUnder({ page }, heading) {
    return page
        .locator(`dt:text-matches("^${heading}") + dd tr`)
        .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));
}

describe("systems", () => {
    const suite = usePlayground();

    it("grow out of one equation, and shrink back to it", () => {
        const job = { equation: "y' = 2", domain: [0, 3], initial: [0] };
        return suite.solved(job, async (playground) => {
            await playground.press("+ Equation");
            assertNear(await lastValues(playground), [6, 9]);
            await playground.field("Equation 2").fill("u'' = y");
            await playground.settled("refused");
            await playground.press("Start from 0, 0, 0");
            assertNear(await lastValues(playground), [6, 9]);
            assert.deepEqual(await legend(playground), ["y", "u"]);
            assert.deepEqual(await playground.captions(), ["y(0) =", "u(0) =", "u′(0) ="]);
            await playground.page.waitForSelector("#typeset .mtable");
            await playground.press("Remove equation 2");
            await playground.press("Start from 0");
            assert.deepEqual(await playground.job(), job);
        });
    });

    it("label initial values that do not fit yet, and follow the order of the unknowns", () =>
        suite.visit(linkTo({ ...PAIR, initial: [2, 1] }), async (playground) => {
            await playground.settled("refused");
            await playground.page.waitForSelector("#form .name:text-is('a′(0) =')");
            await playground.field("Unknowns").fill("b, a");
            await playground.press("+ Initial value");
            assertNear(await lastValues(playground), [2 / Math.E, Math.sin(1) + 1 / Math.E]);
            assert.deepEqual(await playground.captions(), ["b(0) =", "a(0) =", "a′(0) ="]);
            const [columns, first] = await tableUnder(playground, "State matrix");
            assert.deepEqual(
                [columns, first],
                [
                    ["", "b", "a", "a′"],
                    ["b", "0.3679", "0", "0"],
                ],
            );
            await playground.press("Copy as code");
            assert.match(await playground.page.inputValue("#snippet"), /"unknowns": \["b", "a"\]/);
        }));

    it("underline a fault in its own equation, and offer a name as an unknown", () =>
        suite.solved(
            { equation: ["u' = -v", "v' = 0"], domain: [0, 1], initial: [1, 0] },
            async (playground) => {
                await playground.field("Equation 1").fill("u' = -w");
                await playground.field("Equation 2").fill("w = u");
                await playground.settled("refused");
                assert.equal(await playground.field("Equation 1").getAttribute("aria-invalid"), "true");
                assert.equal(await playground.text("mark"), "w");
                await playground.press("Make w an unknown");
                await playground.press("Start from 1");
                assertNear(await lastValues(playground), [1 / Math.E, 1 / Math.E]);
            },
        ));

    it("edit a small matrix in the form, and keep a large one as it is", async () => {
        const job = {
            matrix: [
                [0, 1],
                [0, 0],
            ],
            forcing: [0, "2"],
            domain: [0, 1],
            initial: [0, 0],
        };
        await suite.solved(job, async (playground) => {
            await playground.field("Row 1, column 2").fill("3");
            assertNear(await lastValues(playground), [3, 2]);
            assert.deepEqual(await playground.job(), {
                ...job,
                matrix: [
                    [0, 3],
                    [0, 0],
                ],
            });
        });
        const matrix = Array.from({ length: 25 }, (_, i) =>
            Array.from({ length: 25 }, (_entry, j) => (i === j ? 0 - i : 0)),
        );
        const large = { matrix, domain: [0, 1], initial: matrix.map(() => 1), samples: 50 };
        await suite.solved(large, async (playground) => {
            await playground.field("End").fill("0.5");
            assertNear((await lastValues(playground)).slice(0, 2), [1, Math.exp(-0.5)]);
            assert.match(await playground.text("#caption"), /The first 12 of 25/);
            assert.deepEqual(await playground.job(), { ...large, domain: [0, 0.5] });
        });
    });

    it("draw probabilities, along the domain and over a sweep", () =>
        suite.solved(QUBIT, async (playground) => {
            await playground.field("Squared moduli").check();
            assertNear(await lastValues(playground), [Math.cos(1) ** 2, Math.sin(1) ** 2]);
            assert.deepEqual(await legend(playground), ["|a|²", "|b|²"]);
            await playground.press("+ Axis");
            await playground.field("Last squared modulus").check();
            assertNear(await lastValues(playground), [Math.cos(5) ** 2, Math.sin(5) ** 2]);
            assert.deepEqual(await legend(playground), ["|a|²", "|b|²"]);
        }));

    it("have every view of a solution, and a basis named by the state", () =>
        suite.solved(PAIR, async (playground) => {
            for (const view of ["Magnitude", "Envelopes", "Wavenumbers", "Kernel", "Phase plane"]) {
                await playground.field(view).check();
                await playground.settled();
                assert.doesNotMatch(await playground.text("#caption"), /Nothing to draw/, view);
            }
            assertNear(await lastValues(playground), [Math.cos(1) - 1 / Math.E]);
            await playground.field("Kind of conditions").selectOption("none");
            assertNear((await lastValues(playground)).slice(2, 4), [Math.sin(1), 0]);
            assert.deepEqual((await legend(playground)).slice(2, 4), ["a from a′", "b from a′"]);
        }));

    it("get conditions for each unknown with the task eigen, and a curve for each in an eigenfunction", () => {
        const equations = ["-u'' + 2 v = E u", "-v'' + 2 u = E v"];
        const job = { equations, parameters: { E: 1 }, domain: [0, "pi"], initial: [1, 0, 0, 0] };
        return suite.solved(job, async (playground) => {
            await playground.field("Eigen").check();
            await playground.settled();
            assert.deepEqual((await playground.job()).conditions, [
                "u(0) = 0",
                "u(pi) = 0",
                "v(0) = 0",
                "v(pi) = 0",
            ]);
            const levels = await tableUnder(playground, "Eigenvalues");
            assert.deepEqual(
                levels.map(([, value]) => value),
                ["−1", "2", "3", "6", "7"],
            );
            assert.deepEqual(await legend(playground), ["u", "v"]);
            const [u, v] = await playground.curves();
            assertNear([Math.abs(u[300].y), u[300].y + v[300].y], [0.46, 0], 1e-4);
        });
    });

    it("show scattering by channel, in one solve and over a sweep", () =>
        suite.solved(CHANNELS, async (playground) => {
            assert.deepEqual(await tableUnder(playground, "Transmittance"), [
                ["", "u", "v"],
                ["u", "1", "0"],
                ["v", "0", "0.5"],
            ]);
            assertNear(await lastValues(playground), [1, 0, 0, 0.5]);
            assert.equal((await legend(playground))[1], "|v|² from u");
            await playground.press("+ Axis");
            await playground.field("Axis 1 to").fill("4");
            assertNear(await lastValues(playground), [0, 0, 1, 0, 0]);
            await playground.field("Reflectance").check();
            assertNear(await lastValues(playground), [0, 0, 0, 0.8]);
            assert.deepEqual(await legend(playground), ["R u → u", "R u → v", "R v → u", "R v → v"]);
        }));

    it("draw Riccati's equation, an integral and a periodic solution", async () => {
        await suite.solved({ equation: "y' = 1 + y^2", domain: [0, 2], initial: [0] }, async (playground) => {
            assertNear(await lastValues(playground), [Math.tan(2)]);
            assert.match(await playground.text("#warnings"), /pole/);
            await playground.field("Equation").fill("y' + integral(y, 0, x) = 1");
            assertNear(await lastValues(playground), [Math.sin(2)]);
            await playground.field("Equation").fill("y' + y = 3");
            await playground.field("Kind of conditions").selectOption("periodic");
            assertNear(await lastValues(playground), [3]);
        });
    });
});
