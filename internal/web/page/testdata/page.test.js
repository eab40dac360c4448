// Run by browser_test.go, which starts the servers.
import assert from "node:assert/strict";
import {
  assertAccessible,
  download,
  fromPackage,
  mermaidLabels,
  node,
  open,
  pageTest,
  sees,
  setting,
  texts,
  withDocument,
} from "./browser.js";

const PICKAXE = "Pickaxe_Instance_Henry/{obtainedBy/hasInput}*";
const count = (page, selector) => page.locator(selector).count();
const focusedKey = (page) => page.locator(":focus").getAttribute("data-key");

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

pageTest("edges show before a slow peer answers, and a run can be stopped", {}, async (page) => {
  await fetch(`${setting.slowPeer}/hold`);
  try {
    await open(page, "slow", { q: PICKAXE });
    await node(page, "Bamboo_Instance").waitFor();
    await page.click("#stop");
    await sees(page, ".notice.incomplete", "stopped by the user");
    assert.equal(JSON.parse((await download(page, "json")).text).complete, false);
    await page.click("#run");
    await sees(page, ".state", "Running");
    await node(page, "Bamboo_Instance").waitFor();
    assert.equal(await count(page, "#graph-svg .edge"), 6);
  } finally {
    await fetch(`${setting.slowPeer}/release`);
  }
  await sees(page, "#announcer", "Complete: 8 matches");
  assert.equal(await count(page, "#graph-svg .edge"), 13);
});

pageTest("an answer that breaks off is incomplete", {}, async (page) => {
  await page.route("**/api/query?*", async (route) => {
    const events = await (await route.fetch()).text();
    await route.fulfill({ body: events.slice(0, events.length / 2) });
  });
  await open(page, "demo", { q: PICKAXE });
  await sees(page, ".notice.incomplete", "the connection broke");
});

pageTest("a syntax error is marked at its place", { logs: [/status of 400/] }, async (page) => {
  await open(page, "demo", { q: 'Log_Instance/\n  a[hasID = "😀"]/nope:x/a' });
  await sees(page, "#syntax-error", "Line 2, column 18: unknown prefix");
  assert.deepEqual(await texts(page, "#query-mirror mark"), ["nope:x"]);
  await page.keyboard.type("x");
  assert.match(await page.inputValue("#query"), /\/xnope:x/);
  assert.equal(await count(page, "#query-mirror mark"), 0);
});

pageTest("a TTL cut says where, and offers a higher TTL", {}, async (page) => {
  await open(page, "demo", { q: PICKAXE, ttl: 2 });
  await sees(page, ".notice.incomplete", /Cut by the TTL at Stick_\w+, Stick_\w+/);
  await sees(page, ".state", "Incomplete");
  assert.equal(await count(page, "#graph-svg .cut"), 2);
  await page.click("text=Run with a higher TTL");
  await sees(page, "#announcer", "Complete: 8 matches");
  assert.equal(await count(page, ".notice"), 0);
});

