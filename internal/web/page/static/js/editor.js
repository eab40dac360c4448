// The query form: a text field over a coloured copy of its text, and the settings.

import { byId, fill, html } from "./dom.js";
import { highlight } from "./highlight.js";

/** @import { Query } from "./address.js" */

export class Editor {
  field = byId("query", HTMLTextAreaElement);
  #mirror = byId("query-mirror", HTMLElement);
  #error = byId("syntax-error", HTMLElement);
  #ttl = byId("ttl", HTMLInputElement);
  #prune = byId("prune", HTMLInputElement);
  #run = byId("run", HTMLButtonElement);
  #stop = byId("stop", HTMLButtonElement);

  /** @param {{run: (query: Query) => void, stop: () => void}} actions */
  constructor({ run, stop }) {
    const form = byId("query-form", HTMLFormElement);
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      run(this.query);
    });
    // Run and Stop take turns in one place, so the second click of a double click would undo the first.
    this.#stop.addEventListener("click", ({ detail }) => detail > 1 || stop());
    this.#run.addEventListener("click", (event) => event.detail > 1 && event.preventDefault());
    this.field.addEventListener("input", () => this.clearError());
    this.field.addEventListener("scroll", () => this.#mirror.scrollTo(0, this.field.scrollTop));
    document.addEventListener("keydown", (event) => {
      if (event.defaultPrevented || document.querySelector("dialog[open]")) return;
      if (event.key === "Escape") stop();
      if (!form.hidden && event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
        event.preventDefault();
        form.requestSubmit();
      }
    });
  }

  /** @returns {Query} */
  get query() {
    const ttl = this.#ttl.value && String(this.#ttl.valueAsNumber);
    return { text: this.field.value, ttl, prune: this.#prune.checked };
  }

  set query({ text, ttl, prune }) {
    if (this.field.value !== text) this.field.value = text;
    this.#ttl.value = ttl;
    this.#prune.checked = prune;
    this.clearError();
  }

  /** @param {boolean} running */
  showRunning(running) {
    const [shown, gone] = running ? [this.#stop, this.#run] : [this.#run, this.#stop];
    const focused = document.activeElement === gone;
    shown.hidden = false;
    gone.hidden = true;
    if (focused) shown.focus();
  }

  clearError() {
    this.#paint();
    this.#error.textContent = "";
    this.field.removeAttribute("aria-invalid");
  }

  /**
   * @param {string} message
   * @param {{line: number, column: number}} place from 1, in characters
   */
  showError(message, { line, column }) {
    const lines = this.field.value.split("\n").slice(0, line);
    const before = [...(lines.pop() ?? "")].slice(0, column - 1).join("");
    const offset = [...lines, before].join("\n").length;
    this.#paint(offset);
    fill(this.#error, html("b", {}, `Line ${line}, column ${column}: `), message);
    this.field.setAttribute("aria-invalid", "true");
    this.field.focus();
    this.field.setSelectionRange(offset, offset);
  }

  /**
   * The space gives a last, empty line its height, and a mistake at the end a place.
   * @param {number} [mistake]
   */
  #paint(mistake) {
    fill(this.#mirror, highlight(`${this.field.value} `, mistake));
  }

  /**
   * The place under the character at an offset, from the corner of the field. On a phone it is under Run too.
   * @param {number} offset
   */
  placeBelow(offset) {
    const texts = document.createTreeWalker(this.#mirror, NodeFilter.SHOW_TEXT);
    const range = document.createRange();
    let left = offset;
    for (let text = texts.nextNode(); text instanceof Text && left >= 0; text = texts.nextNode()) {
      if (left < text.length) {
        range.setStart(text, left);
        range.setEnd(text, left + 1);
      }
      left -= text.length;
    }
    const [character, field] = [range.getBoundingClientRect(), this.field.getBoundingClientRect()];
    const run = (this.#run.hidden ? this.#stop : this.#run).getBoundingClientRect();
    const { bottom } = run.top >= field.bottom ? run : character;
    return { left: character.left - field.left, bottom: bottom - field.top };
  }
}
