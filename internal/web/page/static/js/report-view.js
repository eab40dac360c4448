// A report's heading, its tabs, and the notes at its foot.

import { balanceSheet } from "./balance-sheet.js";
import { exactly } from "./columns.js";
import { button, byId, fill, html } from "./dom.js";
import { gapSheet } from "./gaps.js";
import { outsideSheet } from "./outside.js";
import { remark } from "./parts.js";
import { subjectOf } from "./report.js";
import { setUpOptions } from "./report-options.js";
import { shownAs } from "./scanner.js";
import { firstPlace, SheetTable } from "./sheet-table.js";
import { shipmentSheet } from "./shipment-sheet.js";
import { markTab, moveByArrows } from "./tabs.js";
import { thingSheet } from "./thing-sheet.js";
import { abridge, counted, number, sentence } from "./words.js";

/** @import { Question } from "./address.js" */
/** @import { Actions } from "./notices.js" */
/** @import { Report } from "./report.js" */
/** @import { AnySheet, Place } from "./sheet-table.js" */
/** @typedef {{tab: string, places: Record<string, Place>}} Reading the tab on show, and where the reader is in each */

/** @type {((report: Report, actions: Actions) => AnySheet | undefined)[]} */
const SHEETS = [thingSheet, shipmentSheet, balanceSheet, outsideSheet, gapSheet];

const tabID = (name = "") => `sheet-${name.replace(" ", "-")}`;

export class ReportView {
  #tabs = byId("sheets", HTMLElement);
  /** @type {Report | undefined} */ #report;
  /** @type {AnySheet[]} */ #sheets = [];
  /** @type {WeakMap<Question, Reading>} */ #readings = new WeakMap();
  /** @type {Reading} */ #reading = { tab: "Things", places: {} };
  #table;
  #actions;

  /** @param {Actions} actions */
  constructor(actions) {
    this.#actions = actions;
    /** @param {Partial<Question>} change */
    const change = (change) => this.#report && actions.askAgain({ ...this.#report.question, ...change });
    setUpOptions(() => this.#report, change);
    this.#table = new SheetTable((path) => change({ show: this.#report?.show.filter((other) => other !== path) }));
    moveByArrows(this.#tabs);
  }

  /**
   * @param {Report | undefined} report
   * @param {string} chosen
   */
  show(report, chosen) {
    if (report !== this.#report) this.#take(report);
    this.#table.choose(chosen);
  }

  /**
   * Opens a tab with no search in the way.
   * @param {string} tab
   * @param {Place["only"]} [only]
   */
  list(tab, only) {
    this.#reading.places[tab] = { ...firstPlace(), only };
    this.#open(tab);
  }

  /** @param {Report | undefined} report */
  #take(report) {
    const isSameSubject = report && this.#report && subjectOf(report.question) === subjectOf(this.#report.question);
    const fresh = isSameSubject ? carriedOver(this.#reading) : { tab: "Things", places: {} };
    this.#reading = (report && this.#readings.get(report.question)) ?? fresh;
    if (report) this.#readings.set(report.question, this.#reading);
    this.#report = report;
    this.#sheets = report && !report.running ? SHEETS.flatMap((sheet) => sheet(report, this.#actions) ?? []) : [];
    byId("report-title", HTMLElement).textContent = report ? titleOf(report) : "";
    byId("report-size", HTMLElement).textContent = report?.size ? sizeOf(report) : "";
    fill(byId("report-foot", HTMLElement), ...(report ? footOf(report) : []));
    /** @param {AnySheet} sheet */
    const tabOf = ({ name, lines }) =>
      button(
        { role: "tab", id: tabID(name), "aria-controls": "report-scroller" },
        () => this.#open(name),
        name,
        html("small", {}, number(lines.length)),
      );
    fill(this.#tabs, ...this.#sheets.map(tabOf));
    this.#open(this.#reading.tab);
  }

  /** @param {string} tab */
  #open(tab) {
    const sheet = this.#sheets.find(({ name }) => name === tab) ?? this.#sheets.at(0);
    const { places } = this.#reading;
    if (sheet) this.#reading.tab = sheet.name;
    byId("report", HTMLElement).dataset.sheet = sheet?.name ?? "";
    byId("report", HTMLElement).classList.toggle("wide", sheet?.isWide ?? false);
    for (const element of this.#tabs.children) markTab(element, element.id === tabID(sheet?.name));
    places[this.#reading.tab] ??= firstPlace();
    this.#table.show(this.#report, sheet, places[this.#reading.tab]);
  }
}

/**
 * Another column or option keeps the tab, the searches and the order.
 * @param {Reading} reading
 * @returns {Reading}
 */
function carriedOver({ tab, places }) {
  const kept = Object.entries(places).map(([name, { search, sortedBy, descending }]) => [
    name,
    { ...firstPlace(), search, sortedBy, descending },
  ]);
  return { tab, places: Object.fromEntries(kept) };
}

/** @param {Report} report */
function titleOf({ question, rows }) {
  if (question.isShown)
    return `What ${question.things[0]} is shown of its ${question.kind === "trace" ? "deliveries" : "lots"}`;
  const starts = rows.filter(({ level }) => level === 0).map(({ label }) => label);
  const names = starts.length > 0 ? starts : question.things;
  // A product stands for its lots, which are called after it.
  const shortest = names.reduce((best, name) => (name.length < best.length ? name : best));
  const isOne = names.filter((name) => !name.startsWith(`${shortest}, `)).length === 1;
  const subject = isOne ? abridge(shownAs(shortest), 80) : counted(names.length, "thing");
  return question.kind === "trace" ? `What ${subject} is made of` : `What holds ${subject}`;
}

/**
 * The figures of an incomplete recall must not pass for the whole.
 * @param {Report} report
 */
const sizeOf = ({ size, complete }) => sentence(complete ? size : `${size}, as far as is known`);

/**
 * The sum, and each cause of an unknown total.
 * @param {Report} report
 */
function footOf({ sum, totalNotes }) {
  const figure = sum && (sum.value === null ? "unknown" : exactly(sum.value));
  return [
    sum && html("p", { class: "sum" }, `${sentence(sum.title).slice(0, -1)}: `, html("b", {}, figure)),
    ...[...(sum?.notes ?? []), ...totalNotes].map((note) => remark(sentence(note))),
  ];
}
