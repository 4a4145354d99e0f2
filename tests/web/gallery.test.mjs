import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { readJson } from "../support/server.mjs";
import { GALLERY, usePlayground } from "./browser.mjs";

const jobOf = (entry) => ({ ...readJson(`api/examples/${entry.example}.json`), ...entry.change });

describe("the gallery", () => {
    const suite = usePlayground();

    it("covers every task, and sweeps over one axis and two", () => {
        const jobs = GALLERY.map(jobOf);
        const tasks =
            readJson("api/openapi.json").components.schemas.Job.properties.task.enum.filter(Boolean);
        assert.deepEqual(new Set(jobs.map((job) => job.task ?? "solve")), new Set(tasks));
        assert.deepEqual(new Set(jobs.map((job) => job.sweep?.length ?? 0)), new Set([0, 1, 2]));
    });

    for (const entry of GALLERY) {
        it(`draws ${entry.example}, and follows each slider to both its ends`, () =>
            suite.visit(`#example=${entry.example}`, async (playground) => {
                const { page } = playground;
                await playground.settled();
                await page.waitForSelector("#typeset .katex");
                assert.equal(await playground.text("h1"), entry.title);
                assert.ok((await playground.colouredPixels()) > 100, "the plot is empty");
                assert.doesNotMatch(
                    await playground.text("#caption"),
                    /Not checked|may be false|Nothing to draw/,
                );
                if (entry.view) assert.ok(await playground.field(entry.view).isChecked());

                for (const [name, { min, max }] of Object.entries(entry.sliders ?? {})) {
                    const start = jobOf(entry).parameters[name];
                    assert.ok(min <= start && start <= max, `${name} starts outside its slider`);
                    const pictures = new Set();
                    for (const key of ["Home", "End"]) {
                        await playground.field(name).press(key);
                        await playground.settled();
                        pictures.add(await playground.image());
                    }
                    assert.equal(pictures.size, 2, `${name} does not change the plot`);
                    await playground.field(`Value of ${name}`).fill(String(start));
                }
                await playground.settled();
                assert.deepEqual(playground.errors, []);
            }));
    }

    it("answers every task on the page that opens first", () =>
        suite.visit("/", async (playground) => {
            await playground.settled();
            for (const task of ["Scatter", "Eigen", "Floquet"]) {
                await playground.field(task).check();
                if (task === "Eigen") await playground.press("Make a the eigenvalue");
                await playground.settled();
                assert.ok((await playground.colouredPixels()) > 30, task);
            }
        }));

    it("fits a phone in the dark, with every entry", () =>
        suite.visit(
            "/",
            async (playground) => {
                const { page } = playground;
                for (const { title } of GALLERY) {
                    await page.locator("#gallery summary").tap();
                    await page.getByRole("link", { name: title, exact: true }).tap();
                    await page.getByRole("heading", { name: title, exact: true }).waitFor();
                    await playground.settled();
                    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360, title);
                }
                const background = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
                assert.ok(
                    background.match(/\d+/g).every((channel) => channel < 40),
                    background,
                );
            },
            { viewport: { width: 360, height: 740 }, hasTouch: true, colorScheme: "dark" },
        ));
});
