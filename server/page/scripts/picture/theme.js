// The colours of pictures, which base.css sets for light and dark.

/** @param {string} name of a colour in base.css */
export function themed(name) {
    return getComputedStyle(document.body).getPropertyValue(`--${name}`).trim();
}

/** @param {number} index */
export function seriesColour(index) {
    const colours = themed("series").split(/\s+/);
    return String(colours[index % colours.length]);
}
