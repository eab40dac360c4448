// The runs that were on show lately, by their addresses, so that Back and a change of tab find them as they were left.

/** @typedef {import("./run.js").Run | import("./report.js").ReportRun} AnyRun */

const MOST_RUNS = 30;
/** A node takes about a kilobyte. */
const MOST_NODES = 200_000;

export class Recent {
  /** @type {Map<string, AnyRun>} the latest last */ #runs = new Map();

  /** @param {string} address */
  find(address) {
    const run = this.#runs.get(address);
    if (run) this.keep(address, run);
    return run;
  }

  /**
   * @param {string} address
   * @param {AnyRun} run
   */
  keep(address, run) {
    this.#runs.delete(address);
    let [runs, nodes] = [1, 0];
    for (const [older, { result }] of [...this.#runs].reverse()) {
      [runs, nodes] = [runs + 1, nodes + result.nodes.size];
      if (runs > MOST_RUNS || nodes > MOST_NODES) this.#runs.delete(older);
    }
    this.#runs.set(address, run);
  }

  /** @param {AnyRun} run */
  forget(run) {
    for (const [address, kept] of this.#runs) if (kept === run) this.#runs.delete(address);
  }
}
