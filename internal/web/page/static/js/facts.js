// The facts of the chosen node: every edge out of it, whether or not the query walked it.

import { fetchLabels, streamQuery } from "./api.js";
import { fill, html } from "./dom.js";
import { nodeLink, remark } from "./parts.js";
import { Result } from "./result.js";
import { isIRI } from "./terms.js";
import { abridge, counted, headline, messageOf, sentence } from "./words.js";

/** @import { Child } from "./dom.js" */
/** @import { Choose } from "./parts.js" */
/** @import { Edge } from "./result.js" */
/** @import { Term } from "./terms.js" */

const MOST_FACTS = 100;

export class Facts {
  element = html("div");
  /** @type {Edge[]} those that a look-up found */ edges = [];
  #request = new AbortController();
  #choose;

  /** @param {Choose} choose */
  constructor(choose) {
    this.#choose = choose;
  }

  /**
   * Asks the network, and so reaches the node's home.
   * @param {Result} result
   * @param {Term} term
   */
  async lookUp(result, term) {
    this.#request.abort();
    this.#request = new AbortController();
    const { signal } = this.#request;
    this.edges = [];
    if (!isIRI(term)) {
      const note = remark("A blank node cannot be looked up, so it may have facts that this result lacks.");
      return this.#show(result, result.nodes.get(term)?.out ?? [], note);
    }
    fill(this.element, remark("Asking…"));
    const found = new Result();
    const query = { text: `${term}/.`, ttl: "1", prune: false };
    await streamQuery(query, found, signal).catch((error) => found.cut(messageOf(error)));
    if (signal.aborted) return;
    this.edges = found.edges;
    this.#show(result, found.edges, ...notesOn(found));
    const strangers = found.edges.map(({ o }) => o).filter((node) => isIRI(node) && !result.nodes.has(node));
    if (strangers.length === 0 || found.edges.length > MOST_FACTS) return;
    const labels = await fetchLabels(strangers, signal).catch(() => []);
    if (signal.aborted || labels.length === 0) return;
    for (const { node, label } of labels) result.names.call(node, label);
    this.#show(result, found.edges, ...notesOn(found));
  }

  /**
   * @param {Result} result
   * @param {Edge[]} edges
   * @param {Child[]} notes
   */
  #show(result, edges, ...notes) {
    const { names } = result;
    const sorted = edges.toSorted((a, b) => names.label(a.p).localeCompare(names.label(b.p)));
    const rows = sorted
      .slice(0, MOST_FACTS)
      .flatMap(({ p, o }) => [
        html("dt", { class: "step" }, names.label(p)),
        html("dd", {}, isIRI(o) ? nodeLink(result, o, this.#choose) : names.label(o)),
      ]);
    const unseen = edges.length - MOST_FACTS;
    fill(
      this.element,
      html("dl", { class: "facts" }, ...rows),
      unseen > 0 && remark(`and ${counted(unseen, "more fact")}`),
      ...notes,
    );
  }
}

/** @param {Result} found */
function notesOn({ edges, problems, warnings }) {
  const causes = new Set(problems.map((problem) => `${headline(problem)}: ${abridge(problem.message, 300)}`));
  return [
    ...[...causes].map((cause) => html("p", { class: "problem" }, `Some may be missing. ${cause}`)),
    ...warnings.map((warning) => html("p", { class: "caution" }, sentence(warning))),
    edges.length + problems.length + warnings.length === 0 && remark("None."),
  ];
}
