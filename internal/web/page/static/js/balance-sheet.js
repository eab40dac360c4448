// The tab that says where all of each lot went.

import { amountColumn, amountText, lotColumn, textColumn, withAside } from "./columns.js";
import { html } from "./dom.js";
import { dayOf } from "./times.js";

/** @import { Column, LotLine, Sheet } from "./columns.js" */
/** @import { Actions } from "./notices.js" */
/** @import { Report } from "./report.js" */
/** @typedef {"made" | "received" | "returned" | "used" | "shipped" | "scrapped"} Flow */
/**
 * @typedef {LotLine & Record<Flow | "left" | "counted" | "unexplained", number | null> & {server: string, firm: string,
 *   unit: string, counted_on?: string, left_now?: number, flagged?: boolean}} Balance
 */

/**
 * Noughts are left out, so that the amounts stand out.
 * @param {string} name
 * @param {Flow} flow
 * @returns {Column<Balance>}
 */
const flowColumn = (name, flow) => ({
  ...amountColumn(name, (line) => line[flow]),
  text: (line) => (line[flow] === null ? "unknown" : amountText(line[flow] || undefined)),
});

/**
 * @param {Column<Balance>} column
 * @param {(line: Balance) => unknown} isAmiss
 * @returns {Column<Balance>}
 */
const markedIf = (column, isAmiss) => ({
  ...column,
  draw: (line) => [isAmiss(line) ? html("b", { class: "cut" }, column.text(line)) : column.text(line)],
});

/** @type {Column<Balance>[]} */
const COLUMNS = [
  textColumn("Firm", ({ firm, server }) => firm || server),
  textColumn("Unit", ({ unit }) => unit),
  flowColumn("Made", "made"),
  flowColumn("Received", "received"),
  flowColumn("Used", "used"),
  flowColumn("Shipped", "shipped"),
  flowColumn("Returned", "returned"),
  flowColumn("Scrapped", "scrapped"),
  withAside(
    markedIf(
      { ...amountColumn("Left", ({ left }) => left), text: ({ left }) => amountText(left) || "unknown" },
      ({ flagged }) => flagged,
    ),
    ({ left_now }) => [left_now !== undefined && `now ${amountText(left_now)}`],
  ),
  withAside(
    amountColumn("Counted", ({ counted }) => counted),
    ({ counted_on }) => [dayOf(counted_on)],
  ),
  markedIf(
    amountColumn("Unexplained", ({ unexplained }) => unexplained),
    ({ unexplained }) => unexplained,
  ),
];

/**
 * @param {Report} report
 * @param {Actions} actions
 * @returns {Sheet<Balance> | undefined} none for a trace
 */
export const balanceSheet = (report, actions) =>
  report.balance && {
    name: "Balance",
    lines: report.balance,
    none: "No quantity of these things was found.",
    isWide: true,
    columns: () => [lotColumn("Lot", report, actions), ...COLUMNS],
  };
