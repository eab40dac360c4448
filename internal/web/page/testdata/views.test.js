import assert from "node:assert/strict";
import {
  assertAccessible,
  count,
  fromPackage,
  mermaidLabels,
  node,
  open,
  PICKAXE,
  pageTest,
  sees,
  seesReport,
  texts,
} from "./browser.js";

pageTest("by keyboard: choose a node, read its facts and route, and recall it", {}, async (page) => {
  await open(page, "demo", { q: PICKAXE });
  await sees(page, ".state", "Complete");
  await page.focus("#download");
  for (const key of ["Tab", "ArrowDown", "ArrowDown", "ArrowLeft", "ArrowDown", "ArrowDown", "Enter"])
    await page.keyboard.press(key);
  assert.match(await page.locator(":focus").getAttribute("data-key"), /#Bamboo_Instance/);
  await sees(page, "#details .facts", /hasID6.*typeBamboo/);
  const route = [
    "Pickaxe_Instance_Henry",
    "PickaxeRecipe_Instance",
    "Stick_Bamboo_made_Instance",
    "Stick_bamboo_recipe_Instance",
    "Bamboo_Instance",
  ];
  assert.deepEqual(await texts(page, ".route button"), route);
  await page.getByRole("button", { name: "Recall this" }).press("Enter");
  await seesReport(page, "What holds Bamboo_Instance");
});

pageTest("a node's recall does not depend on the query that found it", {}, async (page) => {
  await open(page, "demo", { q: "Stick/^a", ttl: 1 });
  await node(page, "Stick_Plank_made_Instance").click();
  await page.click("text=Recall this");
  await sees(page, "#report-rows", "Pickaxe_Instance_Henry");
  assert.deepEqual([await page.textContent("#status .state"), await count(page, "#in-force li")], ["Complete", 0]);
  await page.goBack();
  await page.click("text=Every edge that leads to it");
  await node(page, "PickaxeRecipe_Instance").click();
  assert.deepEqual(await texts(page, ".route .step"), ["^hasInput"]);
});

pageTest("depth is the fewest steps of the walk, and unknown where its edges were pruned", {}, async (page) => {
  await open(page, "odd", { q: "r0", view: "table" });
  for (const [query, list, depths] of [
    ["r0/next+", "Matches", "r0 0, r1 1, r2 2, r3 3, r4 4"],
    ["r0/^next+", "Matches", "r0 0, r4 1, r3 2, r2 3, r1 4"],
    ["r0/^{spur/^next}*|^next[next = r0]/^!spur*", "Matches", "r0 0, r1 1, r4 1, r3 2, r2 3"],
    ["r0/next*/^next", "Matches", "r0 0, r1 1, r4 1, r2 2, r3 3"],
    ["t1/^{next*spur/tip}", "Matches", "r1 2, r0 3, r4 4, r3 5, r2 6"],
    ["PREFIX m: <http://example.org/minecraft#> r0/!{^m:spur}+", "Matches", "r0 0, r4 1, r3 2, r2 3, r1 4"],
    ["MATCH ALL TRAIL p = (r0)-[(next^)+]->(?y)", "Matches", "r0 0, r4 1, r3 2, r2 3, r1 4"],
    ["r0/next?/spur/tip", "Ends", "t1 3, s0 unknown"],
  ]) {
    await page.fill("#query", query);
    await page.setChecked("#prune", list === "Ends");
    await Promise.all([page.waitForResponse("**/api/query?*"), page.keyboard.press("Control+Enter")]);
    await sees(page, "#run:visible");
    await page.locator("#table-lists button", { hasText: list }).dispatchEvent("click");
    const rows = await page.$$eval("#table-rows tbody tr", (rows) =>
      rows.map(({ cells }) => `${cells[0].textContent} ${cells[2].textContent}`),
    );
    assert.equal(rows.join(", ").replaceAll("m:", ""), depths, query);
  }
});

pageTest("the table's search finds nodes that are only in edges, by any spelling", {}, async (page) => {
  await open(page, "demo", { q: PICKAXE, view: "table" });
  await sees(page, ".state", "Complete");
  for (const [search, found] of Object.entries({
    PickaxeRecipe: "Edges 4 of 13",
    "minecraft:Cobblestone_Bob": "Matches 1 of 8",
    ":cobblestone_b": "Matches 1 of 8",
    "<http://example.org/minecraft#Log_Instance>": "Matches 1 of 8",
    "minecraft:obtainedBy bamboo_made": "Edges 1 of 13",
    example: "Matches 0 of 8",
  })) {
    await page.fill("#table-search", search);
    assert.equal(await page.textContent("#table-lists [aria-pressed=true]"), found, search);
  }
});

pageTest("the graph pans, zooms and fits", {}, async (page) => {
  await open(page, "demo", { q: PICKAXE });
  await sees(page, ".state", "Complete");
  const place = () => node(page, "Cobblestone_Bob").boundingBox();
  const first = await place();
  await page.mouse.move(first.x + 20, first.y + 20);
  await page.mouse.down();
  await page.mouse.move(first.x + 120, first.y + 20, { steps: 4 });
  await page.mouse.up();
  assert.equal(Math.round((await place()).x - first.x), 100);
  assert.ok(await page.isHidden("#details"), "a drag is not a click");
  await page.click("#graph-svg", { position: { x: 5, y: 5 } });
  await page.keyboard.press("+");
  assert.ok((await place()).width > first.width * 1.2, "a click on the background gives the drawing the keys");
  await page.click("#graph [aria-label='Zoom in']");
  assert.ok((await place()).width > first.width * 1.6);
  await page.click("#graph [aria-label=Fit]");
  assert.deepEqual(await place(), first);
});

pageTest("the table lists and searches the paths of a MATCH", {}, async (page) => {
  await open(page, "demo", {
    q: "MATCH ALL TRAIL p = (Pickaxe_Instance_Henry)-[(obtainedBy/hasInput)+]->(Bamboo_Instance)",
    view: "table",
  });
  await sees(page, "#announcer", "Complete: 2 paths");
  await page.fill("#table-search", "plank HENRY");
  await sees(page, "#table-count", "1 row found among 2");
  assert.equal(await count(page, "#table-rows button"), 7);
});

pageTest("a false node's type does not make its server the node's home", {}, async (page) => {
  for (const [q, servers] of Object.entries({
    "Stick/^a/obtainedBy?": ["a", "b", "a", "b"],
    "Stick/^a": [],
    "Log_Instance/a?": ["c", "c"],
  })) {
    await open(page, "demo", { q, view: "table" });
    await sees(page, ".state", "Complete");
    assert.deepEqual((await texts(page, "#table-rows .server")).sort(), servers.sort(), q);
  }
});

pageTest("an end that was handed over shows its home", {}, async (page) => {
  await open(page, "demo", { q: "PickaxeRecipe_Instance/hasInput/hasInput?", view: "table" });
  await sees(page, ".state", "Complete");
  assert.deepEqual((await texts(page, "#table-rows .server")).sort(), ["a", "b", "c"]);
});

pageTest("where the path stops at a hand-over a node is grey, and its details name its server", {}, async (page) => {
  await open(page, "demo", { q: "PickaxeRecipe_Instance/hasInput" });
  await node(page, "Stick_Plank_made_Instance").click();
  await sees(page, "#details .tags", "server b");
  await sees(page, "#legend", "server not known");
});

pageTest("literals that differ only in language look different", {}, async (page) => {
  await open(page, "odd", { q: "Cat/name", view: "table" });
  await sees(page, ".state", "Complete");
  assert.deepEqual(await texts(page, "#table-rows button"), ["“chat”@en", "“chat”@fr"]);
});

pageTest("the values of a SELECT have no depth, and an empty answer says so", {}, async (page) => {
  await open(page, "demo", { q: "SELECT ?subject WHERE { ?subject a Stick }", view: "table" });
  await sees(page, ".state", "Complete");
  assert.deepEqual(await texts(page, "th, #table-lists button:visible"), ["Matches 2", "Value"]);
  await open(page, "demo", { q: "SELECT ?object WHERE { Nothing }", view: "mermaid" });
  await sees(page, "#mermaid-message", "Nothing was found.");
});

pageTest(
  "Mermaid draws the result, and its source can be copied",
  { permissions: ["clipboard-read", "clipboard-write"] },
  async (page) => {
    await open(page, "demo", { q: PICKAXE, ttl: 5, view: "mermaid" });
    const labels = await mermaidLabels(page);
    assert.equal(labels.filter((label) => label.startsWith("minecraft:")).length, 12);
    assert.equal(labels.filter((label) => label.startsWith("ttl error")).length, 2);
    await page.click("#mermaid-copy");
    await sees(page, "#mermaid-copy", "Copied");
    assert.match(await page.evaluate(() => navigator.clipboard.readText()), /^graph TD\nminecraft:Pickaxe/);
  },
);

pageTest(
  "without Mermaid built in, only the pinned build is taken from the CDN",
  { logs: [/integrity/, /ERR_FAILED/] },
  async (page) => {
    const build = await fromPackage("mermaid/dist/mermaid.min.js");
    for (const body of [undefined, `${build}\n// changed`, build]) {
      const headers = { "Access-Control-Allow-Origin": "*", "Content-Type": "text/javascript" };
      await page
        .context()
        .route("https://cdn.jsdelivr.net/**", (route) => (body ? route.fulfill({ body, headers }) : route.abort()));
      await open(page, "noMermaid", { q: PICKAXE, view: "mermaid" });
      if (body === build) assert.equal((await mermaidLabels(page)).length, 13);
      else await sees(page, "#mermaid-message", "could not be loaded");
      assert.match(await page.inputValue("#mermaid-source"), /^graph TD/);
    }
  },
);

for (const [name, options] of Object.entries({
  "light and wide": { colorScheme: "light" },
  "dark on a phone": { colorScheme: "dark", viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true },
})) {
  pageTest(`axe finds no fault, and nothing overflows: ${name}`, options, async (page) => {
    await open(page, "demo", { q: PICKAXE, ttl: 5 });
    await page.click(".notice button");
    await sees(page, "#details .facts", "type");
    for (const view of ["graph", "table", "examples"]) {
      await page.locator(`#tab-${view}`).press("Enter");
      await assertAccessible(page);
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), page.viewportSize().width);
    }
  });
}
