// The Table view: each list of a result, searchable, a page at a time.

import { button, byId, fill, html, setAttributes } from "./dom.js";
import { nodeLink, serverTag, stepText } from "./parts.js";
import { Result } from "./result.js";
import { counted, number } from "./words.js";

/** @import { Choose } from "./parts.js" */
/** @import { Path } from "./result.js" */
/** @import { Term } from "./terms.js" */
/** @import { Scene } from "./views.js" */
/** @typedef {string | {node: Term} | {server: string} | {path: Path}} Cell */
/** @typedef {{columns: string[], size: number, row: (index: number) => Cell[]}} List */

const PAGE = 200;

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
function listsOf({ result, tree }) {
  const { branches } = tree();
  /** @param {Term} term */
  const depthOf = (term) => branches.get(term)?.depth ?? 0;
  /** @param {Term[]} terms */
  const nodes = (terms) =>
    listOf(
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

export class TableView {
  #search = byId("table-search", HTMLInputElement);
  #more = byId("table-more", HTMLButtonElement);
  /** @type {Map<string, HTMLButtonElement>} */ #buttons = new Map();
  /** @type {Record<string, List>} */ #lists = {};
  #result = new Result();
  #events = 0;
  #picked = "";
  #limit = PAGE;
  #choose;

  /** @param {Choose} choose */
  constructor(choose) {
    this.#choose = choose;
    this.#search.addEventListener("input", () => this.pick(this.#picked));
    this.#more.addEventListener("click", () => {
      this.#limit += PAGE;
      this.#draw();
    });
  }

  /** @param {Scene} scene */
  show(scene) {
    const { result } = scene;
    if (result === this.#result && result.lines.length === this.#events) return;
    if (result !== this.#result) [this.#picked, this.#search.value, this.#limit] = ["", "", PAGE];
    [this.#result, this.#events, this.#lists] = [result, result.lines.length, listsOf(scene)];
    this.#draw();
  }

  /** @param {string} name of a list */
  pick(name) {
    [this.#picked, this.#limit] = [name, PAGE];
    this.#draw();
  }

  #draw() {
    const name = this.#picked || (Object.keys(this.#lists).find((key) => this.#lists[key].size > 0) ?? "Matches");
    const list = this.#lists[name];
    const found = this.#find(list);
    const cells = found
      .slice(0, this.#limit)
      .map((index) => list.row(index).map((cell) => html("td", {}, ...this.#content(cell))));
    this.#drawButtons(name);
    fill(
      byId("table-rows", HTMLTableElement),
      html("caption", { class: "unseen" }, name),
      html("thead", {}, html("tr", {}, ...list.columns.map((column) => html("th", { scope: "col" }, column)))),
      html("tbody", {}, ...cells.map((row) => html("tr", {}, ...row))),
    );
    this.#more.hidden = found.length <= this.#limit;
    const part = this.#more.hidden ? "" : `${number(this.#limit)} of `;
    const searched = found.length < list.size ? ` found among ${number(list.size)}` : "";
    byId("table-count", HTMLElement).textContent = `${part}${counted(found.length, "row")}${searched}`;
  }

  /** @param {string} current */
  #drawButtons(current) {
    for (const [name, { size }] of Object.entries(this.#lists)) {
      const element =
        this.#buttons.get(name) ?? byId("table-lists", HTMLElement).appendChild(button({}, () => this.pick(name)));
      this.#buttons.set(name, element);
      fill(element, name, " ", html("small", {}, number(size)));
      setAttributes(element, { "aria-pressed": name === current });
      element.hidden = (name === "Paths" && !this.#result.listsPaths) || (name === "Errors" && size === 0);
    }
  }

  /**
   * The indexes of the rows that hold every word of the search.
   * @param {List} list
   */
  #find(list) {
    const words = this.#search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const all = Array.from({ length: list.size }, (_, index) => index);
    if (words.length === 0) return all;
    return all.filter((index) => {
      const text = list
        .row(index)
        .map((cell) => this.#text(cell))
        .join(" ")
        .toLowerCase();
      return words.every((word) => text.includes(word));
    });
  }

  /** @param {Cell} cell */
  #text(cell) {
    const { names } = this.#result;
    if (typeof cell === "string") return cell;
    if ("server" in cell) return cell.server;
    if ("node" in cell) return names.label(cell.node);
    return [...cell.path.nodes, ...cell.path.edges.map(({ p }) => p)].map((term) => names.label(term)).join(" ");
  }

  /** @param {Cell} cell */
  #content(cell) {
    const result = this.#result;
    if (typeof cell === "string") return [cell];
    if ("server" in cell) return [cell.server && serverTag(result, cell.server)];
    if ("node" in cell) return [nodeLink(result, cell.node, this.#choose)];
    return cell.path.nodes.flatMap((node, index) => [
      index > 0 && html("span", { class: "step" }, ` – ${stepText(result, cell.path.edges[index - 1], node)} → `),
      nodeLink(result, node, this.#choose),
    ]);
  }
}
