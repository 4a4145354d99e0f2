// A dtmm client for browsers and Node. "dtmm-schema" is the output of openapi-typescript: see docs/clients.md.
import type { components } from "dtmm-schema";

type Schemas = components["schemas"];
export type Job = Schemas["Job"];
export type Answer = Schemas["Answer"];
export type JobDocument = Schemas["JobDocument"];
export type Problem = Schemas["Problem"];

/** The service refused a request, or a stored job failed. */
export class DtmmError extends Error {
    constructor(readonly problem: Problem) {
        super(problem.detail);
    }
}

/** JSON has no infinity: `JSON.stringify` would write null, which the service takes for a field left out. */
function spellInfinity(_key: string, value: unknown): unknown {
    return value === Infinity ? "inf" : value === -Infinity ? "-inf" : value;
}

export class Client {
    /** `url` may end with the prefix of a proxy. */
    constructor(
        private readonly url = "http://localhost:8080",
        private readonly key?: string,
    ) {}

    solve(job: Job & { sweep?: null }): Promise<Schemas["Result"]>;
    solve(job: Job & { sweep: Schemas["Axis"][] }): Promise<Schemas["SweepResult"]>;
    solve(job: Job): Promise<Answer>;
    async solve(job: Job): Promise<Answer> {
        return (await this.call("POST", "solve", job)).json() as Promise<Answer>;
    }

    async solveAsCsv(job: Job): Promise<string> {
        return (await this.call("POST", "solve", job, { Accept: "text/csv" })).text();
    }

    /** Stores a job and returns its id. With the same `idempotencyKey` it is safe to try again. */
    async submit(job: Job, idempotencyKey?: string): Promise<string> {
        const response = await this.call(
            "POST",
            "jobs",
            job,
            idempotencyKey ? { "Idempotency-Key": idempotencyKey } : {},
        );
        return ((await response.json()) as JobDocument).id;
    }

    /** Waits for a stored job to end. */
    async result(id: string): Promise<Answer> {
        for (;;) {
            const response = await this.call("GET", `jobs/${encodeURIComponent(id)}?wait=30`);
            const { status, result, error } = (await response.json()) as JobDocument;
            if (result) return result;
            if (error) throw new DtmmError(error);
            if (status === "cancelled") throw new Error(`job ${id} was cancelled`);
        }
    }

    /** Cancels an unfinished job, or removes a finished one. */
    async delete(id: string): Promise<void> {
        await (await this.call("DELETE", `jobs/${encodeURIComponent(id)}`)).arrayBuffer();
    }

    private async call(method: string, path: string, job?: Job, headers: Record<string, string> = {}) {
        const response = await fetch(`${this.url.replace(/\/$/, "")}/v1/${path}`, {
            method,
            headers: {
                ...headers,
                ...(job && { "Content-Type": "application/json" }),
                ...(this.key && { Authorization: `Bearer ${this.key}` }),
            },
            body: job && JSON.stringify(job, spellInfinity),
        });
        if (response.ok) return response;
        if (response.headers.get("Content-Type")?.startsWith("application/problem+json"))
            throw new DtmmError((await response.json()) as Problem);
        throw new Error(`${method} ${response.url} gave status ${response.status}`);
    }
}
