// The tab with a row for each thing of a report.

import { amountColumn, amountText, dateColumn, lotColumn, serverColumn } from "./columns.js";
import { html } from "./dom.js";
import { dayAndClockOf, instantOf } from "./times.js";

/** @import { Column, Sheet } from "./columns.js" */
/** @import { Actions } from "./notices.js" */
/** @import { Report, Row, Stay } from "./report.js" */

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/**
 * @param {string} name
 * @param {(row: Row) => string[] | undefined} values
 * @returns {Column<Row>}
 */
const listColumn = (name, values) => ({ name, kind: "list", text: (row) => values(row)?.join("; ") ?? "" });

/**
 * @param {Report} report
 * @param {string} path
 * @returns {Column<Row>}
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

/** @type {Column<Row>} */
const TOTAL = {
  name: "Total",
  kind: "number",
  text: ({ total, unit }) => amountText(total, unit) || "unknown",
  draw: (row) => [html("span", { class: row.reason && "unknown" }, TOTAL.text(row))],
  number: ({ total }) => total ?? undefined,
  tip: ({ reason }) => reason,
};

/** @param {Stay} stay */
function stayText({ from, until }) {
  const [begin, end] = [from, until].map((time) => dayAndClockOf(time ?? ""));
  if (begin && end) return `${begin}\nto ${end}`;
  return begin ? `since ${begin}` : end && `until ${end}`;
}

/** @type {Column<Row>} */
const HELD = {
  name: "Held",
  kind: "date",
  text: ({ held = [] }) => held.map(stayText).join("; "),
  draw: ({ held = [] }) => held.map((stay) => html("div", { class: "stay" }, stayText(stay))),
  number: ({ held = [] }) => instantOf(held[0]?.from ?? held[0]?.until ?? ""),
};

/**
 * @param {Report} report
 * @param {Actions} actions
 * @returns {Sheet<Row>}
 */
export const thingSheet = (report, actions) => ({
  name: "Things",
  lines: report.rows,
  none: "No thing was found.",
  columns: () => [
    lotColumn("Thing", report, actions),
    { name: "Level", kind: "number", text: ({ level }) => String(level), number: ({ level }) => level },
    ...(report.rows.some(({ level, total }) => level > 0 && total !== null) ? [TOTAL] : []),
    amountColumn("Share of the sum", (row) => row.share),
    ...report.show.map((path) => addedColumn(report, path)),
    { ...listColumn("Received by", (row) => row.receivers), stays: report.question.kind === "recall" },
    HELD,
    dateColumn("First event", (row) => row.first),
    dateColumn("Last event", (row) => row.last),
    serverColumn(report),
    { ...listColumn("Sent by", (row) => row.senders), kind: "unbroken" },
    { ...listColumn("Places", (row) => row.places), kind: "unbroken" },
  ],
});
