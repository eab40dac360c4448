// A bakery in Tokyo, read in Los Angeles: each of its times is another day there, and in UTC.
import assert from "node:assert/strict";
import { assertAccessible, download, open, pageTest, sees, seesReport, texts, things } from "./browser.js";

const FAR_WEST = { timezoneId: "America/Los_Angeles", viewport: { width: 1366, height: 657 } };

/** The text of some columns, a line for each row. */
const table = (page, ...names) =>
  page.$eval(
    "#report-rows",
    ({ rows: [head, ...rows] }, names) => {
      const places = names.map((name) => [...head.cells].findIndex((cell) => cell.textContent === name));
      const textOf = (cell) => [...cell.childNodes].map((part) => part.textContent).join(" ");
      return rows.map(({ cells }) => places.map((at) => textOf(cells[at])).join(" | "));
    },
    names,
  );

pageTest("a recall gives its size, its shipments and its balance, and a CSV of each", FAR_WEST, async (page) => {
  await open(page, "bakery", { recall: "Butter" });
  await sees(page, "#report-size", "Went into 2 lots; 3 deliveries of 470 CS to 3 customers.");
  assert.deepEqual(await texts(page, "#sheets button"), ["Things4", "Shipments3", "Balance4", "Gaps0"]);

  await page.click("#sheet-Shipments");
  assert.deepEqual(await table(page, "To", "Quantity", "Date", "Returned", "Document", "Packed in"), [
    "FreshMart | 300 CS | 2026-03-03 07:00 | 30 CS | IF-1 | ",
    "Bistro | 150 CS | 2026-03-04 07:00 received 2026-03-05 |  | IF-2 | ",
    "Deli | 20 CS | 2026-03-12 07:00 |  | IF-3 | Tote",
  ]);
  await sees(page, "#report-rows tr", /140 CS received.*Bistro/);
  await page.click("#report-rows th >> text=Quantity");
  assert.deepEqual(await table(page, "To"), ["Deli", "Bistro", "FreshMart"]);
  await assertAccessible(page);
  const shipments = await download(page, "shipment");
  assert.equal(shipments.name, "recall-Butter-shipments.csv");
  assert.match(shipments.text, /FreshMart.*IF-1/);

  await page.click("#report-rows >> text=lot C2");
  await sees(page, "#details .facts", /trace:product\s*Cookies/);
  await page.click("text=Trace this");
  await seesReport(page, "lot C2 is made of");
  assert.deepEqual([await page.textContent("#report-size"), await page.isVisible("#sheet-Balance")], ["", false]);
  await page.goBack();
  assert.deepEqual(await table(page, "To"), ["Deli", "Bistro", "FreshMart"]);

  await page.press("#sheet-Shipments", "ArrowRight");
  await page.fill("#report-search", "c2");
  assert.deepEqual(await table(page, "Made", "Shipped", "Left", "Counted", "Unexplained"), [
    "90 | 20 | 70 | 64 2026-03-14 | 6",
  ]);
  assert.deepEqual(await texts(page, "#report-rows .number .cut"), ["6"]);
  await assertAccessible(page);
  assert.match((await download(page, "balance")).text, /C2.*,70,64,6/);
});

pageTest("the size of an incomplete recall does not pass for the whole", {}, async (page) => {
  await open(page, "bakery", { recall: "Butter", ttl: 2 });
  await sees(page, "#report-size", /to 2 customers, as far as is known/);
});

pageTest("a row says when it was held, and a swapped part when it was removed", FAR_WEST, async (page) => {
  await open(page, "bakery", { trace: "Mixer" });
  await sees(page, "#report-rows tr", "OldBladeremoved on 2026-02-01");
  assert.deepEqual(await table(page, "Held", "First event"), [
    " | 2026-01-10",
    "since 2026-02-02 07:00 | 2026-02-02",
    "2026-01-10 07:00\nto 2026-02-01 07:00 | 2026-01-10",
  ]);
});

pageTest("From and To choose a product's lots, and Any time widens the recall", FAR_WEST, async (page) => {
  const apply = async (set) => {
    await page.click("#options-open");
    await set();
    await page.click("text=Apply");
  };
  await open(page, "bakery", { recall: "Cookies" });
  await page.click("#sheet-Shipments");
  await apply(() => page.fill("#from", "2026-03-10").then(() => page.fill("#to", "2026-03-11")));
  await sees(page, "#report-size", "1 delivery");
  assert.deepEqual(await table(page, "To"), ["Deli"]);
  await apply(() => page.check("#any-time"));
  await sees(page, "#report-size", "2 deliveries");
  await page.reload();
  await sees(page, "#report-rows", "Deli; School");
  assert.deepEqual(await texts(page, "#in-force li"), ["From 2026-03-10", "To 2026-03-11", "Any time", "Clear all"]);

  await page.fill("#thing", "Butter");
  await page.click("#recall");
  await seesReport(page, "Butter");
  assert.deepEqual([await texts(page, "#in-force li"), (await things(page)).length], [["Any time"], 4]);
});

pageTest("FDA's spreadsheet can be downloaded", {}, async (page) => {
  await open(page, "bakery", { recall: "Butter" });
  const [request, file] = await Promise.all([page.waitForRequest("**/*format=fsma204"), download(page, "fsma204")]);
  assert.deepEqual([(await request.response()).status(), file.name], [200, "recall-Butter-fsma204.xlsx"]);
  assert.match(file.text, /^PK.*xl\/worksheets\//s);
});
