// The download menu.

import { convert, fetchReport } from "./api.js";
import { byId, html } from "./dom.js";
import { Report } from "./report.js";

/** @import { Result } from "./result.js" */

const menu = byId("downloads", HTMLElement);
const opener = byId("download", HTMLButtonElement);
const spreadsheet = byId("spreadsheet", HTMLButtonElement);

/** @param {Result | undefined} result */
export function offerDownloads(result) {
  opener.disabled = spreadsheet.disabled = !result || result.running;
  if (opener.disabled) menu.togglePopover(false);
  // CSV has rows only for edges and paths, so the values of a SELECT would give an empty file.
  byId("download-csv", HTMLButtonElement).disabled = !(
    result instanceof Report ||
    result?.edges.length ||
    result?.paths.length
  );
}

/**
 * @param {{result: () => Result, picture: () => Blob, onError: (error: unknown) => void, onGap: () => void}} source
 */
export function setUpDownloads({ result, picture, onError, onGap }) {
  menu.addEventListener("beforetoggle", () => {
    const { bottom, right } = opener.getBoundingClientRect();
    menu.style.top = `${bottom + 4}px`;
    menu.style.right = `${document.documentElement.clientWidth - right}px`;
  });
  for (const choice of [spreadsheet, ...menu.querySelectorAll("button")]) {
    choice.addEventListener("click", async () => {
      menu.togglePopover(false);
      const [shown, format] = [result(), choice.value];
      const name = fileName(shown, format, shown.problems.length === 0);
      choice.setAttribute("aria-busy", "true");
      try {
        if (format === "svg") save(name, picture());
        else if (shown instanceof Report) await saveReport(shown, format, onGap);
        else save(name, await convert(shown, format));
      } catch (error) {
        onError(error);
      }
      choice.removeAttribute("aria-busy");
    });
  }
}

/**
 * The server makes the report again, and a partner may have failed since.
 * @param {Report} report
 * @param {string} format
 * @param {() => void} onGap
 */
async function saveReport(report, format, onGap) {
  const response = await fetchReport(report.question, format);
  const complete = response.headers.get("Pets-Complete") === "true";
  save(fileName(report, format, complete), await response.blob());
  if (!complete && report.problems.length === 0) onGap();
}

/**
 * A CSV file has no place to say that it is incomplete but its name.
 * @param {Result} result
 * @param {string} format
 * @param {boolean} complete
 */
function fileName(result, format, complete) {
  const { names, start } = result;
  const stem =
    names
      .label(start)
      .replace(/[^\p{L}\p{N}_-]+/gu, "-")
      .slice(-60) || "result";
  return `${result instanceof Report ? result.question.kind : "pets"}-${stem}${complete ? "" : "-incomplete"}.${format === "mermaid" ? "mmd" : format}`;
}

/**
 * @param {string} name
 * @param {Blob} content
 */
function save(name, content) {
  // Without a byte-order mark, Excel misreads UTF-8.
  const url = URL.createObjectURL(
    name.endsWith(".csv") ? new Blob(["\uFEFF", content], { type: content.type }) : content,
  );
  html("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
