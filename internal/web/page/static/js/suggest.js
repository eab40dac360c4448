// Works out what is being typed at the caret, and what could complete it.

import { tokenize } from "./highlight.js";
import { isIRI, Names } from "./terms.js";

/** @import { Term } from "./terms.js" */
/** @typedef {{from: number, to: number, typed: string, role: "node" | "predicate"}} Word */
/** @typedef {{text: string, kind: string}} Suggestion */

const MOST = 8;
const DECLARATION = /PREFIX\s+([^\s:]*):\s*<([^>]*)>/gi;

/**
 * @param {string} text
 * @param {number} caret
 * @returns {Word | undefined} nothing inside a string, a variable or a declaration
 */
export function wordAt(text, caret) {
  const before = text.slice(0, caret);
  const last = tokenize(before).at(-1);
  if (last?.kind === "literal" || last?.kind === "variable" || /PREFIX\s+\S*\s*(<[^>]*)?$/i.test(before)) return;
  const typed = /<[a-z][^\s<>]*$|(?:[\p{L}\p{N}_:][\p{L}\p{M}\p{N}_:.-]*)?$/u.exec(before)?.[0] ?? "";
  const from = caret - typed.length;
  const rest = (isIRI(typed) ? /^[^\s<>]*>/ : /^[\p{L}\p{M}\p{N}_:-]*/u).exec(text.slice(caret))?.[0] ?? "";
  const lead = before.slice(0, from).replace(DECLARATION, "");
  return { from, to: caret + rest.length, typed, role: wantsNode(lead) ? "node" : "predicate" };
}

/** @param {string} lead the query up to a word */
function wantsNode(lead) {
  if (/^\s*MATCH\b/.test(lead)) return !/\[[^\]]*$/.test(lead);
  if (/^\s*SELECT\b/.test(lead)) return !/\{\s*\S+\s+$/.test(lead);
  return /^\s*$|(=|\s[<>])\s*$/.test(lead);
}

/**
 * @param {string} text the whole query, which may declare prefixes
 * @param {Record<string, string>} known the server's prefixes
 */
export function namesFor(text, known) {
  const declared = [...text.matchAll(DECLARATION)].map(([, prefix, namespace]) => [prefix, namespace]);
  return new Names({ ...known, ...Object.fromEntries(declared) });
}

/**
 * Ranks terms and prefixes: those that begin as typed, then those that hold it, the shortest first.
 * @param {Word} word
 * @param {Iterable<Term>} terms
 * @param {Names} names
 * @returns {Suggestion[]}
 */
export function suggest({ typed, role }, terms, names) {
  const colon = isIRI(typed) ? 0 : typed.indexOf(":") + 1;
  const [prefix, fragment] = [typed.slice(0, colon), typed.slice(colon).toLowerCase()];
  const spell = spellerFor(typed, prefix, names);
  const holding = [...new Set(terms)].filter((term) => isIRI(term) && term.toLowerCase().includes(fragment));
  const candidates = holding.map((term) => ({ text: spell(term), kind: /** @type {string} */ (role) }));
  if (!prefix) {
    for (const name of Object.keys(names.prefixes)) if (name) candidates.push({ text: `${name}:`, kind: "prefix" });
  }
  return candidates
    .map((candidate) => ({ ...candidate, rank: rankOf(candidate, prefix, fragment) }))
    .filter(({ rank }) => rank >= 0)
    .sort((a, b) => a.rank - b.rank || a.text.length - b.text.length || a.text.localeCompare(b.text))
    .slice(0, MOST);
}

/**
 * Keeps to the spelling that the user began.
 * @param {string} typed
 * @param {string} prefix with its colon
 * @param {Names} names
 * @returns {(term: Term) => string}
 */
function spellerFor(typed, prefix, names) {
  if (isIRI(typed)) return (term) => term;
  if (!prefix) return (term) => names.spell(term);
  const name = prefix.slice(0, -1);
  const only = new Names(Object.hasOwn(names.prefixes, name) ? { _: names.prefixes[name] } : {});
  return (term) => only.spell(term).replace(/^_:/, prefix);
}

/**
 * @param {Suggestion} candidate
 * @param {string} prefix
 * @param {string} fragment
 * @returns {number} lower is better, and -1 is no fit
 */
function rankOf({ text, kind }, prefix, fragment) {
  if (!text.startsWith(prefix)) return -1;
  const lower = text.toLowerCase();
  if (kind === "prefix") return lower.startsWith(fragment) ? 1 : -1;
  const at = lower.slice(isIRI(text) ? 0 : text.indexOf(":") + 1).indexOf(fragment);
  return at < 0 ? -1 : Math.min(at, 1) * 2;
}
