// Every request that the page makes. URLs are relative, so a proxy may serve PETS below a path.

import { LONGEST_URL, parametersOf, parametersOfReport } from "./address.js";
import { currentToken, noteAnswerTo } from "./token.js";

/** @import { Query, Question } from "./address.js" */
/** @import { Result } from "./result.js" */
/** @import { Term } from "./terms.js" */
/** @typedef {{title: string, query: string}} Example */
/** @typedef {{server: string, prefixes: Record<string, string>, predicates: Term[], examples: Example[], things: string[]}} Overview */
/** @typedef {{node: Term, label: string}} Named */
/** @typedef {{name: string, state: string, shared: number, heard?: string, note?: string}} Partner */

/** An answer other than 200. A syntax error has a line and a column, and a thing that is not clear its candidates. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {{message: string, code?: string, line?: number, column?: number, excerpt?: string, thing?: string, candidates?: Named[]}} error
   */
  constructor(status, { message, code, line, column, excerpt, thing, candidates = [] }) {
    super(message);
    this.status = status;
    this.code = code;
    this.excerpt = excerpt;
    this.thing = thing;
    this.candidates = candidates;
    this.needsToken = status === 401 || status === 403;
    this.place = line && column ? { line, column } : undefined;
  }
}

/**
 * @param {string} url
 * @param {RequestInit & {watchKey?: string}} options
 */
export async function ask(url, { watchKey, ...options } = {}) {
  const token = currentToken();
  const headers = new Headers(token ? { Authorization: `Bearer ${token}` } : {});
  if (watchKey) headers.set("Pets-Watch", watchKey);
  const response = await fetch(url, { ...options, headers }).catch((error) => {
    if (options.signal?.aborted && error?.name !== "TimeoutError") throw error;
    throw new Error("The server cannot be reached.");
  });
  noteAnswerTo(token, response);
  if (response.ok) return response;
  const body = await response.json().catch(() => undefined);
  const fallback = { message: `The server answered ${response.status} ${response.statusText}` };
  throw new Refusal(response.status, body?.error?.message ? body.error : fallback);
}

/**
 * Adds a query's events to a result, until the stream ends.
 * @param {Query} query
 * @param {Result} result
 * @param {AbortSignal} signal
 */
export async function streamQuery(query, result, signal) {
  const parameters = parametersOf({ ...query, text: "" });
  parameters.set("format", "ndjson");
  const { watchKey } = result;
  const response = await ask(`api/query?${parameters}`, { method: "POST", body: query.text, signal, watchKey });
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let chunk = await reader?.read(); chunk?.value !== undefined; chunk = await reader?.read()) {
    signal.throwIfAborted();
    const lines = (unfinished + chunk.value).split("\n");
    unfinished = lines.pop() ?? "";
    for (const line of lines) if (line) result.add(line);
  }
  if (result.running) throw new Error("the answer ended early");
}

/**
 * @param {boolean} examples which the server tries on its partners
 * @param {AbortSignal} signal
 * @returns {Promise<Overview>}
 */
export const fetchOverview = async (examples, signal) =>
  (await ask(examples ? "api/overview" : "api/overview?examples=false", { signal })).json();

/**
 * @param {Question} question
 * @param {{format: string, by?: string}} form
 * @param {{signal?: AbortSignal, watchKey?: string}} options
 */
export function fetchReport(question, form, options = {}) {
  const [route, body] = [`api/${question.kind}`, parametersOfReport(question, "thing")];
  for (const [name, value] of Object.entries(form)) body.set(name, value);
  if (question.isShown) {
    return ask(
      `api/admin/partners/${encodeURIComponent(question.things[0])}/shown?kind=${question.kind}&${body}`,
      options,
    );
  }
  return String(body).length > LONGEST_URL
    ? ask(route, { ...options, method: "POST", body })
    : ask(`${route}?${body}`, options);
}

/**
 * @param {string} watchKey
 * @param {AbortSignal} signal
 * @returns {Promise<string[]>} the servers that a request is waiting for
 */
export const fetchAwaited = async (watchKey, signal) =>
  (await (await ask("api/awaited", { signal, watchKey })).json()).servers;

/**
 * @param {Term[]} nodes
 * @param {AbortSignal} signal
 * @param {string} [along] the query that found them
 * @returns {Promise<Named[]>} those of them that have a label
 */
export async function fetchLabels(nodes, signal, along = "") {
  const parameters = `?${new URLSearchParams({ along })}`;
  const route = `api/labels${along && parameters.length <= LONGEST_URL ? parameters : ""}`;
  return (await (await ask(route, { method: "POST", body: nodes.join("\n"), signal })).json()).labels;
}

/** @returns {Promise<{name: string, rights: string[]}>} */
export const fetchCaller = async () => (await ask("api/caller")).json();

/**
 * @param {AbortSignal} signal
 * @returns {Promise<Partner[]>}
 */
export const fetchPartners = async (signal) => (await (await ask("api/partners", { signal })).json()).partners ?? [];

/**
 * @param {string} typed
 * @param {boolean} onlyPredicates
 * @param {AbortSignal} signal
 * @returns {Promise<Term[]>}
 */
export async function fetchNames(typed, onlyPredicates, signal) {
  const parameters = new URLSearchParams({ q: typed, predicates: String(onlyPredicates) });
  return (await (await ask(`api/names?${parameters}`, { signal })).json()).names;
}

/**
 * Has the server write this very result in another format, without a second walk.
 * @param {Result} result
 * @param {string} format
 */
export async function convert(result, format) {
  return (await ask(`api/convert?format=${format}`, { method: "POST", body: result.lines.join("\n") })).blob();
}
