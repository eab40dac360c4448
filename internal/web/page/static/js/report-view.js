// A report's table: sortable and searchable over all its rows, and drawn a page at a time.

import { button, byId, classes, fill, html } from "./dom.js";
import { iconButton } from "./icons.js";
import { nodeLink, remark, serverTag } from "./parts.js";
import { columnsOf, exactly, sortedBy } from "./report-columns.js";
import { setUpOptions } from "./report-options.js";
import { abridge, counted, number, sentence } from "./words.js";

/** @import { Question } from "./address.js" */
/** @import { Choose } from "./parts.js" */
/** @import { Report, Row } from "./report.js" */
/** @import { Column } from "./report-columns.js" */

const PAGE = 200;

export class ReportView {
  #table = byId("report-rows", HTMLTableElement);
  #search = byId("report-search", HTMLInputElement);
  #more = byId("report-more", HTMLButtonElement);
  /** @type {Report | undefined} */ #report;
  /** @type {Column[]} */ #columns = [];
  /** @type {Row[]} in the order on show */ #rows = [];
  /** @type {Map<Row, string>} made at the first search */ #words = new Map();
  #order = { name: "", descending: false };
  #limit = PAGE;
  #chosen = "";
  #choose;
  #change;

  /**
   * @param {Choose} choose
   * @param {(question: Question) => void} askAgain
   */
  constructor(choose, askAgain) {
    this.#choose = choose;
    /** @param {Partial<Question>} change */
    this.#change = (change) => this.#report && askAgain({ ...this.#report.question, ...change });
    setUpOptions(() => this.#report, this.#change);
    this.#search.addEventListener("input", () => this.search(this.#search.value));
    this.#more.addEventListener("click", () => {
      this.#limit += PAGE;
      this.#draw();
    });
  }

  /**
   * @param {Report | undefined} report
   * @param {string} chosen
   */
  show(report, chosen) {
    const isNewlyChosen = chosen !== this.#chosen;
    this.#chosen = chosen;
    if (report !== this.#report) this.#take(report);
    else if (isNewlyChosen) this.#markChosen()?.scrollIntoView({ block: "nearest" });
  }

  /** @param {string} text */
  search(text) {
    [this.#search.value, this.#limit] = [text, PAGE];
    this.#draw();
  }

  /** @param {Report | undefined} report */
  #take(report) {
    /** @param {Report | undefined} of */
    const subject = (of) => JSON.stringify([of?.question.kind, of?.question.things]);
    if (subject(report) !== subject(this.#report))
      [this.#search.value, this.#order] = ["", { name: "", descending: false }];
    [this.#report, this.#limit, this.#words] = [report, PAGE, new Map()];
    this.#columns = report && !report.running ? columnsOf(report) : [];
    byId("report-title", HTMLElement).textContent = report ? titleOf(report) : "";
    fill(byId("report-foot", HTMLElement), ...(report ? footOf(report) : []));
    this.#sort();
  }

  #sort() {
    const rows = this.#report?.rows ?? [];
    const column = this.#columns.find(({ name }) => name === this.#order.name);
    this.#rows = column ? sortedBy(rows, column, this.#order.descending) : rows;
    this.#draw();
  }

  #found() {
    const words = this.#search.value.toLowerCase().split(/\s+/).filter(Boolean);
    if (words.length === 0) return this.#rows;
    for (const row of this.#words.size === 0 ? this.#rows : []) {
      const texts = [row.code, ...(row.notes ?? []), ...this.#columns.map((column) => column.text(row))];
      this.#words.set(row, texts.join("\n").toLowerCase());
    }
    return this.#rows.filter((row) => words.every((word) => this.#words.get(row)?.includes(word)));
  }

  #draw() {
    const report = this.#report;
    const found = this.#found();
    this.#more.hidden = found.length <= this.#limit;
    const part = this.#more.hidden ? "" : `${number(this.#limit)} of `;
    const searched = found.length < this.#rows.length ? ` found among ${number(this.#rows.length)}` : "";
    // The status line counts a table that shows all its rows.
    const count = (part || searched) && `${part}${counted(found.length, "row")}${searched}`;
    byId("report-count", HTMLElement).textContent = report?.running ? "Asking…" : count;
    if (!report || report.rows.length === 0) return fill(this.#table);
    /** @param {Row} row */
    const line = (row) =>
      html("tr", { "data-key": row.node }, ...this.#columns.map((column) => this.#cell(report, row, column)));
    fill(
      this.#table,
      html("thead", {}, html("tr", {}, ...this.#columns.map((column, index) => this.#heading(report, column, index)))),
      html("tbody", {}, ...found.slice(0, this.#limit).map(line)),
    );
    this.#markChosen();
  }

  #markChosen() {
    const lines = [...this.#table.querySelectorAll("tbody tr")];
    return lines
      .filter((line) => line.classList.toggle("chosen", line.getAttribute("data-key") === this.#chosen))
      .at(0);
  }

  /**
   * @param {Report} report
   * @param {Column} column
   * @param {number} index
   */
  #heading(report, { name, kind, added }, index) {
    const isSorted = name === this.#order.name;
    const direction = this.#order.descending ? "descending" : "ascending";
    const sort = () => {
      this.#order = { name, descending: isSorted && !this.#order.descending };
      this.#sort();
      this.#table.querySelectorAll("th")[index].querySelector("button")?.focus();
    };
    const remove = () => this.#change({ show: report.show.filter((path) => path !== name) });
    return html(
      "th",
      { scope: "col", class: kind, "aria-sort": isSorted ? direction : undefined },
      button({ class: "sort", title: `Sort by ${name}` }, sort, abridge(name, 40)),
      added && iconButton("close", `Remove the column ${name}`, remove),
    );
  }

  /**
   * @param {Report} report
   * @param {Row} row
   * @param {Column} column
   */
  #cell(report, row, { kind, text, tip }) {
    if (kind === "home") return html("td", {}, row.server && serverTag(report, row.server));
    const why = tip?.(row);
    if (kind !== "thing") {
      return html(
        "td",
        { class: classes({ [kind]: true, unknown: why !== undefined && why === row.reason }), title: why },
        abridge(text(row), 300),
      );
    }
    const saysMore = row.label.replaceAll(" ", "_") !== row.code && !row.label.includes(row.code);
    const isCut = (report.nodes.get(row.node)?.problems.length ?? 0) > 0;
    return html(
      "td",
      { class: kind },
      nodeLink(report, row.node, this.#choose),
      saysMore && html("small", { class: "code", title: row.code }, row.code),
      ...(row.notes ?? []).map((note) => html("small", { class: isCut ? "cut" : "note" }, note)),
    );
  }
}

/** @param {Report} report */
function titleOf({ question, rows }) {
  const starts = rows.filter(({ level }) => level === 0).map(({ label }) => label);
  const names = starts.length > 0 ? starts : question.things;
  const subject = names.length > 1 ? counted(names.length, "thing") : abridge(names[0], 80);
  return question.kind === "trace" ? `What ${subject} is made of` : `What holds ${subject}`;
}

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
