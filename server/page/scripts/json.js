// Reading and writing JSON of unknown shape. A job may come from a stranger's link, so nothing is assumed of
// it, and a key such as "__proto__" is a key like any other.

/**
 * @param {unknown} value
 * @returns {value is JsonObject}
 */
export function isObject(value) {
    return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** @param {Json | undefined} value */
export function listOf(value) {
    return Array.isArray(value) ? value : [];
}

/** @param {Json | undefined} value */
export function keysOf(value) {
    return isObject(value) ? Object.keys(value) : [];
}

/**
 * The value at `path`. Null counts as absent, as it does for the service.
 * @param {Json | undefined} value
 * @param {Path} path
 * @returns {Json | undefined}
 */
export function at(value, path) {
    for (const step of path) {
        if (typeof value !== "object" || value === null || !Object.hasOwn(value, step)) return undefined;
        value = /** @type {JsonObject} */ (value)[step];
    }
    return value ?? undefined;
}

/**
 * A copy of `root` with `value` at `path`, or with nothing there if it is undefined.
 * @param {Json | undefined} root
 * @param {Path} path
 * @param {Json | undefined} value
 * @returns {Json | undefined}
 */
export function replaced(root, [step, ...rest], value) {
    if (step === undefined) return value;
    const old = at(root, [step]);
    if (old === undefined && value === undefined && rest.length > 0) return root;
    const inner = replaced(old, rest, value);
    if (typeof step === "number") {
        const list = [...listOf(root)];
        if (inner === undefined) list.splice(step, 1);
        else list[step] = inner;
        return Array.from(list, (item) => item ?? "");
    }
    const entries = Object.entries({ ...(isObject(root) ? root : {}), [step]: inner });
    return Object.fromEntries(entries.filter(([, item]) => item !== undefined));
}

/** @param {Path} path */
export function pointerTo(path) {
    return path.map((step) => `/${String(step).replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");
}

/** @param {string} pointer */
export function pathOf(pointer) {
    return pointer
        .split("/")
        .slice(1)
        .map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
}

/**
 * JSON as a person would lay it out: what fits on a line stays on one.
 * @param {Json | undefined} value
 * @param {(leaf: Json) => string} spell writes what is neither a list nor an object
 * @param {string} indent
 * @returns {string}
 */
export function pretty(value, spell = JSON.stringify, indent = "") {
    if (typeof value !== "object" || value === null) return spell(value ?? null);
    const inner = `${indent}  `;
    const [open, close] = Array.isArray(value) ? "[]" : "{}";
    const items = Array.isArray(value)
        ? value.map((item) => pretty(item, spell, inner))
        : Object.entries(value)
              .filter(([, item]) => item !== undefined)
              .map(([key, item]) => `${spell(key)}: ${pretty(item, spell, inner)}`);
    const line = items.join(", ");
    if (indent && line.length < 64 && !line.includes("\n")) return `${open}${line}${close}`;
    return `${open}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${close}`;
}
