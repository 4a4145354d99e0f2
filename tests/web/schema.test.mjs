// api/openapi.json against the examples and a real server.
import assert from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import Ajv from "ajv/dist/2020.js";
import { ENDLESS_JOB, EXAMPLES, readJson, startServer } from "../support/server.mjs";

const API = readJson("api/openapi.json");
const JOB = { equation: "y'' + x y = 0", domain: [1, 2] };
/** Those that concern HTTP and browsers, not this interface. */
const PLUMBING =
    /^(connection|content-(length|type)|date|keep-alive|transfer-encoding|cache-control|vary|referrer-policy|x-content-type-options|x-accel-buffering)$/;

/** Answers may gain fields, so the published schema is open. This copy is closed, to prove it complete. */
function closed(schema, isPart = false) {
    if (Array.isArray(schema)) return schema.map((item) => closed(item, isPart));
    if (typeof schema !== "object" || schema === null) return schema;
    const copy = Object.fromEntries(
        Object.entries(schema).map(([key, value]) => [
            key,
            closed(value, key === "allOf" || key === "Quantities"),
        ]),
    );
    return (schema.properties || schema.allOf) && !isPart ? { ...copy, unevaluatedProperties: false } : copy;
}

const ajv = new Ajv({ strict: false, validateFormats: false }).addSchema(closed(API), "api");
const resolve = (node) =>
    node.$ref
        ?.split("/")
        .slice(1)
        .reduce((parent, key) => parent[key], API) ?? node;
const named = (name) => ({ $ref: `#/components/schemas/${name}` });

function validator(schema) {
    return schema.$ref ? ajv.getSchema(`api${schema.$ref}`) : ajv.compile(closed(schema));
}

function assertValid(schema, value) {
    const validate = validator(schema);
    assert.ok(validate(value), `${JSON.stringify(validate.errors)}\n${JSON.stringify(value).slice(0, 2000)}`);
}

