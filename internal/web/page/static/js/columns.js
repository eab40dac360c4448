// The columns of a report's tables: what each shows, and how it sorts.

import { serverTag } from "./parts.js";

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
 */

const amount = new Intl.NumberFormat("en", { maximumSignificantDigits: 15 });
const collator = new Intl.Collator(undefined, { numeric: true });

/** @param {number} value */
export const exactly = (value) => amount.format(value);

/** @param {string | undefined} time */
function instant(time) {
  const hasNoZone = time !== undefined && /T[^Z+-]*$/.test(time);
  const ms = Date.parse(hasNoZone ? `${time}Z` : (time ?? ""));
  return Number.isNaN(ms) ? undefined : ms;
}

/**
 * @template Line
 * @param {string} name
 * @param {(line: Line) => string | undefined} time
 * @returns {Column<Line>}
 */
export const dateColumn = (name, time) => ({
  name,
  kind: "date",
  text: (line) => {
    const ms = instant(time(line));
    return ms === undefined ? (time(line) ?? "") : new Date(ms).toISOString().slice(0, 10);
  },
  number: (line) => instant(time(line)),
  tip: time,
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
