import { equationTextOf } from "../job.js";
import { at, isObject, pointerTo, replaced } from "../json.js";
import { keyFor, ROLES } from "./definitions.js";

/** @typedef {"typed" | "dragged" | "reshaped" | "rewritten"} Change */

/** The job being edited. Every edit makes a new `job`, so a request in flight keeps the one it was given. */
export class Draft {
    /** @type {JsonObject} */
    job = {};
    /**
     * What has left the job, and returns when it is needed: definitions, and conditions that the text replaces.
     * @type {JsonObject}
     */
    spare = {};
    /**
     * Pointers to definitions that the user has made and no formula has used yet. They stay in the job.
     * @type {Set<string>}
     */
    awaited = new Set();
    /** The equation's text when the job was last sound. */
    soundEquation = "";
    /** @type {Map<string, SliderRange>} */
    sliders = new Map();
    /** @type {Map<string, (Json | undefined)[]>} */
    #shelf = new Map();

    /** @param {(change: Change) => void} changed */
    constructor(changed) {
        this.changed = changed;
    }

    /** @param {Setup} setup */
    open(setup) {
        this.job = setup.job;
        this.sliders = setup.sliders;
        this.spare = setup.spare ?? {};
        this.soundEquation = equationTextOf(setup.job);
        this.awaited.clear();
        this.#shelf.clear();
    }

    /** @param {Path} path */
    get(path) {
        return at(this.job, path);
    }

    /**
     * @param {Path} path
     * @param {Json | undefined} value undefined removes it
     * @param {Change} change "reshaped" if fields come or go with it
     */
    set(path, value, change = "reshaped") {
        this.put(path, value);
        this.changed(change);
    }

    /** @param {JsonObject} fields top-level ones that change together; undefined removes one */
    update(fields) {
        for (const [key, value] of Object.entries(fields)) this.put([key], value);
        this.changed("reshaped");
    }

    /**
     * Moves from one choice to another, each with its own values at `paths`. Those left behind come back when
     * the user does; a choice not yet visited begins with what `defaults`, a partial job, has there.
     * @param {Path[]} paths
     * @param {string} from
     * @param {string} to
     * @param {JsonObject} defaults
     */
    choose(paths, from, to, defaults) {
        const group = paths.join(" ");
        this.#shelf.set(
            `${group}: ${from}`,
            paths.map((path) => this.get(path)),
        );
        const values = this.#shelf.get(`${group}: ${to}`) ?? paths.map((path) => at(defaults, path));
        paths.forEach((path, i) => this.put(path, values[i]));
        this.changed("reshaped");
    }

    /**
     * Gives a name a role, in place of any other, without announcing the change. It has the value that it had
     * last in that role, or 1.
     * @param {Role} role
     * @param {string} name
     * @returns {string} its key
     */
    define(role, name) {
        const key = keyFor(this.job, role, name) ?? keyFor(this.spare, role, name) ?? name;
        const value = this.get([role, key]) ?? at(this.spare, [role, key]) ?? 1;
        for (const other of ROLES.filter((any) => any !== role)) {
            const taken = keyFor(this.job, other, name);
            if (taken) this.put([other, taken], undefined);
        }
        this.put([role, key], value);
        this.awaited.add(pointerTo([role, key]));
        return key;
    }

    /**
     * Changes the job without announcing it.
     * @param {Path} path
     * @param {Json | undefined} value
     */
    put(path, value) {
        const job = replaced(this.job, path, value);
        if (isObject(job)) this.job = job;
    }
}
