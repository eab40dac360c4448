// The columns of a report's table: what each shows, and how it sorts.

/** @import { Report, Row } from "./report.js" */
/**
 * @typedef {object} Column
 * @property {string} name
 * @property {string} kind for the style sheet
 * @property {(row: Row) => string} text
 * @property {(row: Row) => number | undefined} [number] what it sorts by, where the text would mislead
 * @property {(row: Row) => string | undefined} [tip]
 * @property {boolean} [added] by the user, who may take it away
 */

const amount = new Intl.NumberFormat("en", { maximumSignificantDigits: 15 });
const collator = new Intl.Collator(undefined, { numeric: true });
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** @param {number} value */
export const exactly = (value) => amount.format(value);

/** @param {string | undefined} time */
function instant(time) {
  const hasNoZone = time !== undefined && /T[^Z+-]*$/.test(time);
  const ms = Date.parse(hasNoZone ? `${time}Z` : (time ?? ""));
  return Number.isNaN(ms) ? undefined : ms;
}

/**
 * @param {string} name
 * @param {"first" | "last"} key
 * @returns {Column}
 */
const dateColumn = (name, key) => ({
  name,
  kind: "date",
  text: (row) => {
    const ms = instant(row[key]);
    return ms === undefined ? (row[key] ?? "") : new Date(ms).toISOString().slice(0, 10);
  },
  number: (row) => instant(row[key]),
  tip: (row) => row[key],
});

/**
 * @param {string} name
 * @param {(row: Row) => string[] | undefined} values
 * @returns {Column}
 */
const listColumn = (name, values) => ({ name, kind: "list", text: (row) => values(row)?.join("; ") ?? "" });

/**
 * @param {Report} report
 * @param {string} path
 * @returns {Column}
 */
function addedColumn({ rows }, path) {
  const column = { ...listColumn(path, (row) => row.values[path]), added: true };
  if (!rows.every((row) => row.values[path].every((value) => NUMBER.test(value)))) return column;
  return {
    ...column,
    kind: "number",
    number: ({ values }) => (values[path].length > 0 ? Number(values[path][0]) : undefined),
  };
}

/** @type {Column} */
const TOTAL = {
  name: "Total",
  kind: "number",
  text: ({ total, unit = "" }) => (total === null ? "unknown" : `${exactly(total)} ${unit}`.trim()),
  number: ({ total }) => total ?? undefined,
  tip: ({ reason }) => reason,
};

/** @type {Column} */
const SHARE = {
  name: "Share of the sum",
  kind: "number",
  text: ({ share }) => (share === undefined ? "" : exactly(share)),
  number: ({ share }) => share,
};

/**
 * A column that no row fills is left out, unless the user has asked for it.
 * @param {Report} report
 * @returns {Column[]}
 */
export function columnsOf(report) {
  const { rows, question, sum } = report;
  const hasTotals = rows.some(({ level, total }) => level > 0 && total !== null);
  /** @type {Column[]} */
  const columns = [
    { name: "Thing", kind: "thing", text: ({ label }) => label },
    { name: "Level", kind: "number", text: ({ level }) => String(level), number: ({ level }) => level },
    ...(hasTotals ? [TOTAL] : []),
    ...(sum ? [SHARE] : []),
    ...report.show.map((path) => addedColumn(report, path)),
    listColumn("Received by", (row) => row.receivers),
    dateColumn("First event", "first"),
    dateColumn("Last event", "last"),
    { name: "Server", kind: "home", text: ({ server }) => server },
    { ...listColumn("Sent by", (row) => row.senders), kind: "unbroken" },
    { ...listColumn("Places", (row) => row.places), kind: "unbroken" },
  ];
  /** @param {Column} column */
  const isAskedFor = ({ added, name }) => added || (name === "Received by" && question.kind === "recall");
  return columns.filter((column) => isAskedFor(column) || rows.some((row) => column.text(row) !== ""));
}

/**
 * Rows with no value come last, whichever the direction.
 * @param {Row[]} rows
 * @param {Column} column
 * @param {boolean} descending
 */
export function sortedBy(rows, { number, text }, descending) {
  const keyed = rows.map((row) => ({ row, key: number ? number(row) : text(row) || undefined }));
  const filled = keyed.filter(({ key }) => key !== undefined);
  const sign = descending ? -1 : 1;
  filled.sort(
    (a, b) => sign * (number ? Number(a.key) - Number(b.key) : collator.compare(String(a.key), String(b.key))),
  );
  return [...filled, ...keyed.filter(({ key }) => key === undefined)].map(({ row }) => row);
}
