// The requests of the right cases.

import { parametersOfReport } from "./address.js";
import { ask } from "./api.js";
import { saveAs } from "./downloads.js";

/** @typedef {{quantity?: number, unit?: string}} Amount */
/**
 * @typedef {Amount & {id: string, lot: string, product: string, time: string, document: string, returned?: number,
 *   serials?: string[], uncertain?: boolean, doubt?: string}} Delivery
 */
/** @typedef {{status: string, held?: Amount, note?: string, time: string, by?: string}} Answer */
/** @typedef {{told: number, answered: number, untold: number, incomplete: number, tiers: number, held: Amount[], unmeasured: number}} Tally */
/** @typedef {{opened: string, told?: string, all_told?: string, first_reply?: string, last_reply?: string, closed?: string}} Times */
/**
 * @typedef {{id: string, state: string, reason: string, severity?: string, mock: boolean, first?: string, from?: string, things: string[],
 *   complete: boolean, extent: string, versions: number, times: Times, direct: Tally, total: Tally, unanswered: number}} Summary
 */
/**
 * @typedef {{from: string, reason: string, contact: string, time: string, closed: boolean, deliveries: Delivery[], replies: Answer[],
 *   sending: boolean, refusal?: string}} Received
 */
/**
 * @typedef {{to: string, party: string, email?: string, phone?: string, state: string, by: string, refusal?: string, held: Amount | null,
 *   note: string, onward: Tally, counted_elsewhere?: boolean, deliveries: Delivery[], untold: Delivery[], withdrawn: Delivery[],
 *   doubtful: Delivery[], pending: boolean, told?: string, replies: Answer[]}} Line
 */
/**
 * @typedef {Summary & {wording: string, contact: string, received: Received[], notices: Line[], cautions: string[],
 *   accounted: {unit: string, delivered: number, accounted: number, percent: number}[]}} Detail
 */
/** @typedef {Amount & {label: string, server: string, from?: string, to?: string, time?: string, document?: string, unheard?: boolean}} Item */
/** @typedef {Item & {time: string, change: string, kind: string, was?: Amount}} Change */
/** @typedef {{id: string, version: number, gaps: {code: string, text: string}[], rows: Item[], shipments: Item[], changes: Change[]}} Saved */

/** @type {(signal: AbortSignal) => Promise<Summary[]>} */
export const fetchCases = async (signal) => (await (await ask("api/cases", { signal })).json()).cases;

/** @param {string} id */
const routeOf = (id) => `api/cases/${encodeURIComponent(id)}`;

/** @type {(id: string, signal?: AbortSignal) => Promise<Detail>} */
export const fetchDetail = async (id, signal) => (await ask(`${routeOf(id)}/notices`, { signal })).json();

/** @type {(id: string, signal: AbortSignal) => Promise<Saved>} */
export const fetchSaved = async (id, signal) => (await ask(routeOf(id), { signal })).json();

/**
 * @param {FormData} form
 * @param {URLSearchParams} body
 */
function withForm(form, body = new URLSearchParams()) {
  for (const [name, value] of form) body.append(name, String(value));
  return body;
}

/** @type {(question: import("./address.js").Question, form: FormData) => Promise<Summary>} */
export const openCase = async (question, form) =>
  (await ask("api/cases", { method: "POST", body: withForm(form, parametersOfReport(question, "thing")) })).json();

/** @type {(id: string, action: "notify" | "reply" | "close", form: FormData) => Promise<unknown>} */
export const act = (id, action, form) => ask(`${routeOf(id)}/${action}`, { method: "POST", body: withForm(form) });

/** @type {(id: string, to: string) => Promise<{file: string, link?: string, eml: string} | undefined>} */
export const writeLetter = async (id, to) =>
  (await (await ask(`${routeOf(id)}/letters`, { method: "POST", body: new URLSearchParams({ to }) })).json())
    .letters[0];

/** @param {string} id */
export async function saveWorkbook(id) {
  const response = await ask(`${routeOf(id)}?format=xlsx`);
  const name = /filename="?([^";]+)/.exec(response.headers.get("Content-Disposition") ?? "")?.[1];
  saveAs(name ?? "case.xlsx", await response.blob());
}
