// Singular and infinite ends, weights and matrix elements: in the form, in the pictures and in the gallery.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { assertNear, linkTo, usePlayground } from "./browser.mjs";
import { show } from "./chart.mjs";

const STRING = {
    task: "eigen",
    equation: "-y'' = E y",
    domain: [0, "pi"],
    conditions: ["y(0) = 0", "y(pi) = 0"],
    eigen: { parameter: "E", count: 2 },
};
const OSCILLATOR = { ...STRING, equation: "-y'' + x^2 y = E y", domain: ["-inf", "inf"], conditions: null };

const drawn = (curve) => curve.filter(({ x, y }) => Number.isFinite(x) && Number.isFinite(y));

describe("open ends in the form", () => {
    const suite = usePlayground();
    const choose = (playground, kind) => playground.field("Kind of conditions").selectOption(kind);

    it("builds a job on the whole line, which survives the JSON and a link", () =>
        suite.solved(STRING, async (playground) => {
            await playground.field("Equation").fill("-y'' + x^2 y = E y");
            await playground.field("Start").fill("-inf");
            await playground.field("End").fill("∞");
            await choose(playground, "none");
            await playground.field("Which eigenvalues").selectOption("range");
            await playground.field("Lowest").fill("-inf");
            await playground.field("Highest").fill("4");
            await playground.field("Weight").fill("2");
            await playground.field("New element").fill("square");
            await playground.field("New element").press("Enter");
            await playground.field("Element square").fill("x^2");
            assert.deepEqual(await playground.cells("Eigenvalues"), ["1", "3"]);
            assert.deepEqual(await playground.cells("Elements of square"), ["0.25", "0", "0", "0.75"]);
            assert.equal(await playground.page.locator("input[type=range]").count(), 0);

            const job = {
                task: "eigen",
                equation: "-y'' + x^2 y = E y",
                domain: ["-inf", "∞"],
                eigen: { parameter: "E", range: ["-inf", 4], weight: 2, elements: { square: "x^2" } },
            };
            assert.deepEqual(await playground.job(), job);
            await playground.page.fill("#json", JSON.stringify(job));
            await playground.press("Share link");
            await suite.visit(await playground.page.inputValue("#snippet"), async (other) => {
                await other.settled();
                assert.deepEqual(await other.job(), job);
                const labels = ["End", "Kind of conditions", "Lowest", "Weight", "Element square"];
                const values = await Promise.all(labels.map((label) => other.field(label).inputValue()));
                assert.deepEqual(values, ["∞", "none", "-inf", "2", "x^2"]);
                await other.press("Remove element square");
                await other.field("Weight").fill("");
                assert.deepEqual((await other.job()).eigen, { parameter: "E", range: ["-inf", 4] });
            });
        }));

    it("has a word for both ends of an eigenvalue problem", async () => {
        await suite.solved(STRING, async (playground) => {
            await choose(playground, "neumann");
            assertNear((await playground.cells("Eigenvalues")).slice(1).map(Number), [1]);
            await choose(playground, "dirichlet");
            assert.deepEqual(await playground.cells("Eigenvalues"), ["1", "4"]);
            await choose(playground, "bounded");
            await playground.settled("refused");
            assert.match(await playground.text("#editor #problem"), /ordinary/);
            await choose(playground, "conditions");
            assert.deepEqual(await playground.job(), STRING);
        });
        const legendre = { ...STRING, equation: "-((1 - x^2) y')' + y = E y", domain: [-1, 1] };
        await suite.solved({ ...legendre, conditions: "regular" }, async (playground) => {
            assert.equal(await playground.field("Kind of conditions").inputValue(), "regular");
            await choose(playground, "bounded");
            assert.deepEqual(await playground.cells("Eigenvalues"), ["1", "3"]);
        });
    });

    it("solves with a word for both ends, or for one", () => {
        const job = { equation: "y'' + a y = delta(x)", parameters: { a: -1 }, domain: ["-inf", "inf"] };
        return suite.solved({ ...job, conditions: "decaying", samples: [0, 1] }, async (playground) => {
            const assertHeights = async (exact) => {
                await playground.settled();
                const [curve] = await playground.curves();
                assertNear([curve[0].x, curve.at(-1).x], [0, 1]);
                for (const { x, y } of curve) assertNear([y], [exact(x)]);
            };
            await assertHeights((x) => -Math.exp(-x) / 2);
            await playground.field("Value of a").fill("1");
            await choose(playground, "outgoing");
            await assertHeights((x) => Math.sin(x) / 2);
            await choose(playground, "conditions");
            await playground.field("Condition 1").fill("outgoing at -inf");
            await playground.field("Condition 2").fill("y(1) = 0");
            await assertHeights((x) => Math.sin(x) - Math.sin(1) * Math.cos(1 - x));
        });
    });

    it("closes the far end of a scattering problem", () =>
        suite.solved({ equation: "y'' + y = 0", domain: [0, "inf"], initial: [1, 0] }, async (playground) => {
            await playground.field("Scatter").check();
            assert.equal(await playground.field("Incident wave").inputValue(), "right");
            assert.deepEqual(await playground.cells("Transmittance"), ["1"]);
            await choose(playground, "dirichlet");
            assert.equal(await playground.field("Condition 1").inputValue(), "y(0) = 0");
            assert.deepEqual(await playground.cells("Reflection"), ["−1"]);
            assert.deepEqual(await playground.cells("Transmittance"), []);
            await choose(playground, "neumann");
            assert.deepEqual(await playground.cells("Reflection"), ["1"]);
            await playground.press("Remove Condition 1");
            assert.deepEqual(await playground.cells("Transmittance"), ["1"]);
        }));

    it("does not offer infinity or a condition's word as a parameter", async () => {
        for (const fault of [
            { equation: "-y'' + x^2 y = E y oo" },
            { domain: [0, "2 infinity"] },
            { conditions: ["y(inf) = bounded"] },
        ]) {
            await suite.visit(linkTo({ ...OSCILLATOR, ...fault }), async (playground) => {
                await playground.settled("refused");
                assert.equal(await playground.page.locator("mark").count(), 1);
                assert.equal(await playground.page.locator("#problem button").count(), 0);
            });
        }
    });
});

