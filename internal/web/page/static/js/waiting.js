// What stands in a report's place until it has come: a clock, and Stop.

import { byId } from "./dom.js";

/** @import { Result } from "./result.js" */

const TICK_MS = 1000;

export class Waiting {
  #panel = byId("waiting", HTMLElement);
  #clock = byId("waiting-clock", HTMLElement);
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
    clearInterval(this.#timer);
    if (!result) return;
    this.#tick(result);
    this.#timer = setInterval(() => this.#tick(result), TICK_MS);
  }

  /** @param {Result} result */
  #tick(result) {
    this.#clock.textContent = `${Math.round((performance.now() - result.began) / 1000)} s`;
  }
}
