import assert from "node:assert/strict";
import { count, download, mermaidLabels, node, open, pageTest, sees, setting } from "./browser.js";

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
  await node(page, "Pill").click();
  await sees(page, "#details .caution", /private/);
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

pageTest(
  "a closed server asks for a token, and a wrong one is shown as refused",
  { logs: [/status of 401/] },
  async (page) => {
    await open(page, "closed");
    await page.click("text=Enter a token");
    await page.fill("#token", "pets_wrong");
    await page.keyboard.press("Enter");
    await sees(page, "#token-state", "Token refused");
    await page.click("text=Enter a token");
    await enterToken(page);
    await sees(page, "#example-list", "Trace Pill");
    assert.deepEqual([await page.textContent("#token-state"), await count(page, ".notice")], ["Token in use", 0]);
  },
);

pageTest("a token is not sent to another server behind the same proxy", {}, async (page) => {
  const authorized = new Set();
  await page.route(/\/(one|two)\//, (route) => {
    const [folder] = /\/(one|two)/.exec(route.request().url());
    if (route.request().headers().authorization) authorized.add(folder);
    return route.continue({ url: route.request().url().replace(folder, "") });
  });
  await page.goto(`${setting.private}/one/?q=Pill/madeFrom*`);
  await page.click("#token-open");
  await enterToken(page);
  await node(page, "SecretMix").waitFor();
  await page.goto(`${setting.private}/two/?q=Pill/madeFrom*`);
  await sees(page, ".state", "Complete");
  assert.deepEqual([...authorized], ["/one"]);
});

pageTest("a forgotten token leaves nothing behind, in any view", {}, async (page) => {
  await open(page, "private", { q: "Pill/madeFrom*", view: "table" });
  await page.click("#token-open");
  await enterToken(page);
  await sees(page, "#table-rows", "Secret sauce");
  await page.click("#tab-graph");
  await page.click("#token-open");
  await page.click("#token-forget");
  await sees(page, "#legend", "hidden path");
  assert.deepEqual([/Secret/.test(await page.content()), await page.inputValue("#token")], [false, ""]);
});

pageTest("examples that come late for a forgotten token are dropped", {}, async (page) => {
  await open(page, "private");
  await sees(page, "#example-list li");
  const held = new Promise((resolve) => page.route("**/api/overview", resolve, { times: 1 }));
  await page.click("#token-open");
  await enterToken(page);
  const late = await held;
  await page.click("#token-open");
  await Promise.all([page.waitForResponse("**/api/overview"), page.click("#token-forget")]);
  await late.fulfill({ response: await late.fetch() });
  await page.evaluate(() => fetch("healthz")); // the late answer gets its turn
  await sees(page, "#example-list li");
  assert.doesNotMatch(await page.textContent("#example-list"), /Pill/);
});

pageTest("entering a token keeps the query that is being written", {}, async (page) => {
  await open(page, "private");
  await page.fill("#query", "Pill/madeFrom+");
  await page.click("#token-open");
  await enterToken(page);
  await sees(page, "#example-list", "Trace Pill");
  assert.equal(await page.inputValue("#query"), "Pill/madeFrom+");
});
