// What stands above a result: why it is incomplete, its warnings, and requests that failed.

import { Refusal } from "./api.js";
import { button, byId, fill, html } from "./dom.js";
import { choices, gapNotices } from "./gaps.js";
import { iconButton } from "./icons.js";
import { outsideNotice } from "./outside.js";
import { folded, nodeLink, notice, remark } from "./parts.js";
import { Report } from "./report.js";
import { shownAs } from "./scanner.js";
import { askForToken } from "./token.js";
import { abridge, counted, headline, messageOf, number, sentence } from "./words.js";

/** @import { Choose } from "./parts.js" */
/** @import { Problem, Result } from "./result.js" */
/**
 * @typedef {object} Actions
 * @property {Choose} choose
 * @property {() => void} listErrors
 * @property {(tab: string, only?: Set<string>) => void} list opens a tab of a report, with all its rows or those of some nodes
 * @property {() => void} raiseTTL
 * @property {(question: import("./address.js").Question) => void} askAgain
 * @property {(thing: string, node: string) => void} mean asks again, with a node in the place of a text
 */
/**
 * The place of one kind of failure. It lasts until the address changes, so that a late failure is not laid to
 * another result.
 * @typedef {{fail: (title: string, error: unknown) => void, clear: () => void}} Slot
 */

const MOST_CAUSES = 4;
const MOST_PLACES = 3;
const MOST_WARNINGS = 5;
/** Such as the steps that a grant lacks. */
const LONG_ASIDE = /^(.+) \(([^()]{40,})\)$/;

export class Notices {
  #element = byId("notices", HTMLElement);
  /** @type {{result?: Result, count: number}} */ #shown = { count: 0 };
  /** @type {Map<string, HTMLElement>} by topic */ #failures = new Map();
  #actions;

  /** @param {Actions} actions */
  constructor(actions) {
    this.#actions = actions;
  }

  clear() {
    this.#shown = { count: 0 };
    this.#failures = new Map();
    fill(this.#element);
  }

  /**
   * @param {"request" | "download" | "panel" | "overview"} topic
   * @returns {Slot}
   */
  slotFor(topic) {
    const failures = this.#failures;
    const clear = () => failures.get(topic)?.remove();
    /** @type {Slot["fail"]} */
    const fail = (title, error) => {
      const [old, fresh] = [failures.get(topic), failure(title, error)];
      if (failures !== this.#failures || (old?.isConnected && old.textContent === fresh.textContent)) return;
      clear();
      if (topic === "download") fresh.append(iconButton("close", "Close this notice", clear));
      failures.set(topic, fresh);
      this.#element.prepend(fresh);
    };
    return { clear, fail };
  }

  /**
   * @param {Refusal} refusal of a text that fits no thing, or several
   * @param {(node: string) => void} pick
   */
  showUnclear({ status, message, candidates }, pick) {
    const title = status === 409 ? "Which one do you mean?" : "This thing is not known";
    fill(
      this.#element,
      notice(
        "warning unclear",
        html("h2", {}, title),
        html("p", {}, sentence(shownAs(message))),
        choices(candidates, pick),
      ),
    );
  }

  /** @param {Result} result */
  show(result) {
    const { problems, warnings } = result;
    const count = problems.length + warnings.length + (result instanceof Report ? result.outside.length : 0);
    if (count === this.#shown.count && (count === 0 || result === this.#shown.result)) return;
    this.#shown = { result, count };
    fill(
      this.#element,
      ...this.#element.querySelectorAll(".failure"),
      ...(result instanceof Report
        ? [...gapNotices(result, this.#actions), outsideNotice(result, this.#actions)]
        : [problems.length > 0 && this.#incomplete(result)]),
      warnings.length > 0 && warningNotice(warnings),
    );
  }

  /** @param {Result} result */
  #incomplete(result) {
    const causes = byCause(result.problems);
    const unseen = causes.length - MOST_CAUSES;
    return notice(
      "incomplete",
      html("h2", {}, "This result is incomplete"),
      ...causes.slice(0, MOST_CAUSES).map((problems) => this.#cause(result, problems)),
      unseen > 0 && button({ class: "link" }, this.#actions.listErrors, `and ${counted(unseen, "more cause")}`),
    );
  }

  /**
   * @param {Result} result
   * @param {Problem[]} problems
   */
  #cause(result, problems) {
    const { choose, listErrors, raiseTTL } = this.#actions;
    const [first] = problems;
    const nodes = [...new Set(problems.map(({ node }) => node).filter(Boolean))];
    const unseen = nodes.length - MOST_PLACES;
    return html(
      "p",
      {},
      html("b", {}, headline(first)),
      ...nodes.slice(0, MOST_PLACES).flatMap((node, index) => [index ? ", " : " at ", nodeLink(result, node, choose)]),
      unseen > 0 && " and ",
      unseen > 0 && button({ class: "link" }, listErrors, `${number(unseen)} more`),
      html("span", { class: "muted" }, `: ${abridge(first.message, 300).replace(/\.$/, "")}. `),
      first.kind === "ttl" && button({ class: "link" }, raiseTTL, "Run with a higher TTL"),
    );
  }
}

/** @param {string[]} warnings */
function warningNotice(warnings) {
  /** @param {string} warning */
  const line = (warning) => {
    const [, text = warning, aside] = LONG_ASIDE.exec(warning) ?? [];
    return html("div", {}, html("p", {}, sentence(shownAs(text))), aside && folded(remark(aside)));
  };
  const rest = warnings.slice(MOST_WARNINGS);
  const open = () => more.replaceWith(...rest.map(line));
  const more = button({ class: "link" }, open, `and ${counted(rest.length, "more warning")}`);
  return notice("warning", ...warnings.slice(0, MOST_WARNINGS).map(line), rest.length > 0 && more);
}

/**
 * @param {string} title
 * @param {unknown} error
 */
function failure(title, error) {
  const offer = error instanceof Refusal && error.needsToken && button({ class: "link" }, askForToken, "Enter a token");
  const excerpt = error instanceof Refusal && error.excerpt ? html("pre", {}, error.excerpt) : undefined;
  return notice("failure", html("h2", {}, title), html("p", {}, sentence(messageOf(error)), " ", offer), excerpt);
}

/**
 * One dead peer can cut thousands of nodes, and is still one cause.
 * @param {Problem[]} problems
 */
function byCause(problems) {
  /** @type {Map<string, Problem[]>} */
  const causes = new Map();
  for (const problem of problems) {
    const key = `${headline(problem)}: ${problem.message}`;
    const group = causes.get(key);
    if (group) group.push(problem);
    else causes.set(key, [problem]);
  }
  return [...causes.values()];
}
