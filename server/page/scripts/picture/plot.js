// Draws a Figure with Chart.js. The legend is HTML, so that it wraps on a phone and can be read aloud.
import { element, find } from "../dom.js";
import { gridCaption, paintGrid, readGrid } from "./map.js";
import { extent, formatReal } from "./numbers.js";
/** @import { ChartDataset, ChartOptions, Plugin, ScaleOptions } from "chart.js" */

/** Beyond this many, dashed lines would hide the curve. */
const MOST_TURNING_POINTS = 60;
const MOST_SMOOTH_POINTS = 5000;

const canvas = find("canvas", "plot");
const caption = find("div", "caption");

/** @type {Figure} */
let figure = { xLabel: "", yLabel: "", series: [] };

/** @param {string} name of a colour in base.css */
function themed(name) {
    return getComputedStyle(canvas).getPropertyValue(`--${name}`).trim();
}

/** @param {number} index */
function seriesColour(index) {
    const colours = themed("series").split(/\s+/);
    return String(colours[index % colours.length]);
}

/** @type {Plugin<"scatter">} */
const backdrop = {
    id: "backdrop",
    beforeDatasetsDraw({ ctx, chartArea: area, scales: { x, y } }) {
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
 * @param {Series} series
 * @returns {ChartDataset<"scatter">}
 */
function dataset({ label, x, y, colour, style, fillTo }) {
    const stroke = seriesColour(colour);
    const finite = (/** @type {number | undefined} */ value) =>
        Number.isFinite(value) ? Number(value) : NaN;
    const dots = style === "dots" || x.length === 1;
    const data = x.map((value, i) => ({ x: finite(value), y: Number.isFinite(value) ? finite(y[i]) : NaN }));
    // No line reaches a value between two that are missing, so it gets a dot.
    const exists = (/** @type {number} */ i) => Number.isFinite(data[i]?.y);
    const loneRadii = data.map((_, i) => (exists(i) && !exists(i - 1) && !exists(i + 1) ? 3 : 0));
    return {
        label: label ?? "",
        data,
        showLine: !dots,
        order: style === "dashed" ? 0 : 1,
        borderColor: stroke,
        backgroundColor: dots ? stroke : `${stroke}1f`,
        borderWidth: style === "dashed" || x.length > 1200 ? 1.25 : 2,
        borderDash: style === "dashed" ? [5, 3] : [],
        borderJoinStyle: "round",
        // Without any tension Chart.js merges the points of one pixel column, which is quick but leaves kinks.
        tension: x.length < MOST_SMOOTH_POINTS ? 1e-6 : 0,
        pointRadius: dots ? (x.length > 60 ? 1.2 : 4) : loneRadii.some(Boolean) ? loneRadii : 0,
        pointBackgroundColor: stroke,
        fill: fillTo === undefined ? false : { value: fillTo },
    };
}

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
 * The ranges of the two axes. A curve that is constant but for rounding is drawn flat, not as magnified noise.
 * @returns {([number, number] | undefined)[]}
 */
function ranges() {
    const [low, high] = extent(figure.series.flatMap(({ y }) => y));
    if (figure.equalScales) {
        const reach = 1.15 * extent(figure.series.flatMap(({ x, y }) => [...x, ...y].map(Math.abs)))[1];
        const shape = (canvas.clientWidth - 55) / (canvas.clientHeight - 50);
        return [Math.max(shape, 1), Math.max(1 / shape, 1)].map((factor) => [
            -reach * factor,
            reach * factor,
        ]);
    }
    const flat = high - low < 1e-8 * Math.abs(high);
    return [
        figure.xRange,
        figure.yRange ?? (flat ? [low - Math.abs(low) / 2, high + Math.abs(high) / 2] : undefined),
    ];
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
        },
        plugins: {
            legend: { display: false },
            tooltip: {
                enabled: !figure.levels,
                displayColors: false,
                callbacks: {
                    label: ({ dataset: { label }, parsed }) =>
                        `${label ?? ""} (${formatReal(parsed.x, 6)}, ${formatReal(parsed.y, 6)})`,
                },
            },
        },
    };
}

/**
 * @param {string} text
 * @param {string} shape a class in answer.css
 * @param {string} colour
 */
function legendEntry(text, shape, colour) {
    const sample = element("i", { class: shape });
    sample.style.color = colour;
    return element("span", {}, sample, text);
}

function legend() {
    const { series, grid, gaps = [], turningPoints: { length: turns } = [], note } = figure;
    const drawable = series.some(({ x, y }) => x.some((value, i) => Number.isFinite(value + Number(y[i]))));
    if (!drawable && !gaps.length && !grid?.values.some(Number.isFinite))
        return [element("span", {}, note || "Nothing to draw: this job has no such values.")];
    const entries = series.flatMap(({ label, style, colour }) =>
        label ? [legendEntry(label, style ?? "", seriesColour(colour))] : [],
    );
    const turnsText =
        turns > MOST_TURNING_POINTS
            ? `the first ${MOST_TURNING_POINTS} of ${turns} turning points`
            : "turning point";
    if (turns) entries.push(legendEntry(turnsText, "dashed", themed("faint")));
    if (gaps.length) entries.push(legendEntry("gap", "area", `${seriesColour(1)}40`));
    if (grid?.zero) entries.push(legendEntry(grid.zero, "area", themed("calm")));
    if (grid) entries.push(gridCaption(grid));
    if (note) entries.push(element("span", {}, note));
    return entries;
}

/** @param {Figure} next */
export function draw(next) {
    figure = next;
    chart.data.datasets = figure.series.map(dataset);
    chart.options = options();
    chart.update("none");
    caption.replaceChildren(...legend());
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
addEventListener("resize", () => figure.equalScales && requestAnimationFrame(() => draw(figure)));
canvas.addEventListener("pointermove", ({ offsetX, offsetY }) => {
    const y = chart.scales.y?.getValueForPixel(offsetY) ?? NaN;
    if (figure.grid) canvas.title = readGrid(figure, figure.grid, xAtPixel(offsetX), y);
    else canvas.removeAttribute("title");
});
