// One run of a query: its result so far, and the pace at which that is shown.

import { fetchLabels, streamQuery } from "./api.js";
import { Result } from "./result.js";
import { isIRI } from "./terms.js";
import { treeOf } from "./tree.js";
import { messageOf } from "./words.js";

/** @import { Query } from "./address.js" */
/** @import { Tree } from "./tree.js" */

const SHORTEST_PAUSE_MS = 100;
/** Drawing gets at most one part in this many of the time, so that a large stream leaves the page usable. */
const DRAWING_SHARE = 5;

const LABELS_AT_ONCE = 5000;

export class Run {
  chosen = "";
  #request = new AbortController();
  /** @type {{events: number, tree: Tree} | undefined} */ #latest;

  /** @param {Query} query */
  constructor(query) {
    this.query = query;
    this.result = new Result(query.text);
  }

  tree() {
    const events = this.result.lines.length;
    if (this.#latest?.events !== events) this.#latest = { events, tree: treeOf(this.result) };
    return this.#latest.tree;
  }

  stop() {
    this.#request.abort();
  }

  /**
   * Settles when the result has ended, whole or cut. It rejects only if the query never began.
   * @param {() => void} draw is called now and then on the way
   */
  async follow(draw) {
    const { result } = this;
    const { signal } = this.#request;
    const tick = () => {
      if (!result.running) return;
      const began = performance.now();
      draw();
      timer = setTimeout(tick, Math.max(SHORTEST_PAUSE_MS, (performance.now() - began) * DRAWING_SHARE));
    };
    let timer = setTimeout(tick, SHORTEST_PAUSE_MS);
    try {
      await streamQuery(this.query, result, signal);
    } catch (error) {
      if (result.lines.length === 0 && !signal.aborted) throw error;
      if (result.running)
        result.cut(signal.aborted ? "stopped by the user" : `the connection broke: ${messageOf(error)}`);
    } finally {
      clearTimeout(timer);
    }
  }

  /**
   * Has the nodes called what a report would call them. If that fails, they keep their names.
   * @param {() => void} draw is called after each part that brought some
   */
  async label(draw) {
    const { result } = this;
    const nodes = [...result.nodes.keys()].filter(isIRI);
    for (let at = 0; at < nodes.length; at += LABELS_AT_ONCE) {
      const some = nodes.slice(at, at + LABELS_AT_ONCE);
      const labels = await fetchLabels(some, this.#request.signal, this.query.text).catch(() => {});
      if (!labels) return;
      for (const { node, label } of labels) result.names.call(node, label);
      if (labels.length === 0) continue;
      result.revision++;
      draw();
    }
  }
}
