import assert from "node:assert/strict";
import { download, node, open, PICKAXE, pageTest, withDocument } from "./browser.js";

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

pageTest("CSV is not offered for a result that it would leave out", {}, async (page) => {
  await open(page, "demo", { q: "SELECT ?subject WHERE { ?subject a Stick }" });
  await page.click("#download");
  assert.ok(await page.isDisabled("#downloads [value=csv]"));
});
