// The list of completions under the caret.

import { fetchNames } from "./api.js";
import { byId, fill, html, setAttributes } from "./dom.js";
import { declaredPrefixes, forServer, suggest, wordAt } from "./suggest.js";
import { Names } from "./terms.js";

/** @import { Editor } from "./editor.js" */
/** @import { Suggestion, Word } from "./suggest.js" */
/** @import { Term } from "./terms.js" */
/** @typedef {{prefixes: Record<string, string>, node: Iterable<Term>, predicate: Iterable<Term>}} Vocabulary */

const PAUSE_MS = 120;
const MOVES_CARET = /^(Arrow(Left|Right)|Home|End|Page(Up|Down))$/;

export class Completion {
  #list = byId("suggestions", HTMLElement);
  #lookUp = new AbortController();
  /** @type {Suggestion[]} */ #suggestions = [];
  #active = 0;
  /** The word may be a node’s whole name, which the server has yet to tell. */ #mayBeWhole = false;
  #editor;
  #vocabulary;

  /**
   * @param {Editor} editor
   * @param {() => Vocabulary} vocabulary what the page knows without asking
   */
  constructor(editor, vocabulary) {
    this.#editor = editor;
    this.#vocabulary = vocabulary;
    const { field } = editor;
    field.addEventListener("input", (event) => {
      const typing = event instanceof InputEvent && event.inputType !== "insertFromPaste";
      if (typing && (this.#word()?.typed || /^[/{^|[!(]$/.test(event.data ?? ""))) this.#open();
      else this.close();
    });
    field.addEventListener("keydown", (event) => this.#onKey(event));
    field.addEventListener("blur", () => this.close());
    field.addEventListener("pointerdown", () => this.close());
    this.#list.addEventListener("mousedown", (event) => event.preventDefault()); // the field keeps the focus
  }

  close() {
    this.#lookUp.abort();
    this.#show([]);
  }

  #word() {
    return wordAt(this.#editor.field.value, this.#editor.field.selectionStart);
  }

  /** Shows what is known at once, and adds the server's names when typing pauses. */
  #open() {
    this.close();
    const word = this.#word();
    if (!word) return;
    const vocabulary = this.#vocabulary();
    const declared = declaredPrefixes(this.#editor.field.value);
    const names = new Names({ ...vocabulary.prefixes, ...declared });
    const known = [...vocabulary[word.role]];
    this.#show(suggest(word, known, names), word);
    this.#mayBeWhole = word.role === "node";
    this.#lookUp = new AbortController();
    const { signal } = this.#lookUp;
    setTimeout(async () => {
      // A hint that fails is not worth an interruption.
      const found = await fetchNames(forServer(word.typed, declared), word.role === "predicate", signal).catch(
        () => [],
      );
      if (signal.aborted) return;
      this.#mayBeWhole = false;
      this.#show(suggest(word, [...found, ...known], names), word);
    }, PAUSE_MS);
  }

  /**
   * @param {Suggestion[]} suggestions
   * @param {Word} [word]
   */
  #show(suggestions, word) {
    const picked = this.#active > 0 ? this.#suggestions[this.#active]?.text : undefined;
    const finished = suggestions.length === 1 && suggestions[0].text === word?.typed;
    this.#suggestions = finished ? [] : suggestions;
    fill(this.#list, ...this.#suggestions.map((suggestion, index) => this.#option(suggestion, index)));
    this.#list.hidden = this.#suggestions.length === 0;
    const stillThere = suggestions.findIndex(({ text }) => text === picked);
    this.#activate(Math.max(0, stillThere));
    if (!word) return;
    const { left, bottom } = this.#editor.placeBelow(word.from);
    const room = this.#editor.field.offsetWidth - this.#list.offsetWidth;
    this.#list.style.left = `${Math.max(0, Math.min(left - 15, room))}px`;
    this.#list.style.top = `${bottom + 6}px`;
  }

  /**
   * @param {Suggestion} suggestion
   * @param {number} index
   */
  #option(suggestion, index) {
    const content = [html("code", {}, suggestion.text), html("small", {}, suggestion.kind)];
    const option = html("div", { role: "option", id: `suggestion-${index}` }, ...content);
    option.addEventListener("click", () => this.#accept(suggestion));
    return option;
  }

  /** @param {number} index */
  #activate(index) {
    const options = [...this.#list.children];
    this.#active = index;
    for (const option of options) setAttributes(option, { "aria-selected": option === options[index] });
    setAttributes(this.#editor.field, { "aria-activedescendant": options[index]?.id });
  }

  /** @param {Suggestion} suggestion */
  #accept({ text, kind }) {
    const word = this.#word();
    if (!word) return;
    this.#editor.field.setSelectionRange(word.from, word.to);
    document.execCommand("insertText", false, text); // the one way to edit that undo can take back
    if (kind !== "prefix") this.close();
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const { key } = event;
    const count = this.#suggestions.length;
    const modified = event.ctrlKey || event.metaKey || event.shiftKey;
    if (event.isComposing) return;
    if (key === " " && event.ctrlKey) this.#open();
    else if (count === 0 || modified || MOVES_CARET.test(key)) {
      if (key !== "Shift") this.close();
      return;
    } else if (key === "ArrowDown") this.#activate((this.#active + 1) % count);
    else if (key === "ArrowUp") this.#activate((this.#active + count - 1) % count);
    else if (key === "Enter" && this.#active === 0 && this.#mayBeWhole) return this.close();
    else if (key === "Enter" || key === "Tab") this.#accept(this.#suggestions[this.#active]);
    else if (key === "Escape") this.close();
    else return;
    event.preventDefault();
  }
}
