// A report as a result: its things and events are nodes, so the graph draws it as it does a query's.

import { fetchReport, Refusal } from "./api.js";
import { Result } from "./result.js";
import { HIDDEN_PATH, Names } from "./terms.js";
import { treeOf } from "./tree.js";

/** @import { Question } from "./address.js" */
/** @import { Named } from "./api.js" */
/** @import { Balance } from "./balance-sheet.js" */
/** @import { Stats } from "./result.js" */
/** @import { Shipment } from "./shipment-sheet.js" */
/** @import { Term } from "./terms.js" */
/**
 * @typedef {Named & {code: string, level: number, server: string, total: number | null, uncertain?: boolean, unit?: string, reason?: string,
 *   share?: number, first?: string, last?: string, places?: string[], senders?: string[], receivers?: string[],
 *   held?: Stay[], notes?: string[], values: Record<string, string[]>}} Row
 */
/**
 * @typedef {{code: string, server: string, text: string, detail: string, nodes?: Term[], thing?: string,
 *   candidates?: Named[]}} Gap
 */
/** @typedef {{party: string, nodes: Term[]}} Outsider a party that is no partner, with what it got or gave */
/** @typedef {{from: string | null, until: string | null}} Stay */
/** @typedef {{title: string, value: number | null, unknown: Term[], notes: string[]}} Sum */
/**
 * @typedef {{gaps: Gap[], warnings: string[], asked: {along: string, show: string[], server: string}, sum?: Sum, total_notes?: string[],
 *   shipments: Shipment[], balance?: Balance[], outside?: Outsider[], size?: {text: string},
 *   stats: Stats, rows: Row[], events: Named[], links: {from: number, to: number, server: string, hidden?: boolean}[]}} Answer
 */

const STEP = "<urn:pets:report:step>";
const STEP_WORDS = { trace: "is made of", recall: "went into" };
const OTHER_LAYOUT = "The scan was read as from a US keyboard. Set the scanner to this computer’s layout.";

/** @param {Question} question */
export const subjectOf = ({ kind, things, isShown }) => JSON.stringify([kind, things, isShown]);

export class Report extends Result {
  /** @type {Row[]} */ rows = [];
  /** @type {string[]} the paths of the added columns */ show = [];
  /** @type {string[]} a sentence for each cause of an unknown total */ totalNotes = [];
  /** @type {Gap[]} */ gaps = [];
  /** @type {Outsider[]} */ outside = [];
  /** @type {Shipment[]} */ shipments = [];
  /** @type {Balance[] | undefined} */ balance;
  /** of a recall, in one line */ size = "";
  along = "";
  /** @type {Sum | undefined} */ sum;
  /** @type {Set<Term>} */ #starts = new Set();

  /** @param {Question} question */
  constructor(question) {
    super("start/.*"); // its links lead away from its starts
    this.question = question;
  }

  /**
   * @param {Answer} answer
   * @param {Record<string, string>} prefixes
   */
  take(answer, prefixes) {
    const { gaps, warnings, asked, sum, stats, rows, events, links, shipments, balance, size } = answer;
    this.totalNotes = answer.total_notes ?? [];
    this.outside = answer.outside ?? [];
    Object.assign(this, { gaps, warnings, sum, stats, rows, show: asked.show, along: asked.along });
    Object.assign(this, { shipments, balance, size: size?.text ?? "" });
    this.names = new Names(prefixes);
    for (const { node, label } of [...shipments, ...(balance ?? [])]) this.names.call(node, label);
    this.names.call(STEP, STEP_WORDS[this.question.kind]);
    this.servers = [asked.server];
    this.start = rows[0]?.node ?? "";
    for (const { node, label, level, server, uncertain } of rows) {
      this.names.call(node, label);
      Object.assign(this.node(node), { home: server, uncertain });
      if (server) this.addServer(server);
      if (level === 0) this.#starts.add(node);
    }
    for (const { node, label } of events) {
      this.names.call(node, label);
      this.node(node).event = true;
    }
    const nodes = [...rows, ...events];
    for (const { from, to, server, hidden } of links) {
      this.addEdge({ s: nodes[from].node, p: hidden ? HIDDEN_PATH : STEP, o: nodes[to].node, server });
    }
    for (const { code, server, text, detail, nodes: cut = [] } of gaps) {
      const problem = { kind: code, node: cut[0] ?? "", server, text, message: detail };
      this.problems.push(problem);
      for (const node of cut) this.nodes.get(node)?.problems.push(problem);
    }
  }

  get sources() {
    return this.#starts;
  }

  get edgeRemark() {
    return this.edges.length > 0 && `→ ${STEP_WORDS[this.question.kind]}`;
  }

  /** @returns {Record<string, number>} */
  get counts() {
    if (this.running) return {};
    const uncertain = this.rows.filter((row) => row.uncertain).length;
    return {
      thing: this.rows.length,
      ...(uncertain > 0 && { "uncertain thing": uncertain }),
      server: this.servers.length,
    };
  }

  /** @param {Term} term */
  isStart(term) {
    return this.#starts.has(term);
  }
}

/** The asking of one report. Its result is an empty one until the answer has come. */
export class ReportRun {
  chosen = "";
  #request = new AbortController();
  /** @type {import("./tree.js").Tree | undefined} */ #tree;
  #prefixes;

  /**
   * @param {Question} question
   * @param {() => Record<string, string> | undefined} prefixes
   */
  constructor(question, prefixes) {
    this.result = new Report(question);
    this.#prefixes = prefixes;
  }

  tree() {
    this.#tree ??= treeOf(this.result);
    return this.#tree;
  }

  /**
   * Whether it has come, and is of the same things.
   * @param {Question} question
   */
  answers(question) {
    return !this.result.running && subjectOf(question) === subjectOf(this.result.question);
  }

  stop() {
    this.#request.abort(new Error("It was stopped."));
  }

  /** @param {string | undefined} otherReading of a scan, which is tried if no server knows the first */
  async finish(otherReading) {
    const { question } = this.result;
    try {
      await this.#ask(question);
    } catch (error) {
      if (!otherReading || !(error instanceof Refusal) || error.status !== 404) throw error;
      await this.#ask({ ...question, things: [otherReading] }).catch(() => Promise.reject(error));
      this.result.warnings.unshift(OTHER_LAYOUT);
    }
  }

  /** @param {Question} question */
  async #ask(question) {
    const { watchKey } = this.result;
    const answer = await (
      await fetchReport(question, { format: "json" }, { signal: this.#request.signal, watchKey })
    ).json();
    this.result = new Report(question);
    this.result.take(answer, this.#prefixes() ?? {});
    this.#tree = undefined;
  }
}
