// Reads {data, queries}[] as JSON, and writes each query's values of ?x.
import { json } from "node:stream/consumers";
import oxigraph from "oxigraph";

const answers = (await json(process.stdin)).map(({ data, queries }) => {
  const store = new oxigraph.Store();
  store.load(data, { format: "application/n-triples" });
  return queries.map((query) => store.query(query).map((row) => row.get("x").toString()));
});
process.stdout.write(JSON.stringify(answers));
