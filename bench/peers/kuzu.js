// Loads a folder of CSV files into Kuzu, in memory: nodes.csv, and one for each
// predicate. /time measures a query inside this process.
import { readdirSync } from "node:fs";
import { createServer } from "node:http";
import { availableParallelism } from "node:os";
import { basename, join } from "node:path";
import { text } from "node:stream/consumers";
import kuzu from "kuzu";
import { announce, backToBack } from "./rival.js";

const folder = process.argv[2] ?? "";
const database = new kuzu.Database(":memory:");
const loader = new kuzu.Connection(database);
const began = performance.now();
loader.querySync("CREATE NODE TABLE Node(name STRING, PRIMARY KEY(name))");
loader.querySync(`COPY Node FROM ${JSON.stringify(join(folder, "nodes.csv"))} (header = false)`);
for (const file of readdirSync(folder).filter((name) => name !== "nodes.csv")) {
  loader.querySync(`CREATE REL TABLE ${basename(file, ".csv")}(FROM Node TO Node)`);
  loader.querySync(`COPY ${basename(file, ".csv")} FROM ${JSON.stringify(join(folder, file))} (header = false)`);
}
const loadTime = performance.now() - began;

/**
 * Gives the best of one thread and all, with the statement prepared and one joined text for an answer.
 * @param {string} query
 * @param {number} runs
 */
function time(query, runs) {
  const tries = [1, availableParallelism()].map((threads) => {
    const connection = new kuzu.Connection(database, threads);
    const statement = connection.prepareSync(query);
    const measured = backToBack(runs, () => {
      const result = connection.executeSync(statement, {});
      const lines = String(result.getAllSync()[0]?.lines);
      result.close();
      return lines;
    });
    connection.closeSync();
    return measured;
  });
  return tries.sort((a, b) => a.milliseconds - b.milliseconds)[0];
}

const server = createServer(async (request, response) => {
  const form = new URLSearchParams(await text(request));
  response.end(JSON.stringify(time(form.get("query") ?? "", Number(form.get("runs")))));
});
announce(server, loadTime);
