// The one box that the page opens on, and its two buttons.

import { button, byId, fill } from "./dom.js";

/** @import { Question } from "./address.js" */

export class AskForm {
  field = byId("thing", HTMLTextAreaElement);
  #buttons = { trace: byId("trace", HTMLButtonElement), recall: byId("recall", HTMLButtonElement) };
  /** @type {Question["kind"]} what Enter asks for, which a scanner sends after a code */ #kind = "trace";
  #ask;

  /** @param {(kind: Question["kind"], things: string[]) => void} ask */
  constructor(ask) {
    const form = byId("ask-form", HTMLFormElement);
    this.#ask = ask;
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      const things = this.field.value.split("\n").flatMap((line) => line.trim() || []);
      if (things.length > 0) ask(event.submitter === this.#buttons.recall ? "recall" : "trace", things);
    });
    this.field.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
      event.preventDefault();
      form.requestSubmit(this.#buttons[this.#kind]);
    });
  }

  /** @param {Question} question */
  show({ kind, things }) {
    this.#kind = kind;
    this.field.value = things.join("\n");
    for (const [name, element] of Object.entries(this.#buttons)) element.classList.toggle("primary", name === kind);
  }

  /** @param {string[]} things of this server's data */
  offer(things) {
    const offers = things.map((thing) => button({ class: "link" }, () => this.#ask("trace", [thing]), thing));
    fill(byId("things", HTMLElement), offers.length > 0 && "Try", ...offers);
  }
}
