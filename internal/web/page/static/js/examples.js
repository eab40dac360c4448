// The example queries, as links.

import { parametersOf } from "./address.js";
import { byId, fill, html } from "./dom.js";
import { highlight } from "./highlight.js";

/** @import { Query } from "./address.js" */

/**
 * @param {import("./api.js").Example[]} examples
 * @param {(query: Query) => void} run
 * @param {string} whyNone
 */
export function showExamples(examples, run, whyNone) {
  const items = examples.map(({ title, query: text }) => {
    const query = { text, ttl: "", prune: false };
    const link = html("a", { href: `?${parametersOf(query)}` }, title, html("code", {}, highlight(text)));
    link.addEventListener("click", (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      run(query);
    });
    return html("li", {}, link);
  });
  fill(byId("example-list", HTMLElement), ...items, items.length === 0 && html("li", {}, whyNone));
}
