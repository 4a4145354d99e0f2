// `npm test` first compiles client.mts against the types generated from the schema.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { after, before, describe, it } from "node:test";
import { Client } from "../../build/node/client.mjs";
import { ENDLESS_JOB, startServer } from "../support/server.mjs";

const JOB = { equation: "y' = a y", parameters: { a: 1 }, domain: [0, 1], initial: [1], samples: 2 };

describe("the TypeScript client", () => {
    let server, client;
    before(async () => {
        server = await startServer("--api-keys", "client-test-key");
        client = new Client(server.url, "client-test-key");
    });
    after(() => server.stop());

    it("solves, as JSON and as CSV", async () => {
        assert.ok(Math.abs((await client.solve(JOB)).samples.y.re[1] - Math.E) < 1e-11);
        assert.match(await client.solveAsCsv(JOB), /^1,2\.718281828/m);
    });

    it("takes infinite ends, and gives matrix elements and null for a place at infinity", async () => {
        const { elements, samples } = await client.solve({
            task: "eigen",
            equation: "-y'' + x^2 y = E y",
            domain: [-Infinity, Infinity],
            eigen: { parameter: "E", count: 2, weight: 1, elements: { square: "x^2" } },
            samples: [0, Infinity],
        });
        assert.ok(Math.abs(elements.square.re[1][1] - 1.5) < 1e-10);
        assert.deepEqual(samples.x, [0, null]);
    });

    it("takes a system, and gives a row for each unknown", async () => {
        const { unknowns, samples } = await client.solve({
            equations: ["u' = v", "v' = -u"],
            domain: [0, 1],
            initial: [0, 1],
            samples: [1],
        });
        assert.ok(Math.abs(samples.y.re[unknowns.indexOf("v")][0] - Math.cos(1)) < 1e-11);
    });

    it("takes a whole problem in one text, and says what was inferred or is undefined", async () => {
        const job = { equation: "x'' = -k, x(0) = x(2) = 0", samples: [1] };
        await assert.rejects(client.solve(job), ({ problem }) => problem.undefined.parameters[0] === "k");
        const { inferred, samples } = await client.solve({ ...job, parameters: { k: 6 } });
        assert.deepEqual(inferred, { variable: "t", domain: [0, 2] });
        assert.ok(Math.abs(samples.y.re[0] - 3) < 1e-11);
    });

    it("stores a sweep once, waits for it and removes it", async () => {
        const job = { ...JOB, sweep: [{ parameter: "a", values: [0, 2] }] };
        const id = await client.submit(job, "once");
        assert.equal(await client.submit(job, "once"), id);
        assert.ok(Math.abs((await client.result(id)).results[1].samples.y.re[1] - Math.exp(2)) < 1e-10);
        await client.delete(id);
        await assert.rejects(client.result(id), ({ problem }) => problem.code === "not_found");
    });

    it("throws the problem document", async () => {
        await assert.rejects(
            client.solve({ ...JOB, equation: "y' = b y" }),
            ({ problem }) => problem.position === 5,
        );
        await assert.rejects(
            new Client(server.url).solve(JOB),
            ({ problem }) => problem.code === "unauthorized",
        );
        const id = await client.submit({ ...ENDLESS_JOB, timeout: 0.05 });
        await assert.rejects(client.result(id), ({ problem }) => problem.code === "time_limit");
    });

    it("cancels", async () => {
        const id = await client.submit(ENDLESS_JOB);
        await client.delete(id);
        await assert.rejects(client.result(id), /cancelled/);
    });

    it("runs the example of the manual", async () => {
        const manual = readFileSync(new URL("../../docs/clients.md", import.meta.url), "utf8");
        const open = await startServer();
        try {
            const input = /```ts\n(.*?)```/s.exec(manual)[1].replace("http://localhost:8080", open.url);
            const cwd = new URL("../../build/node/", import.meta.url);
            assert.ok(
                Math.abs(execFileSync(process.execPath, ["--input-type=module"], { input, cwd }) - 0.5) <
                    1e-11,
            );
        } finally {
            await open.stop();
        }
    });
});
