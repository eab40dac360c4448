// The download menu.

import { convert, fetchReport } from "./api.js";
import { csvOf } from "./csv.js";
import { byId, html } from "./dom.js";
import { listsOf } from "./lists.js";
import { Report } from "./report.js";

/** @import { Slot } from "./notices.js" */
/** @import { Result } from "./result.js" */
/** @import { Scene } from "./views.js" */

const menu = byId("downloads", HTMLElement);
const opener = byId("download", HTMLButtonElement);
const spreadsheet = byId("spreadsheet", HTMLButtonElement);

/** @type {Record<string, string>} */
const EXTENSIONS = {
  mermaid: ".mmd",
  matches: "-matches.csv",
  ends: "-ends.csv",
  shipment: "-shipments.csv",
  balance: "-balance.csv",
  fsma204: "-fsma204.xlsx",
};
/** The CSV of a report can be by one of these, in place of by thing. */
const TABLES = new Set(["shipment", "balance"]);

/**
 * The format csv has rows only for edges and paths.
 * @param {Result} result
 */
const hasServersCSV = (result) => result instanceof Report || result.edges.length + result.paths.length > 0;

/** @param {Result | undefined} result */
export function offerDownloads(result) {
  opener.disabled = spreadsheet.disabled = !result || result.running;
  if (!result || result.running) return menu.togglePopover(false);
  const row = result instanceof Report ? "thing" : hasServersCSV(result) ? "edge" : result.walked ? "match" : "value";
  byId("csv-rows", HTMLElement).textContent = `a row for each ${row}`;
  byId("download-matches", HTMLElement).hidden = !hasServersCSV(result) || result.matches.length === 0;
  byId("download-balance", HTMLElement).hidden = !(result instanceof Report && result.balance);
  byId("download-ends", HTMLElement).hidden = result.ends.length === 0;
}

/** @param {{scene: () => Scene, picture: () => Blob, slot: () => Slot}} source */
export function setUpDownloads({ scene, picture, slot }) {
  menu.addEventListener("beforetoggle", () => {
    const { bottom, right } = opener.getBoundingClientRect();
    menu.style.top = `${bottom + 4}px`;
    menu.style.right = `${document.documentElement.clientWidth - right}px`;
  });
  for (const choice of [spreadsheet, ...menu.querySelectorAll("button")]) {
    choice.addEventListener("click", async () => {
      menu.togglePopover(false);
      const [shown, notice] = [scene(), slot()];
      notice.clear();
      choice.setAttribute("aria-busy", "true");
      try {
        if (choice.value === "svg") save(shown.result, "svg", picture());
        else if (shown.result instanceof Report) await saveReport(shown.result, choice.value, notice);
        else await saveResult(shown, choice.value);
      } catch (error) {
        notice.fail("The download failed", error);
      }
      choice.removeAttribute("aria-busy");
    });
  }
}

/**
 * @param {Scene} scene
 * @param {string} format
 */
async function saveResult(scene, format) {
  const { result } = scene;
  const isOfMatches = format === "matches" || (format === "csv" && !hasServersCSV(result));
  if (!isOfMatches && format !== "ends") return save(result, format, await convert(result, format));
  const list = listsOf(scene)[isOfMatches ? "Matches" : "Ends"];
  save(result, format, new Blob([csvOf(list, result.names)], { type: "text/csv" }));
}

/**
 * The server makes the report again, and a partner may have failed since, or withhold what only FDA's sheet needs.
 * @param {Report} report
 * @param {string} format
 * @param {Slot} notice
 */
async function saveReport(report, format, notice) {
  const response = await fetchReport(report.question, TABLES.has(format) ? { format: "csv", by: format } : { format });
  const complete = response.headers.get("Pets-Complete") === "true";
  save(report, format, await response.blob(), complete);
  if (!complete && report.complete) {
    notice.fail("The file is incomplete", "It was made anew, and has a gap that this report does not.");
  }
}

/**
 * A CSV file has no place to say that it is incomplete but its name.
 * @param {Result} result
 * @param {string} format
 * @param {Blob} content
 * @param {boolean} complete
 */
function save(result, format, content, complete = result.complete) {
  const stem =
    result.names
      .label(result.start)
      .replace(/[^\p{L}\p{N}_-]+/gu, "-")
      .slice(-60) || "result";
  const ending = (EXTENSIONS[format] ?? `.${format}`).replace(".", complete ? "." : "-incomplete.");
  const name = `${result instanceof Report ? result.question.kind : "pets"}-${stem}${ending}`;
  // Without a byte-order mark, Excel misreads UTF-8.
  saveAs(name, ending.endsWith(".csv") ? new Blob(["\uFEFF", content], { type: content.type }) : content);
}

/**
 * @param {string} download the file's name
 * @param {Blob} content
 */
export function saveAs(download, content) {
  const url = URL.createObjectURL(content);
  html("a", { href: url, download }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
