// The panel about the chosen node: what it is, its facts, and its route from the start.

import { button, byId, fill, html } from "./dom.js";
import { Facts } from "./facts.js";
import { icon, iconButton } from "./icons.js";
import { nodeLink, remark, serverTag, stepText } from "./parts.js";
import { Report } from "./report.js";
import { areWithheld } from "./result.js";
import { HIDDEN_PATH, isIRI, isLiteral, Names } from "./terms.js";
import { routeTo } from "./tree.js";
import { abridge, counted, headline } from "./words.js";

/** @import { Choose } from "./parts.js" */
/** @import { Result } from "./result.js" */
/** @import { Term } from "./terms.js" */
/** @import { Branch } from "./tree.js" */
/** @import { Scene } from "./views.js" */

const MOST_STEPS = 200;

export class Details {
  #panel = byId("details", HTMLElement);
  #tags = html("p", { class: "tags" });
  #chosen = "";
  #shown = "";
  /** @type {Result | undefined} */ #result;
  /** @type {Element | null} gets the focus back */ #opener = null;
  #actions;
  #facts;

  /** @param {{choose: Choose, query: (text: string) => void, report: (kind: "trace" | "recall", thing: string) => void, serverPrefixes: () => Record<string, string>}} actions */
  constructor(actions) {
    this.#actions = actions;
    this.#facts = new Facts(actions.choose);
    document.addEventListener("keydown", (event) => {
      if (event.key === "Escape" && !event.defaultPrevented && this.#chosen) actions.choose("");
    });
  }

  /** @param {Scene} scene */
  show({ result, tree, chosen }) {
    const hadFocus = this.#panel.contains(document.activeElement);
    if (!hadFocus) this.#opener = document.activeElement;
    if (chosen !== this.#chosen || result !== this.#result)
      this.#facts.lookUp(result, chosen).then(() => chosen === this.#chosen && this.#showTags(result, chosen));
    if (result !== this.#result) this.#shown = "";
    [this.#chosen, this.#result] = [chosen, result];
    this.#panel.hidden = chosen === "";
    this.#showTags(result, chosen);
    const route = chosen ? routeTo(tree(), chosen) : [];
    const shown = JSON.stringify([
      chosen,
      route.length,
      result.nodes.get(chosen)?.problems.length,
      result.servers,
      result.names.label(chosen),
    ]);
    if (shown === this.#shown) return;
    this.#shown = shown;
    fill(this.#panel, ...(chosen ? this.#content(result, chosen, route) : []));
    const next = chosen ? this.#panel : this.#opener;
    if (hadFocus && (next instanceof HTMLElement || next instanceof SVGElement)) next.focus();
  }

  /**
   * @param {Result} result
   * @param {Term} term
   */
  #showTags(result, term) {
    const home = result.homeOf(term, this.#facts.edges);
    const roles = result.rolesOf(term).map((role) => html("span", {}, role));
    fill(this.#tags, home !== undefined && serverTag(result, home, `server ${home}`), ...roles);
  }

  /**
   * @param {Result} result
   * @param {Term} term
   * @param {Branch[]} route
   */
  #content(result, term, route) {
    const close = iconButton("close", "Close", () => this.#actions.choose(""));
    const problems = result.nodes.get(term)?.problems ?? [];
    return [
      html("div", { class: "bar" }, html("h2", {}, abridge(result.names.label(term), 80)), close),
      html("code", { class: "muted" }, term),
      this.#tags,
      ...problems.map((problem) =>
        html(
          "p",
          { class: areWithheld([problem]) ? "caution" : "problem" },
          problem.text ?? `${headline(problem)}: ${problem.message}`,
        ),
      ),
      html("div", { class: "actions" }, ...this.#buttons(result, term)),
      !isLiteral(term) && html("h3", {}, "Facts"),
      !isLiteral(term) && this.#facts.element,
      !(result instanceof Report) && (isIRI(term) || isLiteral(term)) && this.#edgesInto(term),
      route.length > 1 && html("h3", {}, result.isStart(route[0].term) ? "Route from the start" : "Route"),
      route.length > MOST_STEPS && remark(`After ${counted(route.length - MOST_STEPS, "node")}:`),
      route.length > 1 &&
        html("ol", { class: "route" }, ...route.slice(-MOST_STEPS).map((step) => this.#step(result, step))),
    ];
  }

  /**
   * @param {Result} result
   * @param {Branch} branch
   */
  #step(result, { term, via }) {
    const privately = via?.p === HIDDEN_PATH ? ": through private nodes" : "";
    return html(
      "li",
      {},
      via && html("span", { class: "step" }, stepText(result, via, term), privately),
      serverTag(result, result.homeOf(term), nodeLink(result, term, this.#actions.choose)),
    );
  }

  /**
   * @param {Result} result
   * @param {Term} term
   */
  #buttons(result, term) {
    if (!isIRI(term) || result.nodes.get(term)?.event) return [];
    return [
      button(
        { title: "What is it made of?" },
        () => this.#actions.report("trace", term),
        icon("forward"),
        "Trace this",
      ),
      button(
        { title: "What holds it, and who received that?" },
        () => this.#actions.report("recall", term),
        icon("backward"),
        "Recall this",
      ),
    ];
  }

  /** @param {Term} term */
  #edgesInto(term) {
    const ask = () => this.#actions.query(`${new Names(this.#actions.serverPrefixes()).spell(term)}/^.`);
    return button({ class: "link more" }, ask, isLiteral(term) ? "What has this value" : "Every edge that leads to it");
  }
}
