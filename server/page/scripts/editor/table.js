// Spreadsheet text, dropped or pasted, becomes a function. The service reads the text, so every dialect that
// it knows works here.
import { find } from "../dom.js";
import { keysOf } from "../json.js";
/** @import { Draft } from "./draft.js" */

const dialog = find("dialog", "table");
const textBox = find("textarea", "table-text");
const nameBox = find("input", "table-name");
const fileBox = find("input", "table-file");

/**
 * Spreadsheets save "Unicode text" as UTF-16 with a byte-order mark.
 * @param {File} file
 */
async function textOfFile(file) {
    const bytes = new Uint8Array(await file.arrayBuffer());
    const encoding =
        bytes[0] === 0xff && bytes[1] === 0xfe
            ? "utf-16le"
            : bytes[0] === 0xfe && bytes[1] === 0xff
              ? "utf-16be"
              : "utf-8";
    return new TextDecoder(encoding).decode(bytes);
}

/**
 * Two or more lines that hold nothing but two or more numbers.
 * @param {string} text
 */
function looksLikeTable(text) {
    const isRow = (/** @type {string} */ line) =>
        /^[-+−\d.,;"eE\s]+$/.test(line) && /\d[.,;"]*[,;\s][-+−.,;"\s]*\d/.test(line);
    return text.split(/[\r\n]+/, 50).filter((line) => isRow(line.slice(0, 200))).length >= 2;
}

/**
 * The function that a new table is most likely meant for: a table, else any but a stack of layers.
 * @param {Draft} draft
 */
function likelyName(draft) {
    const names = keysOf(draft.job.functions);
    const has = (/** @type {string} */ name, /** @type {string} */ key) =>
        draft.get(["functions", name, key]) !== undefined;
    return (
        names.find((name) => has(name, "csv") || has(name, "values")) ??
        names.find((name) => !has(name, "layers")) ??
        "f"
    );
}

/**
 * @param {Draft} draft
 * @param {string} text
 * @param {string} [name]
 */
export function offerTable(draft, text, name) {
    textBox.value = text;
    if (dialog.open) return;
    nameBox.value = name ?? likelyName(draft);
    fileBox.value = "";
    dialog.showModal();
    nameBox.select();
}

/** @param {Draft} draft */
export function acceptTables(draft) {
    const offerFile = async (/** @type {File | undefined} */ file) => {
        if (file) offerTable(draft, await textOfFile(file));
    };
    fileBox.addEventListener("change", () => offerFile(fileBox.files?.[0]));
    find("button", "table-close").addEventListener("click", () => dialog.close());
    dialog.addEventListener("submit", () => {
        const path = ["functions", draft.define("functions", nameBox.value.trim())];
        const interpolation = draft.get([...path, "interpolation"]);
        draft.set(path, { csv: textBox.value, ...(interpolation ? { interpolation } : {}) });
    });

    const highlight = (/** @type {boolean} */ on) => document.body.classList.toggle("dropping", on);
    document.addEventListener("dragleave", (event) =>
        highlight(event.relatedTarget !== null && document.body.matches(".dropping")),
    );
    document.addEventListener("dragover", (event) => {
        if (highlight(event.dataTransfer?.types.includes("Files") ?? false)) event.preventDefault();
    });
    document.addEventListener("drop", (event) => {
        highlight(false);
        if (!event.dataTransfer?.files.length) return;
        event.preventDefault();
        void offerFile(event.dataTransfer.files[0]);
    });
    document.addEventListener("paste", (event) => {
        if (
            !event.clipboardData ||
            (event.target instanceof Element && event.target.closest("dialog, #json"))
        )
            return;
        // Cells copied from a spreadsheet come as text and as a picture of them, so the text goes first.
        const text = event.clipboardData.getData("text/plain");
        const file = [...event.clipboardData.files].find((candidate) => !candidate.type.startsWith("image/"));
        if (looksLikeTable(text)) offerTable(draft, text);
        else if (file) void offerFile(file);
        else return;
        event.preventDefault();
    });
}
