// The lists of a result as rows of cells, and the search in them.

import { searchFor } from "./search.js";

/** @import { Path } from "./result.js" */
/** @import { Names, Term } from "./terms.js" */
/** @import { Scene } from "./views.js" */
/** @typedef {string | {node: Term} | {predicate: Term} | {server: string} | {path: Path}} Cell */
/**
 * @typedef {object} List
 * @property {string[]} columns
 * @property {number} size
 * @property {(index: number) => Cell[]} row
 * @property {import("./search.js").Haystack[]} [haystacks] of the rows, kept from the first search
 */

/**
 * @template T
 * @param {string[]} columns
 * @param {T[]} items
 * @param {(item: T, index: number) => Cell[]} row
 * @returns {List}
 */
const listOf = (columns, items, row) => ({ columns, size: items.length, row: (index) => row(items[index], index) });

/**
 * @param {Scene} scene
 * @returns {Record<string, List>}
 */
export function listsOf({ result, tree }) {
  const { branches } = tree();
  /** @param {Term} term */
  const depthOf = (term) => branches.get(term)?.distance;
  /** @type {(a: Term, b: Term) => number} */
  const byDepth = (a, b) => (depthOf(a) ?? Infinity) - (depthOf(b) ?? Infinity) || (a < b ? -1 : 1);
  /** @param {Term[]} terms */
  const nodes = (terms) =>
    !result.walked
      ? listOf(["Value"], terms, (node) => [{ node }])
      : listOf(["Node", "Server", "Depth"], terms.toSorted(byDepth), (node) => [
          { node },
          { server: result.homeOf(node) ?? "" },
          String(depthOf(node) ?? "unknown"),
        ]);
  return {
    Paths: listOf(["#", "Length", "Path"], result.paths, (path, index) => [
      `${index + 1}`,
      `${path.edges.length}`,
      { path },
    ]),
    Matches: nodes(result.matches),
    Ends: nodes(result.ends),
    Edges: listOf(["Subject", "Predicate", "Object", "Server"], result.edges, ({ s, p, o, server }) => [
      { node: s },
      { predicate: p },
      { node: o },
      { server },
    ]),
    Errors: listOf(["Kind", "Node", "Server", "Message"], result.problems, ({ kind, node, server, message }) => [
      kind,
      node ? { node } : "",
      { server },
      message,
    ]),
  };
}

/**
 * The indexes of the rows that hold every word of a search.
 * @param {List} list
 * @param {string} search
 * @param {Names} names
 */
export function findRows(list, search, names) {
  const all = Array.from({ length: list.size }, (_, index) => index);
  const fits = searchFor(search, names);
  if (!fits) return all;
  list.haystacks ??= all.map(list.row).map((cells) => ({
    text: cells
      .flatMap((cell) => [textOf(cell, names), ...termsOf(cell).map((term) => names.nameOf(term))])
      .join("\n")
      .toLowerCase(),
    terms: cells.flatMap(termsOf),
  }));
  const { haystacks } = list;
  return all.filter((index) => fits(haystacks[index]));
}

/** @param {Cell} cell */
function termsOf(cell) {
  if (typeof cell === "string" || "server" in cell) return [];
  if ("path" in cell) return [...cell.path.nodes, ...cell.path.edges.map(({ p }) => p)];
  return ["node" in cell ? cell.node : cell.predicate];
}

/**
 * @param {Cell} cell
 * @param {Names} names
 */
export function textOf(cell, names) {
  if (typeof cell === "string") return cell;
  if ("server" in cell) return cell.server;
  return termsOf(cell)
    .map((term) => names.label(term))
    .join(" ");
}
