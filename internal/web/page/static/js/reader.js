// Takes files one at a time: shows how each will be read, takes mends, and loads it.

import { putFile, readFile } from "./admin-api.js";
import { button, byId, fill, html } from "./dom.js";
import { field, textInput } from "./forms.js";
import { notice } from "./parts.js";
import { tablePart } from "./reader-table.js";
import { redraw } from "./watch.js";
import { counted, messageOf, sentence } from "./words.js";

/** @import { Mends, Reading, Table, Upload } from "./admin-api.js" */

export class Reader {
  #part = byId("reading", HTMLElement);
  #said = byId("data-said", HTMLElement);
  /** @type {Upload[]} the first is on show */ #queue = [];
  /** @type {Mends} */ #mends = {};
  /** @type {Reading | undefined} */ #reading;
  /** @type {"reading" | "loading" | ""} */ #work = "";
  #fault = "";
  #request = new AbortController();
  #onLoad;

  /** @param {() => Promise<void>} onLoad */
  constructor(onLoad) {
    this.#onLoad = onLoad;
  }

  /** @param {Upload[]} uploads */
  take(uploads) {
    const wasIdle = this.#queue.length === 0;
    this.#queue.push(...uploads);
    fill(this.#said);
    if (wasIdle) this.#begin();
    else this.#draw();
  }

  async #begin() {
    [this.#mends, this.#reading, this.#fault] = [{}, undefined, ""];
    this.#request.abort();
    this.#draw();
    if (this.#queue.length === 0) return byId("file-choose", HTMLElement).focus();
    this.#part.focus();
    const read = await this.#read();
    // A new firm's logs are most likely of its own zone, and a silo that is not declared loses links.
    const zone = read?.first && !read.zone && isNewLog(read) && Intl.DateTimeFormat().resolvedOptions().timeZone;
    const vessels = read?.may_mix && isNewLog(read) && [...read.vessels, ...read.may_mix];
    if (zone || vessels) this.#mend({ ...(zone && { zone }), ...(vessels && { vessels }) });
  }

  #next() {
    this.#queue.shift();
    this.#begin();
  }

  /** @returns {Promise<Reading | undefined>} nothing if it has failed, or another has begun */
  async #read() {
    this.#request.abort();
    this.#request = new AbortController();
    const { signal } = this.#request;
    this.#work = "reading";
    this.#part.setAttribute("aria-busy", "true");
    if (!this.#reading) this.#draw();
    const answer = await readFile(this.#queue[0], this.#mends, signal).catch(messageOf);
    if (signal.aborted) return undefined;
    const reading = typeof answer === "string" ? undefined : answer;
    this.#fault = typeof answer === "string" ? answer : (answer.error ?? "");
    [this.#work, this.#reading] = ["", reading ?? this.#reading];
    // The server has made the mended tables whole.
    this.#mends.tables = this.#mends.tables?.map((table) =>
      asMend(reading?.tables.find(({ sheet }) => sheet === table.sheet) ?? table),
    );
    this.#draw();
    return reading;
  }

  /** @param {Mends} mends */
  #mend(mends) {
    if (this.#work === "loading") return;
    Object.assign(this.#mends, mends);
    this.#read();
  }

  /**
   * @param {Table} shown
   * @param {(table: Table) => Partial<Table>} change starts from the last mend, whose answer may be on its way
   */
  #mendTable(shown, change) {
    const { tables = [] } = this.#mends;
    const table = tables.find(({ sheet }) => sheet === shown.sheet) ?? asMend(shown);
    this.#mend({ tables: [...tables.filter((other) => other !== table), { ...table, ...change(table) }] });
  }

  async #load() {
    if (this.#work === "reading" && !(await this.#read())) return; // as when a field was left for this button
    if (this.#work || this.#fault) return;
    const [{ name }] = this.#queue;
    this.#work = "loading";
    this.#draw();
    try {
      const { triples, error } = await putFile(this.#queue[0], this.#mends);
      await this.#onLoad();
      this.#said.className = error ? "fault" : "done";
      fill(
        this.#said,
        error
          ? `${name} is on the server, but was not loaded: ${error}`
          : `Loaded ${name}: ${counted(triples, "fact")}.`,
      );
      this.#work = "";
      this.#next();
    } catch (error) {
      [this.#work, this.#fault] = ["", messageOf(error)];
      this.#draw();
    }
  }

  #draw() {
    const [upload, ...waiting] = this.#queue;
    const reading = this.#reading;
    this.#part.hidden = !upload;
    this.#part.setAttribute("aria-busy", String(Boolean(upload && this.#work)));
    if (!upload) return fill(this.#part);
    const verb = upload.file ? (reading?.replaces ? "Replace" : "Load") : "Save";
    const cannotLoad = !reading || this.#fault !== "";
    redraw(
      this.#part,
      html(
        "header",
        {},
        html("h3", { id: "reading-title" }, upload.name),
        waiting.length > 0 && html("small", {}, `then ${counted(waiting.length, "more file")}`),
      ),
      this.#fault !== "" &&
        notice("failure", html("h4", {}, "It cannot be loaded yet"), html("p", { role: "alert" }, this.#fault)),
      ...(reading?.tables ?? []).map(
        (table) => reading && tablePart(table, reading, (change) => this.#mendTable(table, change)),
      ),
      reading?.tables.some(({ rows, files, kind }) => rows || files || kind) && this.#commonFields(reading),
      reading?.warnings && notice("warning", ...reading.warnings.map((warning) => html("p", {}, warning))),
      html(
        "div",
        { class: "bar" },
        html(
          "p",
          { class: "muted", role: "status" },
          this.#work ? `${sentence(this.#work).slice(0, -1)}…` : cannotLoad ? "" : yieldOf(reading),
        ),
        button(
          { "data-key": "skip file" },
          () => this.#work === "loading" || this.#next(),
          waiting.length > 0 ? "Skip" : "Cancel",
        ),
        button(
          { class: "primary", "data-key": "load file", disabled: cannotLoad ? "" : undefined },
          () => this.#load(),
          verb,
        ),
      ),
    );
  }

  /** @param {Reading} reading */
  #commonFields({ zone, vessels, may_mix: mayMix }) {
    const zoneInput = textInput({ value: zone, placeholder: "UTC", list: "zones", "data-key": "zone" });
    const vesselInput = textInput({ value: vessels.join(", "), placeholder: "none", "data-key": "vessels" });
    zoneInput.addEventListener("change", () => this.#mend({ zone: zoneInput.value.trim() || "UTC" }));
    vesselInput.addEventListener("change", () =>
      this.#mend({ vessels: vesselInput.value.split(",").flatMap((code) => code.trim() || []) }),
    );
    return html(
      "div",
      { class: "fields common" },
      field("Time zone of all your logs", zoneInput),
      field(
        "Silos and tanks in which lots mix",
        vesselInput,
        mayMix && `${mayMix.join(", ")} may be such. Commas part several.`,
      ),
      html(
        "datalist",
        { id: "zones" },
        ...Intl.supportedValuesOf("timeZone").map((value) => html("option", { value })),
      ),
    );
  }
}

/** @param {Reading} reading */
const isNewLog = ({ tables }) => tables.some(({ kind, files }) => kind && !files);

/** @type {(table: Table) => Table} */
const asMend = ({ sheet, kind, dates, decimal, columns, constants, types }) => ({
  sheet,
  kind,
  dates,
  decimal,
  columns,
  constants,
  types,
});

/** @param {Reading} reading */
const yieldOf = ({ events, triples, replaces }) =>
  `It gives ${events > 0 ? counted(events, "event") : `about ${counted(triples, "fact")}`}${replaces ? ", in place of what its feed has" : ""}.`;
