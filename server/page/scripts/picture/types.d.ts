// The types of what is drawn.

type Nested = number | null | Nested[];

/** A complex number times 10^exp10. Its parts are NaN if it does not exist. */
interface Scaled {
    re: number;
    im: number;
    exp10: number;
}

/** A quantity at the samples. `origin` tells which of several solutions an unknown belongs to. */
interface Curve {
    name: string;
    entries: Scaled[];
    origin?: string;
}

interface Series {
    /** Without a label it stays out of the legend. */
    label?: string;
    x: number[];
    y: number[];
    colour: number;
    style?: "dashed" | "dots";
    /** Tint the area between the curve and this height. */
    fillTo?: number;
}

/** Values over a grid; those of one x lie together. */
interface Grid {
    label: string;
    x: number[];
    y: number[];
    values: number[];
    /** What the value 0 means, if it deserves a colour of its own. */
    zero?: string;
}

/** What to draw, apart from how. */
interface Figure {
    xLabel: string;
    yLabel: string;
    series: Series[];
    grid?: Grid;
    turningPoints?: number[];
    /** Ranges of y to shade. */
    gaps?: Span[];
    /** Names for the heights 0, 1, 2, ... */
    levels?: string[];
    xRange?: Span;
    yRange?: Span;
    zoomable?: boolean;
    /** Keep the height 0 in sight: the real axis, from which a resonance's width is measured. */
    withZero?: boolean;
    equalScales?: boolean;
    note?: string;
}

interface View {
    name: string;
    /** The outputs that it draws. */
    needs: string[];
    /** If it runs along the domain: the heights of its curves at the samples. */
    curves?(result: Quantities): number[][];
    figure(answer: Answer, job: JsonObject): Figure;
}
