// What the scripts of the engines share: how they tell the benchmark that they are ready.

/**
 * Listens on loopback, and prints the address with the time that loading took.
 * @param {import("node:http").Server} server
 * @param {number} milliseconds
 */
export function announce(server, milliseconds) {
  server.keepAliveTimeout = 600_000;
  server.listen(0, "127.0.0.1", () => {
    const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
    console.log(JSON.stringify({ url: `http://127.0.0.1:${port}`, milliseconds }));
  });
}

/**
 * Runs a query some times back to back, and gives the median time with the last answer.
 * @param {number} runs
 * @param {() => string} query returns a line for each match
 */
export function backToBack(runs, query) {
  const times = [];
  let lines = "";
  while (times.length < runs) {
    const start = performance.now();
    lines = query();
    times.push(performance.now() - start);
  }
  return { milliseconds: times.sort((a, b) => a - b)[runs >> 1] ?? 0, matches: lines.trim().split("\n") };
}
