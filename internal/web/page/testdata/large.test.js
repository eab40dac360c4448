import assert from "node:assert/strict";
import { count, open, pageTest, sees, texts } from "./browser.js";

pageTest("20,000 edges fold, and any node can still be found", {}, async (page) => {
  await open(page, "large", { q: "n0/needs*" });
  await sees(page, "#announcer", /Complete.*20,000 edges/);
  await sees(page, "#legend", "16 of 6,001 nodes drawn");
  await page.locator("#graph-svg .fold").first().press("Enter");
  await sees(page, "#legend", "31 of 6,001 nodes drawn");
  await page.click("#tab-mermaid");
  await sees(page, "#mermaid-message", "Too large for Mermaid");
  await page.click("#tab-table");
  assert.equal(await count(page, "#table-rows tbody tr"), 200);
  await page.fill("#table-search", "n3999");
  await page.click("#table-rows button");
  await page.click("#tab-graph");
  await sees(page, "#graph-svg .chosen", "n3999");
  assert.ok((await count(page, "#graph-svg *")) < 1000);
});

pageTest("thousands of errors of one cause take one line", {}, async (page) => {
  await open(page, "large", { q: "n0/needs*", ttl: 2 });
  await sees(page, ".state", "Incomplete");
  assert.equal(await count(page, ".notice p"), 1);
  await page.click("text=3,897 more");
  await sees(page, "#table-count", "200 of 3,900 rows");
});

pageTest("the end of a very long chain can be chosen", {}, async (page) => {
  await open(page, "large", { q: "c0/needs*", ttl: 5000, view: "table" });
  await sees(page, ".state", "Complete");
  await page.click("#table-lists >> text=Ends");
  await page.click("#table-rows button");
  await page.click("#tab-graph");
  await sees(page, "#details .route", "c5000");
});

pageTest("the graph unfolds to a node that was also chosen in the result before", {}, async (page) => {
  await open(page, "large", { q: "n39", view: "table" });
  await sees(page, ".state", "Complete");
  for (const [q, outcome] of Object.entries({ "n39/needs?": /Complete: \d{3} /, "n0/needs*": /Complete: 6,001/ })) {
    await page.fill("#query", q);
    await page.click("#run");
    await sees(page, "#announcer", outcome);
    await page.fill("#table-search", "n3999");
    await page.click("#table-rows button");
    await page.click("#tab-graph");
    assert.deepEqual(await texts(page, "#graph-svg .chosen text"), ["n3999"]);
    await page.click("#tab-table");
  }
});
