import assert from "node:assert/strict";
import { count, download, node, open, PICKAXE, pageTest, sees, setting, texts } from "./browser.js";

async function whilePeerWaits(action) {
  await fetch(`${setting.slowPeer}/hold`);
  try {
    await action();
  } finally {
    await fetch(`${setting.slowPeer}/release`);
  }
}

pageTest("edges show before a slow peer answers, and a run can be stopped", {}, async (page) => {
  await whilePeerWaits(async () => {
    await open(page, "slow", { q: PICKAXE });
    await node(page, "Bamboo_Instance").waitFor();
    await page.click("#stop");
    await sees(page, ".notice.incomplete", "stopped by the user");
    assert.equal(JSON.parse((await download(page, "json")).text).complete, false);
    await page.click("#run");
    await sees(page, ".state", "Running");
    await node(page, "Bamboo_Instance").waitFor();
    assert.equal(await count(page, "#graph-svg .edge"), 6);
  });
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

pageTest("a double click on Run does not stop the run", {}, async (page) => {
  await open(page, "slow");
  await page.fill("#query", PICKAXE);
  await whilePeerWaits(async () => {
    await page.dblclick("#run");
    await sees(page, ".state");
  });
  await sees(page, "#announcer", "Complete: 8 matches");
});

pageTest("a result that is still growing cannot be downloaded", {}, async (page) => {
  await open(page, "slow", { q: PICKAXE });
  await page.click("#download");
  await whilePeerWaits(async () => {
    await page.keyboard.press("Control+Enter");
    await sees(page, ".state", "Running");
    assert.ok(await page.isHidden("#downloads"));
  });
});

pageTest("each cause has its line, and the link to the errors lists them all", {}, async (page) => {
  const errors = ["too many states", "out of time"].flatMap((message) =>
    [1, 2, 3, 4].map((n) => ({ type: "error", kind: "limit", node: `<x:${n}>`, server: "c", message })),
  );
  const events = [
    { type: "start", server: "c", prefixes: {} },
    ...errors,
    { type: "summary", stats: { elapsed_ms: 1 } },
  ];
  await page.route("**/api/query?*", (route) =>
    route.fulfill({ body: events.map((event) => `${JSON.stringify(event)}\n`).join("") }),
  );
  await open(page, "demo", { q: PICKAXE, view: "table" });
  await page.fill("#table-search", "nothing like it");
  await page.click(".notice >> text=1 more");
  assert.deepEqual(
    [await texts(page, ".notice .muted"), await page.textContent("#table-count")],
    [[": too many states. ", ": out of time. "], "8 rows"],
  );
});

pageTest("facts that may be partial say so, and why", { logs: [/status of 503/] }, async (page) => {
  await open(page, "odd", { q: "Cat/has", view: "table" });
  await page.click("#table-rows button");
  await sees(page, "#details", "A blank node cannot be looked up");
  await page.route("**/api/query?*", (route) =>
    route.fulfill({ status: 503, json: { error: { message: "too busy" } } }),
  );
  await page.click(".route button");
  await sees(page, "#details .problem", /Some may be missing.*too busy/);
});
