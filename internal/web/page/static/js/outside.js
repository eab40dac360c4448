// The parties of a report that run no linked server, and so must be told by a person.

import { textColumn } from "./columns.js";
import { button, html } from "./dom.js";
import { icon } from "./icons.js";
import { nodeLink } from "./parts.js";
import { counted, number } from "./words.js";

/** @import { Sheet } from "./columns.js" */
/** @import { Actions } from "./notices.js" */
/** @import { Outsider, Report } from "./report.js" */

const TAB = "To call";
const MOST_PARTIES = 3;
const MOST_THINGS = 3;

/**
 * @param {Report} report
 * @param {Outsider} outsider
 * @param {Actions} actions
 */
function thingsOf(report, { nodes }, { choose, list }) {
  const unseen = nodes.length - MOST_THINGS;
  return [
    ...nodes.slice(0, MOST_THINGS).flatMap((node, at) => [at > 0 && "; ", nodeLink(report, node, choose)]),
    unseen > 0 && " and ",
    unseen > 0 && button({ class: "link" }, () => list("Things", new Set(nodes)), `${number(unseen)} more`),
  ];
}

/**
 * @param {Report} report
 * @param {Actions} actions
 */
export function outsideNotice(report, actions) {
  const { outside } = report;
  const unseen = outside.length - MOST_PARTIES;
  /** @param {Outsider} one */
  const line = (one) => html("li", {}, html("b", {}, one.party), ": ", ...thingsOf(report, one, actions));
  const content = html(
    "div",
    {},
    html(
      "h2",
      {},
      outside.length === 1
        ? "Telephone this firm, which is no partner"
        : "Telephone these firms, which are no partners",
    ),
    html("ul", {}, ...outside.slice(0, MOST_PARTIES).map(line)),
    unseen > 0 && button({ class: "link" }, () => actions.list(TAB), `and ${counted(unseen, "more firm")}`),
  );
  return outside.length > 0 && html("div", { class: "notice outside" }, icon("phone"), content);
}

/**
 * @param {Report} report
 * @param {Actions} actions
 * @returns {Sheet<Outsider> | undefined} nothing if the notice has them all
 */
export function outsideSheet(report, actions) {
  if (report.outside.length <= MOST_PARTIES) return undefined;
  return {
    name: TAB,
    lines: report.outside,
    none: "",
    columns: () => [
      textColumn("Firm", ({ party }) => party),
      {
        name: "About",
        kind: "sentence",
        text: ({ nodes }) => nodes.map((node) => report.names.label(node)).join("; "),
        draw: (outsider) => thingsOf(report, outsider, actions),
      },
    ],
  };
}
