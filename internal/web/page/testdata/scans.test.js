import assert from "node:assert/strict";
import { BERRIES, open, pageTest, seesReport, things } from "./browser.js";
import { altCode, altCodesOnWindows, ctrl, ENTER, keys, scannerOn, shift, TAB, whole } from "./scanner.js";

const JAM = "(01)04012345222227(10)J2";

/** What the page last asked for, or would have. */
const asked = (page) => page.evaluate(() => [...new URLSearchParams(location.search)].map((pair) => pair.join(" ")));

pageTest("each scanner's keys give the code that it read", { logs: [/404/] }, async (page) => {
  await open(page, "farm", { recall: BERRIES });
  await page.focus("#thing");
  const scan = await scannerOn(page);
  const [GS, GS_ON_GERMAN] = [ctrl("]", "BracketRight"), ctrl("+", "BracketRight")];
  const wrong = [];
  let serial = 0;
  for (const [scanner, send] of Object.entries({
    "Ctrl+] and Enter": (a, b) => [keys(a), GS, keys(b), ENTER],
    "Alt+0029 and Tab": (a, b) => [keys(a), altCode("0029"), keys(b), TAB],
    "Honeywell, GS as three digits": (a, b) => [keys(a), altCode("029"), keys(b), ENTER],
    "Honeywell, with Num Lock off": (a, b) => [keys(a), altCode("029", false), keys(b), ENTER],
    "Honeywell, all in Alt codes": (a, b) => [altCodesOnWindows(`${a}\x1d${b}\r`)],
    "Honeywell, two tabs": (a, b) => [keys(a), GS, keys(b), TAB, TAB],
    "a German keyboard": (a, b) => [keys(a), GS_ON_GERMAN, keys(b), ENTER],
    "Wasp, CR and LF as Ctrl+M and Ctrl+J": (a, b) => [keys(a), GS, keys(b), ctrl("m"), ctrl("j")],
    "Datalogic, Ctrl with capitals": (a, b) => [keys(a), shift(ctrl("}", "BracketRight")), keys(b), ENTER],
    "Datalogic, between STX and ETX": (a, b) => [ctrl("b"), keys(a), GS, keys(b), ctrl("c")],
    "Zebra DataWedge, Enter as a key": (a, b) => [whole(`${a}\x1d${b}`), ENTER],
    "Zebra DataWedge, Enter as text": (a, b) => [whole(`${a}\x1d${b}\n`)],
  })) {
    await page.click("#thing");
    const [a, b] = ["]d2010401234511111810L7", `21S${++serial}`];
    await scan(send(a, b));
    const got = await asked(page);
    const hasFocus = await page.evaluate(() => document.activeElement.id === "thing");
    if (String(got) !== `recall ${a}\x1d${b}` || !hasFocus) wrong.push(`${scanner}: ${JSON.stringify(got)}`);
  }
  assert.deepEqual(wrong, []);
});

pageTest("each scan replaces the last, wherever the focus is", {}, async (page) => {
  await open(page, "farm", {});
  const scan = await scannerOn(page);
  await scan([keys(BERRIES)]);
  let [last, next] = [BERRIES, JAM];
  await scan([keys(JAM)]);
  await scan([keys(BERRIES)]);
  for (const place of [
    "#recall",
    "#thing",
    "#report-rows td button",
    "#graph-svg .node",
    "#report-search",
    "#column",
    "#to-partners",
  ]) {
    await page.locator(place).first().click();
    if (place === "#recall") assert.deepEqual(await asked(page), [`recall ${last}`]);
    await scan([keys(next), ENTER]);
    await seesReport(page, next === JAM ? "What holds <b>Jam</b>, lot J2" : "What holds Berries, lot L7");
    const fields = await Promise.all(["#thing", "#report-search", "#column"].map((id) => page.inputValue(id)));
    assert.deepEqual(fields, [next, "", ""], place);
    [last, next] = [next, last];
  }
});

pageTest("what is typed by hand is no scan, and several lots with Enter are recalled", {}, async (page) => {
  await open(page, "farm", {});
  const scan = await scannerOn(page);
  await scan([keys(JAM.slice(0, -6))], 60);
  await scan([keys("(10)J2"), shift(ENTER)], 60);
  await scan([keys(BERRIES), ENTER]);
  await seesReport(page, "What holds 2 things");
  assert.deepEqual((await things(page)).sort(), ["<b>Jam</b>, lot J1", "<b>Jam</b>, lot J2", "Berries, lot L7"]);
});
