// SPARQL endpoints over Oxigraph, one for each path. A POST of Turtle adds to
// the path's store, and a POST of a form queries it. Prints its URL, and ends
// when its input does.
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { Store } from "oxigraph";

const results = "application/sparql-results+json";
const stores = new Map();

const server = createServer(async (request, response) => {
  const path = request.url.split("?")[0];
  if (!stores.has(path)) stores.set(path, new Store());
  try {
    const body = await text(request);
    if (request.headers["content-type"].startsWith("text/turtle")) {
      stores.get(path).load(body, { format: "text/turtle" });
      response.writeHead(204).end();
    } else {
      const answer = stores.get(path).query(new URLSearchParams(body).get("query"), { results_format: results });
      response.writeHead(200, { "content-type": results }).end(answer);
    }
  } catch (error) {
    response.writeHead(400).end(`MALFORMED QUERY: ${error.message}`);
  }
});

server.listen(0, "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}`));
process.stdin.on("end", () => process.exit()).resume();
