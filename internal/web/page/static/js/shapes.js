// What nodes and edges look like. The graph and its legend both draw with these.

import { arrow, plainLine } from "./curves.js";
import { classes, svg } from "./dom.js";
import { NODE_HEIGHT } from "./layout.js";

/** @import { Curve } from "./curves.js" */
/** @typedef {{start?: boolean, match?: boolean, end?: boolean, cut?: boolean, withheld?: boolean, uncertain?: boolean, literal?: boolean, fold?: boolean, event?: boolean}} Traits */

const PADDING = 13;
const TICK_WIDTH = 17;
const EVENT_HEIGHT = 18;

const ruler = document.createElement("canvas").getContext("2d");
const { fontFamily } = getComputedStyle(document.documentElement);

/**
 * @param {string} text
 * @param {string} font weight and size, as the style sheet has them
 */
function textWidth(text, font) {
  if (!ruler) return text.length * 8;
  ruler.font = `${font} ${fontFamily}`;
  return Math.ceil(ruler.measureText(text).width);
}

/** @param {string} text */
export const labelWidth = (text) => textWidth(text, "11.5px");

/** @param {{text: string, traits: Traits}} look */
export const nodeWidth = ({ text, traits }) =>
  traits.event
    ? textWidth(text, "500 10px") + PADDING
    : textWidth(text, "500 13px") + 2 * PADDING + (traits.match ? TICK_WIDTH : 0);

/**
 * The parts of a node, around the origin. Each trait changes the shape as well as the colour.
 * @param {string} text
 * @param {Traits} traits
 * @param {number} width
 */
export function nodeParts(text, { match, end, cut, fold, event }, width) {
  const height = event ? EVENT_HEIGHT : NODE_HEIGHT;
  const [left, top] = [-width / 2, -height / 2];
  /** @type {(name: string, grow: number) => SVGRectElement} */
  const frame = (name, grow) =>
    svg("rect", {
      class: name,
      x: left - grow,
      y: top - grow,
      width: width + 2 * grow,
      height: height + 2 * grow,
      rx: (end || fold || event ? height / 2 : 7) + grow,
    });
  return [
    frame("halo", 6),
    frame("box", fold ? -3 : 0),
    end && frame("ring", 3),
    match && svg("path", { class: "tick", d: `M${left + PADDING} 0l3.5 3.5 6.5-7` }),
    svg("text", { x: match ? TICK_WIDTH / 2 : 0, "text-anchor": "middle" }, text),
    cut && svg("circle", { class: "badge", cx: -left - 2, cy: top + 2, r: 9 }),
    cut && svg("path", { class: "badge-mark", d: `M${-left - 2} ${top - 2}v4m0 3.5v.1` }),
  ];
}

/** @param {Traits} traits */
export const nodeClass = (traits) => classes({ node: true, ...traits });

/**
 * @param {Curve} curve
 * @param {boolean} directed
 */
export function edgeParts(curve, directed) {
  const { line, head } = directed ? arrow(curve) : { line: plainLine(curve), head: undefined };
  return [svg("path", { class: "wire", d: line }), directed && svg("path", { class: "head", d: head })];
}

/** @param {import("./links.js").Label} label */
export const labelParts = ({ x, y, width, height, text }) => [
  svg("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: 4 }),
  svg("text", { x, y }, text),
];
