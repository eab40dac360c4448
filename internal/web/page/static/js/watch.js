// Keeps a view fresh while it is on show.

import { Refusal } from "./api.js";
import { fill } from "./dom.js";

const REFRESH_MS = 3000;
const PATIENCE_MS = 10_000;

/** @template State */
export class Watch {
  #request = new AbortController();
  #isShown = false;
  #view;

  /**
   * @param {object} view
   * @param {(signal: AbortSignal) => Promise<State>} view.fetch
   * @param {(state: State | undefined) => void} view.show gets nothing while the state is not known
   * @param {() => import("./notices.js").Slot} view.slot
   * @param {string} view.failure
   */
  constructor(view) {
    this.#view = view;
  }

  /** @param {boolean} shown */
  follow(shown) {
    this.#isShown = shown;
    this.#view.show(undefined);
    this.refresh();
  }

  /** Resolves once the view is as the server has it. */
  async refresh() {
    this.#request.abort();
    if (!this.#isShown) return;
    this.#request = new AbortController();
    const { signal } = this.#request;
    const { fetch, show, slot, failure } = this.#view;
    const notice = slot();
    try {
      const state = await fetch(AbortSignal.any([signal, AbortSignal.timeout(PATIENCE_MS)]));
      if (signal.aborted) return;
      show(state);
      notice.clear();
    } catch (error) {
      if (signal.aborted) return;
      show(undefined);
      notice.fail(failure, error);
      if (error instanceof Refusal && error.needsToken) return; // only another token can help
    }
    setTimeout(() => signal.aborted || this.refresh(), REFRESH_MS);
  }
}

/**
 * Draws a part anew only if it differs, and gives the focus back to the control of the same data-key.
 * @param {Element} part
 * @param {import("./dom.js").Child[]} children
 */
export function redraw(part, ...children) {
  const fresh = /** @type {Element} */ (part.cloneNode());
  fill(fresh, ...children);
  if (fresh.isEqualNode(part)) return;
  const key = part.contains(document.activeElement) && document.activeElement?.getAttribute("data-key");
  part.replaceChildren(...fresh.childNodes);
  if (key) focusOn(key);
}

/** @param {string} key */
export function focusOn(key) {
  const control = document.querySelector(`[data-key="${CSS.escape(key)}"]`);
  if (control instanceof HTMLElement) control.focus();
  return control !== null;
}
