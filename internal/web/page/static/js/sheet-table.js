// The table of a report's tab: sortable and searchable over all its rows, and drawn a page at a time.

import { filledColumns, sortedBy } from "./columns.js";
import { button, byId, fill, html, setAttributes } from "./dom.js";
import { iconButton } from "./icons.js";
import { searchFor } from "./search.js";
import { abridge, counted, number } from "./words.js";

/** @import { Report } from "./report.js" */
/** @import { Haystack } from "./search.js" */
/** @typedef {{node?: import("./terms.js").Term}} Line */
/** @typedef {import("./columns.js").Sheet<any>} AnySheet */
/** @typedef {import("./columns.js").Column<Line>} Column */
/**
 * Where the reader is in a sheet.
 * @typedef {{search: string, only?: Set<string>, sortedBy: string, descending: boolean, limit: number, scroll: number}} Place
 */

const PAGE = 200;

/** @returns {Place} */
export const firstPlace = () => ({ search: "", sortedBy: "", descending: false, limit: PAGE, scroll: 0 });

export class SheetTable {
  #table = byId("report-rows", HTMLTableElement);
  #scroller = byId("report-scroller", HTMLElement);
  #all = byId("report-all", HTMLButtonElement);
  #search = byId("report-search", HTMLInputElement);
  #more = byId("report-more", HTMLButtonElement);
  /** @type {Report | undefined} */ #report;
  /** @type {AnySheet | undefined} */ #sheet;
  /** @type {Column[]} */ #columns = [];
  /** @type {Line[]} in the order on show */ #lines = [];
  /** @type {Map<Line, Haystack>} made at the first search */ #haystacks = new Map();
  #place = firstPlace();
  #chosen = "";
  #removeColumn;

  /** @param {(name: string) => void} removeColumn */
  constructor(removeColumn) {
    this.#removeColumn = removeColumn;
    this.#search.addEventListener("input", () => this.#go({ search: this.#search.value, limit: PAGE }));
    this.#more.addEventListener("click", () => this.#go({ limit: this.#place.limit + PAGE }));
    this.#all.addEventListener("click", () => this.#go({ search: "", only: undefined }));
    this.#scroller.addEventListener("scroll", () => {
      if (this.#lines.length > 0) this.#place.scroll = this.#scroller.scrollTop;
    });
  }

  /**
   * @param {Report | undefined} report
   * @param {AnySheet | undefined} sheet
   * @param {Place} place is kept up to date
   */
  show(report, sheet, place) {
    [this.#report, this.#sheet, this.#place, this.#haystacks] = [report, sheet, place, new Map()];
    this.#columns = sheet ? filledColumns(sheet) : [];
    setAttributes(this.#scroller, { "aria-label": sheet?.name ?? "Report" });
    this.#sort();
    this.#scroller.scrollTo(0, place.scroll);
  }

  /** @param {string} chosen */
  choose(chosen) {
    if (chosen === this.#chosen) return;
    this.#chosen = chosen;
    const rows = this.#markChosen();
    // A lot may have many rows, and the one that was clicked stays in view.
    if (!rows.some((row) => row.contains(document.activeElement))) rows.at(0)?.scrollIntoView({ block: "nearest" });
  }

  #sort() {
    const lines = this.#sheet?.lines ?? [];
    const column = this.#columns.find(({ name }) => name === this.#place.sortedBy);
    this.#lines = column ? sortedBy(lines, column, this.#place.descending) : lines;
    this.#go({});
  }

  #found() {
    const { search, only } = this.#place;
    const lines = only ? this.#lines.filter(({ node = "" }) => only.has(node)) : this.#lines;
    const fits = this.#report && searchFor(search, this.#report.names);
    return fits ? lines.filter((line) => fits(this.#haystackOf(line))) : lines;
  }

  /** @param {Line} line */
  #haystackOf(line) {
    let haystack = this.#haystacks.get(line);
    if (!haystack) {
      const texts = this.#columns.flatMap(({ text, words }) => [text(line), ...(words?.(line) ?? [])]);
      haystack = { text: texts.join("\n").toLowerCase(), terms: line.node ? [line.node] : [] };
      this.#haystacks.set(line, haystack);
    }
    return haystack;
  }

  /** @param {Partial<Place>} change */
  #go(change) {
    const { search, limit } = Object.assign(this.#place, change);
    if (this.#search.value !== search) this.#search.value = search;
    const found = this.#found();
    this.#more.hidden = found.length <= limit;
    this.#all.hidden = found.length === this.#lines.length;
    const part = this.#more.hidden ? "" : `${number(limit)} of `;
    const searched = this.#all.hidden ? "" : ` found among ${number(this.#lines.length)}`;
    // Its tab counts a table that shows all its rows.
    const count = (part || searched) && `${part}${counted(found.length, "row")}${searched}`;
    byId("report-count", HTMLElement).textContent = this.#lines.length > 0 ? count : (this.#sheet?.none ?? "");
    if (this.#lines.length === 0) return fill(this.#table);
    /** @param {Line} line */
    const row = (line) => html("tr", { "data-key": line.node }, ...this.#columns.map((column) => cell(line, column)));
    fill(
      this.#table,
      html("thead", {}, html("tr", {}, ...this.#columns.map((column, index) => this.#heading(column, index)))),
      html("tbody", {}, ...found.slice(0, limit).map(row)),
    );
    this.#markChosen();
  }

  #markChosen() {
    const rows = [...this.#table.querySelectorAll("tbody tr")];
    return rows.filter((row) => row.classList.toggle("chosen", row.getAttribute("data-key") === this.#chosen));
  }

  /**
   * @param {Column} column
   * @param {number} index
   */
  #heading({ name, kind, added }, index) {
    const isSorted = name === this.#place.sortedBy;
    const direction = this.#place.descending ? "descending" : "ascending";
    const sort = () => {
      Object.assign(this.#place, { sortedBy: name, descending: isSorted && !this.#place.descending });
      this.#sort();
      this.#table.querySelectorAll("th")[index].querySelector("button")?.focus();
    };
    return html(
      "th",
      { scope: "col", class: kind, "aria-sort": isSorted ? direction : undefined },
      button({ class: "sort", title: `Sort by ${name}` }, sort, abridge(name, 40)),
      added && iconButton("close", `Remove the column ${name}`, () => this.#removeColumn(name)),
    );
  }
}

/**
 * @param {Line} line
 * @param {Column} column
 */
const cell = (line, { kind, text, draw, tip }) =>
  html("td", { class: kind, title: tip?.(line) }, ...(draw?.(line) ?? [abridge(text(line), 300)]));
