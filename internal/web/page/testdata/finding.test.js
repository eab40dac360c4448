// What people scan and type, on the food demo.
import assert from "node:assert/strict";
import { count, open, openFoodFarm, pageTest, sees, seesReport, texts, things } from "./browser.js";
import { ctrl, ENTER, keys, keysReadAs, scannerOn, special } from "./scanner.js";

const GS = ctrl("]", "BracketRight");
const TOMATOES = "What holds Plum tomatoes, lot T-0811";
const REFUSALS = { logs: [/404/] };

/** Gives each input in turn, and lists those whose title, or whose first offer, is not the one that is wanted. */
async function wrongOf(page, inputs, give, server) {
  await openFoodFarm(page, { recall: "B-0812" }, server);
  await sees(page, ".state", "Complete");
  const wrong = [];
  for (const [name, input, want] of inputs) {
    await Promise.all([page.waitForResponse("**/api/recall?*"), give(input)]);
    await sees(page, "#result[aria-busy=false] #report-rows tr, .notice.unclear, .notice.failure");
    const offers = await page.$$eval(".unclear li button", (offers) => offers.map((one) => one.firstChild.data));
    const got = offers.length > 0 ? `offers ${offers[0]}` : await page.textContent("#report-title");
    if (got !== want) wrong.push(`${name}: ${got || (await page.textContent(".notice"))}`);
  }
  return wrong;
}

pageTest("each kind of bar code is found", {}, async (page) => {
  const scan = await scannerOn(page);
  const [product, pallet] = ["What holds Plum tomatoes", "What holds Pallet 1"];
  const inputs = [
    ["an EAN-13 that also fits a field", [keys("9521001000017")], product],
    ["elements with no brackets", [keys("010952100100001710T-0811")], TOMATOES],
    ["a leading GS", [GS, keys("010952100100001710T-0811")], TOMATOES],
    ["]E0", [keys("]E09521001000017")], product],
    ["]Q1", [keys("]Q1https://id.gs1.org/01/09521001000017/10/T-0811")], TOMATOES],
    ["]I1", [keys("]I109521001000017")], product],
    ["a pallet", [keys("00095210040000000014")], pallet],
    ["an unknown serial", [keys("010952100100001710T-0811"), GS, keys("2199")], TOMATOES],
  ];
  // The pallet is a customer's, which a role does not let the farm ask for by name.
  assert.deepEqual(await wrongOf(page, inputs, (events) => scan([...events, ENTER]), "farmUnderGrants"), []);
  await sees(page, ".notice.warning", "no server knows its serial");
});

pageTest("a scanner that is set up for another computer is understood", REFUSALS, async (page) => {
  const scan = await scannerOn(page);
  const swapping = (from, to) => (key) => to[from.indexOf(key)] ?? key;
  const [german, french] = [swapping("-]()/:", "ß+)=-Ö"), swapping("1234567890-]", "&é\"'(-è_çà)$")];
  const capsLock = (key) => (key === key.toLowerCase() ? key.toUpperCase() : key.toLowerCase());
  const [lot, date] = ["]C1010952100100001710T-0811", "17261231"];
  const inputs = [
    ["GS as F8", [keys(lot), special("F8"), keys(date)], TOMATOES],
    ["GS as the down arrow", [keys(lot), special("ArrowDown"), keys(date)], TOMATOES],
    ["Caps Lock", [keysReadAs(capsLock, lot)], TOMATOES],
    ["a German layout", [keysReadAs(german, lot)], TOMATOES],
    ["a German layout, and a link", [keysReadAs(german, "https://id.gs1.org/01/09521001000017/10/T-0811")], TOMATOES],
    ["a French layout", [keysReadAs(french, lot)], TOMATOES],
  ];
  assert.deepEqual(await wrongOf(page, inputs, (events) => scan([...events, ENTER])), []);
  await sees(page, ".notice.warning", "US keyboard");
  assert.deepEqual([await page.inputValue("#thing"), new URL(page.url()).searchParams.get("recall")], [lot, lot]);
  await scan([keysReadAs(german, "X-999"), ENTER]);
  await sees(page, ".notice.unclear", '"Xß999"');
});

pageTest("a typed lot is found in any case, and a near one is offered", REFUSALS, async (page) => {
  const offer = "offers Plum tomatoes, lot T-0811";
  const inputs = Object.entries({
    "t-0811": TOMATOES,
    "lot T-0811": TOMATOES,
    "T\u20110811": offer, // a word processor's hyphen
    "Ｔ－０８１１": offer, // from a Japanese input method
    "９５２１００１００００１７": "What holds Plum tomatoes",
    T0811: offer,
  }).map(([text, want]) => [text, text, want]);
  const type = (text) => page.fill("#thing", text).then(() => page.press("#thing", "Enter"));
  assert.deepEqual(await wrongOf(page, inputs, type), []);
  await page.click(".unclear li button");
  await seesReport(page, TOMATOES);
});

pageTest("of three lots, two are recalled, and the misspelt one is a gap to mend by a click", {}, async (page) => {
  for (const mark of [", ", "\t", "\n"]) {
    await openFoodFarm(page, {});
    await page.fill("#thing", ["T-0811", "T0812", "B-0812"].join(mark));
    await page.press("#thing", "Enter");
    await seesReport(page, "What holds 2 things");
    assert.equal(await page.textContent("#status .state"), "Incomplete");
    assert.match(String(await texts(page, ".gap > p")), /^"T0812" was not found[^"]*$/);
    await page.click(".gap .choices >> text=Plum tomatoes, lot T-0812");
    await seesReport(page, "What holds 3 things");
    assert.deepEqual([await page.textContent("#status .state"), await count(page, ".gap")], ["Complete", 0]);
  }
});

pageTest("a thing of which nothing is recorded gets no all-clear", {}, async (page) => {
  await openFoodFarm(page, { recall: "River field" });
  await sees(page, ".notice.incomplete", "nothing is recorded about it");
  assert.equal(await page.textContent("#status .state"), "Incomplete");
});

pageTest(
  "1,500 pasted codes are recalled, and a reload finds them again",
  { permissions: ["clipboard-read", "clipboard-write"] },
  async (page) => {
    await open(page, "longBill", {});
    const codes = Array.from({ length: 1500 }, (_, at) => `P${20_000 + at}`);
    await page.evaluate((text) => navigator.clipboard.writeText(text), codes.join("\r\n"));
    await page.press("#thing", "Control+v");
    await page.press("#thing", "Enter");
    await seesReport(page, "What holds 1,500 things");
    await page.reload();
    await seesReport(page, "What holds 1,500 things");
    assert.deepEqual([await page.textContent("#status .state"), (await things(page)).length], ["Complete", 200]);
  },
);
