// The tab with a row for each thing of a report.

import { dateColumn, exactly, serverColumn } from "./columns.js";
import { html } from "./dom.js";
import { breakable, nodeLink } from "./parts.js";
import { areWithheld } from "./result.js";
import { abridge } from "./words.js";

/** @import { Column, Sheet } from "./columns.js" */
/** @import { Actions } from "./notices.js" */
/** @import { Report, Row } from "./report.js" */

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
  text: ({ total, unit = "" }) => (total === null ? "unknown" : `${exactly(total)} ${unit}`.trim()),
  draw: (row) => [html("span", { class: row.reason && "unknown" }, TOTAL.text(row))],
  number: ({ total }) => total ?? undefined,
  tip: ({ reason }) => reason,
};

/** @type {Column<Row>} */
const SHARE = {
  name: "Share of the sum",
  kind: "number",
  text: ({ share }) => (share === undefined ? "" : exactly(share)),
  number: ({ share }) => share,
};

/**
 * @param {Report} report
 * @param {Actions} actions
 * @returns {Column<Row>}
 */
const thingColumn = (report, { choose }) => ({
  name: "Thing",
  kind: "thing",
  text: ({ label }) => label,
  words: ({ code, notes = [], uncertain }) => [code, code.replace(/[()]/g, ""), ...notes, uncertain ? "uncertain" : ""],
  draw: ({ node, label, code, notes = [], uncertain }) => {
    const saysMore = label.replaceAll(" ", "_") !== code && !label.includes(code);
    const { problems } = report.node(node);
    const isCut = problems.length > 0 && !areWithheld(problems);
    return [
      nodeLink(report, node, choose),
      uncertain && html("span", { class: "uncertain" }, "uncertain"),
      saysMore && html("small", { class: "code" }, ...breakable(abridge(code, 80))),
      ...notes.map((note) => html("small", { class: isCut ? "cut" : "note" }, note)),
    ];
  },
});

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
    thingColumn(report, actions),
    { name: "Level", kind: "number", text: ({ level }) => String(level), number: ({ level }) => level },
    ...(report.rows.some(({ level, total }) => level > 0 && total !== null) ? [TOTAL] : []),
    ...(report.sum ? [SHARE] : []),
    ...report.show.map((path) => addedColumn(report, path)),
    { ...listColumn("Received by", (row) => row.receivers), stays: report.question.kind === "recall" },
    dateColumn("First event", (row) => row.first),
    dateColumn("Last event", (row) => row.last),
    serverColumn(report),
    { ...listColumn("Sent by", (row) => row.senders), kind: "unbroken" },
    { ...listColumn("Places", (row) => row.places), kind: "unbroken" },
  ],
});
