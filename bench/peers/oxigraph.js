// Loads a Turtle file into Oxigraph and serves it on loopback: /sparql is an
// endpoint, and /time measures a query inside this process.
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import oxigraph from "oxigraph";
import { announce, backToBack } from "./rival.js";

const turtle = readFileSync(process.argv[2] ?? "", "utf8");
const store = new oxigraph.Store();
const began = performance.now();
store.load(turtle, { format: "text/turtle", no_transaction: true });
const loadTime = performance.now() - began;

/**
 * Asks for one text, which Oxigraph gives faster than an object for each row.
 * @param {string} query
 * @param {number} runs
 */
function time(query, runs) {
  const options = { results_format: "text/tab-separated-values" };
  return JSON.stringify(backToBack(runs, () => String(store.query(query, options))));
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
    const runs = Number(new URLSearchParams(body).get("runs"));
    const answer = url.pathname === "/time" ? time(query, runs) : store.query(query, { results_format: type });
    response.writeHead(200, { "Content-Type": type }).end(answer);
  } catch (error) {
    response.writeHead(400).end(String(error));
  }
});
announce(server, loadTime);
