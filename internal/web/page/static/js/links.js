// The edges between the nodes that are drawn, with their curves and the places of their labels.

import { curvesOf, pointOn } from "./curves.js";
import { overlap } from "./layout.js";
import { labelWidth } from "./shapes.js";
import { abridge } from "./words.js";

/** @import { Curve } from "./curves.js" */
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
/** @typedef {Box & {text: string}} Label */
/** @typedef {Link & {curve: Curve, faint: boolean, label?: Label}} RoutedLink */

const MOST_CROSS_LINKS = 400;
const FEW_CROSS_LINKS = 12;
const LABEL_SPOTS = [0.5, 0.6, 0.4, 0.7, 0.3, 0.78, 0.22];
const MOST_AVOIDED = 80;
const SAMPLES = Array.from({ length: 40 }, (_, index) => index / 39);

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
  const curves = curvesOf(kept, layout.downward);
  const crowded = across.length > FEW_CROSS_LINKS;
  const links = kept.map((link, index) => ({ ...link, curve: curves[index], faint: crowded && !link.inTree }));
  if (labelled)
    placeLabels(
      result,
      links.filter(({ faint }) => !faint),
      [...layout.boxes.values()],
    );
  return { links, leftOut: all.size - kept.length };
}

/**
 * @param {Result} result
 * @param {Layout} layout
 */
function gather(result, { boxes }) {
  /** @type {Map<string, Link>} */
  const links = new Map();
  /** @type {(from: Placed, to: Placed) => Link} */
  const between = (from, to) => {
    const key = `${from.item.key}\n${to.item.key}`;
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
 * Puts each label at the free spot of its curve that the fewest other curves cross. With no free spot, the label
 * is left to the edge's tooltip.
 * @param {Result} result
 * @param {RoutedLink[]} links
 * @param {Box[]} taken
 */
function placeLabels(result, links, taken) {
  const avoided = links.length > MOST_AVOIDED ? [] : links;
  const courses = avoided.map(({ curve }) => SAMPLES.map((t) => ({ ...pointOn(curve, t), width: 2, height: 2 })));
  for (const link of links.filter(({ edges }) => edges.length > 0)) {
    const text = linkText(result, link.edges);
    const size = { width: labelWidth(text) + 6, height: 14 };
    const spots = LABEL_SPOTS.map((t) => ({ ...pointOn(link.curve, t), ...size, text }))
      .filter((label) => !taken.some((other) => overlap(label, other)))
      .map((label) => ({ label, crossed: courses.filter((course) => course.some((at) => overlap(label, at))).length }));
    link.label = spots.sort((a, b) => a.crossed - b.crossed)[0]?.label;
    if (link.label) taken.push(link.label);
  }
}
