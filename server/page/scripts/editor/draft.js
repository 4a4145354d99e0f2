import { at, isObject, replaced } from "../json.js";

/** @typedef {"typed" | "dragged" | "reshaped" | "rewritten"} Change */

/** The job being edited. Every edit makes a new `job`, so a request in flight keeps the one it was given. */
export class Draft {
    /** @type {JsonObject} */
    job = {};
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
        this.#put(path, value);
        this.changed(change);
    }

    /** @param {JsonObject} fields top-level ones that change together; undefined removes one */
    update(fields) {
        for (const [key, value] of Object.entries(fields)) this.#put([key], value);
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
        paths.forEach((path, i) => this.#put(path, values[i]));
        this.changed("reshaped");
    }

    /**
     * @param {Path} path
     * @param {Json | undefined} value
     */
    #put(path, value) {
        const job = replaced(this.job, path, value);
        if (isObject(job)) this.job = job;
    }
}
