// A list of nodes or values as CSV: the columns on show, and then the whole term.

import { textOf } from "./lists.js";
import { isLiteral, plainText } from "./terms.js";

/** @import { Cell, List } from "./lists.js" */
/** @import { Names } from "./terms.js" */

const NUMBER = /^[+-]?\d+(\.\d+)?$/;

/**
 * No cell can be a formula, even in a spreadsheet that splits lines at semicolons.
 * @param {string} text
 */
function quoted(text) {
  const harmless = NUMBER.test(text) ? text : text.replace(/^(?=\s*[=+\-@])|[;\r\n](?=[\s"]*[=+\-@])/g, "$&'");
  return /[",;\r\n]/.test(harmless) ? `"${harmless.replaceAll('"', '""')}"` : harmless;
}

/**
 * @param {List} list each of whose rows begins with a node
 * @param {Names} names
 */
export function csvOf({ columns, size, row }, names) {
  /** @param {Cell} cell */
  const termOf = (cell) => (typeof cell === "object" && "node" in cell ? cell.node : "");
  const rows = Array.from({ length: size }, (_, index) => row(index)).map((cells) => [
    ...cells.map((cell) => (isLiteral(termOf(cell)) ? plainText(termOf(cell)) : textOf(cell, names))),
    termOf(cells[0]),
  ]);
  const headings = [...columns, "Term"].map((column) => column.toLowerCase());
  return [headings, ...rows].map((cells) => `${cells.map(quoted).join(",")}\r\n`).join("");
}
