// One query's result, built from its events as they arrive.

import { HIDDEN_PATH, Names, SAID_OF_FALSE_NODES } from "./terms.js";

/** @import { Term } from "./terms.js" */
/** @typedef {{s: Term, p: Term, o: Term}} Triple */
/** @typedef {Triple & {server: string, handover?: boolean}} Edge */
/** @typedef {{kind: string, node: Term, server: string, message: string, text?: string}} Problem a report's has a text */
/** @typedef {{nodes: Term[], edges: Triple[]}} Path */
/** @typedef {{peer_requests?: number, store_requests?: number, elapsed_ms: number}} Stats */
/**
 * @typedef {{type: "start", server: string, node?: Term, prefixes: Record<string, string>, lists_paths?: boolean}
 *   | {type: "edge"} & Edge | {type: "match" | "end", node: Term, server?: string}
 *   | {type: "path"} & Path | {type: "error"} & Problem | {type: "warning", message: string}
 *   | {type: "summary", stats: Stats}} ResultEvent
 */
/**
 * @typedef {object} ResultNode
 * @property {Term} term
 * @property {Edge[]} out
 * @property {Edge[]} in
 * @property {Problem[]} problems
 * @property {boolean} match
 * @property {boolean} end
 * @property {boolean} [event] in a report, it stands between things
 * @property {boolean} [uncertain] in a report, it is only possibly affected
 * @property {string} [home] of an end that was handed over
 */

const HUES = 8;
/** Past this many edges, a predicate that they all have is named once, in the legend. */
const FEW_EDGES = 20;

/**
 * Whether there are problems, and each is a firm's choice.
 * @param {Problem[]} problems
 */
export const areWithheld = (problems) => problems.length > 0 && problems.every(({ kind }) => kind === "withheld");

export class Result {
  names = new Names();
  start = "";
  listsPaths = false;
  hasHiddenPaths = false;
  /** @type {Map<Term, ResultNode>} */ nodes = new Map();
  /** @type {Edge[]} */ edges = [];
  /** @type {Term[]} */ matches = [];
  /** @type {Term[]} */ ends = [];
  /** @type {Path[]} */ paths = [];
  /** @type {Problem[]} */ problems = [];
  /** @type {string[]} */ warnings = [];
  /** @type {Set<Term>} */ predicates = new Set();
  /** @type {string[]} the server that was asked, then by name those that gave edges or ends */ servers = [];
  /** @type {Stats | undefined} set by the last event */ stats;
  /** @type {string[]} the events as they came, from which the server writes other formats */ lines = [];
  /** counts the changes that a view must show */ revision = 0;
  began = performance.now();
  askedAt = new Date();
  /** by which the server can be asked whom this result waits for */
  watchKey = crypto.getRandomValues(new BigUint64Array(2)).join("-");

  /** @param {string} queryText */
  constructor(queryText = "") {
    this.queryText = queryText;
  }

  get running() {
    return this.stats === undefined;
  }

  get complete() {
    return !this.running && this.problems.length === 0;
  }

  /** A SELECT has only values. */
  get walked() {
    return this.start !== "" || this.listsPaths;
  }

  /** The nodes that a drawing grows from. */
  get sources() {
    return new Set([this.start, ...this.paths.map(({ nodes }) => nodes[0])].filter(Boolean));
  }

  /** @returns {string | false} what the legend says in place of a label on each edge */
  get edgeRemark() {
    const labelled = this.predicates.size > 1 || this.edges.length <= FEW_EDGES;
    return !labelled && `every edge is ${this.names.label([...this.predicates][0])}`;
  }

  /** @returns {Record<string, number>} by the noun for one */
  get counts() {
    return {
      ...(this.listsPaths && { path: this.paths.length }),
      match: this.matches.length,
      ...(this.ends.length > 0 && { end: this.ends.length }),
      edge: this.edges.length,
      server: this.servers.length,
    };
  }

