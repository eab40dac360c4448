// While an answer is on its way: a clock, who is awaited, and Stop.

import { fetchAwaited } from "./api.js";
import { byId } from "./dom.js";

/** @import { Result } from "./result.js" */

const TICK_MS = 1000;
const list = new Intl.ListFormat("en");

export class Waiting {
  #panel = byId("waiting", HTMLElement);
  #clock = byId("waiting-clock", HTMLElement);
  /** a report's line, and a query's */ #lines = ["awaited", "query-awaited"].map((id) => byId(id, HTMLElement));
  /** @type {Result | undefined} */ #result;
  /** @type {ReturnType<typeof setInterval> | undefined} */ #timer;

  /** @param {() => void} stop */
  constructor(stop) {
    byId("report-stop", HTMLElement).addEventListener("click", stop);
  }

  /** @param {Result | undefined} shown */
  show(shown) {
    const result = shown?.running ? shown : undefined;
    if (result === this.#result) return;
    this.#result = result;
    this.#panel.hidden = !result;
    this.#name([]);
    clearInterval(this.#timer);
    if (!result) return;
    this.#showClock(result);
    this.#timer = setInterval(async () => {
      this.#showClock(result);
      const awaited = await fetchAwaited(result.watchKey, AbortSignal.timeout(5 * TICK_MS)).catch(() => []);
      if (result === this.#result) this.#name(awaited);
    }, TICK_MS);
  }

  /** @param {Result} result */
  #showClock(result) {
    this.#clock.textContent = `${Math.round((performance.now() - result.began) / 1000)} s`;
  }

  /** @param {string[]} servers */
  #name(servers) {
    const text = servers.length > 0 ? `Waiting for ${list.format(servers)}` : "";
    for (const line of this.#lines) if (line.textContent !== text) line.textContent = text;
  }
}
