// Why a report is incomplete, in the words that the server has for whoever runs the recall.

import { serverColumn } from "./columns.js";
import { button, html } from "./dom.js";
import { breakable, folded, nodeLink, notice } from "./parts.js";
import { shownAs } from "./scanner.js";
import { counted, number } from "./words.js";

/** @import { Named } from "./api.js" */
/** @import { Sheet } from "./columns.js" */
/** @import { Actions } from "./notices.js" */
/** @import { Gap, Report } from "./report.js" */

const MOST_GAPS = 3;
const MOST_PLACES = 3;

/**
 * The first few gaps. What a firm chose not to show is no fault, and stands apart.
 * @param {Report} report
 * @param {Actions} actions
 */
export function gapNotices(report, actions) {
  const faults = report.gaps.filter(({ code }) => code !== "withheld");
  const withheld = report.gaps.filter(({ code }) => code === "withheld");
  /** @type {(kind: string, title: string, gaps: Gap[]) => HTMLElement | false} */
  const list = (kind, title, gaps) =>
    gaps.length > 0 &&
    notice(
      kind,
      html("h2", {}, title),
      ...gaps.slice(0, MOST_GAPS).map((gap) => entry(report, gap, actions)),
      gaps.length > MOST_GAPS &&
        button({ class: "link" }, () => actions.list("Gaps"), `and ${counted(gaps.length - MOST_GAPS, "more gap")}`),
    );
  return [
    list("incomplete", "This report is incomplete", faults),
    list("incomplete withheld", faults.length > 0 ? "Withheld" : "This report is incomplete", withheld),
  ];
}

/**
 * @param {Report} report
 * @param {Actions} actions
 * @returns {Sheet<Gap>}
 */
export const gapSheet = (report, actions) => ({
  name: "Gaps",
  lines: report.gaps,
  none: "Nothing that this report depends on was dropped, refused or left unsearched.",
  columns: () => [
    {
      name: "What is missing",
      kind: "sentence",
      text: ({ text }) => text,
      words: ({ detail }) => [detail],
      draw: (gap) => [entry(report, gap, actions)],
    },
    {
      name: "Kind",
      kind: "unbroken",
      text: ({ code }) => code,
      draw: ({ code }) => [html("span", { class: code === "withheld" ? "note" : "cut" }, code)],
    },
    serverColumn(report),
  ],
});

/**
 * @param {Report} report
 * @param {Gap} gap
 * @param {Actions} actions
 */
function entry(report, { code, text, detail, nodes = [], thing = "", candidates = [] }, actions) {
  const unseen = nodes.length - MOST_PLACES;
  const places = nodes.slice(0, MOST_PLACES).map((node) => nodeLink(report, node, actions.choose));
  return html(
    "div",
    { class: "gap" },
    html(
      "p",
      {},
      ...breakable(shownAs(text)),
      " ",
      code === "ttl" && button({ class: "link" }, actions.raiseTTL, "Run with a higher TTL"),
    ),
    choices(candidates, (node) => actions.mean(thing, node)),
    (detail !== "" || places.length > 0) &&
      folded(
        html("p", { class: "muted" }, detail),
        html(
          "p",
          {},
          ...places.flatMap((place, index) => [index ? "; " : "At ", place]),
          unseen > 0 && " and ",
          unseen > 0 &&
            button({ class: "link" }, () => actions.list("Things", new Set(nodes)), `${number(unseen)} more`),
        ),
      ),
  );
}

/**
 * The things that a text may mean, to pick from.
 * @param {Named[]} candidates
 * @param {(node: string) => void} pick
 */
export function choices(candidates, pick) {
  /** @param {Named} candidate */
  const choice = ({ node, label }) => button({}, () => pick(node), label, html("small", {}, node.slice(1, -1)));
  return (
    candidates.length > 0 && html("ul", { class: "choices" }, ...candidates.map((one) => html("li", {}, choice(one))))
  );
}
