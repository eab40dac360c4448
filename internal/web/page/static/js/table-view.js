// The Table view: each list of a result, searchable, a page at a time.

import { button, byId, fill, html, setAttributes } from "./dom.js";
import { findRows, listsOf } from "./lists.js";
import { nodeLink, serverTag, stepText } from "./parts.js";
import { Result } from "./result.js";
import { counted, number } from "./words.js";

/** @import { Cell, List } from "./lists.js" */
/** @import { Choose } from "./parts.js" */
/** @import { Scene } from "./views.js" */
/**
 * @typedef {object} Place where the reader is in a result's lists
 * @property {string} search
 * @property {string} picked the list picked since the search was changed
 * @property {string} liked the list picked last, which a search leaves only if it finds nothing there
 * @property {number} limit
 */

const PAGE = 200;

/** @returns {Place} */
const firstPlace = () => ({ search: "", picked: "", liked: "", limit: PAGE });

export class TableView {
  #search = byId("table-search", HTMLInputElement);
  #more = byId("table-more", HTMLButtonElement);
  /** @type {Map<string, HTMLButtonElement>} */ #buttons = new Map();
  /** @type {Record<string, List>} */ #lists = {};
  #result = new Result();
  #revision = 0;
  /** @type {WeakMap<Result, Place>} */ #places = new WeakMap();
  #place = firstPlace();
  #choose;

  /** @param {Choose} choose */
  constructor(choose) {
    this.#choose = choose;
    this.#search.addEventListener("input", () => this.#go({ search: this.#search.value, picked: "", limit: PAGE }));
    this.#more.addEventListener("click", () => this.#go({ limit: this.#place.limit + PAGE }));
  }

  /** @param {Scene} scene */
  show(scene) {
    const { result } = scene;
    if (result === this.#result && result.revision === this.#revision) return;
    this.#place = this.#places.get(result) ?? firstPlace();
    this.#places.set(result, this.#place);
    [this.#result, this.#revision, this.#lists] = [result, result.revision, listsOf(scene)];
    this.#go({});
  }

  /** @param {string} name of a list */
  showWhole(name) {
    this.#go({ ...firstPlace(), picked: name, liked: name });
  }

  /** @param {Partial<Place>} change */
  #go(change) {
    const { search, picked, liked, limit } = Object.assign(this.#place, change);
    if (this.#search.value !== search) this.#search.value = search;
    const lists = Object.entries(this.#lists);
    const finds = Object.fromEntries(lists.map(([name, list]) => [name, findRows(list, search, this.#result.names)]));
    const names = [liked, ...Object.keys(finds)].filter(Boolean);
    const name =
      picked ||
      (names.find((key) => finds[key].length > 0) ?? names.find((key) => this.#lists[key].size > 0) ?? "Matches");
    const [list, found] = [this.#lists[name], finds[name]];
    const cells = found
      .slice(0, limit)
      .map((index) => list.row(index).map((cell) => html("td", {}, ...this.#content(cell))));
    this.#drawButtons(name, finds);
    fill(
      byId("table-rows", HTMLTableElement),
      html("caption", { class: "unseen" }, name),
      html("thead", {}, html("tr", {}, ...list.columns.map((column) => html("th", { scope: "col" }, column)))),
      html("tbody", {}, ...cells.map((row) => html("tr", {}, ...row))),
    );
    this.#more.hidden = found.length <= limit;
    const part = this.#more.hidden ? "" : `${number(limit)} of `;
    const searched = found.length < list.size ? ` found among ${number(list.size)}` : "";
    byId("table-count", HTMLElement).textContent = `${part}${counted(found.length, "row")}${searched}`;
  }

  /**
   * @param {string} current
   * @param {Record<string, number[]>} finds
   */
  #drawButtons(current, finds) {
    for (const [name, { size }] of Object.entries(this.#lists)) {
      const pick = () => this.#go({ picked: name, liked: name, limit: PAGE });
      const element = this.#buttons.get(name) ?? byId("table-lists", HTMLElement).appendChild(button({}, pick));
      this.#buttons.set(name, element);
      const part = finds[name].length < size ? `${number(finds[name].length)} of ` : "";
      fill(element, name, " ", html("small", {}, part, number(size)));
      setAttributes(element, { "aria-pressed": name === current });
      element.hidden = size === 0 && name !== current;
    }
  }

  /** @param {Cell} cell */
  #content(cell) {
    const result = this.#result;
    if (typeof cell === "string") return [cell];
    if ("server" in cell) return [cell.server && serverTag(result, cell.server)];
    if ("predicate" in cell) return [result.names.label(cell.predicate)];
    if ("node" in cell) {
      const name = result.names.nameOf(cell.node);
      const isLabelled = name !== result.names.label(cell.node);
      return [nodeLink(result, cell.node, this.#choose), isLabelled && html("small", { class: "name" }, name)];
    }
    return cell.path.nodes.flatMap((node, index) => [
      index > 0 && html("span", { class: "step" }, ` – ${stepText(result, cell.path.edges[index - 1], node)} → `),
      nodeLink(result, node, this.#choose),
    ]);
  }
}
