import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { linkTo, usePlayground } from "./browser.mjs";

const LINE = { equation: "y' = f(x)", functions: { f: "0" }, domain: [0, 2], initial: [0] };
const MARKUP = `<img src=x onerror="document.title='broken'"><b id=planted>`;

describe("editing", () => {
    const suite = usePlayground();
    const editing = suite.solved;
    const lastValue = async (playground) => {
        await playground.settled();
        return Number((await playground.curves())[0].at(-1).y.toFixed(9));
    };
    const underlined = (page) =>
        page.locator("mark").evaluate((mark) => [mark.previousSibling.textContent, mark.textContent]);

    it("typesets a typed equation as the service read it", () =>
        editing(LINE, async (playground) => {
            await playground.field("Equation").fill("y’ = x²/2");
            assert.equal(await lastValue(playground), 1.333333333);
            await playground.page.waitForSelector("#typeset .mfrac");
        }));

    it("underlines an unknown name, and offers to make it a parameter", () =>
        editing(LINE, async (playground) => {
            await playground.field("Equation").fill("y′ = 3 − slope");
            await playground.settled("refused");
            assert.deepEqual(await underlined(playground.page), ["y′ = 3 − ", "slope"]);
            await playground.press("Make slope a parameter");
            assert.equal(await lastValue(playground), 4);
            assert.equal(await playground.page.locator("mark").count(), 0);
            assert.ok(await playground.field("slope").isVisible());
        }));

    it("offers an unknown name as the variable or as a function", () =>
        editing({ ...LINE, functions: null, equation: "y' = 0" }, async (playground) => {
            await playground.field("Equation").fill("y' = 3 s");
            await playground.press("Make s the variable");
            assert.equal(await lastValue(playground), 6);
            await playground.field("Equation").fill("y' = g(s)");
            await playground.press("Make g a function");
            await playground.field("Function g").fill("3 s^2");
            assert.equal(await lastValue(playground), 8);
        }));

    it("builds a sweep and a stack of layers from the form", () => {
        const functions = { f: { layers: [{ thickness: 2, value: "c" }] } };
        return editing({ ...LINE, domain: null, functions, parameters: { c: 1 } }, async (playground) => {
            await playground.press("+ Layer");
            await playground.field("value of f layer 2").fill("4");
            assert.equal(await lastValue(playground), 6);
            await playground.press("+ Axis");
            await playground.field("Axis 1 to").fill("10");
            await playground.field("Peak").check();
            assert.equal(await lastValue(playground), 24);
            await playground.press("Remove axis 1");
            await playground.press("Remove f layer 1");
            assert.equal(await lastValue(playground), 4);
            assert.equal(await playground.field("c").count(), 0);
        });
    });

    it("offers initial values that fit a new order", () =>
        editing({ ...LINE, initial: [5] }, async (playground) => {
            await playground.field("Equation").fill("diff(y, 3) = 3");
            await playground.press("Start from 5, 0, 0");
            assert.equal(await lastValue(playground), 9);
        }));

    it("underlines a fault in any other field", () =>
        editing(LINE, async (playground) => {
            await playground.field("End").fill("2 + ?");
            await playground.settled("refused");
            assert.deepEqual(await underlined(playground.page), ["2 + ", "?"]);
            assert.equal(await playground.field("End").getAttribute("aria-invalid"), "true");
            await playground.press("A field needs a change: show it");
            assert.ok(
                await playground.field("End").evaluate((control) => control === document.activeElement),
            );
        }));

    it("keeps markup as text in a formula, a name, a table and a link", async () => {
        const jobs = [
            { ...LINE, equation: `y' = ${MARKUP}` },
            { ...LINE, parameters: { [MARKUP]: 1 } },
            { ...LINE, functions: { f: { csv: `0,1\n1,${MARKUP}\n2,3` } } },
            { ...LINE, [MARKUP]: 1 },
        ];
        const assertNothingPlanted = async ({ page }) => {
            assert.equal(await page.locator("#planted, main img").count(), 0);
            assert.equal(await page.title(), "dtmm playground");
        };
        await editing(LINE, async (playground) => {
            await playground.field("Equation").fill(jobs[0].equation);
            await playground.settled("refused");
            assert.equal(await playground.text("#equation .copy"), jobs[0].equation);
            await assertNothingPlanted(playground);
        });
        for (const job of jobs) {
            await suite.visit(linkTo(job), async (playground) => {
                await playground.settled("refused");
                assert.match(await playground.text("main"), /<img/);
                await assertNothingPlanted(playground);
            });
        }
    });

    it("survives a link in which any one field has the wrong shape", () =>
        editing(LINE, async (playground) => {
            const keys = [
                "equation",
                "equations",
                "matrix",
                "unknowns",
                "parameters",
                "functions",
                "domain",
                "conditions",
                "eigen",
                "sweep",
                "outputs",
                "task",
            ];
            for (const key of keys) {
                for (const value of [
                    true,
                    [[null], { layers: 7 }],
                    JSON.parse('{"__proto__": {"toString": 1}}'),
                ]) {
                    await playground.page.evaluate(
                        (hash) =>
                            new Promise((done) => {
                                addEventListener("hashchange", done);
                                location.hash = hash;
                            }),
                        linkTo({ ...LINE, [key]: value }),
                    );
                    await playground.settled("refused");
                    assert.doesNotMatch(await playground.text("#problem"), /TypeError/);
                }
            }
        }));

    it("gives each task its fields, and gives back those of the task before", () => {
        const job = { equation: "y'' + E y = 0", parameters: { E: 2 }, domain: [0, "pi"], initial: [3, 4] };
        return editing(job, async (playground) => {
            for (const [task, shown] of [
                ["Eigen", /EigenvaluesE₀1E₁4E₂9/],
                ["Scatter", /Transmittance1/],
                ["Floquet", /Motionstable/],
            ]) {
                await playground.field(task).check();
                await playground.settled();
                assert.match(await playground.text("#quantities"), shown);
            }
            await playground.field("Solve").check();
            assert.deepEqual(await playground.job(), job);
        });
    });

    it("keeps the form and the JSON in step", () =>
        editing(LINE, async (playground) => {
            await playground.field("Initial value 1").fill("5");
            assert.deepEqual((await playground.job()).initial, [5]);
            await playground.page.fill("#json", "{");
            assert.match(await playground.text("#json-error"), /SyntaxError/);
            await playground.page.fill(
                "#json",
                JSON.stringify({ coefficients: [0, 1], forcing: 3, domain: [0, 2], initial: [1] }),
            );
            assert.equal(await lastValue(playground), 7);
            assert.equal(await playground.field("Forcing").inputValue(), "3");
        }));

    it("can be worked by the keyboard alone", () =>
        editing(LINE, async (playground) => {
            const { keyboard } = playground.page;
            const tabTo = async (label) => {
                for (let presses = 0; presses < 40; presses++) {
                    await keyboard.press("Tab");
                    if (
                        await playground
                            .field(label)
                            .evaluate((control) => control === document.activeElement)
                    )
                        return;
                }
                assert.fail(`Tab does not reach ${label}`);
            };
            await keyboard.press("Tab");
            await keyboard.press("Enter");
            await keyboard.press("End");
            await keyboard.type(" + c");
            await tabTo("New parameter");
            await keyboard.type("c\n");
            assert.equal(await lastValue(playground), 2);
            for (let back = 0; back < 3; back++) await keyboard.press("Shift+Tab");
            await keyboard.press("End");
            assert.equal(await lastValue(playground), 10);
        }));

    it("takes a dropped file, even in UTF-16", () =>
        editing(LINE, async (playground) => {
            const bytes = [...Buffer.from("\ufeffx;n\r\n0;1,5\r\n2;2,5\r\n", "utf16le")];
            const dataTransfer = await playground.page.evaluateHandle((content) => {
                const transfer = new DataTransfer();
                transfer.items.add(new File([new Uint8Array(content)], "measured.csv"));
                return transfer;
            }, bytes);
            await playground.page.dispatchEvent("main", "drop", { dataTransfer });
            await playground.press("Use table");
            assert.equal(await lastValue(playground), 4);
        }));

    it("takes cells pasted into any field, but leaves a pasted formula alone", () =>
        editing(LINE, async (playground) => {
            const { page } = playground;
            await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
            const paste = async (text) => {
                await page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
                await playground.field("Equation").press("End");
                await page.keyboard.press("Control+V");
            };
            await paste("x\tvalue\n0\t1\n1\t3\n2\t1\n");
            await playground.press("Use table");
            assert.equal(await lastValue(playground), 4);
            await paste(" + 1\n + 2");
            assert.equal(await lastValue(playground), 10);
        }));
});
