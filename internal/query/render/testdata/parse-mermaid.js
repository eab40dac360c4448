// Reads a JSON list of diagrams, and prints the nodes and edges that Mermaid finds in each.
import { text } from "node:stream/consumers";
import { JSDOM } from "jsdom";

globalThis.window = new JSDOM("").window;
globalThis.document = window.document;
const { default: mermaid } = await import("mermaid");
mermaid.initialize({ maxEdges: 1e6, maxTextSize: 1e9 });

// Mermaid holds an entity as ﬂ°°35¶ß or ﬂ°quot¶ß until it draws.
const shown = (label) =>
  label.replace(/ﬂ°(?:°(\d+)|quot)¶ß/g, (_, code) => (code ? String.fromCodePoint(Number(code)) : '"'));

const results = [];
for (const source of JSON.parse(await text(process.stdin))) {
  const { config } = await mermaid.parse(source);
  const { db } = await mermaid.mermaidAPI.getDiagramFromText(source);
  const nodes = db.getVertices();
  const label = (id) => shown(nodes.get(id).text);
  results.push({
    direction: db.getDirection(),
    settings: Object.keys(config).length,
    nodes: [...nodes.values()].map((node) => `${node.type === "braces" ? "{} " : ""}${label(node.id)}`),
    edges: db.getEdges().map((edge) => [label(edge.start), shown(edge.text), label(edge.end), edge.stroke, edge.type]),
  });
}
console.log(JSON.stringify(results));
