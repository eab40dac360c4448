// The forms that change a report: a column to add, and its options.

import { button, byId, fill, html } from "./dom.js";
import { iconButton } from "./icons.js";
import { Names } from "./terms.js";
import { abridge } from "./words.js";

/** @import { Question } from "./address.js" */
/** @import { Report } from "./report.js" */

const TEXTS = /** @type {const} */ (["sum", "versions", "along", "from", "to"]);
const CHECKS = /** @type {const} */ ([
  ["top", "top"],
  ["includesInputs", "sum-includes-inputs"],
  ["anyTime", "any-time"],
]);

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
 * The options stay for the next report, so each is on show beside the box.
 * @param {Question} question
 * @param {(question: Question) => void} ask
 */
export function showOptionsInForce(question, ask) {
  const { kind, show, along, ttl, sum, includesInputs, versions, top, from, to, anyTime } = question;
  /** @type {{text: string | false, cleared: Partial<Question>, tone: string}[]} */
  const options = [
    { text: along && `Only along ${along}`, cleared: { along: "" }, tone: "narrows" },
    { text: from && `From ${from}`, cleared: { from: "" }, tone: "narrows" },
    { text: to && `To ${to}`, cleared: { to: "" }, tone: "narrows" },
    { text: anyTime && "Any time", cleared: { anyTime: false }, tone: "" },
    { text: ttl && `TTL ${ttl}`, cleared: { ttl: "" }, tone: "narrows" },
    { text: kind === "recall" && versions && `Only versions ${versions}`, cleared: { versions: "" }, tone: "narrows" },
    { text: kind === "recall" && top && "Only what nothing holds", cleared: { top: false }, tone: "narrows" },
    {
      text: kind === "trace" && sum && `Sum of ${sum}${includesInputs ? ", inputs included" : ""}`,
      cleared: { sum: "", includesInputs: false },
      tone: "",
    },
    { text: show.length > 0 && `Columns ${show.join(", ")}`, cleared: { show: [] }, tone: "columns" },
  ];
  const inForce = options.filter(({ text }) => text);
  const chips = inForce.map(({ text, cleared, tone }) =>
    html(
      "li",
      { class: tone, title: text },
      html("span", {}, abridge(`${text}`, 60)),
      iconButton("close", `Clear: ${text}`, () => ask({ ...question, ...cleared })),
    ),
  );
  const clearAll = () => ask(Object.assign({ ...question }, ...inForce.map(({ cleared }) => cleared)));
  const all = chips.length > 1 && html("li", { class: "all" }, button({ class: "link" }, clearAll, "Clear all"));
  fill(byId("in-force", HTMLElement), ...chips, all);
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
    const { question } = report;
    for (const name of TEXTS) field(name).value = question[name];
    for (const [name, id] of CHECKS) field(id).checked = question[name];
    field("report-ttl").value = question.ttl;
    byId("sum-options", HTMLElement).hidden = question.kind !== "trace";
    byId("recall-options", HTMLElement).hidden = question.kind !== "recall";
    field("along").placeholder = report.along;
    dialog.showModal();
  });
  byId("options-cancel", HTMLElement).addEventListener("click", () => dialog.close());
  byId("options-form", HTMLElement).addEventListener("submit", (event) => {
    event.preventDefault();
    dialog.close();
    change({
      ...Object.fromEntries(TEXTS.map((name) => [name, field(name).value.trim()])),
      ...Object.fromEntries(CHECKS.map(([name, id]) => [name, field(id).checked])),
      ttl: field("report-ttl").value && String(field("report-ttl").valueAsNumber),
    });
  });
}
