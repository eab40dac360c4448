// The edges between the nodes that are drawn, with their curves and the places of their labels.

import { curveBetween, pointOn } from "./curves.js";
import { overlap } from "./layout.js";
import { labelWidth } from "./shapes.js";
import { abridge } from "./words.js";

/** @import { Curve, Point } from "./curves.js" */
/** @import { Box, Layout, Placed } from "./layout.js" */
/** @import { Edge, Result } from "./result.js" */
/**
 * @typedef {object} Link all the edges from one node to another; none, for the line to a fold
 * @property {string} key
 * @property {Placed} from
 * @property {Placed} to
 * @property {Edge[]} edges
 * @property {boolean} inTree
 */
/** @typedef {Link & {curve: Curve, faint: boolean, label?: Point & {text: string}}} RoutedLink */

const MOST_CROSS_LINKS = 400;
const FEW_CROSS_LINKS = 12;
const LANE = 7;
const LABEL_SPOTS = [0.5, 0.62, 0.38, 0.74, 0.26];

/**
 * @param {Result} result
 * @param {Edge[]} edges
 */
export const linkText = (result, edges) => abridge(edges.map(({ p }) => result.names.label(p)).join(", "), 28);

/**
 * @param {Result} result
 * @param {Layout} layout
 * @param {boolean} labelled
 * @returns {{links: RoutedLink[], leftOut: number}}
 */
export function routeLinks(result, layout, labelled) {
  const all = gather(result, layout);
  const across = [...all.values()].filter(({ inTree }) => !inTree);
  const kept = [...[...all.values()].filter(({ inTree }) => inTree), ...across.slice(0, MOST_CROSS_LINKS)];
  /** @type {Box[]} */
  const taken = [...layout.boxes.values()];
  const links = kept.map((link) => {
    const { from, to, edges, inTree } = link;
    const opposed = from !== to && all.has(keyOf(to, from));
    const lane = opposed ? (from.item.key < to.item.key ? LANE : -LANE) : 0;
    const curve = curveBetween(from, to, layout.downward, lane);
    const faint = !inTree && across.length > FEW_CROSS_LINKS;
    const label =
      labelled && !faint && edges.length > 0 ? placeLabel(linkText(result, edges), curve, taken) : undefined;
    return { ...link, curve, faint, label };
  });
  return { links, leftOut: all.size - kept.length };
}

/**
 * @param {Placed} from
 * @param {Placed} to
 */
const keyOf = (from, to) => `${from.item.key}\n${to.item.key}`;

/**
 * @param {Result} result
 * @param {Layout} layout
 */
function gather(result, { boxes }) {
  /** @type {Map<string, Link>} */
  const links = new Map();
  /** @type {(from: Placed, to: Placed) => Link} */
  const between = (from, to) => {
    const key = keyOf(from, to);
    const link = links.get(key) ?? { key, from, to, edges: [], inTree: false };
    links.set(key, link);
    return link;
  };
  for (const box of boxes.values()) {
    const { branch, fold } = box.item;
    const parent = boxes.get(branch.term);
    if (fold && parent) between(parent, box).inTree = true;
    for (const edge of fold ? [] : result.node(branch.term).out) {
      const to = boxes.get(edge.o);
      if (!to) continue;
      const link = between(box, to);
      link.edges.push(edge);
      link.inTree ||= edge === branch.via || edge === to.item.branch.via;
    }
  }
  return links;
}

/**
 * Finds a free spot along a curve. With none, the label is left to the edge's tooltip.
 * @param {string} text
 * @param {Curve} curve
 * @param {Box[]} taken gains the label's box
 */
function placeLabel(text, curve, taken) {
  const size = { width: labelWidth(text) + 6, height: 13 };
  const spots = LABEL_SPOTS.map((t) => ({ ...pointOn(curve, t), ...size }));
  const spot = spots.find((box) => !taken.some((other) => overlap(box, other)));
  if (spot) taken.push(spot);
  return spot && { x: spot.x, y: spot.y, text };
}
