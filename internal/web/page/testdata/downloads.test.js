import assert from "node:assert/strict";
import { BERRIES, count, download, node, open, PICKAXE, pageTest, sees, withDocument } from "./browser.js";

pageTest("each download holds the result", {}, async (page) => {
  await open(page, "demo", { q: PICKAXE, view: "table" });
  const json = await download(page, "json");
  assert.deepEqual([json.name, JSON.parse(json.text).edges.length], ["pets-Pickaxe_Instance_Henry.json", 13]);
  assert.equal((await download(page, "csv")).text.trim().split("\n").length, 14);
  assert.equal((await download(page, "mermaid")).text.match(/->\|/g).length, 13);
  const labels = await withDocument(page, (await download(page, "svg")).text, "text[fill]");
  assert.equal(labels.filter((label) => /_(Instance|Bob)/.test(label)).length, 13);
});

pageTest("the SVG file says which colour is which server", {}, async (page) => {
  await open(page, "demo", { q: PICKAXE });
  const { text } = await download(page, "svg");
  const [, colour] = /<tspan fill="([^"]+)">● b\b/.exec(text) ?? [];
  assert.equal(
    colour,
    await node(page, "Plank_Instance")
      .locator(".box")
      .evaluate((box) => getComputedStyle(box).stroke),
  );
});

pageTest("values, matches and ends have a CSV, in which no cell is a formula", {}, async (page) => {
  const lines = ({ text }) => text.replaceAll("http://example.org/minecraft", "").trim().split("\r\n");
  await open(page, "odd", { q: "SELECT ?object WHERE { Cat says ?object }" });
  assert.deepEqual(lines(await download(page, "csv")).sort(), [
    `"a;'@b","""a;'@b"""`,
    `'=1+1,"""=1+1"""`,
    `-4,"""-4""^^<http://www.w3.org/2001/XMLSchema#integer>"`,
    "value,term",
  ]);
  await open(page, "odd", { q: "r0/next?/spur" });
  const [matches, ends] = [await download(page, "matches"), await download(page, "ends")];
  assert.deepEqual([matches.name, ends.name], ["pets-r0-matches.csv", "pets-r0-ends.csv"]);
  assert.deepEqual(lines(matches), ["node,server,depth,term", "s0,pets,1,<#s0>", "s1,pets,2,<#s1>"]);
  assert.deepEqual(lines(ends), lines(matches));
});

pageTest("a download's notice goes with the next download, or the next report", { logs: [/503/] }, async (page) => {
  const refusal = { status: 503, json: { error: { message: "too busy" } } };
  const nextDownload = () => new Promise((resolve) => page.route("**/*format=xlsx", resolve, { times: 1 }));
  await open(page, "farm", { recall: BERRIES });
  nextDownload().then((route) => route.fulfill(refusal));
  await page.click("#spreadsheet");
  await sees(page, ".notice", "The download failed");
  await download(page, "csv");
  assert.equal(await count(page, ".notice.failure"), 0);

  const late = nextDownload();
  await page.click("#spreadsheet");
  await page.click("#trace");
  await (await late).fulfill(refusal);
  await sees(page, "#spreadsheet:not([aria-busy]):enabled");
  assert.equal(await count(page, ".notice.failure"), 0);
});
