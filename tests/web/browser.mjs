// The playground in headless Chromium. CHROMIUM names the browser if it is not on the PATH.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after, before } from "node:test";
import { chromium } from "playwright-core";
import { readJson, startServer } from "../support/server.mjs";
import { assertCurve, drawn } from "./chart.mjs";

export const GALLERY = readJson("server/page/gallery.json").flatMap(({ entries }) => entries);

export const linkTo = (job) => `#v1=${Buffer.from(JSON.stringify({ job })).toString("base64url")}`;

export function assertNear(values, exact, tolerance = 1e-9) {
    assert.equal(values.length, exact.length);
    values.forEach((value, i) =>
        assert.ok(Math.abs(value - exact[i]) < tolerance, `${values}, not ${exact}`),
    );
}

export function launchBrowser() {
    const candidates = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
    const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
    assert.ok(executablePath, "install chromium, or set CHROMIUM");
    return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

export class Playground {
    /** Exceptions, console errors and breaches of the content security policy. */
    errors = [];
    requests = [];

    constructor(page) {
        this.page = page;
        page.on("pageerror", (error) => this.errors.push(error.stack));
        page.on("console", (message) => message.type() === "error" && this.errors.push(message.text()));
        page.on("request", (request) => this.requests.push(request));
    }

    /** The browser itself logs every refusal, which some tests provoke. */
    get faults() {
        return this.errors.filter((text) => !/^Failed to load resource: .* status of 4(01|22)/.test(text));
    }

    field(label) {
        return this.page.getByLabel(label, { exact: true }).and(this.page.locator("input, select, textarea"));
    }

    press(name) {
        return this.page.getByRole("button", { name, exact: true }).click();
    }

    /** Into the control that has the focus. */
    type(text) {
        return this.page.keyboard.type(text);
    }

    async fill(textsByLabel) {
        for (const [label, text] of Object.entries(textsByLabel)) await this.field(label).fill(text);
    }

    /** The names before the form's fields, such as "y′(0) =". */
    captions() {
        return this.page.locator("#form .name").allTextContents();
    }

    /** The texts under a heading of the readout, once the newest edit is answered. */
    async cells(heading) {
        await this.settled();
        const title = this.page.locator("#quantities dt").getByText(heading, { exact: true });
        return title.locator("+ dd").locator("span").allTextContents();
    }

    async numbers(heading) {
        return (await this.cells(heading)).map((text) => Number(text.replace("−", "-")));
    }

    /** Once the newest edit is answered, each point of a curve must lie on the function `exact`. */
    async assertCurve(index, exact) {
        await this.settled();
        assertCurve((await drawn(this))[index], exact, 1e-9);
    }

    text(selector) {
        return this.page.locator(selector).textContent();
    }

    /** Waits for the outcome of the newest edit. */
    async settled(state = "solved") {
        await this.page.waitForSelector("main:not([aria-busy])");
        const reached = await this.page.getAttribute("body", "data-state");
        assert.equal(reached, state, await this.text("#problem"));
    }

    curves() {
        return this.page.evaluate(() => Chart.getChart("plot").data.datasets.map(({ data }) => data));
    }

    image() {
        return this.page.evaluate(() => document.querySelector("canvas").toDataURL());
    }

    /** The pixels that are neither blank nor grey, as axes and labels are. */
    colouredPixels() {
        return this.page.evaluate(() => {
            const canvas = document.querySelector("canvas");
            const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
            copy.drawImage(canvas, 0, 0);
            const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
            let count = 0;
            for (let i = 0; i < data.length; i += 4) {
                const channels = data.subarray(i, i + 3);
                if (data[i + 3] > 128 && Math.max(...channels) - Math.min(...channels) > 80) count++;
            }
            return count;
        });
    }

    async job() {
        if (!(await this.page.locator("#source").evaluate((panel) => panel.open)))
            await this.page.locator("#source summary").click();
        await this.page.waitForFunction(() => document.querySelector("#json").value !== "");
        return JSON.parse(await this.page.inputValue("#json"));
    }
}

/** Call inside `describe`: starts a server with `flags` and a browser for that suite. */
export function usePlayground(...flags) {
    let browser;
    const suite = {
        /** Runs `body` on a new tab, then requires that the page raised no error of its own. */
        async visit(address, body, options = {}) {
            const context = await browser.newContext({ viewport: { width: 1400, height: 900 }, ...options });
            try {
                const playground = new Playground(await context.newPage());
                await playground.page.goto(new URL(address, suite.server.url).href);
                await body(playground);
                assert.deepEqual(playground.faults, []);
            } finally {
                await context.close();
            }
        },
        /** The same, once the page has drawn its answer to `job`. */
        solved: (job, body) =>
            suite.visit(linkTo(job), async (playground) => {
                await playground.settled();
                await body(playground);
            }),
    };
    before(async () => {
        suite.server = await startServer(...flags);
        browser = await launchBrowser();
    });
    after(() => Promise.all([browser?.close(), suite.server?.stop()]));
    return suite;
}
