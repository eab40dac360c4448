import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import {
  assertAccessible,
  BERRIES,
  count,
  download,
  open,
  openFoodFarm,
  pageTest,
  sees,
  seesReport,
  setting,
  texts,
  things,
} from "./browser.js";

async function ask(page, network, text, kind) {
  await open(page, network, {});
  await page.getByLabel("Lot, part or bar code").fill(text);
  await page.click(`#${kind}`);
}

async function spreadsheet(page) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.click("#spreadsheet")]);
  return { name: file.suggestedFilename(), bytes: await readFile(await file.path()) };
}

pageTest("a typed bar code leads to a recall over three partners, and to its files", {}, async (page) => {
  await ask(page, "farm", BERRIES, "recall");
  await sees(page, "#announcer", "Complete: 3 things");
  assert.deepEqual(await things(page), ["Berries, lot L7", "<b>Jam</b>, lot J1", "<b>Jam</b>, lot J2"]);
  await sees(page, "#report-rows tr", /lot J1.*Corner shop2026-03-02/);
  await sees(page, "#graph-svg", "cooking");

  await page.fill("#column", "shelf");
  await page.press("#column", "Enter");
  await page.click("#report-rows th >> text=shelf");
  assert.deepEqual(await things(page), ["<b>Jam</b>, lot J2", "<b>Jam</b>, lot J1", "Berries, lot L7"]);

  const { name, bytes } = await spreadsheet(page);
  assert.equal(name, "recall-Berries-lot-L7.xlsx");
  assert.ok(bytes.subarray(0, 2).toString() === "PK" && bytes.includes("xl/worksheets/sheet2.xml"));
  assert.match(
    (await download(page, "csv")).text,
    /\(01\)04012345222227\(10\)J1,1,2026-03-02 08:00:00,.*Corner shop,10,/,
  );

  await page.reload();
  await sees(page, "#report-rows th", "shelf");
  await page.goBack();
  await page.locator("#report-rows th", { hasText: "shelf" }).waitFor({ state: "detached" });
});

pageTest("a scanner's Enter traces, and a row leads to its own recall", {}, async (page) => {
  await open(page, "farm", {});
  await page.locator("#thing:focus").waitFor();
  await page.keyboard.type("(01)04012345222227(10)J2\n");
  await seesReport(page, "What <b>Jam</b>, lot J2 is made of");
  await sees(page, "#report-foot", "a transformation event does not say what each output took");
  await page.click("#report-rows >> text=Berries, lot L7");
  await page.click("text=Recall this");
  await sees(page, "#announcer", "Complete: 3 things");
});

pageTest("an unknown thing is said to be so, and gives no report", { logs: [/404/] }, async (page) => {
  await ask(page, "farm", "(01)04012345111118(10)L8", "recall");
  await sees(page, ".notice", /This thing is not known.*\(10\)L8/);
  assert.equal(await page.isVisible("#result"), false);
  assert.equal(await page.inputValue("#thing"), "(01)04012345111118(10)L8");
});

pageTest("an ambiguous label offers its things, and the one picked is summed", { logs: [/409/] }, async (page) => {
  await ask(page, "farm", "Crate", "trace");
  await sees(page, ".notice", "Which one do you mean?");
  assert.equal(await count(page, ".notice li"), 2);
  await assertAccessible(page);
  await page.click(".notice button:has-text('BigCrate')");
  await sees(page, "#report-rows tr", /Nail148/);
  await page.click("#options-open");
  await page.fill("#sum", "mass");
  await page.click("text=Apply");
  await sees(page, "#report-foot", "Sum of mass: 3.24");
});

pageTest("options in force stay on show in the next recall, and can be cleared", {}, async (page) => {
  await openFoodFarm(page, { recall: "B-0812" });
  await page.click("#options-open");
  await page.fill("#along", "trace:madeFrom");
  await page.fill("#report-ttl", "50");
  await page.click("text=Apply");
  await page.fill("#thing", "T-0811");
  await page.click("#recall");
  await sees(page, "#announcer", "4 things");
  assert.deepEqual(await texts(page, "#in-force li:visible"), ["Only along trace:madeFrom", "TTL 50", "Clear all"]);
  await page.getByLabel("Clear: Only along").click();
  await sees(page, "#report-rows", "Pallet 1");
  assert.deepEqual(await texts(page, "#in-force li:visible"), ["TTL 50"]);
});

pageTest("a frozen partner is named beside a clock, and the recall can be stopped", {}, async (page) => {
  await open(page, "frozen", {});
  await page.fill("#thing", BERRIES);
  await fetch(setting.freezer);
  await page.click("#recall");
  await sees(page, "#waiting", /Asking… [1-9]\d* s\s*Waiting for shop\s*Stop/);
  await page.click("#report-stop");
  await sees(page, ".notice", "No report was made");
  assert.equal(await page.isVisible("#result"), false);
});

