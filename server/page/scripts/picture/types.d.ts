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
    /** What the modes say of it at each sample. A list that the answer lacks is empty. */
    modes?: { amplitude: Scaled[]; midline: Scaled[]; frequency: number[] };
}

/** The heights between which a curve swings, and the radians that its fastest wave turns in a unit of x. */
interface Outline {
    low: number[];
    high: number[];
    frequency: number[];
    /** Whether a curve that reaches `high` reaches `low` too. */
    tight: boolean;
}

/** The area that is drawn in place of waves too close to tell apart. NaN parts one stretch from the next. */
interface Band {
    x: number[];
    low: number[];
    high: number[];
}

/** A well or a barrier, drawn behind the curves. */
interface Potential {
    label: string;
    x: number[];
    /** A row for each channel. */
    rows: number[][];
    /** If it has an axis of its own: the range of that. */
    range?: Span;
    /** What the height 0 on that axis means, if it deserves a line. */
    zero?: string;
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
    outline?: Outline;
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
    potential?: Potential;
    /** The values of the variable, or of the swept parameter, at which the curves were sampled. */
    places?: number[];
    /** Whether those are uneven on purpose, so that no wave can fall in step with them. */
    scattered?: boolean;
    /** Whether both axes show values, as in a phase plane. */
    parametric?: boolean;
    /** Whether the curves are scaled and lifted, so that their heights mean nothing. */
    lifted?: boolean;
    turningPoints?: number[];
    /** Ranges of y to shade. */
    gaps?: Span[];
    /** Names for the heights 0, 1, 2, ... */
    levels?: string[];
    xRange?: Span;
    yRange?: Span;
    zoomable?: boolean;
    /** Keep the height 0 in sight, such as the real axis, from which a resonance's width is measured. */
    withZero?: boolean;
    equalScales?: boolean;
    note?: string;
}

interface View {
    name: string;
    /** The outputs that it draws. */
    needs: string[];
    /** Further outputs that improve the picture. They are asked for apart, and stay out of code and CSV. */
    wants?: string[];
    /** Whether it runs along the domain, and so can be zoomed. */
    alongDomain?: boolean;
    /** The job that gives the same picture at other places, if there is one. */
    resampled?(job: JsonObject, places: number[], answer: Answer): JsonObject | undefined;
    figure(answer: Answer, job: JsonObject): Figure;
}
