// What the playground's chart holds, for tests of what is drawn.
import assert from "node:assert/strict";

/** The points of each dataset with this role: none for a curve, "high" or "low" for a band's edge, "potential". */
export function drawn({ page }, role) {
    return page.evaluate(
        (wanted) =>
            Chart.getChart("plot")
                .data.datasets.filter((dataset) => dataset.role === wanted)
                .map(({ data }) => data.filter(({ y }) => Number.isFinite(y))),
        role,
    );
}

/** The title and the range of an axis. */
export function axis({ page }, id) {
    return page.evaluate((key) => {
        const { options, min, max } = Chart.getChart("plot").scales[key];
        return { title: options.title.text, min, max };
    }, id);
}

export async function show(playground, view) {
    await playground.field(view).check();
    await playground.settled();
    return playground.curves();
}

export function assertCurve(points, exact, tolerance = 1e-8) {
    assert.ok(points.length >= 20, `only ${points.length} points`);
    for (const { x, y } of points)
        assert.ok(Math.abs(y - exact(x)) < tolerance, `${y} at ${x}, not ${exact(x)}`);
}
