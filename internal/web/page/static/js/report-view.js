// A report's table: sortable and searchable over all its rows, and drawn a page at a time.

import { button, byId, classes, fill, html } from "./dom.js";
import { iconButton } from "./icons.js";
import { breakable, nodeLink, remark, serverTag } from "./parts.js";
import { subjectOf } from "./report.js";
import { columnsOf, exactly, sortedBy } from "./report-columns.js";
import { setUpOptions } from "./report-options.js";
import { areWithheld } from "./result.js";
import { shownAs } from "./scanner.js";
import { searchFor } from "./search.js";
import { abridge, counted, number, sentence } from "./words.js";

/** @import { Question } from "./address.js" */
/** @import { Choose } from "./parts.js" */
/** @import { Report, Row } from "./report.js" */
/** @import { Column } from "./report-columns.js" */
/** @import { Haystack } from "./search.js" */
/**
 * Where the reader is in a report.
 * @typedef {{search: string, onlyCut: boolean, sortedBy: string, descending: boolean, limit: number, scroll: number}} Place
 */

const PAGE = 200;

/** @returns {Place} */
const firstPlace = () => ({ search: "", onlyCut: false, sortedBy: "", descending: false, limit: PAGE, scroll: 0 });

export class ReportView {
  #table = byId("report-rows", HTMLTableElement);
  #scroller = byId("report-scroller", HTMLElement);
  #all = byId("report-all", HTMLButtonElement);
  #search = byId("report-search", HTMLInputElement);
  #more = byId("report-more", HTMLButtonElement);
  /** @type {Report | undefined} */ #report;
  /** @type {Column[]} */ #columns = [];
  /** @type {Row[]} in the order on show */ #rows = [];
  /** @type {Map<Row, Haystack>} made at the first search */ #haystacks = new Map();
  /** @type {WeakMap<Question, Place>} */ #places = new WeakMap();
  #place = firstPlace();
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
    this.#search.addEventListener("input", () => this.#go({ search: this.#search.value, limit: PAGE }));
    this.#more.addEventListener("click", () => this.#go({ limit: this.#place.limit + PAGE }));
    this.#all.addEventListener("click", () => this.#go({ search: "", onlyCut: false }));
    this.#scroller.addEventListener("scroll", () => {
      if (this.#rows.length > 0) this.#place.scroll = this.#scroller.scrollTop;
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

  listCutRows() {
    this.#go({ search: "", onlyCut: true, limit: PAGE });
  }

  /** @param {Report | undefined} report */
  #take(report) {
    const isSameSubject = report && this.#report && subjectOf(report.question) === subjectOf(this.#report.question);
    const fresh = isSameSubject ? { ...this.#place, onlyCut: false, limit: PAGE, scroll: 0 } : firstPlace();
    this.#place = (report && this.#places.get(report.question)) ?? fresh;
    if (report) this.#places.set(report.question, this.#place);
    [this.#report, this.#haystacks] = [report, new Map()];
    this.#columns = report && !report.running ? columnsOf(report) : [];
    byId("report-title", HTMLElement).textContent = report ? titleOf(report) : "";
    fill(byId("report-foot", HTMLElement), ...(report ? footOf(report) : []));
    this.#sort();
    this.#scroller.scrollTop = this.#place.scroll;
  }

  #sort() {
    const rows = this.#report?.rows ?? [];
    const column = this.#columns.find(({ name }) => name === this.#place.sortedBy);
    this.#rows = column ? sortedBy(rows, column, this.#place.descending) : rows;
    this.#go({});
  }

  /** @param {Report} report */
  #found(report) {
    const { search, onlyCut } = this.#place;
    const rows = onlyCut ? this.#rows.filter(({ node }) => report.node(node).problems.length > 0) : this.#rows;
    const fits = searchFor(search, report.names);
    return fits ? rows.filter((row) => fits(this.#haystackOf(row))) : rows;
  }

  /** @param {Row} row */
  #haystackOf(row) {
    let haystack = this.#haystacks.get(row);
    if (!haystack) {
      const codes = [row.code, row.code.replace(/[()]/g, "")];
      const texts = [
        ...codes,
        ...(row.notes ?? []),
        row.uncertain ? "uncertain" : "",
        ...this.#columns.map((column) => column.text(row)),
      ];
      haystack = { text: texts.join("\n").toLowerCase(), terms: [row.node] };
      this.#haystacks.set(row, haystack);
    }
    return haystack;
  }

  /** @param {Partial<Place>} change */
  #go(change) {
    const { search, limit } = Object.assign(this.#place, change);
    if (this.#search.value !== search) this.#search.value = search;
    const report = this.#report;
    const found = report ? this.#found(report) : [];
    this.#more.hidden = found.length <= limit;
    this.#all.hidden = found.length === this.#rows.length;
    const part = this.#more.hidden ? "" : `${number(limit)} of `;
    const searched = this.#all.hidden ? "" : ` found among ${number(this.#rows.length)}`;
    // The status line counts a table that shows all its rows.
    const count = (part || searched) && `${part}${counted(found.length, "row")}${searched}`;
    byId("report-count", HTMLElement).textContent = count;
    if (!report || report.rows.length === 0) return fill(this.#table);
    /** @param {Row} row */
    const line = (row) =>
      html("tr", { "data-key": row.node }, ...this.#columns.map((column) => this.#cell(report, row, column)));
    fill(
      this.#table,
      html("thead", {}, html("tr", {}, ...this.#columns.map((column, index) => this.#heading(report, column, index)))),
      html("tbody", {}, ...found.slice(0, limit).map(line)),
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
    const isSorted = name === this.#place.sortedBy;
    const direction = this.#place.descending ? "descending" : "ascending";
    const sort = () => {
      Object.assign(this.#place, { sortedBy: name, descending: isSorted && !this.#place.descending });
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
    const { problems } = report.node(row.node);
    const isCut = problems.length > 0 && !areWithheld(problems);
    return html(
      "td",
      { class: kind },
      nodeLink(report, row.node, this.#choose),
      row.uncertain && html("span", { class: "uncertain" }, "uncertain"),
      saysMore && html("small", { class: "code" }, ...breakable(abridge(row.code, 80))),
      ...(row.notes ?? []).map((note) => html("small", { class: isCut ? "cut" : "note" }, note)),
    );
  }
}

/** @param {Report} report */
function titleOf({ question, rows }) {
  const starts = rows.filter(({ level }) => level === 0).map(({ label }) => label);
  const names = starts.length > 0 ? starts : question.things;
  const subject = names.length > 1 ? counted(names.length, "thing") : abridge(shownAs(names[0]), 80);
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
