import assert from "node:assert/strict";
import { assertAccessible, open, openFoodFarm, pageTest, sees } from "./browser.js";

const PHONE = { viewport: { width: 375, height: 667 }, isMobile: true, hasTouch: true };

/** Whether nothing covers or clips any corner of an element. */
const isInFullView = (element) => {
  const { left, right, top, bottom } = element.getBoundingClientRect();
  const corners = [left + 9, right - 9].flatMap((x) => [top + 9, bottom - 9].map((y) => [x, y]));
  return corners.every(([x, y]) => element.contains(document.elementFromPoint(x, y)));
};

pageTest("on a phone, nothing hides a lot number, the focused node or Run", PHONE, async (page) => {
  await openFoodFarm(page, { recall: "T-0811" });
  await sees(page, "#report-rows .code", "(01)09521001000017(10)T-0811");
  const cutCodes = (codes) => codes.filter((code) => code.scrollWidth > code.clientWidth).length;
  assert.equal(await page.$$eval("#report-rows .code", cutCodes), 0);

  await open(page, "large", { q: "n0/needs*" });
  await sees(page, ".state", "Complete");
  await page.locator("#graph-svg .start").focus();
  for (const key of ["Right", "Down", "Down", "Down", "Right", "Down", "Down", "Down", "Down"]) {
    await page.keyboard.press(`Arrow${key}`);
    assert.ok(await page.$eval(".node:focus", isInFullView));
  }

  await page.fill("#query", "");
  await page.keyboard.type("n1");
  await sees(page, "#suggestions [role=option]");
  await page.locator("#run").scrollIntoViewIfNeeded();
  assert.ok(await page.$eval("#run", isInFullView));
});

const LAPTOP = { viewport: { width: 1366, height: 657 }, colorScheme: "dark" };

pageTest("on a low screen, notices leave the rows their room", LAPTOP, async (page) => {
  await open(page, "foodMarket", { trace: "S-201" });
  await sees(page, ".notice.incomplete", "spices");
  const rows = await page.locator("#report-rows tbody .thing").all();
  assert.deepEqual(await Promise.all(rows.map((row) => row.evaluate(isInFullView))), Array(6).fill(true));
  assert.ok(await page.$eval(".notice.incomplete", isInFullView));
  await assertAccessible(page);
});
