// Draws a Figure with Chart.js.
import { find } from "../dom.js";
import { datasetsOf, FLAT } from "./datasets.js";
import { legend, MOST_TURNING_POINTS } from "./legend.js";
import { paintGrid, readGrid } from "./map.js";
import { extent, formatReal } from "./numbers.js";
import { seriesColour, themed } from "./theme.js";
/** @import { ChartOptions, Plugin, ScaleOptions, TooltipItem } from "chart.js" */
/** @import { Dataset } from "./datasets.js" */

/** About what the labels of the axes take from the canvas, in pixels. */
const LABELS = { width: 55, height: 50 };
/** A narrower picture has no room for the labels of a second axis. */
const TWO_AXES_WIDTH = 480;
/** Chart.js finds no ticks for a smaller range, such as one of energies in joules, unless it is given both ends. */
const LEAST_OPEN_RANGE = 1e-12;

const canvas = find("canvas", "plot");
const frame = find("div", "frame");
const caption = find("div", "caption");

/** @type {Figure} */
let figure = { xLabel: "", yLabel: "", series: [] };

/** @type {Plugin<"scatter">} */
const backdrop = {
    id: "backdrop",
    beforeDatasetsDraw({ ctx, chartArea: area, scales: { x, y, potential } }) {
        if (!x || !y) return;
        ctx.save();
        ctx.beginPath();
        ctx.rect(area.left, area.top, area.width, area.height);
        ctx.clip();
        if (figure.grid) paintGrid(ctx, figure.grid, x, y, themed("calm"));
        ctx.fillStyle = `${seriesColour(1)}24`;
        for (const [from, to] of figure.gaps ?? [])
            ctx.fillRect(
                area.left,
                y.getPixelForValue(to),
                area.width,
                y.getPixelForValue(from) - y.getPixelForValue(to),
            );
        ctx.strokeStyle = themed("faint");
        ctx.setLineDash([4, 4]);
        ctx.beginPath();
        for (const point of figure.turningPoints?.slice(0, MOST_TURNING_POINTS) ?? []) {
            ctx.moveTo(x.getPixelForValue(point), area.top);
            ctx.lineTo(x.getPixelForValue(point), area.bottom);
        }
        if (potential && figure.potential?.zero) {
            ctx.moveTo(area.left, potential.getPixelForValue(0));
            ctx.lineTo(area.right, potential.getPixelForValue(0));
        }
        ctx.stroke();
        ctx.restore();
    },
};

const chart = new Chart(canvas, {
    type: "scatter",
    data: { datasets: [] },
    options: options(),
    plugins: [backdrop],
});

/**
 * Keeps a value such as -1e-16 from adding a whole tick to an axis.
 * @param {{min: number, max: number}} scale
 */
function ignoreRounding(scale) {
    const grain = 10 ** (Math.floor(Math.log10(scale.max - scale.min)) - 6);
    if (!(grain > 0 && Number.isFinite(grain))) return;
    scale.min = Math.round(scale.min / grain) * grain;
    scale.max = Math.round(scale.max / grain) * grain;
}

/**
 * @param {string} label
 * @param {[number, number] | undefined} range
 * @param {string[]} [levels]
 * @returns {ScaleOptions<"linear">}
 */
function axis(label, range, levels) {
    const color = themed("faint");
    /** @type {ScaleOptions<"linear">} */
    const plain = {
        afterDataLimits: ignoreRounding,
        title: { display: true, text: label, color, padding: 2 },
        grid: { color: themed("grid"), borderColor: themed("line"), tickLength: 6 },
        ticks: {
            color,
            maxTicksLimit: 9,
            maxRotation: 0,
            autoSkipPadding: 12,
            includeBounds: false,
            callback: (value) => formatReal(Number(value), 14),
        },
    };
    if (levels) {
        /** @type {ScaleOptions<"linear">["ticks"]} */
        const ticks = {
            color,
            autoSkip: false,
            // A complex number takes two lines, which leaves a phone room for the curves.
            callback: (value) => levels[Number(value)]?.split(/ (?=[−+] )/),
        };
        const afterBuildTicks = (/** @type {{ticks: {value: number}[]}} */ scale) => {
            scale.ticks = levels.map((_, value) => ({ value }));
        };
        return { ...plain, min: -0.55, max: levels.length - 0.45, ticks, afterBuildTicks };
    }
    return range && range[0] < range[1] ? { ...plain, min: range[0], max: range[1] } : plain;
}

