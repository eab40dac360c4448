// The tabs, and which view of the result is kept up to date.

import { byId, setAttributes } from "./dom.js";
import { GraphView } from "./graph-view.js";
import { MermaidView } from "./mermaid-view.js";
import { Report } from "./report.js";
import { ReportView } from "./report-view.js";
import { Result } from "./result.js";
import { summaryOf } from "./status.js";
import { exportSVG } from "./svg-export.js";
import { TableView } from "./table-view.js";
import { markTab, moveByArrows } from "./tabs.js";
import { treeOf } from "./tree.js";

/**
 * @typedef {object} Scene what a view shows
 * @property {Result} result
 * @property {() => import("./tree.js").Tree} tree worked out only if a view asks
 * @property {import("./terms.js").Term} chosen
 */

const NAMES = ["graph", "mermaid", "table", "examples"];

/** @param {string} name */
const tabOf = (name) => byId(`tab-${name}`, HTMLButtonElement);

/** @returns {Scene} */
export function emptyScene() {
  const result = new Result();
  return { result, tree: () => treeOf(result), chosen: "" };
}

export class Views {
  current = "examples";
  /** @type {Result | undefined} */ #result;
  #views;

  /**
   * @param {import("./notices.js").Actions} actions
   * @param {(name: string) => void} onPick
   */
  constructor(actions, onPick) {
    const { choose } = actions;
    this.report = new ReportView(actions);
    this.#views = { graph: new GraphView(choose), mermaid: new MermaidView(), table: new TableView(choose) };
    for (const name of NAMES) tabOf(name).addEventListener("click", () => onPick(name));
    moveByArrows(byId("views", HTMLElement));
  }

  /** @param {string} name anything unknown means the graph */
  select(name) {
    this.current = NAMES.includes(name) ? name : "graph";
  }

  /** @param {Scene | undefined} scene */
  show(scene) {
    if (!scene) this.current = "examples";
    for (const name of NAMES) {
      const selected = name === this.current;
      markTab(tabOf(name), selected);
      tabOf(name).disabled = !scene && !selected;
      byId(name, HTMLElement).hidden = !selected;
    }
    const report = scene?.result instanceof Report ? scene.result : undefined;
    // Beside a report's table, the graph is no tab's panel.
    setAttributes(byId("graph", HTMLElement), {
      role: report ? undefined : "tabpanel",
      "aria-labelledby": report ? undefined : "tab-graph",
    });
    this.report.show(report, scene?.chosen ?? "");
    for (const [name, view] of Object.entries(this.#views)) {
      if (scene && name === this.current) view.show(scene);
      else if (scene?.result !== this.#result) view.show(emptyScene()); // the last result may be large, or private
    }
    this.#result = scene?.result;
  }

  listErrors() {
    this.#views.table.showWhole("Errors");
  }

  /** @param {Scene} scene */
  picture(scene) {
    this.#views.graph.show(scene);
    const { picture } = this.#views.graph;
    return exportSVG(picture, [summaryOf(scene.result), ...picture.remarks].join(" · "));
  }
}
