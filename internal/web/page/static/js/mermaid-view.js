// The Mermaid view. Mermaid.js is loaded only now, into a sandboxed frame, and its drawing is shown as an image.

import { convert } from "./api.js";
import { byId, fill, html, svg } from "./dom.js";
import { isDark } from "./theme.js";
import { Viewport } from "./viewport.js";
import { counted, messageOf, number } from "./words.js";

/** @import { Answer, Order } from "./mermaid-frame.js" */
/** @import { Result } from "./result.js" */

/** Mermaid's own defaults, so what is drawn here is also drawn wherever the source is pasted. */
const LIMITS = { maxEdges: 500, maxTextSize: 50_000 };
const LONGEST_SHOWN = 100_000;
const PATIENCE_MS = 60_000;

export class MermaidView {
  #message = byId("mermaid-message", HTMLElement);
  #field = byId("mermaid-source", HTMLTextAreaElement);
  #controls = byId("mermaid-controls", HTMLElement);
  #copy = byId("mermaid-copy", HTMLButtonElement);
  #viewport = new Viewport(byId("mermaid-svg", SVGSVGElement), this.#controls, () => this.#follow());
  #source = "";
  /** @type {{result: Result, running: boolean, dark: boolean} | undefined} */ #wanted;
  /** @type {HTMLIFrameElement | undefined} */ #frame;
  /** @type {Promise<unknown> | undefined} */ #frameLoaded;

  constructor() {
    this.#copy.addEventListener("click", () => this.#copySource());
  }

  /** @param {import("./views.js").Scene} scene */
  async show({ result }) {
    const wanted = { result, running: result.running, dark: isDark() };
    const last = this.#wanted;
    if (last?.result === result && last.running === wanted.running && last.dark === wanted.dark) return;
    this.#wanted = wanted;
    this.#showSource("");
    this.#showMessage(result.running ? "Mermaid draws when the result is in." : "Drawing…");
    if (result.running) return;
    try {
      const source = await (await convert(result, "mermaid")).text();
      if (this.#wanted !== wanted) return;
      this.#showSource(source);
      if (result.nodes.size + result.problems.length === 0) return this.#showMessage("Nothing was found.");
      const answer = tooLarge(result, source) ?? (await this.#order({ source, dark: wanted.dark, ...LIMITS }));
      if (this.#wanted === wanted) this.#showAnswer(answer);
    } catch (error) {
      if (this.#wanted !== wanted) return;
      this.#wanted = undefined;
      this.#showMessage(messageOf(error));
    }
  }

  /** @param {string} source */
  #showSource(source) {
    const end = source.indexOf("\n", LONGEST_SHOWN) + 1;
    const cut = end > 0 && end < source.length;
    this.#source = source;
    this.#field.value = cut
      ? `${source.slice(0, end)}%% This box shows only the start. Copy and Download give it all.`
      : source;
    this.#copy.disabled = source === "";
  }

  /** @param {string} message */
  #showMessage(message) {
    this.#message.textContent = message;
    this.#controls.hidden = message !== "";
    fill(this.#viewport.content);
  }

  /** @param {Answer} answer */
  #showAnswer(answer) {
    this.#showMessage("error" in answer ? `${answer.error} The source is here to copy.` : "");
    if ("error" in answer) return;
    const { width, height } = answer;
    fill(
      this.#viewport.content,
      svg("image", { width, height, href: `data:image/svg+xml,${encodeURIComponent(answer.svg)}` }),
    );
    this.#viewport.bounds = { x: width / 2, y: height / 2, width: width + 32, height: height + 32 };
    this.#viewport.moved = false;
    this.#follow();
  }

  #follow() {
    if (!this.#viewport.moved) this.#viewport.fit();
  }

  /**
   * @param {Order} order
   * @returns {Promise<Answer>}
   */
  async #order(order) {
    const frame = this.#frame ?? this.#addFrame();
    const { port1, port2 } = new MessageChannel();
    this.#frameLoaded?.then(() => frame.contentWindow?.postMessage(order, "*", [port2]));
    /** @type {Answer} */
    const answer = await new Promise((resolve) => {
      port1.onmessage = ({ data }) => resolve(data);
      setTimeout(() => resolve({ error: "Mermaid.js did not load and draw within a minute." }), PATIENCE_MS);
    });
    if ("error" in answer && this.#frame === frame) {
      frame.remove(); // the next drawing tries afresh
      this.#frame = undefined;
    }
    return answer;
  }

  #addFrame() {
    const frame = html("iframe", {
      src: "page/mermaid.html",
      sandbox: "allow-scripts",
      class: "workshop",
      title: "Mermaid",
    });
    this.#frameLoaded = new Promise((resolve) => frame.addEventListener("load", resolve));
    this.#frame = document.body.appendChild(frame);
    return frame;
  }

  async #copySource() {
    const label = byId("mermaid-copied", HTMLElement);
    try {
      await navigator.clipboard.writeText(this.#source);
      label.textContent = "Copied";
    } catch {
      // Browsers offer no clipboard to a page on plain HTTP.
      this.#field.value = this.#source;
      this.#field.select();
      label.textContent = document.execCommand("copy") ? "Copied" : "Press Ctrl+C";
    }
    setTimeout(() => fill(label, "Copy"), 2000);
  }
}

/**
 * @param {Result} result
 * @param {string} source
 */
function tooLarge(result, source) {
  const arrows = result.edges.length + result.problems.filter(({ node }) => node).length;
  if (arrows <= LIMITS.maxEdges && source.length <= LIMITS.maxTextSize) return undefined;
  const limit = `${LIMITS.maxEdges} edges and ${number(LIMITS.maxTextSize)} characters`;
  const size = `${counted(arrows, "edge")} and ${number(source.length)} characters`;
  return { error: `Too large for Mermaid, which draws up to ${limit}: this has ${size}. The Graph view folds it.` };
}
