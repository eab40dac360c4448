// What a search of a table's rows finds.

/** @import { Names, Term } from "./terms.js" */
/** @typedef {{text: string, terms: Term[]}} Haystack a row's text in lower case, and the terms behind it */

/**
 * A row fits if it holds every word: in its text, or in a name as a query would spell it.
 * @param {string} search
 * @param {Names} names
 * @returns {((row: Haystack) => boolean) | undefined} nothing for a search with no words
 */
export function searchFor(search, names) {
  const tests = search
    .split(/\s+/)
    .filter(Boolean)
    .map((typed) => {
      const word = typed.toLowerCase();
      const resolved = names.resolve(typed).slice(0, -1).toLowerCase();
      // A plain word would be found in the namespace of every row.
      const pieces = [/[:/#]/.test(word) ? word : "", resolved].filter(Boolean);
      return (/** @type {Haystack} */ { text, terms }) =>
        text.includes(word) || terms.some((term) => pieces.some((piece) => term.toLowerCase().includes(piece)));
    });
  return tests.length > 0 ? (row) => tests.every((test) => test(row)) : undefined;
}
