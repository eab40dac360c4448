import assert from "node:assert/strict";
import { count, node, open, PICKAXE, pageTest, sees, setting, texts } from "./browser.js";

pageTest("Ctrl+Enter traces across three servers, with nothing from outside", {}, async (page) => {
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  await open(page, "demo");
  await page.fill("#query", PICKAXE);
  await page.keyboard.press("Control+Enter");
  await sees(page, "#announcer", "Complete: 8 matches, 3 ends, 13 edges, 3 servers");
  const counts = [".edge", ".handover", ".start", ".match", ".end"].map((kind) => count(page, `#graph-svg ${kind}`));
  assert.deepEqual(await Promise.all(counts), [13, 4, 1, 8, 3]);
  assert.deepEqual(await texts(page, "#legend .server"), ["c", "a", "b"]);
  const homes = ["Log_Instance", "Bamboo_Instance", "Plank_Instance"].map((name) =>
    node(page, name).getAttribute("data-hue"),
  );
  assert.deepEqual(await Promise.all(homes), ["0", "1", "2"]);
  assert.deepEqual(
    requests.filter((url) => !url.startsWith(setting.demo) || url.includes("mermaid.min")),
    [],
  );
});

pageTest("a syntax error is marked at its place", { logs: [/status of 400/] }, async (page) => {
  await open(page, "demo", { q: 'Log_Instance/\n  a[hasID = "😀"]/nope:x/a' });
  await sees(page, "#syntax-error", "Line 2, column 18: unknown prefix");
  assert.deepEqual(await texts(page, "#query-mirror mark"), ["nope:x"]);
  await page.keyboard.type("x");
  assert.match(await page.inputValue("#query"), /\/xnope:x/);
  assert.equal(await count(page, "#query-mirror mark"), 0);
});

pageTest("the URL holds the query, its settings and the view; back and forward work", {}, async (page) => {
  await open(page, "demo");
  await page.click("text=Trace Pickaxe Instance Henry");
  await sees(page, "#announcer", "13 matches");
  await page.fill("#query", "Pickaxe_Instance_Henry/obtainedBy/hasInput/obtainedBy");
  await page.fill("#ttl", "7");
  await page.check("#prune");
  await page.click("#run");
  await sees(page, "#announcer", /2 matches.* 5 edges/);
  await page.click("#tab-table");
  const link = page.url();
  await page.goBack();
  await sees(page, "#announcer", "13 matches");
  await page.goBack();
  await sees(page, "#example-list", "Trace");
  await page.goForward();
  await node(page, "Log_Instance").waitFor();
  await page.goto(link);
  await sees(page, "#table-rows", "Stick_bamboo_recipe_Instance");
  assert.deepEqual([await page.inputValue("#ttl"), await page.isChecked("#prune")], ["7", true]);
});

for (const [access, market] of Object.entries({ grants: "marketUnderGrants", roles: "foodMarket" })) {
  pageTest(`under ${access}, the market's first example is answered, and its nodes have labels`, {}, async (page) => {
    await open(page, market);
    await page.click("#example-list a");
    await sees(page, "#graph-svg .node text", "Passata, lot P-101");
    await sees(page, ".state", /^Complete/);
    await page.click("#tab-table");
    await page.fill("#table-search", "basil");
    await sees(page, "#table-rows td", "Basil, lot B-0812id.gs1.org/01/09521001000024/10/B-0812");
  });
}

pageTest("nodes, prefixes and predicates are completed", {}, async (page) => {
  await open(page, "demo");
  await sees(page, "#example-list", "Trace");
  for (const [typed, completion] of [
    ["henry", "Pickaxe_Instance_Henry"],
    ["/minec", "minecraft:"],
    ["obt", "minecraft:obtainedBy"],
    ["/hasin", "hasInput"],
  ]) {
    await page.keyboard.type(typed);
    await sees(page, "#suggestions [aria-selected=true]", completion);
    await page.keyboard.press("Tab");
  }
  assert.equal(await page.inputValue("#query"), "Pickaxe_Instance_Henry/minecraft:obtainedBy/hasInput");
});

pageTest("Enter and Tab leave a finished word as it is", {}, async (page) => {
  await open(page, "demo", { q: PICKAXE });
  await sees(page, ".state", "Complete");
  for (const [typed, key] of [
    ["Stick/^a", "Enter"],
    ["Stick/^a", "Tab"],
    ["Stick", "Enter"],
  ]) {
    await page.fill("#query", "");
    await page.keyboard.type(typed);
    await sees(page, "#suggestions [role=option]");
    await page.keyboard.press(key);
    assert.equal((await page.inputValue("#query")).trim(), typed);
  }
});

pageTest("a name is completed under a prefix that the query declares", {}, async (page) => {
  await open(page, "demo");
  await page.fill("#query", "PREFIX m: <http://example.org/minecraft#>\n");
  await page.keyboard.type("m:cobblestone_");
  await sees(page, "#suggestions", "m:Cobblestone_Bob");
});
