import { byId, fill, html, svg } from "./dom.js";
import { serverTag } from "./parts.js";
import { areWithheld } from "./result.js";
import { edgeParts, nodeClass, nodeParts } from "./shapes.js";

/** @import { Result } from "./result.js" */
/** @import { Traits } from "./shapes.js" */
/** @import { Term } from "./terms.js" */

/**
 * Explains the colours, and the marks that this result has.
 * @param {Result} result
 * @param {Term[]} drawn
 * @param {string[]} remarks
 */
export function showLegend(result, drawn, remarks) {
  const someGrey = result.edges.length > 0 && drawn.some((term) => result.homeOf(term) === undefined);
  const placed = result.problems.filter(({ node }) => node);
  fill(
    byId("legend", HTMLElement),
    ...result.servers.map((server) => html("li", { title: "Server" }, serverTag(result, server))),
    someGrey && html("li", {}, serverTag(result, undefined, "server not known")),
    result.start !== "" && nodeEntry("start", { start: true }),
    result.matches.length > 0 && nodeEntry("match", { match: true }),
    result.ends.length > 0 && nodeEntry("end", { end: true }),
    drawn.some((term) => result.node(term).event) && nodeEntry("event", { event: true }),
    drawn.some((term) => result.node(term).uncertain) && nodeEntry("uncertain", { uncertain: true }),
    placed.some((problem) => !areWithheld([problem])) && nodeEntry("cut short", { cut: true }),
    placed.some((problem) => areWithheld([problem])) && nodeEntry("withheld", { cut: true, withheld: true }),
    result.edges.some(({ handover }) => handover) && edgeEntry("hand-over", "handover"),
    result.hasHiddenPaths && edgeEntry("hidden path: private steps", "hidden-path"),
    remarks.length > 0 && html("li", { class: "remark" }, remarks.join(" · ")),
  );
}

/**
 * @param {string} meaning
 * @param {SVGGElement} sample
 */
const entry = (meaning, sample) =>
  html("li", {}, svg("svg", { viewBox: "-24 -19 48 38", width: 23, "aria-hidden": true }, sample), meaning);

/**
 * @param {string} meaning
 * @param {Traits} traits
 */
const nodeEntry = (meaning, traits) =>
  entry(meaning, svg("g", { class: nodeClass(traits), "data-hue": "none" }, ...nodeParts("", traits, 38)));

/**
 * @param {string} meaning
 * @param {string} kind
 */
function edgeEntry(meaning, kind) {
  const [from, to] = [-11, 12].map((x) => ({ x, y: 0 }));
  const attributes = { class: kind, "data-hue": "none", transform: "scale(2)" };
  return entry(meaning, svg("g", attributes, ...edgeParts([from, from, to, to], false)));
}
