// The lists of a result as rows of cells, and the search in them.

/** @import { Path } from "./result.js" */
/** @import { Names, Term } from "./terms.js" */
/** @import { Scene } from "./views.js" */
/** @typedef {string | {node: Term} | {server: string} | {path: Path}} Cell */
/**
 * @typedef {object} List
 * @property {string[]} columns
 * @property {number} size
 * @property {(index: number) => Cell[]} row
 * @property {string[]} [texts] of the rows, kept from the first search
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
  const depthOf = (term) => branches.get(term)?.depth ?? 0;
  const walked = result.start !== "" || result.listsPaths; // a SELECT has only values
  /** @param {Term[]} terms */
  const nodes = (terms) =>
    !walked
      ? listOf(["Value"], terms, (node) => [{ node }])
      : listOf(
          ["Node", "Server", "Depth"],
          terms.toSorted((a, b) => depthOf(a) - depthOf(b) || (a < b ? -1 : 1)),
          (node) => [{ node }, { server: result.homeOf(node) ?? "" }, String(depthOf(node))],
        );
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
      result.names.label(p),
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
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  const all = Array.from({ length: list.size }, (_, index) => index);
  if (words.length === 0) return all;
  list.texts ??= all.map((index) =>
    list
      .row(index)
      .map((cell) => textOf(cell, names))
      .join(" ")
      .toLowerCase(),
  );
  const { texts } = list;
  return all.filter((index) => words.every((word) => texts[index].includes(word)));
}

/**
 * @param {Cell} cell
 * @param {Names} names
 */
function textOf(cell, names) {
  if (typeof cell === "string") return cell;
  if ("server" in cell) return cell.server;
  if ("node" in cell) return names.label(cell.node);
  return [...cell.path.nodes, ...cell.path.edges.map(({ p }) => p)].map((term) => names.label(term)).join(" ");
}
