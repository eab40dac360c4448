// The page's URL holds the query, its settings and the view, and never the token.

/** @typedef {{text: string, ttl: string, prune: boolean}} Query */

/** @param {Query} query */
export function parametersOf({ text, ttl, prune }) {
  const parameters = new URLSearchParams();
  if (text) parameters.set("q", text);
  if (ttl) parameters.set("ttl", ttl);
  if (prune) parameters.set("prune", "true");
  return parameters;
}

/** @returns {{query: Query, view: string}} */
export function readAddress() {
  const parameters = new URLSearchParams(location.search);
  const prune = ["", "1", "true"].includes(parameters.get("prune") ?? "false");
  return {
    query: { text: parameters.get("q") ?? "", ttl: parameters.get("ttl") ?? "", prune },
    view: parameters.get("view") ?? "",
  };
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
