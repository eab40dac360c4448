// The forms that change a report: a column to add, and its options.

import { byId, fill, html } from "./dom.js";
import { Names } from "./terms.js";

/** @import { Question } from "./address.js" */
/** @import { Report } from "./report.js" */

/** @param {string} id */
const field = (id) => byId(id, HTMLInputElement);

/** @param {import("./api.js").Overview | undefined} overview */
export function offerProperties(overview) {
  const names = new Names(overview?.prefixes);
  const paths = (overview?.predicates ?? []).map((predicate) => names.spell(predicate));
  const offered = paths.filter((path) => !path.startsWith("nodeOntology:")).sort();
  fill(byId("properties", HTMLElement), ...offered.map((value) => html("option", { value })));
}

/**
 * @param {() => Report | undefined} shown
 * @param {(change: Partial<Question>) => void} change
 */
export function setUpOptions(shown, change) {
  const dialog = byId("options-dialog", HTMLDialogElement);
  byId("column-form", HTMLElement).addEventListener("submit", (event) => {
    event.preventDefault();
    change({ show: [...(shown()?.question.show ?? []), field("column").value.trim()] });
    field("column").value = "";
  });
  byId("options-open", HTMLElement).addEventListener("click", () => {
    const report = shown();
    if (!report) return;
    const { kind, sum, includesInputs, along, ttl } = report.question;
    byId("sum-options", HTMLElement).hidden = kind !== "trace";
    [field("sum").value, field("along").value, field("report-ttl").value] = [sum, along, ttl];
    field("sum-includes-inputs").checked = includesInputs;
    field("along").placeholder = report.along;
    dialog.showModal();
  });
  byId("options-cancel", HTMLElement).addEventListener("click", () => dialog.close());
  byId("options-form", HTMLElement).addEventListener("submit", (event) => {
    event.preventDefault();
    dialog.close();
    const [sum, along] = ["sum", "along"].map((id) => field(id).value.trim());
    const ttl = field("report-ttl").value && String(field("report-ttl").valueAsNumber);
    change({ sum, along, ttl, includesInputs: field("sum-includes-inputs").checked });
  });
}
