// Waves that outrun the pixels are drawn as bands of the right height, and never as a slower wave.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { assertNear, usePlayground } from "./browser.mjs";
import { assertCurve, axis, drawn, show } from "./chart.mjs";

/** With this length, 600 even samples of cos(836 x) lie almost exactly one wave apart. */
const IN_STEP = 4.5;
const WAVE = { equation: "y'' + 836^2 y = 0", domain: [0, IN_STEP], initial: [1, 0] };
/** An edge that is read from the samples, for want of modes that describe it, is good to this share of a swing. */
const SAMPLED = 0.06;

async function assertBand(playground, low, high, tolerance, index = 0) {
    assertCurve((await drawn(playground, "low"))[index], low, tolerance);
    assertCurve((await drawn(playground, "high"))[index], high, tolerance);
}

const assertSwing = (playground, amplitude, ...rest) =>
    assertBand(playground, (x) => -amplitude(x), amplitude, ...rest);

async function zoomIn(playground, times) {
    for (let i = 0; i < times; i++) {
        await playground.press("Zoom in");
        await playground.settled();
    }
}

describe("fast waves", () => {
    const suite = usePlayground();

    it("fill a band though the samples are in step with them, and come apart under the zoom", () =>
        suite.solved(WAVE, async (playground) => {
            const { page } = playground;
            const drawnSpan = async () => {
                await playground.settled();
                const [curve] = await drawn(playground);
                assertCurve(curve, (x) => Math.cos(836 * x));
                assert.deepEqual(await drawn(playground, "high"), []);
                return [curve[0].x, curve.at(-1).x];
            };
            await assertSwing(playground, () => 1, 1e-9);
            assert.deepEqual(await drawn(playground), [[]]);
            assert.match(await playground.text("#caption"), /zoom in/);

            await playground.press("Zoom in");
            assertNear(await drawnSpan(), [2.025, 2.475]);
            const box = await page.locator("#plot").boundingBox();
            const start = await page.evaluate(() => Chart.getChart("plot").scales.x.getPixelForValue(2.1));
            await page.mouse.move(box.x + start, box.y + 50);
            await page.mouse.down();
            await page.mouse.move(box.x - 10, box.y + 50, { steps: 3 });
            await page.mouse.up();
            assertNear(await drawnSpan(), [2.025, 2.1], 1e-3);
            await playground.press("Show all");
            await playground.settled();
            await assertSwing(playground, () => 1, 1e-9);

            await playground.press("Zoom in");
            await playground.field("End").fill("0.25");
            assertNear(await drawnSpan(), [0, 0.25]);
        }));

    it("have the height of WKB at ten million radians in the gallery, under a green badge", () =>
        suite.visit("#example=fast-oscillation", async (playground) => {
            await playground.field("Value of w").fill("1e7");
            await playground.settled();
            const amplitude = (x) => ((1 - Math.cos(3)) * (1 - x * x * Math.cos(3 * x))) ** -0.25;
            await assertSwing(playground, amplitude, 3e-3);
            assert.equal(await playground.page.getAttribute(".badge", "class"), "badge");
            assert.equal(await playground.text("#warnings"), "");

            await zoomIn(playground, 6);
            const [line] = await drawn(playground);
            const zeros = line.filter(({ y }, i) => i && y * line[i - 1].y < 0).map(({ x }) => x);
            assertNear([(zeros[5] - zeros[0]) * 1e7], [5 * Math.PI], 0.05);
            assertNear([Math.max(...line.map(({ y }) => y))], [amplitude(0)], 1e-3);
        }));

    it("are a line where a chirp is slow, and a band where it is fast", () => {
        // The solution is cos(2000 x^2).
        const job = { equation: "x y'' - y' + 4000^2 x^3 y = 0", domain: [0.001, 1] };
        return suite.solved({ ...job, initial: ["cos(0.002)", "-4 sin(0.002)"] }, async (playground) => {
            const [[line], [edge]] = [await drawn(playground), await drawn(playground, "high")];
            assertCurve(line, (x) => Math.cos(2000 * x * x));
            await assertSwing(playground, () => 1, 0.01);
            assert.equal(line.at(-1).x, edge[0].x);
            assert.ok(edge[0].x > 0.1 && edge[0].x < 0.3 && edge.at(-1).x === 1, String(edge[0].x));
        });
    });

    it("swing about a slow forced motion, and about a slow mode if the forcing is fast", async () => {
        const about = (playground, middle, tolerance) =>
            assertBand(
                playground,
                (x) => middle(x) - 0.5,
                (x) => middle(x) + 0.5,
                tolerance,
            );
        await suite.solved(
            { ...WAVE, equation: "y'' + 836^2 y = 836^2 x", initial: [0.5, 1] },
            (playground) => about(playground, (x) => x, 0.02),
        );
        const driven = { ...WAVE, equation: "y'' + y = 0.5 (1 - 836^2) cos(836 x)", initial: [1.5, 0] };
        await suite.solved(driven, (playground) => about(playground, Math.cos, SAMPLED));
    });

    it("leave a system's slow unknown a line, even with a trace of them in it", () => {
        const equations = ["a'' + a = b", "b'' + 1e8 b = 0"];
        return suite.solved({ equations, domain: [0, 10], initial: [1, 0, 0.3, 0] }, async (playground) => {
            assertCurve((await drawn(playground))[0], Math.cos, 1e-7);
            assert.equal((await drawn(playground, "high")).length, 1);
            await assertSwing(playground, () => 0.3, 1e-6);
        });
    });

    it("fill both parts of a complex solution, whose modulus is a line", () =>
        suite.solved({ ...WAVE, equation: "y' = (836 i - 0.2) y", initial: [1] }, async (playground) => {
            for (const part of [0, 1]) await assertSwing(playground, (x) => Math.exp(-0.2 * x), 2e-3, part);
            await show(playground, "Magnitude");
            assertCurve((await drawn(playground))[0], (x) => (-0.2 * x) / Math.LN10);
        }));

    it("make a standing wave before a step, and a steady modulus behind it", () => {
        // The reflection is -1/3 and the transmission 2/3.
        const job = { task: "scatter", equation: "y'' + (3000 (1 + (x > 0)))^2 y = 0", domain: [-1, 1] };
        return suite.solved(job, async (playground) => {
            const inside = (points) => points.filter(({ x }) => Math.abs(x) > 0.03);
            assertCurve(inside((await drawn(playground))[0]), () => 2 / 3);
            assertCurve(inside((await drawn(playground, "high"))[0]), () => 4 / 3, 1e-6);
            assertCurve(inside((await drawn(playground, "low"))[0]), () => 2 / 3, SAMPLED);
        });
    });

    it("are bands in a basis, a high eigenfunction and the solutions of a sweep", async () => {
        await suite.solved({ ...WAVE, initial: null }, (playground) =>
            assertSwing(playground, () => 1, 1e-9),
        );
        const eigen = { parameter: "E", first: 598, count: 1 };
        await suite.solved(
            { equation: "-y'' = E y", task: "eigen", domain: [0, 1], conditions: "dirichlet", eigen },
            (playground) => assertSwing(playground, () => 0.46, 1e-3),
        );
        const sweep = [{ parameter: "w", values: [2, 836] }];
        await suite.solved({ ...WAVE, equation: "y'' + w^2 y = 0", sweep }, async (playground) => {
            assertCurve((await drawn(playground))[0], (x) => Math.cos(2 * x));
            await assertSwing(playground, () => 1, 1e-9);
            await zoomIn(playground, 1);
            assertCurve((await drawn(playground))[1], (x) => Math.cos(836 * x));
        });
    });

    it("do not hide their crests from the peak of a sweep", () => {
        const sweep = [{ parameter: "w", values: [100 * Math.PI, 200 * Math.PI] }];
        const job = { equation: "y'' + w^2 y = 0", domain: [0, 1], initial: [0, "w"], sweep };
        return suite.solved(job, async (playground) => {
            const [peaks] = await show(playground, "Peak");
            assertNear(
                peaks.map(({ y }) => y),
                [1, 1],
            );
        });
    });

    it("are a band when they are the fringes of a spectrum", () => {
        // A slab of index 2 reflects between nothing and 9/25, with a period in k of pi/2000.
        const n = { before: 1, after: 1, layers: [{ thickness: 1000, value: 2 }] };
        const sweep = [{ parameter: "k", from: 1, to: 4.15, count: 101 }];
        const job = { task: "scatter", equation: "y'' + (k n(x))^2 y = 0", functions: { n }, sweep };
        return suite.solved(job, (playground) =>
            assertBand(
                playground,
                () => 0,
                () => 9 / 25,
                SAMPLED * (9 / 25),
            ),
        );
    });

    it("are owned up to by a map whose grid they outrun", () => {
        const sweep = ["a", "b"].map((parameter) => ({ parameter, from: 1, to: 2, count: 20 }));
        const job = { equation: "y'' + (a b)^2 y = 0", domain: [0, 1], initial: [1, 0], samples: 2, sweep };
        return suite.solved(job, async (playground) => {
            await show(playground, "Last sample");
            assert.doesNotMatch(await playground.text("#caption"), /may be false/);
            await playground.field("End").fill("120");
            await playground.settled();
            assert.match(await playground.text("#caption"), /may be false/);
        });
    });

    it("leave points on the path in a phase plane", () =>
        suite.solved(WAVE, async (playground) => {
            const [path] = await show(playground, "Phase plane");
            assert.ok(path.every(({ x, y }) => Math.abs(Math.hypot(x, y / 836) - 1) < 1e-8));
            assert.ok(
                !(await playground.page.evaluate(() => Chart.getChart("plot").data.datasets[0].showLine)),
            );
        }));

    it("become a band when the window narrows", () =>
        suite.solved({ ...WAVE, domain: [0, 0.7] }, async (playground) => {
            assert.deepEqual(await drawn(playground, "high"), []);
            await playground.page.setViewportSize({ width: 360, height: 740 });
            await playground.page.locator("#caption", { hasText: "waves too close" }).waitFor();
            await assertSwing(playground, () => 1, 1e-9);
        }));

    it("are a band by the amplitude alone if further samples cannot be had", () =>
        suite.solved({ ...WAVE, domain: [0, 0.01] }, async (playground) => {
            await playground.page.route("**/v1/solve", (route) =>
                Array.isArray(route.request().postDataJSON().samples)
                    ? route.fulfill({ status: 422, json: { code: "too_large", detail: "Too many samples." } })
                    : route.continue(),
            );
            await playground.field("End").fill(String(IN_STEP));
            await playground.settled();
            assert.equal((await axis(playground, "x")).max, IN_STEP);
            await assertSwing(playground, () => 1, 1e-9);
        }));
});