describe("open ends in the results", () => {
    const suite = usePlayground();

    it("leaves out a sample without a limit, and one at infinity", async () => {
        const pole = { equation: "x y' + y = 0", domain: [1, 0], initial: [1], samples: [1, 0.5, 0] };
        await suite.solved(pole, async (playground) => {
            assertNear(
                drawn((await playground.curves())[0]).map(({ y }) => y),
                [1, 2],
            );
        });
        const tail = { equation: "y' = -y", domain: [0, "inf"], initial: [1], samples: [1, 2, "inf"] };
        await suite.solved(tail, async (playground) => {
            assertNear(
                drawn((await playground.curves())[0]).map(({ x }) => x),
                [1, 2],
            );
            assert.equal(await playground.field("Kernel").count(), 0);
        });
    });

    it("draws a phase plane from a singular point, and exports a request that works", () =>
        suite.solved(
            { equation: "x y'' + 2 y' + x y = 0", domain: [0, "pi"], initial: [1, 0] },
            async (playground) => {
                const [curve] = await show(playground, "Phase plane");
                assertNear(
                    [curve[0], curve.at(-1)].flatMap(({ x, y }) => [x, y]),
                    [1, 0, 0, -1 / Math.PI],
                );
                await playground.press("Copy as code");
                const code = await playground.page.inputValue("#snippet");
                assert.match(code, /samples\.derivatives/);
                assert.doesNotMatch(code, /transfer_matrix/);
            },
        ));

    it("draws a spectrum that has a transmittance at some points only, or at none", () => {
        const job = {
            task: "scatter",
            equation: "y'' + (1 - a/x) y = 0",
            domain: [0, "inf"],
            incident: "right",
        };
        return suite.solved(
            { ...job, sweep: [{ parameter: "a", values: [-1, 0, 1] }] },
            async (playground) => {
                const [reflectance, transmittance] = await playground.curves();
                assertNear(
                    reflectance.map(({ y }) => y),
                    [1, 0, 1],
                );
                assertNear(
                    drawn(transmittance).flatMap(({ x, y }) => [x, y]),
                    [0, 1],
                );
                const radii = await playground.page.evaluate(
                    () => Chart.getChart("plot").data.datasets[1].pointRadius,
                );
                assert.deepEqual(radii.map(Boolean), [false, true, false]);
                assert.equal(await playground.text("#warnings"), "");

                await playground.field("Kind of conditions").selectOption("dirichlet");
                await playground.settled();
                assert.equal(await playground.text("#caption"), "reflectanceabsorptance");
                assertNear([Math.abs((await show(playground, "Phase"))[0][1].y)], [1]);
                await show(playground, "Transmittance");
                assert.match(await playground.text("#caption"), /Nothing to draw/);
            },
        );
    });

    it("draws each solution of a sweep at its own samples", () => {
        const job = { equation: "y'' = a^2 y", domain: [0, "inf"], conditions: ["y(0) = 1"] };
        return suite.solved({ ...job, sweep: [{ parameter: "a", values: [1, 4] }] }, async (playground) => {
            const [slow, fast] = await playground.curves();
            assert.ok(slow.at(-1).x > fast.at(-1).x);
            assertNear(
                slow.map(({ y }) => y),
                slow.map(({ x }) => Math.exp(-x)),
            );
            assertNear(
                fast.map(({ y }) => y),
                fast.map(({ x }) => Math.exp(-4 * x)),
            );
        });
    });

    it("keeps the names of elements as text", () => {
        const names = ["<b id=planted>_`a`</b>", "__proto__"];
        const eigen = { ...STRING.eigen, elements: Object.fromEntries(names.map((name) => [name, 3])) };
        return suite.solved({ ...STRING, eigen }, async (playground) => {
            for (const name of names) {
                assert.deepEqual(await playground.cells(`Elements of ${name}`), ["3", "0", "0", "3"]);
                assert.equal(await playground.field(`Element ${name}`).inputValue(), "3");
            }
            assert.equal(await playground.page.locator("#planted").count(), 0);
        });
    });

    it("follows the diagonal of an element through a sweep", () => {
        const job = {
            ...OSCILLATOR,
            equation: "-y'' + (x - a)^2 y = E y",
            sweep: [{ parameter: "a", values: [1, 2] }],
        };
        return suite.solved(
            { ...job, eigen: { ...job.eigen, elements: { place: "x" } } },
            async (playground) => {
                assertNear(
                    (await show(playground, "⟨place⟩")).flat().map(({ y }) => y),
                    [1, 2, 1, 2],
                );
            },
        );
    });

    it("shows the width of a narrow resonance", () => {
        // Behind a delta of strength g the lowest resonance is k = pi (1 - 1/g) - i pi^2/g^2, to leading order.
        const job = {
            task: "eigen",
            equation: "y'' + (k^2 - 1e5 delta(x - 1)) y = 0",
            domain: [0, 2],
            conditions: ["y(0) = 0", "outgoing at 2"],
            eigen: { parameter: "k", near: 3, count: 1 },
        };
        return suite.solved(job, async (playground) => {
            const [place, width] = await playground.cells("Eigenvalues");
            assert.match(place, /^3\.14156/);
            assert.match(width, /^−9\.869\d*×10⁻¹⁰$/);
            const labels = await playground.page.evaluate(
                () => Chart.getChart("plot").scales.y.ticks[0].label,
            );
            assert.deepEqual(labels, ["3.142", "− 9.869×10⁻¹⁰i"]);
        });
    });
});

