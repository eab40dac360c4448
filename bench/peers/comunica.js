// Times one query of Comunica over some SPARQL endpoints: comunica.js QUERY URL...
import { QueryEngine } from "@comunica/query-sparql";

const [query = "", first = "", ...others] = process.argv.slice(2);

/** @param {string} value */
const endpoint = (value) => ({ type: "sparql", value });

let requests = 0;

/** @type {typeof fetch} */
const countingFetch = (input, init) => {
  requests++;
  return fetch(input, init);
};

const engine = new QueryEngine();
const began = performance.now();
const stream = await engine.queryBindings(query, {
  sources: [endpoint(first), ...others.map(endpoint)],
  fetch: countingFetch,
});
const rows = await stream.toArray();
const milliseconds = performance.now() - began;
console.log(JSON.stringify({ milliseconds, requests, matches: rows.map((row) => `<${row.get("x")?.value}>`) }));
