// Numbers out of an answer, and into text.

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/** A part of a complex number below this share of its modulus is taken for rounding. */
export const ROUNDING = 1e-13;

/** @typedef {{re: Nested, im: Nested, scaled?: {re: Nested, im: Nested, exp10: Nested}}} ComplexArray */

/**
 * @param {Nested} part
 * @returns {number[]}
 */
function flatten(part) {
    return Array.isArray(part) ? part.flatMap(flatten) : [part ?? NaN];
}

/**
 * All entries, by rows.
 * @param {ComplexArray | null | undefined} quantity
 * @returns {Scaled[]}
 */
export function entriesOf(quantity) {
    if (!quantity) return [];
    const { re, im } = quantity.scaled ?? quantity;
    const imaginary = flatten(im);
    const exponents = quantity.scaled ? flatten(quantity.scaled.exp10) : [];
    return flatten(re).map((real, i) => ({ re: real, im: imaginary[i] ?? NaN, exp10: exponents[i] ?? 0 }));
}

/**
 * @param {Nested} part
 * @returns {number[]}
 */
function rowLengths(part) {
    if (!Array.isArray(part)) return [1];
    return Array.isArray(part[0]) ? part.flatMap(rowLengths) : [part.length];
}

/**
 * The innermost lists, in order: the rows of a matrix, or those of one matrix after another.
 * @param {ComplexArray | null | undefined} quantity
 */
export function rowsOf(quantity) {
    const entries = entriesOf(quantity);
    let end = 0;
    return entries.length && quantity
        ? rowLengths(quantity.re).map((length) => entries.slice(end, (end += length)))
        : [];
}

/**
 * A real number or nested lists of them, in the form of a complex one.
 * @param {Nested} re
 * @returns {ComplexArray}
 */
export function fromReal(re) {
    /** @type {(part: Nested) => Nested} */
    const zeros = (part) => (Array.isArray(part) ? part.map(zeros) : 0);
    return { re, im: zeros(re) };
}

/** @typedef {(z: Scaled) => number} Part */

/** @type {Part} */
export const real = (z) => z.re * 10 ** z.exp10;
/** @type {Part} */
export const imaginary = (z) => (z.im === 0 ? 0 : z.im * 10 ** z.exp10);
/** @type {Part} */
export const modulus = (z) => Math.hypot(z.re, z.im) * 10 ** z.exp10;
/** @type {Part} */
export const squaredModulus = (z) => modulus(z) ** 2;
/** @type {Part} */
export const log10Modulus = (z) => Math.log10(Math.hypot(z.re, z.im)) + z.exp10;

/**
 * The least and the greatest of the finite values; infinite if there are none.
 * @param {number[]} values
 * @returns {[number, number]}
 */
export function extent(values) {
    let [low, high] = [Infinity, -Infinity];
    for (const value of values.filter(Number.isFinite))
        [low, high] = [Math.min(low, value), Math.max(high, value)];
    return [low, high];
}

/**
 * Whether the imaginary parts would show in a picture of the entries.
 * @param {Scaled[]} entries
 */
export function isComplex(entries) {
    return extent(entries.map((z) => Math.abs(imaginary(z))))[1] > 1e-9 * extent(entries.map(modulus))[1];
}

/**
 * Whether the imaginary part is more than rounding, however small it would be in a picture.
 * @param {Scaled} z
 */
export function hasImaginaryPart({ re, im }) {
    return Math.abs(im) > ROUNDING * Math.hypot(re, im);
}

/**
 * value * 10^exp10, such as "−0.25" or "1.5×10⁻⁹".
 * @param {number} value
 * @param {number} digits
 * @param {number} exp10
 */
export function formatReal(value, digits, exp10 = 0) {
    if (!Number.isFinite(value)) return "–";
    if (value === 0) return "0";
    const [mantissa, exponent] = value
        .toExponential(digits - 1)
        .split("e")
        .map(Number);
    const power = Number(exponent) + exp10;
    if (power >= -4 && power < 6) return String(Number(`${mantissa}e${power}`)).replace("-", "−");
    return `${mantissa}×10${raised(power)}`.replace("-", "−").replace(/^(−?)1×/, "$1");
}

/**
 * @param {Scaled} z
 * @param {number} digits
 * @param {number} least a part below this share of the whole is left out; by default, one too small to show
 */
export function formatComplex({ re, im, exp10 }, digits, least = 10 ** -(digits + 3)) {
    const visible = Math.hypot(re, im) * least;
    if (!(Math.abs(im) > visible)) return formatReal(re, digits, exp10);
    if (Math.abs(re) <= visible) return `${formatReal(im, digits, exp10)}i`.replace(/^(−?)1i/, "$1i");
    return `${formatReal(re, digits, exp10)} ${im < 0 ? "−" : "+"} ${formatReal(Math.abs(im), digits, exp10)}i`;
}

/** @param {number} power */
export function raised(power) {
    return [...String(power)].map((c) => SUPERSCRIPTS[Number(c)] ?? "⁻").join("");
}

/**
 * A name with a number below it, such as "F₂".
 * @param {string} name
 * @param {number} index
 */
export function indexed(name, index) {
    return name + [...String(index)].map((digit) => "₀₁₂₃₄₅₆₇₈₉"[Number(digit)]).join("");
}

/**
 * An entry of the state as it is printed: "a''" becomes "a′′", and "a''''" becomes "a⁽⁴⁾".
 * @param {string} name
 */
export function primed(name) {
    return name.replace(/'+$/, ({ length }) => (length < 4 ? "′".repeat(length) : `⁽${raised(length)}⁾`));
}
