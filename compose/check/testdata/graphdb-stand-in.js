// Stands in for the GraphDB image: its port and routes, with Oxigraph as the
// engine. Like GraphDB, it starts with no repository and takes a while to listen.
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { Store } from "oxigraph";

const results = "application/sparql-results+json";
const repositories = new Map();

function answer(path, body) {
  if (path === "/rest/repositories") {
    repositories.set(body.match(/repositoryID "(.*)"/)[1], new Store());
    return [201];
  }
  const [, , id, route] = path.split("/");
  const store = repositories.get(id);
  if (!store) return [404, "Not Found"];
  if (route === "namespaces") return [200, JSON.stringify({ results: { bindings: [] } })];
  if (route === "statements") {
    store.load(body, { format: "text/turtle" });
    return [204];
  }
  return [200, store.query(new URLSearchParams(body).get("query"), { results_format: results })];
}

const server = createServer(async (request, response) => {
  const [status, body] = answer(request.url.split("?")[0], await text(request));
  response.writeHead(status).end(body);
});

setTimeout(() => server.listen(7200), 1000);
process.on("SIGTERM", () => process.exit());
