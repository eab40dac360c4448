// The columns of a report's tables: what each shows, and how it sorts.

import { html } from "./dom.js";
import { breakable, nodeLink, serverTag } from "./parts.js";
import { areWithheld } from "./result.js";
import { dayOf, instantOf } from "./times.js";
import { abridge } from "./words.js";

/** @import { Child } from "./dom.js" */
/** @import { Report } from "./report.js" */
/**
 * @template Line
 * @typedef {object} Column
 * @property {string} name
 * @property {string} kind for the style sheet
 * @property {(line: Line) => string} text what is searched and sorted, and shown unless it is drawn
 * @property {(line: Line) => Child[]} [draw]
 * @property {(line: Line) => string[]} [words] what else a search finds
 * @property {(line: Line) => number | undefined} [number] what it sorts by, where the text would mislead
 * @property {(line: Line) => string | undefined} [tip]
 * @property {boolean} [added] by the user, who may take it away
 * @property {boolean} [stays] even if no line fills it
 */
/**
 * One tab of a report, as its workbook has a sheet.
 * @template Line
 * @typedef {object} Sheet
 * @property {string} name
 * @property {Line[]} lines
 * @property {() => Column<Line>[]} columns
 * @property {string} none what it says if it has no line
 * @property {boolean} [isWide] it takes the graph's room
 */
/** @typedef {import("./api.js").Named & {code?: string, uncertain?: boolean, notes?: string[]}} LotLine */

const amount = new Intl.NumberFormat("en", { maximumSignificantDigits: 15 });
const collator = new Intl.Collator(undefined, { numeric: true });

/** @param {number} value */
export const exactly = (value) => amount.format(value);

/** @param {number | null | undefined} value */
export const amountText = (value, unit = "") => (typeof value === "number" ? `${exactly(value)} ${unit}`.trim() : "");

/**
 * @template Line
 * @param {string} name
 * @param {(line: Line) => string | undefined} time
 * @returns {Column<Line>}
 */
export const dateColumn = (name, time) => ({
  name,
  kind: "date",
  text: (line) => dayOf(time(line)),
  number: (line) => instantOf(time(line)),
  tip: time,
});

/**
 * @template Line
 * @param {string} name
 * @param {(line: Line) => number | null | undefined} value
 * @returns {Column<Line>}
 */
export const amountColumn = (name, value) => ({
  name,
  kind: "number",
  text: (line) => amountText(value(line)),
  number: (line) => value(line) ?? undefined,
});

/**
 * @template Line
 * @param {string} name
 * @param {(line: Line) => string} text
 * @returns {Column<Line>}
 */
export const textColumn = (name, text) => ({ name, kind: "text", text });

/**
 * Puts smaller lines under a column's text.
 * @template Line
 * @param {Column<Line>} column
 * @param {(line: Line) => (string | false | undefined)[]} aside
 * @returns {Column<Line>}
 */
export function withAside(column, aside) {
  /** @param {Line} line */
  const words = (line) => aside(line).flatMap((text) => text || []);
  const { text, draw = (line) => [text(line)] } = column;
  return { ...column, words, draw: (line) => [...draw(line), ...words(line).map((word) => html("small", {}, word))] };
}

/**
 * @param {string} name
 * @param {Report} report
 * @param {import("./notices.js").Actions} actions
 * @returns {Column<LotLine>}
 */
export const lotColumn = (name, report, { choose }) => ({
  name,
  kind: "thing",
  text: ({ label }) => label,
  words: ({ code = "", notes = [], uncertain }) => [
    code,
    code.replace(/[()]/g, ""),
    ...notes,
    uncertain ? "uncertain" : "",
  ],
  draw: ({ node, label, code = "", notes = [], uncertain }) => {
    const saysMore = label.replaceAll(" ", "_") !== code && !label.includes(code);
    const problems = report.nodes.get(node)?.problems ?? [];
    const isCut = problems.length > 0 && !areWithheld(problems);
    return [
      nodeLink(report, node, choose, label),
      uncertain && html("span", { class: "uncertain" }, "uncertain"),
      saysMore && html("small", { class: "code" }, ...breakable(abridge(code, 80))),
      ...notes.map((note) => html("small", { class: isCut ? "cut" : "note" }, note)),
    ];
  },
});

/**
 * @param {Report} report
 * @returns {Column<{server: string}>}
 */
export const serverColumn = (report) => ({
  name: "Server",
  kind: "home",
  text: ({ server }) => server,
  draw: ({ server }) => [server && serverTag(report, server)],
});

/**
 * @template Line
 * @param {Sheet<Line>} sheet
 */
export const filledColumns = ({ lines, columns }) =>
  columns().filter(({ added, stays, text }) => added || stays || lines.some((line) => text(line) !== ""));

/**
 * Lines with no value come last, whichever the direction.
 * @template Line
 * @param {Line[]} lines
 * @param {Column<Line>} column
 * @param {boolean} descending
 */
export function sortedBy(lines, { number, text }, descending) {
  const keyed = lines.map((line) => ({ line, key: number ? number(line) : text(line) || undefined }));
  const filled = keyed.filter(({ key }) => key !== undefined);
  const sign = descending ? -1 : 1;
  filled.sort(
    (a, b) => sign * (number ? Number(a.key) - Number(b.key) : collator.compare(String(a.key), String(b.key))),
  );
  return [...filled, ...keyed.filter(({ key }) => key === undefined)].map(({ line }) => line);
}
