import assert from "node:assert/strict";
import { BERRIES, open, pageTest, sees, seesReport, things } from "./browser.js";

pageTest("Back and a change of tab find the report, the chosen node and the search", {}, async (page) => {
  let reports = 0;
  page.on("request", (request) => {
    reports += request.url().includes("api/recall");
  });
  await open(page, "farm", { recall: BERRIES });
  await page.fill("#report-search", "jam");
  await page.click("#report-rows th >> text=Thing");
  await page.click("#report-rows th >> text=Thing");
  await page.click("#report-rows >> text=lot J1");
  const assertAsLeft = async () => {
    await sees(page, "#details h2", "lot J1");
    await sees(page, "#report-rows .chosen", "lot J1");
    assert.deepEqual(await things(page), ["<b>Jam</b>, lot J2", "<b>Jam</b>, lot J1"]);
    assert.deepEqual([await page.inputValue("#report-search"), await page.inputValue("#thing")], ["jam", BERRIES]);
  };
  await page.click("text=Trace this");
  await seesReport(page, "lot J1 is made of");
  await page.goBack();
  await assertAsLeft();

  await page.click("#to-query");
  await page.fill("#query", "BigCrate/trace:madeFrom");
  await page.click("#run");
  await page.click("#tab-table");
  await page.fill("#table-search", "nail");
  await page.click("#table-rows button");
  await page.fill("#query", "a draft");
  await page.click("#to-partners");
  await page.click("#to-ask");
  await assertAsLeft();
  assert.equal(reports, 1);
  await page.click("#to-query");
  await sees(page, "#details h2", "Nail");
  await sees(page, "#table-count", "1 row found among 2");
  assert.equal(await page.inputValue("#query"), "a draft");

  await page.click("#to-ask");
  await Promise.all([page.waitForResponse("**/api/recall?*"), page.click("#recall")]);
  assert.equal(reports, 2, "Recall asks again");
});
