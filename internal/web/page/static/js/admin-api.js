// The requests of the right admin.

import { ask } from "./api.js";
import { plainText } from "./terms.js";

/** @typedef {{name: string, role?: string, party?: string[], shows?: string}} Terms */
/** @typedef {Terms & {url?: string, pin?: string, base?: string}} Listed */
/** @typedef {Terms & {expires: string, code?: string, by_hand?: boolean}} Invitation */
/** @typedef {Listed & {their_role: string, they_show: string, is_answer?: boolean, answer?: string}} Joined */
/** @typedef {{name: string, rights: string[], grant?: boolean}} Person */
/**
 * @typedef {{self: {name: string, url?: string, pin?: string, machine?: string}, may_change: boolean, takes_files: boolean,
 *   partners: Listed[], invitations: Invitation[], people: Person[]}} Setup
 */
/**
 * @typedef {{name: string, triples: number, loaded: string | null, every?: string, error?: string, missing?: boolean,
 *   stale?: boolean, watched?: boolean}} Feed
 */
/**
 * @typedef {{sheet?: string, kind: string, dates?: string, decimal?: string, columns: Record<string, string[]>,
 *   constants?: Record<string, string>, types?: {word: string, meaning: string}[], guess?: boolean}} Table
 */
/** @typedef {Table & {files?: string[], cells: {heading: string, samples: string[]}[], rows?: string[], questions?: string[]}} ReadTable */
/** @typedef {{zone?: string, vessels?: string[], tables?: Table[]}} Mends */
/**
 * @typedef {{tables: ReadTable[], zone: string, vessels: string[], may_mix?: string[], roles: Record<string, string[]>,
 *   meanings: string[], triples: number, events: number, warnings?: string[], error?: string, replaces?: boolean, first?: boolean}} Reading
 */
/** @typedef {{name: string, file?: File}} Upload without a file, the one of that name on the server */
/** @typedef {{partner: string, code: string, day?: string, sent: boolean, near: string[] | null}} Unconfirmed */
/** @typedef {{faults: string[] | null, unconfirmed?: Unconfirmed[]}} Check */

const PARTY_NAME = "<urn:pets:trace:partyName>";
const MOST_PARTIES = 2000;

/**
 * @param {string} route
 * @param {RequestInit} [options]
 */
const call = async (route, options) => (await ask(`api/${route}`, options)).json();

/**
 * @param {string} route
 * @param {object} request
 */
const post = (route, request) => call(`admin/${route}`, { method: "POST", body: JSON.stringify(request) });

/** @param {string} name */
const inPath = (name) => encodeURIComponent(name);

/** @type {(signal?: AbortSignal) => Promise<Setup>} */
export const fetchSetup = (signal) => call("admin", { signal });

/** @type {(signal?: AbortSignal) => Promise<Feed[]>} */
export const fetchFeeds = async (signal) => (await call("feeds", { signal })).feeds;

/** @type {(signal: AbortSignal) => Promise<Check>} */
export const fetchCheck = (signal) => call("check", { signal });

/** @type {(terms: Terms) => Promise<Invitation>} */
export const invite = (terms) => post("invitations", terms);

/** @type {(asked: Partial<Terms> & {code: string, dry_run?: boolean, by_hand?: boolean}) => Promise<Joined>} */
export const join = (asked) => post("partners", asked);

/** @param {Terms} terms */
export const changePartner = (terms) => post(`partners/${inPath(terms.name)}`, terms);

/** @type {(person: Person) => Promise<{token: string}>} */
export const addPerson = (person) => post("people", person);

/**
 * @param {"partners" | "people" | "files"} list
 * @param {string} name
 */
export const remove = (list, name) => call(`admin/${list}/${inPath(name)}`, { method: "DELETE" });

/**
 * @param {"readings" | "files"} route
 * @param {Upload} upload
 * @param {Mends} mends
 * @param {AbortSignal} [signal]
 */
function send(route, { name, file }, mends, signal) {
  const parameters = new URLSearchParams({ mends: JSON.stringify(mends), stored: String(!file) });
  return call(`admin/${route}/${inPath(name)}?${parameters}`, { method: "POST", body: file, signal });
}

/** @type {(upload: Upload, mends: Mends, signal: AbortSignal) => Promise<Reading>} */
export const readFile = (upload, mends, signal) => send("readings", upload, mends, signal);

/** @type {(upload: Upload, mends: Mends) => Promise<{triples: number, error?: string}>} */
export const putFile = (upload, mends) => send("files", upload, mends);

/** @returns {Promise<string[]>} what the server's own records call other firms */
export async function fetchPartyNames() {
  const parameters = new URLSearchParams({ p: PARTY_NAME, limit: String(MOST_PARTIES) });
  const triples = await (await ask(`api/triples?${parameters}`)).text();
  return [...new Set([...triples.matchAll(/ (".*") \.$/gm)].map(([, name]) => plainText(name)))].sort();
}
