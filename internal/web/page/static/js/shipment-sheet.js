// The tab that says how much of each lot went to whom, when, and on what paper.

import { amountColumn, amountText, dateColumn, lotColumn, serverColumn, textColumn, withAside } from "./columns.js";
import { clockOf, dayOf } from "./times.js";

/** @import { Column, LotLine, Sheet } from "./columns.js" */
/** @import { Actions } from "./notices.js" */
/** @import { Report } from "./report.js" */
/**
 * @typedef {LotLine & {from: string, to: string, to_place?: string, time: string, quantity: number | null, unit: string,
 *   document: string, containers?: string[], serials?: string[],
 *   received_time?: string, received_as?: string, returned: number | null, server: string}} Shipment
 */

/** @type {Column<Shipment>[]} */
const COLUMNS = [
  withAside(
    textColumn("To", ({ to }) => to || "not recorded"),
    ({ to, to_place, received_as }) => [to_place !== to && to_place, received_as && `their lot ${received_as}`],
  ),
  {
    ...amountColumn("Quantity", ({ quantity }) => quantity),
    text: ({ quantity, unit }) => amountText(quantity, unit) || "unknown",
  },
  withAside(
    dateColumn("Date", ({ time }) => time),
    ({ time, received_time: then }) => [
      clockOf(time),
      then && dayOf(then) !== dayOf(time) && `received ${dayOf(then)}`,
    ],
  ),
  {
    ...amountColumn("Returned", ({ returned }) => returned || undefined),
    text: ({ returned, unit }) => (returned === null ? "some" : amountText(returned || undefined, unit)),
  },
  textColumn("Document", ({ document }) => document),
  textColumn("From", ({ from }) => from),
  textColumn("Packed in", ({ containers = [] }) => containers.join("; ")),
  textColumn("Serials", ({ serials = [] }) => serials.join("; ")),
];

/**
 * @param {Report} report
 * @param {Actions} actions
 * @returns {Sheet<Shipment>}
 */
export const shipmentSheet = (report, actions) => ({
  name: "Shipments",
  lines: report.shipments,
  none: "No shipment of these things was found. That does not show that none was made.",
  isWide: true,
  columns: () => [lotColumn("Lot", report, actions), ...COLUMNS, serverColumn(report)],
});
