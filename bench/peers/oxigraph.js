// Loads a Turtle file into Oxigraph and serves it on loopback: /sparql is an
// endpoint, and /time measures a query inside this process.
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import oxigraph from "oxigraph";

const turtle = readFileSync(process.argv[2] ?? "", "utf8");
const store = new oxigraph.Store();
const began = performance.now();
store.load(turtle, { format: "text/turtle", no_transaction: true });
const loadTime = performance.now() - began;

/**
 * Asks for one text, which Oxigraph gives faster than an object for each row.
 * @param {string} query
 */
function time(query) {
  const start = performance.now();
  const table = store.query(query, { results_format: "text/tab-separated-values" });
  const milliseconds = performance.now() - start;
  return JSON.stringify({ milliseconds, matches: String(table).trim().split("\n").slice(1) });
}

const server = createServer(async (request, response) => {
  const url = new URL(request.url ?? "", "http://localhost");
  const body = await text(request);
  const isBare = request.headers["content-type"]?.startsWith("application/sparql-query");
  const query = isBare ? body : (new URLSearchParams(body).get("query") ?? url.searchParams.get("query"));
  if (!query) {
    response.writeHead(404).end();
    return;
  }
  try {
    const type = "application/sparql-results+json";
    const answer = url.pathname === "/time" ? time(query) : store.query(query, { results_format: type });
    response.writeHead(200, { "Content-Type": type }).end(answer);
  } catch (error) {
    response.writeHead(400).end(String(error));
  }
});

server.keepAliveTimeout = 600_000;
server.listen(0, "127.0.0.1", () => {
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  console.log(JSON.stringify({ url: `http://127.0.0.1:${port}`, milliseconds: loadTime }));
});
