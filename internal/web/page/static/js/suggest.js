// Works out what is being typed at the caret, and what could complete it.

import { tokenize } from "./highlight.js";
import { isIRI, Names } from "./terms.js";

/** @import { Term } from "./terms.js" */
/** @typedef {{from: number, to: number, typed: string, role: "node" | "predicate"}} Word */
/** @typedef {{text: string, kind: string}} Suggestion */

const MOST = 8;
/** Ranking every name of a large result would make typing lag. */
const MOST_RANKED = 2000;
const DECLARATION = /PREFIX\s+([^\s:]*):\s*<([^>]*)>/gi;

/**
 * @param {string} text
 * @param {number} caret
 * @returns {Word | undefined} nothing inside a string, a keyword, a variable or a declaration
 */
export function wordAt(text, caret) {
  const before = text.slice(0, caret);
  const last = tokenize(before).at(-1);
  if (last?.kind === "keyword" && /^\s*(PREFIX|MATCH|SELECT)\b/.test(text)) return;
  if (last?.kind === "literal" || last?.kind === "variable" || /PREFIX\s+\S*\s*(<[^>]*)?$/i.test(before)) return;
  const typed = /<[a-z][^\s<>]*$|(?:[\p{L}\p{N}_:][\p{L}\p{M}\p{N}_:.-]*)?$/u.exec(before)?.[0] ?? "";
  if (/^([\d.][\d.:TZe-]*|true|false)$/.test(typed)) return; // a value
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
 * @param {string} text the whole query
 * @returns {Record<string, string>}
 */
export const declaredPrefixes = (text) =>
  Object.fromEntries([...text.matchAll(DECLARATION)].map(([, prefix, namespace]) => [prefix, namespace]));

/**
 * Spells a word for the server, which does not know the prefixes of the query.
 * @param {string} typed
 * @param {Record<string, string>} declared
 */
export function forServer(typed, declared) {
  const colon = typed.indexOf(":");
  const prefix = typed.slice(0, Math.max(0, colon));
  return !isIRI(typed) && Object.hasOwn(declared, prefix) ? `<${declared[prefix]}${typed.slice(colon + 1)}` : typed;
}

/**
 * Ranks terms and prefixes: the word itself, then those that begin as typed, then those that hold it, the shortest first.
 * @param {Word} word
 * @param {Iterable<Term>} terms
 * @param {Names} names
 * @returns {Suggestion[]}
 */
export function suggest({ typed, role }, terms, names) {
  const colon = isIRI(typed) ? 0 : typed.indexOf(":") + 1;
  const [prefix, fragment] = [typed.slice(0, colon), typed.slice(colon).toLowerCase()];
  const whole = names.resolve(typed);
  const spell = spellerFor(typed, prefix, names);
  /** @type {Map<string, Suggestion & {rank: number}>} */
  const fitting = new Map();
  /** @param {Suggestion} candidate */
  const consider = (candidate) => {
    const rank = rankOf(candidate, prefix, fragment);
    if (rank >= 0) fitting.set(candidate.text, { ...candidate, rank });
  };
  for (const name of prefix ? [] : Object.keys(names.prefixes))
    if (name) consider({ text: `${name}:`, kind: "prefix" });
  // The keyword is no name in the data, and whole as it is.
  if (role === "predicate" && typed === "a") fitting.set(typed, { text: typed, kind: "rdf:type", rank: 0 });
  for (const term of terms) {
    if (fitting.size >= MOST_RANKED && term !== whole) continue;
    if (isIRI(term) && term.toLowerCase().includes(fragment))
      consider({ text: term === whole ? typed : spell(term), kind: role });
  }
  return [...fitting.values()]
    .sort(
      (a, b) =>
        Number(b.text === typed) - Number(a.text === typed) ||
        a.rank - b.rank ||
        a.text.length - b.text.length ||
        a.text.localeCompare(b.text),
    )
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