/**
 * The range of an axis of values, where Chart.js would choose a bad one.
 * @param {number} low
 * @param {number} high
 * @returns {Span | undefined}
 */
function heightsToShow(low, high) {
    // A curve that is constant but for rounding is drawn flat, not as magnified noise.
    if (high - low < FLAT * Math.abs(high)) return [low - Math.abs(low) / 2, high + Math.abs(high) / 2];
    if (!(high - low < LEAST_OPEN_RANGE)) return undefined;
    const [from, to] = figure.withZero ? extent([0, low, high]) : [low, high];
    return [from - (to - from) / 20, to + (to - from) / 20];
}

/**
 * The ranges of the two axes.
 * @returns {([number, number] | undefined)[]}
 */
function ranges() {
    const [low, high] = extent(figure.series.flatMap(({ y }) => y));
    if (figure.equalScales) {
        const reach = 1.15 * extent(figure.series.flatMap(({ x, y }) => [...x, ...y].map(Math.abs)))[1];
        const shape = (canvas.clientWidth - LABELS.width) / (canvas.clientHeight - LABELS.height);
        return [Math.max(shape, 1), Math.max(1 / shape, 1)].map((factor) => [
            -reach * factor,
            reach * factor,
        ]);
    }
    return [figure.xRange, figure.yRange ?? heightsToShow(low, high)];
}

/**
 * The axis at the right, for a potential that has one of its own.
 * @returns {ChartOptions<"scatter">["scales"]}
 */
function potentialAxis() {
    const { label = "", range } = figure.potential ?? {};
    return (
        range && {
            potential: {
                ...axis(label, range),
                axis: "y",
                position: "right",
                display: frame.clientWidth >= TWO_AXES_WIDTH,
                grid: { display: false },
            },
        }
    );
}

/**
 * The place of a point, with the digits that tell it from its neighbours however far the picture is zoomed in.
 * @param {TooltipItem<"scatter">[]} items
 */
function placeText([item]) {
    const [from, to] = figure.xRange ?? [0, Infinity];
    const x = Number(item?.parsed.x);
    const more = Math.ceil(Math.log10(Math.abs(x) / (to - from)));
    return `${figure.xLabel} = ${formatReal(x, more > 1 ? Math.min(17, 5 + more) : 6)}`;
}

/** @returns {ChartOptions<"scatter">} */
function options() {
    const [xRange, yRange] = ranges();
    return {
        animation: false,
        maintainAspectRatio: false,
        interaction: { mode: "nearest", intersect: false },
        scales: {
            x: axis(figure.xLabel, xRange),
            y: { ...axis(figure.yLabel, yRange, figure.levels), beginAtZero: figure.withZero ?? false },
            ...potentialAxis(),
        },
        plugins: {
            legend: { display: false },
            tooltip: {
                enabled: !figure.levels,
                displayColors: false,
                filter: (_item, index) => index === 0,
                callbacks: {
                    title: placeText,
                    label: ({ dataset, dataIndex }) => /** @type {Dataset} */ (dataset).reading(dataIndex),
                },
            },
        },
    };
}

/** @param {Figure} next */
export function draw(next) {
    figure = next;
    const datasets = datasetsOf(figure, frame.clientWidth - LABELS.width);
    chart.data.datasets = datasets;
    chart.options = options();
    chart.update("none");
    caption.replaceChildren(...legend(figure, datasets));
    canvas.setAttribute(
        "aria-label",
        `${figure.grid ? `Map of ${figure.grid.label} over` : "Plot of"} ${figure.yLabel} against ${figure.xLabel}`,
    );
}

/** @param {number} pixel from the left of the canvas */
export function xAtPixel(pixel) {
    return chart.scales.x?.getValueForPixel(pixel) ?? NaN;
}

Chart.defaults.font.family = getComputedStyle(canvas).fontFamily;
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => draw(figure));
// The width decides which waves can be drawn.
addEventListener("resize", () => requestAnimationFrame(() => draw(figure)));
canvas.addEventListener("pointermove", ({ offsetX, offsetY }) => {
    const y = chart.scales.y?.getValueForPixel(offsetY) ?? NaN;
    if (figure.grid) canvas.title = readGrid(figure, figure.grid, xAtPixel(offsetX), y);
    else canvas.removeAttribute("title");
});
