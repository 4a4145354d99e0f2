// A link holds the whole job after its "#", which browsers do not send to servers:
//     #example=NAME       a gallery entry
//     #new, #new=TEXT     a blank page, or one with just this equation
//     #v1=BASE64URL       {"job", "sliders", "view", "spare"} as JSON in UTF-8
import { at, isObject, keysOf } from "../json.js";

/** @param {Setup} setup */
export function fragmentFor({ job, sliders, view, spare = {} }) {
    const isEmpty = Object.values(spare).every((value) => value === undefined);
    const bytes = new TextEncoder().encode(
        JSON.stringify({
            job,
            sliders: Object.fromEntries(sliders),
            view,
            spare: isEmpty ? undefined : spare,
        }),
    );
    const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
    return `#v1=${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/**
 * @param {Json | undefined} value
 * @returns {SliderRange | undefined}
 */
function rangeFrom(value) {
    if (!isObject(value)) return undefined;
    const { min, max, step, log } = value;
    if (typeof min !== "number" || typeof max !== "number" || min >= max) return undefined;
    return {
        min,
        max,
        log: log === true && min > 0,
        ...(typeof step === "number" && step > 0 ? { step } : {}),
    };
}

/**
 * Undefined if the fragment is damaged or of another version.
 * @param {string} fragment
 * @returns {Setup | undefined}
 */
export function setupFrom(fragment) {
    if (!fragment.startsWith("#v1=")) return undefined;
    /** @type {Json} */
    let shared;
    try {
        const binary = atob(fragment.slice(4).replaceAll("-", "+").replaceAll("_", "/"));
        shared = JSON.parse(new TextDecoder().decode(Uint8Array.from(binary, (c) => c.charCodeAt(0))));
    } catch {
        return undefined;
    }
    if (!isObject(shared) || !isObject(shared.job)) return undefined;
    /** @type {Map<string, SliderRange>} */
    const sliders = new Map();
    for (const name of keysOf(shared.sliders)) {
        const range = rangeFrom(at(shared.sliders, [name]));
        if (range) sliders.set(name, range);
    }
    const view = typeof shared.view === "string" ? shared.view : undefined;
    return { job: shared.job, sliders, view, spare: isObject(shared.spare) ? shared.spare : {} };
}

/**
 * The equation with which the fragment starts a new problem, if it starts one. It may be empty.
 * @param {string} fragment
 */
export function newEquationIn(fragment) {
    // In a query a plus sign would mean a space.
    return new URLSearchParams(fragment.slice(1).replaceAll("+", "%2B")).get("new") ?? undefined;
}
