// What stands around the curves: potentials, the user's names, and what was inferred.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { assertNear, usePlayground } from "./browser.mjs";
import { assertCurve, axis, drawn, show } from "./chart.mjs";

const legend = ({ page }) => page.locator("#caption > span:has(i)").allTextContents();
const titles = async (playground) => [
    (await axis(playground, "x")).title,
    (await axis(playground, "y")).title,
];
const levelsOf = (equation, domain, count, conditions) => ({
    task: "eigen",
    equation,
    domain,
    conditions,
    eigen: { parameter: "E", count },
});

/** The part of the potential that lies within the picture, and the heights that this shows. */
async function wellOf(playground) {
    const { min, max } = await axis(playground, "y");
    const [well] = await drawn(playground, "potential");
    return { min, max, visible: well.filter(({ y }) => min < y && y < max) };
}

describe("a potential", () => {
    const suite = usePlayground();

    it("holds the oscillator's eigenfunctions at their levels", () =>
        suite.solved(levelsOf("-y'' + x^2 y = E y", ["-inf", "inf"], 3), async (playground) => {
            const { min, max, visible } = await wellOf(playground);
            assertCurve(visible, (x) => x * x);
            assert.ok(min < 0 && min > -1 && max > 5.5 && max < 8, `${min} to ${max}`);
            const curves = await drawn(playground);
            assertNear(
                curves.map(([tail]) => tail.y),
                [1, 3, 5],
                0.05,
            );
            const peak = Math.max(...curves[0].map(({ y }) => y)) - 1;
            assert.ok(peak > 0.5 && peak < 1);
            assertCurve(curves[0], (x) => 1 + peak * Math.exp((-x * x) / 2), 1e-3);
            assert.deepEqual(await legend(playground), ["E₀ = 1", "E₁ = 3", "E₂ = 5", "potential"]);
            await show(playground, "Stacked");
            assert.deepEqual(await drawn(playground, "potential"), []);
        }));

    it("is cut off at Coulomb's pole and at a high wall, and shown whole if it is a finite well", async () => {
        await suite.solved(
            levelsOf("-y''/2 - y/x = E y", [0, "inf"], 3, ["y(0) = 0"]),
            async (playground) => {
                const { min, max, visible } = await wellOf(playground);
                assertCurve(visible, (r) => -1 / r);
                assert.ok(min < -0.5 && min > -1 && max > 0 && max < 0.3, `${min} to ${max}`);
            },
        );
        const box = (wall) => levelsOf(`-y'' + ${wall} (abs(x) > 1) y = E y`, [-2, 2], 2, "dirichlet");
        await suite.solved(box(1e6), async (playground) => {
            const { min, max } = await wellOf(playground);
            assert.ok(min < 0 && max > Math.PI ** 2 && max < 15, `${min} to ${max}`);
        });
        await suite.solved(box(20), async (playground) => {
            const { visible } = await wellOf(playground);
            assert.deepEqual(new Set(visible.map(({ y }) => Math.round(y) + 0)), new Set([0, 20]));
        });
    });

    it("stands behind a scattered wave, on an axis of its own", () => {
        const job = { task: "scatter", equation: "-y'' + 20 exp(-x^2) y = 18 y", domain: [-6, 6] };
        return suite.solved(job, async (playground) => {
            assertCurve((await drawn(playground, "potential"))[0], (x) => 20 * Math.exp(-x * x) - 18);
            const { min, max } = await axis(playground, "potential");
            assert.ok(min < -18 && max > 2);
        });
    });

    it("rises with the index of a coating's layers", () => {
        const layers = [2, 1.5].map((value) => ({ thickness: 1, value }));
        const job = { task: "scatter", equation: "y'' + (3 n(x))^2 y = 0", functions: { n: { layers } } };
        return suite.solved(job, async (playground) =>
            assertCurve((await drawn(playground, "potential"))[0], (x) => (x < 1 ? 36 : 20.25)),
        );
    });
});

describe("the user's names", () => {
    const suite = usePlayground();

    it("are on the axes, in the legend and in the tooltip, and what was inferred is said", () =>
        suite.solved({ equation: "x'' + x = 0", domain: [0, 3], initial: [1, 0] }, async (playground) => {
            const { page } = playground;
            assert.deepEqual(await titles(playground), ["t", "x"]);
            assert.deepEqual(await legend(playground), ["x"]);
            assert.equal(await playground.text("#inferred"), "Inferred: the variable is t.");
            await page.hover("#plot");
            await page.waitForFunction(() => Chart.getChart("plot").tooltip.body?.length);
            const words = await page.evaluate(() => {
                const { title, body } = Chart.getChart("plot").tooltip;
                return [...title, ...body[0].lines].join("; ").replace("−", "-");
            });
            const [, t, x] = /^t = (.*); x: (.*)$/.exec(words);
            assertNear([Number(x)], [Math.cos(t)], 1e-4);
            await show(playground, "Phase plane");
            assert.deepEqual(await titles(playground), ["x", "x′"]);
            await show(playground, "Magnitude");
            assert.deepEqual(await titles(playground), ["t", "log₁₀ |x|"]);
        }));

    it("do not call a swept end infinite", () =>
        suite.solved(
            { equation: "y'' + y = 0, y(0) = 0, y(L) = 1", sweep: [{ parameter: "L", values: [1, 2] }] },
            async (playground) => {
                assert.match(await playground.text("#inferred"), /from 0 to a swept or infinite end\.$/);
            },
        ));

    it("name an inferred eigenvalue, in one solve and over a sweep", async () => {
        const job = { equation: "-u'' = mu u, u(0) = 0, u(pi) = 0", eigen: { count: 2 } };
        await suite.solved(job, async (playground) => {
            assert.deepEqual(await titles(playground), ["x", "mu"]);
            assert.deepEqual(await playground.page.locator("#quantities th").allTextContents(), [
                "mu₀",
                "mu₁",
            ]);
            assert.match(
                await playground.text("#inferred"),
                /eigenvalue is mu; the domain runs from 0 to 3\.14159\.$/,
            );
        });
        const swept = { ...job, equation: "-c u'' = mu u, u(0) = 0, u(pi) = 0" };
        await suite.solved({ ...swept, sweep: [{ parameter: "c", values: [1, 2] }] }, async (playground) => {
            assert.deepEqual(await titles(playground), ["c", "mu"]);
            assert.deepEqual(await legend(playground), ["mu₀", "mu₁"]);
        });
    });

    it("come with a possible misreading, which stands by the equation until that is mended", () => {
        const job = { equation: "y'' + n(x) y = 0", parameters: { n: 2 }, domain: [0, 1], initial: [1, 0] };
        return suite.solved(job, async (playground) => {
            assert.match(await playground.text("#statement #misreadings"), /n/);
            assert.doesNotMatch(await playground.text("#warnings"), /n\(x\)/);
            await playground.field("Equation").fill("y'' + n y = 0");
            await playground.settled();
            assert.equal(await playground.text("#misreadings"), "");
        });
    });
});
