// Small pieces that several views show.

import { button, html } from "./dom.js";
import { icon } from "./icons.js";
import { abridge } from "./words.js";

/** @import { Child } from "./dom.js" */
/** @import { Result, Triple } from "./result.js" */
/** @import { Term } from "./terms.js" */
/** @typedef {(term: Term) => void} Choose */

/**
 * @param {Result} result
 * @param {string | undefined} server
 * @param {Node | string} [content]
 */
export const serverTag = (result, server, content = server) =>
  html("span", { class: "server", "data-hue": result.hueOf(server) }, content);

/**
 * @param {Result} result
 * @param {Term} term
 * @param {Choose} choose
 */
export const nodeLink = (result, term, choose, label = result.names.label(term)) =>
  button({ class: "link", title: term }, () => choose(term), ...breakable(abridge(label, 200)));

/** @param {string} text */
export const remark = (text) => html("p", { class: "muted" }, text);

/**
 * @param {string} kind
 * @param {Child[]} content
 */
export const notice = (kind, ...content) =>
  html("div", { class: `notice ${kind}` }, icon("alert"), html("div", {}, ...content));

/** @param {Child[]} content that is for whoever runs the servers */
export const folded = (...content) => html("details", {}, html("summary", {}, "Detail"), ...content);

/**
 * Lets a long name wrap between its words, and a bar code between its fields. A lot number stays on one line.
 * @param {string} name
 */
export const breakable = (name) =>
  name
    .split(/(?<=[_/# ])(?<! lot )|(?=\(\d+\))/)
    .flatMap((word) => [/\w-\w/.test(word) ? html("span", { class: "word" }, word) : word, html("wbr")]);

/**
 * One step of a route, with "^" where it goes against its edge, as in a query.
 * @param {Result} result
 * @param {Triple} edge
 * @param {Term} reached
 */
export const stepText = (result, { p, o }, reached) => `${o === reached ? "" : "^"}${result.names.label(p)}`;
