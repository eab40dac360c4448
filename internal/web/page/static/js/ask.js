// The one box that the page opens on, and its two buttons.

import { button, byId, fill } from "./dom.js";
import { BAR_CODE, Scanner, sentAs, shownAs } from "./scanner.js";

/** @import { Question } from "./address.js" */
/** @import { Burst } from "./scanner.js" */

const OPEN_LIST = /[\n\t,] *$/;
/** Several codes on a line. The server is the judge; this only picks the button. */
const LIST = /\t|^[^,;<]*\d[^,;]*[,;](?! lot )[^,;]*\d/;
const ZOOM_KEYS = /^[-+=0]+$/;

export class AskForm {
  field = byId("thing", HTMLTextAreaElement);
  #buttons = { trace: byId("trace", HTMLButtonElement), recall: byId("recall", HTMLButtonElement) };
  /** @type {Question["kind"]} */ #lastKind = "trace";
  /** @type {Burst | undefined} */ #lastScan;
  #ask;

  /** @param {(kind: Question["kind"], things: string[]) => void} ask */
  constructor(ask) {
    this.#ask = ask;
    byId("ask-form", HTMLFormElement).addEventListener("submit", (event) => {
      event.preventDefault();
      this.#submit(event.submitter === this.#buttons.recall ? "recall" : "trace");
    });
    this.field.addEventListener("pointerdown", () => {
      if (this.field.inputMode === "none") this.field.blur(); // the tap then brings the keyboard
      this.field.inputMode = "text";
    });
    this.field.addEventListener("input", () => this.#markKind());
    this.field.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
      event.preventDefault();
      this.#submit(this.#kind);
    });
    new Scanner({
      typed: (burst, target, written) => this.#take(burst, target, written),
      ended: (burst) => this.#takeScan(burst),
    });
    this.#markKind();
  }

  get #things() {
    return sentAs(this.field.value)
      .split("\n")
      .flatMap((line) => line.trim() || []);
  }

  /** What Enter asks for. Only a recall takes several things. */
  get #kind() {
    const things = this.#things;
    return things.length > 1 || LIST.test(things[0] ?? "") ? "recall" : this.#lastKind;
  }

  #markKind() {
    const kind = this.#kind;
    for (const [name, element] of Object.entries(this.#buttons)) element.classList.toggle("primary", name === kind);
  }

  /** @param {Question["kind"]} kind */
  #submit(kind) {
    const things = this.#things;
    if (things.length === 0) return;
    this.#ask(kind, things);
    // Some scanners write only to a field with the focus. A phone's keyboard would cover the report.
    if (matchMedia("(pointer: coarse)").matches) this.field.inputMode = "none";
    this.field.focus();
  }

  /**
   * Keys that no field takes come to the box, wherever the focus is. There a scan replaces what it finds.
   * @param {Burst} burst
   * @param {EventTarget | null} target
   * @param {boolean} written whether the browser is about to write the last character
   */
  #take(burst, target, written) {
    const { text } = burst;
    const isInBox = target === this.field;
    const isForOthers =
      target instanceof HTMLInputElement ||
      text.trim() === "" ||
      (target instanceof Element && target.closest(".canvas") && ZOOM_KEYS.test(text));
    if (this.field.closest("[hidden]") || (!isInBox && isForOthers)) return false;
    if (!isInBox || burst.isScan) {
      this.field.value = this.#listBefore(burst) + (written ? text.slice(0, -1) : text);
      this.field.focus();
    } else if (!written)
      this.field.setRangeText(text.slice(-1), this.field.selectionStart, this.field.selectionEnd, "end");
    return true;
  }

  /**
   * A list that waits for its next thing is kept.
   * @param {Burst} burst
   */
  #listBefore({ target, around: [before, after] }) {
    return target === this.field && OPEN_LIST.test(before) && after.trim() === "" ? before : "";
  }

  /**
   * As a search, a bar code would find no row, and so look like an all-clear.
   * @param {Burst} burst
   */
  #takeScan(burst) {
    const { target, text, around } = burst;
    if (target instanceof HTMLInputElement) {
      if (!BAR_CODE.test(text) && !BAR_CODE.test(burst.textOnUSKeyboard)) return false;
      target.value = around.join("");
      target.dispatchEvent(new Event("input"));
    }
    this.#lastScan = burst;
    this.field.value = this.#listBefore(burst) + text;
    this.#submit(this.#kind);
    return true;
  }

  /**
   * What was scanned for a question, if the scanner is set for a US keyboard and the computer is not.
   * @param {Question} question
   */
  otherReadingOf({ things }) {
    const { text = "", textOnUSKeyboard = "" } = this.#lastScan ?? {};
    return String(things) === sentAs(text).trim() && text !== textOnUSKeyboard ? sentAs(textOnUSKeyboard) : undefined;
  }

  /**
   * The text is left selected, so that the next thing replaces it.
   * @param {Question} question
   */
  show({ kind, things }) {
    this.#lastKind = kind;
    this.field.value = shownAs(things.join("\n"));
    this.field.setSelectionRange(0, this.field.value.length);
    this.#markKind();
  }

  /** @param {string[]} things of this server's data */
  offer(things) {
    const offers = things.map((thing) => button({ class: "link" }, () => this.#ask("trace", [thing]), thing));
    fill(byId("things", HTMLElement), offers.length > 0 && "Try", ...offers);
  }
}
