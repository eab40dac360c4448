// Gives each node of a result a depth and a route from the start.

import { arrivalsOf } from "./arrivals.js";

/** @import { Edge, Result } from "./result.js" */
/** @import { Term } from "./terms.js" */
/**
 * @typedef {object} Branch
 * @property {Term} term
 * @property {Branch} [parent]
 * @property {Edge} [via] joins it to its parent, in either direction
 * @property {Branch[]} children
 * @property {number} depth in the tree
 * @property {number} [distance] the fewest steps of the walk to it, unless the result lacks their edges
 * @property {number} size the nodes in it and below it
 * @property {boolean} cut whether an error is in it or below it
 */
/** @typedef {{top: Branch, branches: Map<Term, Branch>}} Tree top is no node: its children are the roots */

/**
 * The tree grows as the walk went. What that leaves out is joined on in any direction, or is a root.
 * @param {Result} result
 * @returns {Tree}
 */
export function treeOf(result) {
  /** @type {Tree} */
  const tree = { top: { term: "", children: [], depth: -1, size: 0, cut: false }, branches: new Map() };
  const { top, branches } = tree;
  for (const term of result.sources) attach(tree, top, term).distance = 0;
  for (const { term, from, via, distance } of arrivalsOf(result)) {
    if (!branches.has(term)) attach(tree, branches.get(from) ?? top, term, via).distance = distance;
  }
  if (branches.size < result.nodes.size) {
    spread(result, tree, [...branches.values()]);
    const nodes = [...result.nodes.values()];
    for (const { term } of [...nodes.filter((node) => node.in.length === 0), ...nodes]) {
      if (!branches.has(term)) spread(result, tree, [attach(tree, top, term)]);
    }
  }
  for (const branch of [...tree.branches.values()].reverse()) {
    const parent = branch.parent ?? tree.top;
    branch.cut ||= result.node(branch.term).problems.length > 0;
    parent.size += branch.size;
    parent.cut ||= branch.cut;
  }
  return tree;
}

/**
 * The branches from a root down to a term.
 * @param {Tree} tree
 * @param {Term} term
 */
export function routeTo(tree, term) {
  const route = [];
  for (let branch = tree.branches.get(term); branch?.parent; branch = branch.parent) route.push(branch);
  return route.reverse();
}

/**
 * @param {Tree} tree
 * @param {Branch} parent
 * @param {Term} term
 * @param {Edge} [via]
 */
function attach(tree, parent, term, via) {
  /** @type {Branch} */
  const branch = { term, parent, via, children: [], depth: parent.depth + 1, size: 1, cut: false };
  parent.children.push(branch);
  tree.branches.set(term, branch);
  return branch;
}

/**
 * Adds all that is joined to some roots, in any direction.
 * @param {Result} result
 * @param {Tree} tree
 * @param {Branch[]} roots
 */
function spread(result, tree, roots) {
  let fresh = [...roots, ...grow(result, tree, roots, false)];
  for (let direction = true; fresh.length > 0; direction = !direction) {
    fresh = grow(result, tree, fresh, direction);
  }
}

/**
 * Adds all that some branches reach in one direction, and returns what is new.
 * @param {Result} result
 * @param {Tree} tree
 * @param {Branch[]} from
 * @param {boolean} backward
 */
function grow(result, tree, from, backward) {
  const queue = [...from];
  for (const branch of queue) {
    const node = result.node(branch.term);
    for (const edge of backward ? node.in : node.out) {
      const term = backward ? edge.s : edge.o;
      if (!tree.branches.has(term)) queue.push(attach(tree, branch, term, edge));
    }
  }
  return queue.slice(from.length);
}