describe("open ends in the gallery", () => {
    const suite = usePlayground();
    const diagonal = (entries, size) => entries.filter((_, i) => i % (size + 1) === 0);

    it("gives hydrogen's levels and mean radii, (3 n^2 - l (l + 1))/2", () =>
        suite.visit("#example=hydrogen", async (playground) => {
            assertNear(
                await playground.numbers("Eigenvalues"),
                [1, 2, 3, 4].map((n) => -0.5 / n ** 2),
            );
            assert.deepEqual(diagonal(await playground.cells("Elements of radius"), 4), [
                "1.5",
                "6",
                "13.5",
                "24",
            ]);
            await playground.field("l").press("ArrowRight");
            assert.deepEqual(diagonal(await playground.cells("Elements of radius"), 4), [
                "5",
                "12.5",
                "23",
                "36.5",
            ]);
        }));

    it("gives the oscillator's selection rule", () =>
        suite.visit("#example=oscillator", async (playground) => {
            const firstRow = (await playground.numbers("Elements of position")).slice(0, 6);
            assertNear(firstRow.map(Math.abs), [0, Math.SQRT1_2, 0, 0, 0, 0], 1e-6);
        }));

    it("gives the drum the zeros of Bessel's function", () =>
        suite.visit("#example=drum", async (playground) => {
            assertNear((await playground.numbers("Eigenvalues")).slice(0, 2), [2.404825558, 5.52007811]);
        }));

    it("rings the black hole, and joins the samples of modes that have no norm", () =>
        suite.visit("#example=black-hole", async (playground) => {
            assertNear((await playground.numbers("Eigenvalues")).slice(0, 2), [0.37367, -0.08896], 1e-5);
            for (const view of ["Eigenfunctions", "Magnitude"]) {
                const [curve] = await show(playground, view);
                assert.equal(drawn(curve).length, curve.length - 1, "only the horizon has no value");
            }
        }));
});
