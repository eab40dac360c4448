// The Table view: each list of a result, searchable, a page at a time.

import { button, byId, fill, html, setAttributes } from "./dom.js";
import { findRows, listsOf } from "./lists.js";
import { nodeLink, serverTag, stepText } from "./parts.js";
import { Result } from "./result.js";
import { counted, number } from "./words.js";

/** @import { Cell, List } from "./lists.js" */
/** @import { Choose } from "./parts.js" */
/** @import { Scene } from "./views.js" */

const PAGE = 200;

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
    this.#search.addEventListener("input", () => this.#pick(this.#picked));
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
  showWhole(name) {
    this.#search.value = "";
    this.#pick(name);
  }

  /** @param {string} name */
  #pick(name) {
    [this.#picked, this.#limit] = [name, PAGE];
    this.#draw();
  }

  #draw() {
    const name = this.#picked || (Object.keys(this.#lists).find((key) => this.#lists[key].size > 0) ?? "Matches");
    const list = this.#lists[name];
    const found = findRows(list, this.#search.value, this.#result.names);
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
        this.#buttons.get(name) ?? byId("table-lists", HTMLElement).appendChild(button({}, () => this.#pick(name)));
      this.#buttons.set(name, element);
      fill(element, name, " ", html("small", {}, number(size)));
      setAttributes(element, { "aria-pressed": name === current });
      element.hidden = size === 0 && name !== current;
    }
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
