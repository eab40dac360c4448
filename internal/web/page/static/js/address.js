// The page's URL holds the question, its settings and the view, and never the token.

/** @typedef {{text: string, ttl: string, prune: boolean}} Query */
/**
 * @typedef {object} Question what a report is asked for
 * @property {"trace" | "recall"} kind
 * @property {string[]} things
 * @property {string[]} show
 * @property {string} along
 * @property {string} sum
 * @property {boolean} includesInputs
 * @property {string} ttl
 */
/** @typedef {"ask" | "report" | "query" | "partners"} Mode */

/**
 * @param {Question} question
 * @param {string} [thingsKey] the route calls the things "thing", and the page by the kind of report
 */
export function parametersOfReport({ kind, things, show, along, sum, includesInputs, ttl }, thingsKey = kind) {
  const settings = {
    along,
    ttl,
    ...(kind === "trace" && sum && { sum, "sum-includes-inputs": includesInputs ? "true" : "" }),
  };
  return new URLSearchParams([
    ...things.map((thing) => [thingsKey, thing]),
    ...show.map((path) => ["show", path]),
    ...Object.entries(settings).filter(([, value]) => value),
  ]);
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

/** @returns {{mode: Mode, query: Query, question: Question, view: string}} */
export function readAddress() {
  const parameters = new URLSearchParams(location.search);
  const [text, ttl, view, along, sum] = ["q", "ttl", "view", "along", "sum"].map((name) => parameters.get(name) ?? "");
  const kind = parameters.has("recall") ? "recall" : "trace";
  const things = parameters.getAll(kind).filter(Boolean);
  const includesInputs = isSet(parameters, "sum-includes-inputs");
  const forThings = things.length > 0 ? "report" : "ask";
  const forNoQuery = parameters.has("partners") ? "partners" : forThings;
  return {
    mode: parameters.has("q") ? "query" : forNoQuery,
    query: { text, ttl, prune: isSet(parameters, "prune") },
    question: { kind, things, show: parameters.getAll("show"), along, sum, includesInputs, ttl },
    view,
  };
}

/**
 * Makes a step in the history, unless it would lead to the same place.
 * @param {string} address
 */
export function remember(address) {
  if (new URL(address, location.href).href !== location.href) history.pushState(null, "", address);
}

/**
 * Makes a step in the history, unless the query is the one that is there.
 * @param {Query} query
 */
export function rememberQuery(query) {
  const parameters = parametersOf(query);
  if (String(parameters) !== String(parametersOf(readAddress().query))) history.pushState(null, "", `?${parameters}`);
}

/** @param {string} view */
export function rememberView(view) {
  const { query } = readAddress();
  if (!query.text) return;
  const parameters = parametersOf(query);
  if (view !== "graph") parameters.set("view", view);
  history.replaceState(null, "", `?${parameters}`);
}