describe("the schema", () => {
    let server;
    const exercised = new Set();
    before(async () => (server = await startServer()));
    after(() => server.stop());

    /** Sends a request, holds the response to what the schema says of its route and status, and returns the body. */
    async function call(method, path, status, { job, headers, to = server } = {}) {
        const body = typeof job === "object" ? JSON.stringify(job) : job;
        const response = await fetch(to.url + path, { method, body, headers });
        const text = await response.text();
        assert.equal(response.status, status, text.slice(0, 500));

        const route = path.replace(/\?.*/, "").replace(/(?<=^\/v1\/jobs\/)[^/]+/, "{id}");
        const operation = API.paths[route]?.[method.toLowerCase()];
        const described = resolve(
            operation ? operation.responses[status] : API.components.responses.OtherProblem,
        );
        if (status < 300) exercised.add(operation.operationId);

        const known = new Map(
            Object.entries(described.headers).map(([name, header]) => [name.toLowerCase(), resolve(header)]),
        );
        for (const [name, { required }] of known)
            assert.ok(!required || response.headers.has(name), `${path} lacks ${name}`);
        for (const name of response.headers.keys())
            assert.ok(known.has(name) || PLUMBING.test(name), `${name} of ${path} is not described`);

        if (!described.content) return assert.equal(text, "");
        const type = response.headers.get("Content-Type").split(";")[0];
        const content = type.endsWith("json") ? JSON.parse(text) : text;
        assertValid(described.content[type].schema, content);
        return content;
    }

    const solve = (job, status = 200) => call("POST", "/v1/solve", status, { job });

    async function assertBothFit(job) {
        assertValid(named("Job"), job);
        const response = await fetch(`${server.url}/v1/solve`, { method: "POST", body: JSON.stringify(job) });
        assertValid(named(response.ok ? "Answer" : "Problem"), await response.json());
    }

    async function withServer(flags, body) {
        const to = await startServer(...flags);
        await body(to).finally(() => to.stop());
    }

    it("is served as it stands", async () => assert.deepEqual(await call("GET", "/openapi.json", 200), API));

    for (const [name, job] of [
        ...EXAMPLES,
        ...API.components.schemas.Job.examples.map((own) => ["its own example", own]),
    ]) {
        it(`fits ${name} and its answer`, async () => {
            assertValid(named("Job"), job);
            await solve(job);
        });
    }

    it("fits jobs and answers at the corners", async () => {
        const everyField = Object.fromEntries(
            Object.keys(API.components.schemas.Job.properties).map((key) => [key, null]),
        );
        const jobs = [
            { ...everyField, ...JOB },
            { ...JOB, initial: { re: [1, 0], im: [0, "1"] }, samples: { re: [1.5] } },
            { ...JOB, samples: "3", tolerance: "1e-9", timeout: "5", initial: ["1+2i", { re: 1, im: 2 }] },
            { coefficients: ["-1e6", 0, 1], forcing: "x", domain: [0, 2], initial: [1, 0], samples: [2, 0] },
            {
                ...JOB,
                domain: [0, 1],
                samples: 3,
                initial: [1, 0],
                outputs: ["transfer_matrix", "determinant", "samples.envelopes", "samples.kernel"],
            },
            { ...JOB, domain: [-1, "i", 1], samples: 3, outputs: ["singularities", "samples.basis"] },
            {
                equation: "y'' + y/(x - a) = 0",
                domain: [0, 1],
                outputs: ["latex", "wronskian"],
                sweep: [{ parameter: "a", values: [2, 0.5, "i"] }],
            },
            {
                equation: "y' = f(x)",
                domain: [0, 1],
                functions: { f: { csv: "0,1\n1,2", interpolation: "linear" } },
            },
            { equation: "y'' + (1 - 2*(x > 0)) y = 0", domain: [-1, 1], task: "scatter" },
            {
                equation: "-y'' = E y",
                domain: [0, 1],
                task: "eigen",
                conditions: "periodic",
                eigen: { parameter: "E", range: [1, 2] },
                samples: 3,
            },
        ];
        for (const job of jobs) {
            assertValid(named("Job"), job);
            await solve(job);
        }
    });

    it("fits jobs with singular and infinite ends, and their answers", async () => {
        const pole = { equation: "x y' + y = 0", domain: [1, 0], initial: [1], samples: [0.5, 0] };
        assert.equal((await solve(pole)).samples.y.re[1], null);
        const tail = { equation: "y' = -y", domain: [0, "inf"], initial: [1], samples: [0, "inf"] };
        assert.deepEqual((await solve(tail)).samples.x, [0, null]);
        for (const { job } of readJson("tests/api/cases/ends.json")) await assertBothFit(job);
    });

    it("fits systems and their answers", async () => {
        const cases = readJson("tests/api/cases/systems.json").filter(({ status }) => !status);
        for (const job of [...cases.map((one) => one.job), ...readJson("tests/fuzz/seeds.json")])
            await assertBothFit(job);
    });

    it("fits jobs that leave things to be inferred, and their answers", async () => {
        const outputs = ["names", "latex"];
        const levels = { equation: "-u''(r) = E u(r), u(0) = u(inf) = 0", eigen: { count: 1 }, outputs };
        const sweep = [{ parameter: "k", values: [1, 2] }];
        const jobs = [
            levels,
            { equation: "x'' + k x = 0", conditions: "x(0) = 0; x(1) = 1", sweep, outputs },
            { equation: "u' = v, v' = -u, u(0) = 0, v(1) = 1", outputs },
            { equation: "y' = W(x) y", functions: { "W(s)": "2 s" }, domain: [0, 1], initial: 1 },
            { equation: "y' = hbar/eV y", constants: "SI", domain: [0, 1], initial: "1 + i" },
            { ...JOB, equation: "y'' + n(x) y = 0", parameters: { n: 2 } },
        ];
        for (const job of jobs) {
            assertValid(named("Job"), job);
            await solve(job);
        }
        const { inferred } = await solve(levels);
        assert.deepEqual(inferred, { variable: "r", eigenvalue: "E", task: "eigen", domain: [0, null] });
        const refusal = await solve({ ...JOB, equation: "m y'' + V(x) y = 0" }, 422);
        assert.deepEqual(refusal.undefined, { parameters: ["m"], functions: ["V"] });
    });

    it("fits the outline and the potential in every shape", async () => {
        const outline = ["samples.amplitude", "samples.midline", "samples.frequency"];
        const all = [...outline, "samples.potential"];
        const pair = ["-u'' + v = E u", "-v'' + u = E v"];
        const levels = { eigen: { count: 2 }, conditions: "dirichlet", outputs: all };
        const wave = { task: "scatter", parameters: { E: 4 }, outputs: all };
        const jobs = [
            {},
            { initial: [1, 0] },
            { equation: "y' = 1 + y^2", initial: 0 },
            { ...levels, equation: "-y'' = E y" },
            { ...levels, equation: pair },
            { ...wave, equation: "-y'' = E y" },
            { ...wave, equation: ["-u'' + (x - 1) (2 - x) v = E u", "-v'' + (x - 1) (2 - x) u = E v"] },
        ];
        for (const job of jobs) await solve({ ...JOB, samples: 3, outputs: outline, ...job });
        const huge = await solve({
            ...JOB,
            equation: "y' = 1000 y",
            initial: 1,
            samples: 2,
            outputs: outline,
        });
        assert.deepEqual(huge.samples.amplitude_scaled.exp10, [0, 434]);
    });

    it("names only outputs that the service has", async () => {
        const layers = { n: { layers: [{ thickness: 1, value: 2 }] } };
        const base = { equation: "y'' + E n(x) y = 0", functions: layers, parameters: { E: 1 }, samples: 3 };
        const eigen = {
            task: "eigen",
            conditions: "periodic",
            eigen: { parameter: "E", count: 2, elements: { f: "x" } },
        };
        const system = { equation: [base.equation] };
        const jobs = [{ initial: [1, 0] }, { task: "scatter" }, { task: "floquet" }, eigen, system];
        for (const output of API.components.schemas.Output.enum) {
            const bodies = jobs.map((job) => JSON.stringify({ ...base, ...job, outputs: [output] }));
            const responses = await Promise.all(
                bodies.map((body) => fetch(`${server.url}/v1/solve`, { method: "POST", body })),
            );
            const answers = await Promise.all(responses.map((response) => response.json()));
            const answer = answers[responses.findIndex(({ ok }) => ok)];
            assert.notEqual(
                output.split(".").reduce((parent, key) => parent?.[key], answer),
                undefined,
                output,
            );
            assertValid(named("Result"), answer);
        }
    });

    it("refuses what the service refuses for its shape", async () => {
        const faults = [
            { sample: 3 },
            { task: "draw" },
            { domain: [0] },
            { samples: 2.5 },
            { outputs: ["y"] },
            { functions: { f: { x: [0, 1] } } },
        ];
        for (const fault of faults) {
            assert.equal(validator(named("Job"))({ ...JOB, ...fault }), false, JSON.stringify(fault));
            assert.equal((await solve({ ...JOB, ...fault }, 422)).code, "invalid_job");
        }
    });

    it("fits each refusal of a job", async () => {
        const refusals = {
            invalid_job: { ...JOB, equation: "y'' + ?" },
            nonlinear_equation: { ...JOB, equation: "y'' + y^2 = 0" },
            singular_coefficient: { ...JOB, equation: "y'' + y/(x - 1.5) = 0" },
            no_unique_solution: { ...JOB, equation: "y'' = 0", conditions: ["y'(1) = 0", "y'(2) = 1"] },
            limit_exceeded: { ...JOB, samples: 1e9 },
            time_limit: { ...ENDLESS_JOB, timeout: 0.05 },
        };
        for (const [code, job] of Object.entries(refusals)) assert.equal((await solve(job, 422)).code, code);
        assert.equal((await solve("{", 400)).code, "invalid_json");
    });

    it("fits the life of a stored job", async () => {
        const headers = { "Idempotency-Key": "once" };
        const { id } = await call("POST", "/v1/jobs", 202, { job: JOB, headers });
        await call("POST", "/v1/jobs", 409, { job: { ...JOB, samples: 2 }, headers });
        await call("POST", "/v1/jobs", 422, { job: {} });
        assert.equal((await call("GET", `/v1/jobs/${id}?wait=30`, 200)).status, "succeeded");
        await call("GET", `/v1/jobs/${id}?wait=soon`, 400);
        const events = (await call("GET", `/v1/jobs/${id}/events`, 200)).match(/(?<=^data: ).*/gm);
        for (const event of events) assertValid(named("JobDocument"), JSON.parse(event));
        await call("DELETE", `/v1/jobs/${id}`, 204);
        await call("GET", `/v1/jobs/${id}`, 404);

        const failing = await call("POST", "/v1/jobs", 202, { job: { ...ENDLESS_JOB, timeout: 0.05 } });
        assert.equal((await call("GET", `/v1/jobs/${failing.id}?wait=30`, 200)).status, "failed");
        const endless = await call("POST", "/v1/jobs", 202, { job: ENDLESS_JOB });
        assert.equal((await call("DELETE", `/v1/jobs/${endless.id}`, 200)).status, "cancelled");
    });

    it("fits the guards", async () => {
        await call("GET", "/nowhere", 404);
        await call("GET", "/v1/solve", 405);
        await call("POST", "/v1/solve", 403, { job: JOB, headers: { Origin: "https://example.org" } });
        await withServer(["--api-keys", "schema-test-key", "--max-body", "1024"], async (to) => {
            await call("POST", "/v1/solve", 401, { job: JOB, to });
            const headers = { Authorization: "Bearer schema-test-key" };
            await call("POST", "/v1/solve", 413, { job: " ".repeat(2000), headers, to });
        });
        // No Redis speaks at the port of another dtmm.
        await withServer(["--store", server.url.replace("http", "redis")], async (to) => {
            assert.equal((await call("POST", "/v1/jobs", 503, { job: JOB, to })).code, "store_unavailable");
            await call("GET", "/readyz", 200, { to });
        });
    });

    it("fits every other route", async () => {
        for (const path of ["/", "/healthz", "/readyz", "/metrics"]) await call("GET", path, 200);
        const tag = (await fetch(server.url, { method: "HEAD" })).headers.get("ETag");
        await call("GET", "/", 304, { headers: { "If-None-Match": tag } });
        await call("POST", "/v1/solve", 200, {
            job: { ...JOB, samples: 2 },
            headers: { Accept: "text/csv" },
        });
        const operations = Object.values(API.paths).flatMap((path) =>
            Object.values(path).flatMap((o) => o.operationId ?? []),
        );
        assert.deepEqual(exercised, new Set(operations));
    });
});
