// What is drawn and printed, against closed forms.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { usePlayground } from "./browser.mjs";
import { assertCurve, show } from "./chart.mjs";

const OSCILLATOR = { equation: "y'' + w^2 y = 0", parameters: { w: 2 }, domain: [0, 3], initial: [1, 0] };

describe("the picture", () => {
    const suite = usePlayground();
    const solved = suite.solved;

    it("follows a slider while it is held, and ends on its last value", () =>
        solved(OSCILLATOR, async (playground) => {
            const { page } = playground;
            const first = await playground.image();
            const box = await playground.field("w").boundingBox();
            await page.mouse.move(box.x + 0.4 * box.width, box.y + box.height / 2);
            await page.mouse.down();
            await page.mouse.move(box.x + 0.9 * box.width, box.y + box.height / 2, { steps: 25 });
            await playground.settled();
            const w = Number(await playground.field("Value of w").inputValue());
            assert.ok(w > 4);
            assertCurve((await playground.curves())[0], (x) => Math.cos(w * x));
            assert.notEqual(await playground.image(), first);
        }));

    it("has views of the phase plane, the envelopes, the wavenumbers and the kernel", () =>
        solved({ ...OSCILLATOR, parameters: { w: 2 } }, async (playground) => {
            const [ellipse] = await show(playground, "Phase plane");
            assert.ok(
                ellipse.length > 20 && ellipse.every(({ x, y }) => Math.abs(x * x + (y * y) / 4 - 1) < 1e-8),
            );
            assertCurve((await show(playground, "Envelopes"))[1], () => 0.5);
            assertCurve((await show(playground, "Wavenumbers"))[3], () => 2);
            assertCurve((await show(playground, "Kernel"))[1], () => 0);
        }));

    it("marks turning points", () =>
        solved({ equation: "y'' + (x - 1) y = 0", domain: [-2, 6], initial: [0, 0] }, async (playground) => {
            await playground.page.locator("#caption", { hasText: "turning point" }).waitFor();
            const inked = await playground.page.evaluate(() => {
                const { ctx, scales, chartArea } = Chart.getChart("plot");
                const inkAt = (x) => {
                    const { data } = ctx.getImageData(scales.x.getPixelForValue(x) - 1, chartArea.top, 3, 60);
                    return data.filter((red, i) => i % 4 === 0 && red < 150 && data[i + 3] > 60).length;
                };
                return [inkAt(1), inkAt(1.3)];
            });
            assert.ok(inked[0] > 20 && inked[1] === 0, String(inked));
        }));

    it("shows a solution beyond the range of a double by its logarithm", () =>
        solved({ equation: "y' = 1000 y", domain: [0, 2], initial: [1] }, async (playground) => {
            assert.match(await playground.text("#quantities"), /3\.88118×10⁸⁶⁸/);
            assert.match(await playground.text("#caption"), /Magnitude/);
            assertCurve((await show(playground, "Magnitude"))[0], (x) => (1000 * x) / Math.LN10);
        }));

    it("gives round ticks to values as small as energies in joules", () =>
        solved({ ...OSCILLATOR, initial: [1e-20, 0] }, async ({ page }) => {
            const labels = await page.evaluate(() =>
                Chart.getChart("plot").scales.y.ticks.map((t) => t.label),
            );
            assert.deepEqual(labels, ["−10⁻²⁰", "−5×10⁻²¹", "0", "5×10⁻²¹", "10⁻²⁰"]);
        }));

    it("prints matrices by rows, and the error estimate", () =>
        solved({ ...OSCILLATOR, domain: [0, "pi/6"] }, async ({ page }) => {
            const cells = page.locator("#quantities > div", { hasText: "State matrix" }).locator("td");
            assert.deepEqual(await cells.allTextContents(), ["0.5", "0.433013", "−1.73205", "0.5"]);
            assert.match(await page.textContent("#status"), /^1\d digits · error .*panels? in .*s$/);
        }));

    it("prints the transfer matrix of waves that do not mix without its rounding", () =>
        solved({ equation: "y'' + 0.1 y' + y = 0", domain: [0, 80] }, async ({ page }) => {
            const cells = page.locator("#quantities > div", { hasText: "Transfer matrix" }).locator("td");
            assert.deepEqual(await cells.allTextContents(), ["1", "0", "0", "1"]);
        }));

    it("warns of an answer that misses its tolerance", () =>
        solved({ equation: "y'' + x y = 0", domain: [1, 5], method: "exponent" }, async ({ page }) => {
            assert.equal(await page.locator(".badge.doubtful").count(), 1);
            assert.equal(await page.locator("#warnings li").count(), 1);
        }));

    it("remarks calmly on an error that no picture shows, unless the job chose its tolerance", async () => {
        const job = { ...OSCILLATOR, parameters: { w: 1e7 } };
        await solved(job, async ({ page }) => {
            assert.match(await page.textContent(".badge.calm"), /^[678] digits/);
            assert.match(await page.textContent("#warnings li.calm"), /tolerance/);
        });
        for (const change of [{ tolerance: 1e-12 }, { parameters: { w: 1e12 } }])
            await solved({ ...job, ...change }, async ({ page }) => {
                assert.equal(await page.locator(".badge.doubtful").count(), 1);
                assert.equal(await page.locator("#warnings li:not(.calm)").count(), 1);
            });
    });

    it("draws the spectrum of a delta barrier", () => {
        const sweep = [{ parameter: "k", from: 1, to: 5, count: 30 }];
        const job = { equation: "y'' + (k^2 - 2 delta(x)) y = 0", domain: [-1, 1], task: "scatter", sweep };
        return solved(job, async (playground) => {
            const [reflectance, transmittance] = await playground.curves();
            assertCurve(reflectance, (k) => 1 / (1 + k * k));
            assertCurve(transmittance, (k) => (k * k) / (1 + k * k));
            assertCurve(
                (await show(playground, "Log transmittance"))[0],
                (k) => -Math.log10(1 + 1 / (k * k)),
            );
        });
    });

    it("stacks the eigenfunctions of a string", () => {
        const conditions = ["y(0) = 0", "y(pi) = 0"];
        const job = { equation: "-y'' = E y", domain: [0, "pi"], task: "eigen", conditions, samples: 121 };
        return solved({ ...job, eigen: { parameter: "E", count: 3 } }, async (playground) => {
            const curves = await playground.curves();
            assert.equal(curves.length, 3);
            curves.forEach((curve, k) => assertCurve(curve, (x) => k + 0.46 * Math.sin((k + 1) * x)));
            const labels = await playground.page.evaluate(() =>
                Chart.getChart("plot").scales.y.ticks.flatMap((t) => t.label),
            );
            assert.deepEqual(labels, ["1", "4", "9"]);
            assert.deepEqual(
                (await show(playground, "Spectrum"))[0].map(({ y }) => Math.round(y)),
                [1, 4, 9],
            );
        });
    });

    it("draws multipliers, and the basis over their period", () =>
        solved({ ...OSCILLATOR, initial: null, task: "floquet" }, async (playground) => {
            const [multipliers] = await playground.curves();
            assert.equal(multipliers.length, 2);
            for (const { x, y } of multipliers)
                assert.ok(Math.hypot(x - Math.cos(6), Math.abs(y) + Math.sin(6)) < 1e-8);
            assertCurve((await show(playground, "Basis"))[1], (x) => Math.sin(2 * x) / 2);
        }));

    it("draws the band of a free particle above its gap", () => {
        const sweep = [{ parameter: "E", from: -2.05, to: 8.95, count: 111 }];
        return solved(
            { equation: "y'' + E y = 0", domain: [0, 1], task: "floquet", sweep },
            async (playground) => {
                const band = (await playground.curves())[1].filter(({ x }) => x > 0);
                assert.equal(band.length, 90);
                assertCurve(band, (phase) => (Math.PI * phase) ** 2);
                assert.match(await playground.text("#caption"), /gap/);
            },
        );
    });

    it("maps a sweep with its first axis across and its second up", () => {
        const sweep = [
            { parameter: "a", values: [0, 1, 2] },
            { parameter: "b", values: [0, 10] },
        ];
        return solved({ equation: "y' = a + b", domain: [0, 1], initial: [0], sweep }, async ({ page }) => {
            const spot = (a, b) =>
                page.evaluate(
                    ([x, y]) => {
                        const { ctx, scales } = Chart.getChart("plot");
                        const position = { x: scales.x.getPixelForValue(x), y: scales.y.getPixelForValue(y) };
                        const [red, green, blue] = ctx.getImageData(position.x, position.y, 1, 1).data;
                        return { position, light: red + green + blue };
                    },
                    [a, b],
                );
            const [origin, across, up] = [await spot(0.1, 1), await spot(1.9, 1), await spot(0.1, 9)];
            assert.ok(origin.light < across.light && across.light < up.light);
            await page.hover("#plot", { position: across.position });
            assert.equal(await page.getAttribute("#plot", "title"), "a = 2, b = 0: 2");
        });
    });

    it("keeps the good points of a sweep and reports the bad one", () => {
        const sweep = [{ parameter: "a", values: [2, 0.5, 3] }];
        return solved({ equation: "y'' + y/(x - a) = 0", domain: [0, 1], sweep }, async (playground) => {
            assert.match(await playground.text("#warnings"), /1 of 3 points failed/);
            assert.equal((await playground.curves())[0].filter(({ y }) => Number.isFinite(y)).length, 2);
        });
    });
});