  /** @param {Term} term */
  isStart(term) {
    return term === this.start;
  }

  /** @param {string} line */
  add(line) {
    this.#take(JSON.parse(line));
    this.lines.push(line);
    this.revision++;
  }

  /**
   * Ends a result whose summary will never come, so that it is incomplete in every view and download.
   * @param {string} message
   */
  cut(message) {
    this.add(JSON.stringify({ type: "error", kind: "limit", node: "", server: "", message }));
    this.add(JSON.stringify({ type: "summary", stats: { elapsed_ms: performance.now() - this.began } }));
  }

  /** @param {ResultEvent} event */
  #take(event) {
    switch (event.type) {
      case "start":
        this.names = new Names(event.prefixes);
        this.listsPaths = event.lists_paths ?? false;
        this.servers = [event.server];
        if (event.node) this.start = this.node(event.node).term;
        break;
      case "edge":
        this.addEdge(event);
        break;
      case "match":
        this.matches.push(event.node);
        this.node(event.node).match = true;
        break;
      case "end":
        this.ends.push(event.node);
        Object.assign(this.node(event.node), { end: true, home: event.server });
        if (event.server) this.addServer(event.server);
        break;
      case "path":
        this.paths.push(event);
        for (const term of event.nodes) this.node(term);
        break;
      case "error":
        this.problems.push(event);
        if (event.node) this.node(event.node).problems.push(event);
        break;
      case "warning":
        this.warnings.push(event.message);
        break;
      case "summary":
        this.stats = event.stats;
    }
  }

  /** @param {Edge} edge */
  addEdge(edge) {
    this.edges.push(edge);
    this.node(edge.s).out.push(edge);
    this.node(edge.o).in.push(edge);
    this.predicates.add(edge.p);
    this.hasHiddenPaths ||= edge.p === HIDDEN_PATH;
    this.addServer(edge.server);
  }

  /** @param {string} server */
  addServer(server) {
    if (this.servers.includes(server)) return;
    const [entry, ...others] = [...this.servers, server];
    this.servers = [entry, ...others.sort()];
  }

  /**
   * Returns a term's node, adding it if it is new.
   * @param {Term} term
   */
  node(term) {
    let node = this.nodes.get(term);
    if (!node) {
      node = { term, out: [], in: [], problems: [], match: false, end: false };
      this.nodes.set(term, node);
    }
    return node;
  }

  /**
   * The server that describes a node, as far as the result tells. One that hands the node over does not, and one that
   * only gives its type or ID may have a false node, unless the walk never left it.
   * @param {Term} term
   * @param {Edge[]} [facts] more edges out of the node
   */
  homeOf(term, facts = []) {
    const node = this.nodes.get(term);
    if (node?.home) return node.home;
    const pointing = new Set(node?.in.filter((edge) => edge.handover).map((edge) => edge.server));
    const stayed = this.start !== "" && this.stats?.peer_requests === 0;
    /** @param {Edge} edge */
    const atHome = (edge) => !pointing.has(edge.server);
    /** @param {Edge} edge */
    const describes = (edge) => atHome(edge) && (stayed || !SAID_OF_FALSE_NODES.has(edge.p));
    return (node?.out.find(describes) ?? facts.find(describes) ?? node?.in.find(atHome))?.server;
  }

  /** @param {string | undefined} server */
  hueOf(server) {
    const index = server === undefined ? -1 : this.servers.indexOf(server);
    return index < 0 ? "none" : index % HUES;
  }

  /**
   * @param {Term} term
   * @returns {string[]}
   */
  rolesOf(term) {
    const node = this.nodes.get(term);
    const roles = {
      start: this.isStart(term),
      match: node?.match,
      end: node?.end,
      "only possibly": node?.uncertain,
      "cut short": node?.problems.length,
    };
    return Object.entries(roles).flatMap(([role, has]) => (has ? [role] : []));
  }
}