pageTest("what a firm withholds is amber, said once, with its detail folded away", {}, async (page) => {
  const [response] = await Promise.all([
    page.waitForResponse("**/api/trace?*"),
    open(page, "foodMarket", { trace: "S-201" }),
  ]);
  const [gap] = (await response.json()).gaps;
  assert.equal(await response.headerValue("Content-Encoding"), "gzip");
  await sees(page, ".state.caution", "Incomplete");
  assert.deepEqual(await texts(page, ".notice.withheld .gap > p"), [`${gap.text} `]);
  assert.equal(
    await count(page, ".notice.incomplete:not(.withheld), #report-rows .cut, #graph-svg .cut:not(.withheld)"),
    0,
  );
  assert.equal(await page.getByText(gap.detail).isVisible(), false);
  assert.doesNotMatch(String(await texts(page, "#notices p:visible")), /trace:|403/);
  await page.click(".gap summary");
  assert.equal(await page.getByText(gap.detail).isVisible(), true);
});

pageTest("many gaps have a tab of their own, and each lists the rows that it cuts", {}, async (page) => {
  await page.route("**/api/recall?*", async (route) => {
    const answer = await (await route.fetch()).json();
    const nodes = answer.rows.slice(0, 6).map(({ node }) => node);
    const gaps = ["withheld", "down", "down", "down", "down", "limit"].map((code, at) => {
      return { code, server: `s${at}`, text: `Text ${at}.`, detail: `cause${at}`, nodes: nodes.slice(at) };
    });
    await route.fulfill({ json: { ...answer, complete: false, gaps } });
  });
  const onShow = async () => (await texts(page, ".gap > p:visible")).join("");
  await openFoodFarm(page, { recall: "T-0811" });
  await page.click(".gap:has-text('Text 2') summary");
  assert.equal(await onShow(), "Text 1. Text 2. Text 3. Text 0. ", "faults come first");
  await page.click(".gap >> text=/^1 more/");
  await sees(page, "#report-count", /^4 rows found among/);

  await page.click("text=and 2 more gaps");
  assert.equal(await onShow(), "Text 0. Text 1. Text 2. Text 3. Text 4. Text 5. ");
  await assertAccessible(page);
  await page.fill("#report-search", "cause4");
  assert.equal(await onShow(), "Text 4. ");
  await page.press("#sheet-Gaps", "Home");
  await sees(page, "#report-count", /^4 rows found among/);
});

pageTest("Partners goes on after a poll that failed", { logs: [/ERR_FAILED/] }, async (page) => {
  await page.clock.install();
  await page.route("**/api/partners", (route) => route.abort(), { times: 1 });
  await open(page, "farm", { partners: "" });
  await sees(page, ".notice", "The partners cannot be listed");
  await page.clock.fastForward(3000);
  await sees(page, "#partner-rows", "kitchenlinked");
  assert.equal(await count(page, ".notice"), 0);
});

pageTest("a partner that is down shows in the report, its files and the Partners view", {}, async (page) => {
  await ask(page, "shopDown", BERRIES, "recall");
  await sees(page, ".notice.incomplete", /This report is incomplete.*shop/);
  await sees(page, "#status .state", "Incomplete");
  assert.equal((await things(page)).length, 3);
  assert.equal((await spreadsheet(page)).name, "recall-Berries-lot-L7-incomplete.xlsx");
  assert.match((await download(page, "csv")).text, /\nINCOMPLETE,.*shop/);

  await page.click("#to-partners");
  await sees(page, "#partners-summary", "1 of 2 partners linked");
  await sees(page, "#partner-rows tr", /farmlinked[1-9]\d*just now/);
  await sees(page, "#partner-rows tr", /shopdown/);
  await assertAccessible(page);
});

for (const [colorScheme, width] of [
  ["light", 1280],
  ["dark", 390],
]) {
  const options = { colorScheme, viewport: { width, height: 800 } };
  pageTest(`a report is accessible and fits, ${colorScheme} and ${width} wide`, options, async (page) => {
    await open(page, "farm", { recall: BERRIES, show: "origin" });
    await sees(page, "#announcer", "Complete");
    await assertAccessible(page);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
  });
}

pageTest("50,000 rows are sorted and searched whole, and drawn in part", {}, async (page) => {
  page.setDefaultTimeout(300_000); // on a busy machine the report alone can take a minute
  const timed = async (what, act) => {
    const began = performance.now();
    await act();
    console.log(`50,000 rows, ${what}: ${Math.round(performance.now() - began)} ms`);
  };
  await timed("asked and shown", async () => {
    await open(page, "longBill", { trace: "P0", show: "origin,mass,by" });
    await sees(page, "#report-count", "200 of 50,000 rows");
  });
  await page.click("#report-rows th >> text=mass");
  await timed("sorted by a number", () => page.click("#report-rows th >> text=mass"));
  assert.equal((await things(page))[0], "P49999");
  await timed("sorted by a text", () => page.click("#report-rows th >> text=Thing"));
  await timed("searched", () => page.fill("#report-search", "p31415"));
  await sees(page, "#report-count", "1 row found among 50,000");
  await timed("a row shown in the graph", async () => {
    await page.click("#report-rows td button");
    await sees(page, "#graph-svg .chosen", "P31415");
  });
  assert.ok((await count(page, "#result *")) < 3000);
});
