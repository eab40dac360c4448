// The panel about the chosen node: what it is, its facts, and its route from the start.

import { streamQuery } from "./api.js";
import { button, byId, fill, html } from "./dom.js";
import { icon, iconButton } from "./icons.js";
import { nodeLink, serverTag, stepText } from "./parts.js";
import { Result } from "./result.js";
import { HIDDEN_PATH, isIRI, isLiteral, Names } from "./terms.js";
import { routeTo } from "./tree.js";
import { abridge, counted, headline, messageOf } from "./words.js";

/** @import { Choose } from "./parts.js" */
/** @import { Term } from "./terms.js" */
/** @import { Branch } from "./tree.js" */
/** @import { Scene } from "./views.js" */

const MOST_FACTS = 100;
const MOST_STEPS = 200;
const MOST_PREDICATES = 8;

export class Details {
  #panel = byId("details", HTMLElement);
  #facts = html("div");
  #lookUp = new AbortController();
  #chosen = "";
  #shown = "";
  /** @type {Element | null} gets the focus back */ #opener = null;
  #actions;

  /** @param {{choose: Choose, trace: (text: string) => void, serverPrefixes: () => Record<string, string>}} actions */
  constructor(actions) {
    this.#actions = actions;
    document.addEventListener("keydown", (event) => {
      if (event.key === "Escape" && !event.defaultPrevented && this.#chosen) actions.choose("");
    });
  }

  /** @param {Scene} scene */
  show({ result, tree, chosen }) {
    const hadFocus = this.#panel.contains(document.activeElement);
    if (!hadFocus) this.#opener = document.activeElement;
    if (chosen !== this.#chosen) this.#fetchFacts(result, chosen);
    this.#chosen = chosen;
    this.#panel.hidden = chosen === "";
    const route = chosen ? routeTo(tree(), chosen) : [];
    const shown = JSON.stringify([chosen, route.length, result.rolesOf(chosen), result.homeOf(chosen)]);
    if (shown === this.#shown) return;
    this.#shown = shown;
    fill(this.#panel, ...(chosen ? this.#content(result, chosen, route) : []));
    const next = chosen ? this.#panel : this.#opener;
    if (hadFocus && (next instanceof HTMLElement || next instanceof SVGElement)) next.focus();
  }

  /**
   * @param {Result} result
   * @param {Term} term
   * @param {Branch[]} route
   */
  #content(result, term, route) {
    const home = result.homeOf(term);
    const close = iconButton("close", "Close", () => this.#actions.choose(""));
    const roles = result.rolesOf(term).map((role) => html("span", {}, role));
    const problems = result.nodes.get(term)?.problems ?? [];
    return [
      html("div", { class: "bar" }, html("h2", {}, abridge(result.names.label(term), 80)), close),
      html("code", { class: "muted" }, term),
      html("p", { class: "tags" }, home !== undefined && serverTag(result, home, `server ${home}`), ...roles),
      ...problems.map((problem) => html("p", { class: "problem" }, `${headline(problem)}: ${problem.message}`)),
      html(
        "div",
        { class: "actions" },
        isIRI(term) && this.#traceButton(result, term, "forward"),
        (isIRI(term) || isLiteral(term)) && this.#traceButton(result, term, "backward"),
      ),
      html("h3", {}, "Facts"),
      this.#facts,
      route.length > 1 && html("h3", {}, route[0].term === result.start ? "Route from the start" : "Route"),
      route.length > MOST_STEPS &&
        html("p", { class: "muted" }, `After ${counted(route.length - MOST_STEPS, "node")}:`),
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
      serverTag(result, result.homeOf(term) ?? "", nodeLink(result, term, this.#actions.choose)),
    );
  }

  /**
   * Follows the predicates of this result, or any edge if those say little.
   * @param {Result} result
   * @param {Term} term
   * @param {"forward" | "backward"} direction
   */
  #traceButton(result, term, direction) {
    const trace = () => {
      const names = new Names(this.#actions.serverPrefixes());
      const predicates = [...result.predicates].filter((p) => p !== HIDDEN_PATH).map((p) => names.spell(p));
      const steps = predicates.length > 0 && predicates.length <= MOST_PREDICATES ? predicates : ["."];
      const mark = direction === "backward" ? "^" : "";
      this.#actions.trace(`${names.spell(term)}/{${steps.map((step) => mark + step).join("|")}}+`);
    };
    return button({}, trace, icon(direction), `Trace ${direction}`);
  }

  /**
   * Asks the network for every edge out of a node, and so reaches the node's home.
   * @param {Result} result
   * @param {Term} term
   */
  async #fetchFacts(result, term) {
    this.#lookUp.abort();
    this.#lookUp = new AbortController();
    const { signal } = this.#lookUp;
    if (!isIRI(term)) {
      fill(this.#facts, ...this.#factList(result, result.nodes.get(term)?.out ?? [], []));
      return;
    }
    fill(this.#facts, html("p", { class: "muted" }, "Asking…"));
    const facts = new Result();
    await streamQuery({ text: `${term}/.`, ttl: "1", prune: false }, facts, signal).catch((error) =>
      facts.cut(messageOf(error)),
    );
    if (!signal.aborted) fill(this.#facts, ...this.#factList(result, facts.edges, facts.problems));
  }

  /**
   * @param {Result} result
   * @param {Result["edges"]} edges
   * @param {Result["problems"]} problems
   */
  #factList(result, edges, problems) {
    const { names } = result;
    const sorted = edges.toSorted((a, b) => names.label(a.p).localeCompare(names.label(b.p)));
    const rows = sorted
      .slice(0, MOST_FACTS)
      .flatMap(({ p, o }) => [
        html("dt", { class: "step" }, names.label(p)),
        html("dd", {}, isIRI(o) ? nodeLink(result, o, this.#actions.choose) : names.label(o)),
      ]);
    return [
      html("dl", { class: "facts" }, ...rows),
      edges.length > MOST_FACTS &&
        html("p", { class: "muted" }, `and ${counted(edges.length - MOST_FACTS, "more fact")}`),
      edges.length + problems.length === 0 && html("p", { class: "muted" }, "None."),
      problems.length > 0 && html("p", { class: "problem" }, `Some may be missing. ${headline(problems[0])}.`),
    ];
  }
}
