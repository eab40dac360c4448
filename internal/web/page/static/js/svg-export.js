// Turns the graph into an SVG file that stands alone.

import { svg } from "./dom.js";

/** @import { Box } from "./layout.js" */

const PAINTS = ["fill", "stroke"];
const STROKE = ["stroke-width", "stroke-dasharray", "stroke-linecap", "stroke-linejoin", "stroke-opacity"];
const TEXT = ["font-family", "font-size", "font-weight", "font-style", "text-anchor", "dominant-baseline"];

/**
 * Other programs do not know the newer ways to spell a colour.
 * @param {string} paint
 */
function plainColour(paint) {
  const channels = /^color\(srgb ([\d.]+) ([\d.]+) ([\d.]+)/.exec(paint)?.slice(1);
  return channels ? `rgb(${channels.map((channel) => Math.round(Number(channel) * 255))})` : paint;
}

/**
 * Copies an element with its looks as attributes, since the file has no style sheet.
 * @param {Element} original
 * @returns {Node}
 */
function copyOf(original) {
  const copy = /** @type {Element} */ (original.cloneNode());
  const style = getComputedStyle(original);
  for (const name of ["class", "role", "tabindex", "data-key", "data-hue"]) copy.removeAttribute(name);
  if (original.matches(".faint")) copy.setAttribute("opacity", "0.15");
  if (original.matches("path, rect, circle, text")) {
    for (const name of PAINTS) copy.setAttribute(name, plainColour(style.getPropertyValue(name)));
    for (const name of original.matches("text") ? [...STROKE, ...TEXT] : STROKE) {
      copy.setAttribute(name, style.getPropertyValue(name));
    }
  }
  for (const child of original.childNodes) {
    if (!(child instanceof Element)) copy.append(forXML(child.textContent ?? ""));
    else if (!child.matches(".halo")) copy.append(copyOf(child));
  }
  return copy;
}

/**
 * XML has no way to hold most control characters.
 * @param {string} text
 */
const forXML = (text) => text.replace(/(?!\n)[\p{Cc}\uFFFE\uFFFF]/gu, " ");

/** @param {Element} tag of a server, in the legend */
const keyOf = (tag) =>
  svg("tspan", { fill: getComputedStyle(tag, "::before").backgroundColor }, forXML(`● ${tag.textContent}\u2003`));

/**
 * @param {{content: SVGGElement, bounds: Box, servers: Element[]}} picture
 * @param {string} caption
 */
export function exportSVG({ content, bounds, servers }, caption) {
  const key = servers.map(keyOf);
  const letters = Math.max(caption.length, key.map((entry) => entry.textContent).join(" ").length);
  const [width, height] = [Math.ceil(Math.max(bounds.width, letters * 7 + 48)), Math.ceil(bounds.height) + 56];
  const [x, y] = [bounds.x - width / 2, bounds.y - bounds.height / 2];
  const ground = getComputedStyle(content.closest(".canvas") ?? content);
  const note = { x: x + 24, fill: ground.color, "font-family": ground.fontFamily, "font-size": 12 };
  const file = svg(
    "svg",
    { viewBox: `${x} ${y} ${width} ${height}`, width, height },
    svg("rect", { x, y, width, height, fill: ground.backgroundColor }),
    ...[...content.children].map(copyOf),
    svg("text", { ...note, y: y + height - 36 }, ...key),
    svg("text", { ...note, y: y + height - 16 }, forXML(caption)),
  );
  return new Blob([new XMLSerializer().serializeToString(file)], { type: "image/svg+xml" });
}
