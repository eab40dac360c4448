// The page's URL holds the question, its settings and the view, and never the token.

/** @typedef {{text: string, ttl: string, prune: boolean}} Query */
/**
 * @typedef {object} Question what a report is asked for
 * @property {"trace" | "recall"} kind
 * @property {string[]} things
 * @property {boolean} isShown the one thing is a partner, and the report is of all that it is shown
 * @property {string[]} show
 * @property {string} along
 * @property {string} sum
 * @property {boolean} includesInputs
 * @property {string} versions
 * @property {boolean} top
 * @property {string} from a day
 * @property {string} to
 * @property {boolean} anyTime
 * @property {string} ttl
 */
/** @typedef {"ask" | "report" | "query" | "partners" | "data" | "people" | "cases"} Mode */

/** @type {Mode[]} the views that ask no question */
export const PANELS = ["partners", "data", "people", "cases"];

/** Proxies refuse a request whose URL is much longer. */
export const LONGEST_URL = 2000;

/**
 * @param {Question} question
 * @param {string} [thingsKey] the route calls the things "thing", and the page by the kind of report
 */
export function parametersOfReport(question, thingsKey = question.kind) {
  const { kind, things, show, along, sum, includesInputs, versions, top, from, to, anyTime, ttl } = question;
  const settings = {
    along,
    ttl,
    from,
    to,
    shown: question.isShown && thingsKey === kind ? "true" : "",
    "any-time": anyTime ? "true" : "",
    ...(kind === "trace" && sum && { sum, "sum-includes-inputs": includesInputs ? "true" : "" }),
    ...(kind === "recall" && { versions, top: top ? "true" : "" }),
  };
  return new URLSearchParams([
    ...things.map((thing) => [thingsKey, thing]),
    ...show.map((path) => ["show", path]),
    ...Object.entries(settings).filter(([, value]) => value),
  ]);
}

/**
 * Puts a node in the place of a text, which may be one of several on a line.
 * @param {Question} question
 * @param {string} text
 * @param {string} node
 * @returns {Question}
 */
export function withNodeFor(question, text, node) {
  const literally = text.trim().replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const places = ["[,;，、\\t]", "\\s"].map((mark) => new RegExp(`(?:^|${mark})\\s*${literally}\\s*(?:${mark}|$)`));
  const place = places.find((pattern) => question.things.some((line) => pattern.test(line))) ?? places[0];
  const things = question.things.flatMap((line) => line.split(place).flatMap((rest, at) => (at ? [node, rest] : rest)));
  return { ...question, things: things.flatMap((thing) => thing.trim() || []) };
}

/**
 * @param {URLSearchParams} parameters
 * @param {string} name
 */
const isSet = (parameters, name) => ["", "1", "true"].includes(parameters.get(name) ?? "false");

/** @param {Query} query */
export function parametersOf({ text, ttl, prune }) {
  const parameters = new URLSearchParams();
  if (text) parameters.set("q", text);
  if (ttl) parameters.set("ttl", ttl);
  if (prune) parameters.set("prune", "true");
  return parameters;
}

/**
 * What is long goes after a "#", which a reload does not send.
 * @param {URLSearchParams} parameters
 */
const addressOf = (parameters) => `./${String(parameters).length > LONGEST_URL ? "#" : "?"}${parameters}`;

/**
 * @param {URLSearchParams} parameters
 * @returns {Question}
 */
function questionOf(parameters) {
  /** @param {string} name */
  const text = (name) => parameters.get(name) ?? "";
  const kind = parameters.has("recall") ? "recall" : "trace";
  return {
    kind,
    things: parameters.getAll(kind).filter(Boolean),
    isShown: isSet(parameters, "shown"),
    show: parameters.getAll("show"),
    along: text("along"),
    sum: text("sum"),
    includesInputs: isSet(parameters, "sum-includes-inputs"),
    versions: text("versions"),
    top: isSet(parameters, "top"),
    from: text("from"),
    to: text("to"),
    anyTime: isSet(parameters, "any-time"),
    ttl: text("ttl"),
  };
}

/** @returns {{mode: Mode, query: Query, question: Question, view: string, key: string}} key leaves out the view */
export function readAddress() {
  const parameters = new URLSearchParams(location.search || location.hash.slice(1));
  const [text, ttl, view] = ["q", "ttl", "view"].map((name) => parameters.get(name) ?? "");
  const query = { text, ttl, prune: isSet(parameters, "prune") };
  if (parameters.has("q")) {
    // A query's TTL is not that of a report which is asked for from its result.
    return { mode: "query", query, question: questionOf(new URLSearchParams()), view, key: `${parametersOf(query)}` };
  }
  const question = questionOf(parameters);
  const panel = PANELS.find((name) => parameters.has(name));
  if (panel) return { mode: panel, query, question, view, key: panel };
  const mode = question.things.length > 0 ? "report" : "ask";
  return { mode, query, question, view, key: `${parametersOfReport(question)}` };
}

/**
 * Makes a step in the history, unless it would lead to the same place.
 * @param {string} address
 */
export function remember(address) {
  if (new URL(address, location.href).href !== location.href) history.pushState(null, "", address);
}

/** @param {Question} question */
export const addressOfReport = (question) => addressOf(parametersOfReport(question));

/**
 * Makes a step in the history, unless the query is the one that is there.
 * @param {Query} query
 */
export function rememberQuery(query) {
  const parameters = parametersOf(query);
  if (String(parameters) !== readAddress().key) history.pushState(null, "", addressOf(parameters));
}

/** @param {string} view */
export function rememberView(view) {
  const { query } = readAddress();
  if (!query.text) return;
  const parameters = parametersOf(query);
  if (view !== "graph") parameters.set("view", view);
  history.replaceState(null, "", addressOf(parameters));
}
