// Colours a query. It only has to look right: the server is the judge of syntax.

import { html } from "./dom.js";

const KEYWORDS =
  "PREFIX|MATCH|SELECT|WHERE|ALL|ANY|SHORTEST|WALK|TRAIL|ACYCLIC|SIMPLE|PARTITIONS?|GROUPS?|PATHS?|ORDER|BY|AND|OR|SOURCE|TARGET|LENGTH";

const TOKEN = new RegExp(
  [
    /(?<literal>"(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)*'?)/.source,
    /(?<variable>\?\p{L}+)/u.source,
    `(?<keyword>(?:${KEYWORDS})(?![\\p{L}\\p{N}_:-]))`,
    /(?<name><[^\s<>[\]]*>|[\p{L}\p{N}_:](?:\.*(?:[\p{L}\p{M}\p{N}_:%-]|\\\S))*)/u.source,
    /(?<space>\s+)/.source,
    /(?<operator>.)/.source,
  ].join("|"),
  "gu",
);

/** @typedef {{kind: string, text: string, offset: number}} Token */

/**
 * @param {string} text
 * @returns {Token[]}
 */
export const tokenize = (text) =>
  [...text.matchAll(TOKEN)].map(({ 0: token, groups = {}, index }) => ({
    kind: Object.keys(groups).find((kind) => groups[kind] !== undefined) ?? "",
    text: token,
    offset: index,
  }));

/**
 * @param {string} text
 * @param {number} [mistake] the offset to mark; the mark runs to the end of its token
 */
export function highlight(text, mistake = -1) {
  const pieces = document.createDocumentFragment();
  for (const token of tokenize(text)) {
    const at = mistake - token.offset;
    const piece = html("span", { class: `token-${token.kind}` }, token.text);
    if (at >= 0 && at < token.text.length) {
      piece.replaceChildren(token.text.slice(0, at), html("mark", {}, token.text.slice(at)));
    }
    pieces.append(piece);
  }
  return pieces;
}