pageTest("a dead peer is named, and the other branches finish", {}, async (page) => {
  await open(page, "dead", { q: PICKAXE });
  await sees(page, ".notice.incomplete", "server b at Stick_Plank_made_Instance");
  await node(page, "Bamboo_Instance").waitFor();
  assert.match(await node(page, "Stick_Plank_made_Instance").getAttribute("class"), /\bcut\b/);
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

pageTest("by keyboard: choose a node, read its facts and route, and trace back from it", {}, async (page) => {
  await open(page, "demo", { q: PICKAXE });
  await sees(page, ".state", "Complete");
  await page.focus("#download");
  for (const key of ["Tab", "ArrowDown", "ArrowDown", "ArrowLeft", "ArrowDown", "ArrowDown", "Enter"])
    await page.keyboard.press(key);
  assert.match(await focusedKey(page), /#Bamboo_Instance/);
  await sees(page, "#details .facts", /hasID6.*typeBamboo/);
  const route = [
    "Pickaxe_Instance_Henry",
    "PickaxeRecipe_Instance",
    "Stick_Bamboo_made_Instance",
    "Stick_bamboo_recipe_Instance",
    "Bamboo_Instance",
  ];
  assert.deepEqual(await texts(page, ".route button"), route);
  await page.getByRole("button", { name: "Trace backward" }).press("Enter");
  await sees(page, "#graph-svg .start", "Bamboo_Instance");
  await node(page, "Pickaxe_Instance_Henry").click();
  assert.deepEqual(await texts(page, ".route button"), route.toReversed());
  assert.equal((await texts(page, ".route .step"))[0], "^hasInput");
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
  await page.click("#graph [aria-label='Zoom in']");
  assert.ok((await place()).width > first.width * 1.2);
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

pageTest("each download holds the result", {}, async (page) => {
  await open(page, "demo", { q: PICKAXE, view: "table" });
  const json = await download(page, "json");
  assert.deepEqual([json.name, JSON.parse(json.text).edges.length], ["pets-Pickaxe_Instance_Henry.json", 13]);
  assert.equal((await download(page, "csv")).text.trim().split("\n").length, 14);
  assert.equal((await download(page, "mermaid")).text.match(/->\|/g).length, 13);
  const labels = await withDocument(page, (await download(page, "svg")).text, "text[fill]");
  assert.equal(labels.filter((label) => /_(Instance|Bob)/.test(label)).length, 13);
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

pageTest("markup stays text, and no cell is a formula", { logs: [/TrustedHTML/] }, async (page) => {
  const image = "<img src=x onerror=alert(1)>";
  await open(page, "markup", { q: "Thing/says*" });
  await sees(page, ".notice.incomplete", "<script>alert(2)</script>");
  await sees(page, "#graph-svg .node", image);
  await sees(page, "#legend", "<i>shop</i>");
  await node(page, "Thing").click();
  await sees(page, "#details .facts", image);
  await page.click("#tab-table");
  await sees(page, "#table-rows", image);
  await page.click("#tab-mermaid");
  const labels = await mermaidLabels(page);
  for (const label of [
    `"${image}"`,
    '"**a** _b_ $$c$$"',
    '"www.x.org fa:fa-user"',
    '"&amp; #35;"',
    "<http://x.org/_a_/b*c*>",
  ]) {
    assert.ok(labels.includes(label), `${label} is not among ${labels}`);
  }
  assert.equal(await count(page, "main img, main script, main i"), 0);
  const csv = await download(page, "csv");
  assert.match(csv.name, /-incomplete\.csv$/);
  assert.match(csv.text, /,"""=1\+1""",/);
  await assert.rejects(
    page.evaluate(() => document.body.insertAdjacentHTML("beforeend", "<b>")),
    /TrustedHTML/,
  );
});

async function enterToken(page) {
  await page.fill("#token", setting.token);
  await page.keyboard.press("Enter");
}

pageTest("a hidden path is shown as one, and a token opens it", {}, async (page) => {
  const urls = [];
  page.on("request", (request) => urls.push(request.url()));
  await open(page, "private", { q: "Pill/madeFrom*" });
  await sees(page, "#legend", "hidden path");
  assert.equal(await count(page, "#graph-svg .hidden-path"), 1);
  assert.doesNotMatch(await page.content(), /Secret/);
  await page.click("#token-open");
  await enterToken(page);
  await node(page, "SecretMix").waitFor();
  assert.ok(![...urls, page.url()].some((url) => url.includes(setting.token)));
  await page.click("#token-open");
  await page.click("#token-forget");
  await sees(page, "#legend", "hidden path");
  assert.doesNotMatch(await page.content(), /Secret/);
});

pageTest("a closed server asks for a token", { logs: [/status of 401/] }, async (page) => {
  await open(page, "closed");
  await page.click("text=Enter a token");
  await enterToken(page);
  await sees(page, "#example-list", "Trace Pill");
});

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
