// Picks a part of the domain to look at, by a drag across the plot or by buttons. The part is sampled afresh.
import { find } from "../dom.js";
import { xAtPixel } from "./plot.js";

const STEP = 10;
const LEAST_DRAG_PIXELS = 8;
/** Relative to its ends: a narrower span has too few doubles in it for a smooth curve. */
const NARROWEST = 1e-12;

const canvas = find("canvas", "plot");
const band = find("div", "selection");

export class Zoom {
    /** @type {Span | undefined} the part that is wanted, if not all */
    span;
    /** @type {Span | undefined} the part that is drawn, if it can be zoomed */
    #drawn;
    /** @type {number | undefined} the pixel at which the drag began */
    #anchor;

    /** @param {() => void} changed */
    constructor(changed) {
        this.changed = changed;
        find("button", "zoom-in").addEventListener("click", () => this.#towardsMiddle());
        find("button", "zoom-out").addEventListener("click", () => {
            this.span = undefined;
            find("button", "zoom-in").focus();
            changed();
        });
        canvas.addEventListener("pointerdown", ({ button, offsetX, pointerId }) => {
            if (!this.#drawn || button !== 0) return;
            this.#anchor = offsetX;
            canvas.setPointerCapture(pointerId);
        });
        canvas.addEventListener("pointermove", ({ offsetX }) => this.#shade(offsetX));
        canvas.addEventListener("pointerup", ({ offsetX }) => {
            const anchor = this.#anchor ?? offsetX;
            if (Math.abs(offsetX - anchor) >= LEAST_DRAG_PIXELS)
                this.#narrow(xAtPixel(anchor), xAtPixel(offsetX));
        });
        canvas.addEventListener("lostpointercapture", () => {
            this.#anchor = undefined;
            band.hidden = true;
        });
    }

    reset() {
        this.span = undefined;
        this.follow({});
    }

    /** @param {Pick<Figure, "zoomable" | "xRange">} figure what has just been drawn */
    follow({ zoomable, xRange }) {
        this.#drawn = zoomable ? xRange : undefined;
        find("div", "zoom").hidden = !zoomable;
        find("button", "zoom-out").hidden = !this.span;
        canvas.classList.toggle("zoomable", Boolean(zoomable));
    }

    /** @param {number} pixel */
    #shade(pixel) {
        if (this.#anchor === undefined) return;
        const edge = Math.min(Math.max(pixel, 0), canvas.clientWidth);
        band.style.left = `${Math.min(this.#anchor, edge)}px`;
        band.style.width = `${Math.abs(edge - this.#anchor)}px`;
        band.hidden = false;
    }

    #towardsMiddle() {
        const [from, to] = this.span ?? this.#drawn ?? [0, 0];
        const [middle, reach] = [(from + to) / 2, (to - from) / (2 * STEP)];
        this.#narrow(middle - reach, middle + reach);
    }

    /** @param {number[]} ends in any order */
    #narrow(...ends) {
        if (!this.#drawn) return;
        const from = Math.max(Math.min(...ends), this.#drawn[0]);
        const to = Math.min(Math.max(...ends), this.#drawn[1]);
        if (!(to - from > NARROWEST * Math.abs(to))) return;
        this.span = [from, to];
        this.changed();
    }
}
