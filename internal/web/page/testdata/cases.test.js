// A mock recall over a farm, a mill and a shop. internal/node/cases/browser_test.go starts them, and reads the workbook.
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { assertAccessible, pageTest, sees, seesReport, setting, texts } from "./browser.js";

const PHONE = { width: 375, height: 700 };

/** Opens a firm's page in a tab of its own, signed in. */
async function visit(page, firm, search = "") {
  const tab = firm === "farm" ? page : await page.context().newPage();
  await tab.goto(`${setting[firm]}/${search}#token=staff`);
  return tab;
}

const press = (page, name) => page.getByRole("button", { name }).last().press("Enter");

async function check(page) {
  await assertAccessible(page);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth), 0);
}

async function save(page, name) {
  const [file] = await Promise.all([page.waitForEvent("download"), press(page, name)]);
  return file;
}

pageTest("a mock recall goes from the page over three firms to the auditor's workbook", {}, async (page) => {
  const farm = await visit(page, "farm", "?cases");
  await sees(farm, "#cases-empty", "No recall is under way");
  await check(farm);
  await farm.click("#cases-empty a");
  await farm.fill("#thing", setting.lot);
  await farm.click("#recall");
  await seesReport(farm, "lot A");
  await check(farm);
  await press(farm, "Open a case");
  await farm.keyboard.type("Glass <b>may</b> be in it");
  await farm.getByLabel("This is a mock recall").press("Space");
  await check(farm);
  await press(farm, "Open the case");
  await sees(farm, "#cases-title:focus", "Glass <b>may</b> be in it");
  await press(farm, "Tell 1 receiver");
  await sees(farm, ".preview", "100 CS");
  await press(farm, "Send the notices");
  await sees(farm, "#case-receivers", "2 yet to tell");

  const mill = await visit(page, "mill", "?cases");
  await sees(mill, "#case-rows", "To do: reply, tell 2");
  await check(mill);
  await mill.locator("#case-rows a").press("Enter");
  await sees(mill, "#case-saved", "lot B");
  await press(mill, "Tell 2 receivers");
  assert.deepEqual(await texts(mill, ".preview h3"), ["deli by a letter, which you send", "shop at its server"]);
  await check(mill);
  await press(mill, "Send the notices");
  await sees(mill, "#case-receivers", "Needs a letter");
  await press(mill, "Letter: deli");
  const letter = await readFile(await (await save(mill, "Write the letter")).path(), "utf8");
  const link = await mill.getByLabel("Reply link").inputValue();
  assert.ok(letter.replaceAll("=\r\n", "").includes(link) && letter.includes("Subject: MOCK recall"));
  await press(mill, "Done");

  const deli = await page.context().newPage();
  await deli.setViewportSize(PHONE);
  await deli.goto(link);
  await sees(deli, "main", "Mock recall");
  await deli.getByLabel("We have some").check();
  await deli.getByLabel("How much").fill("4 cs");
  await deli.getByRole("button").click();
  await sees(deli, "[role=status]", "Thank you");
  await check(deli);

  const shop = await visit(page, "shop", "?cases=1");
  await shop.setViewportSize(PHONE);
  await shop.emulateMedia({ colorScheme: "dark" });
  await press(shop, "Reply: mill");
  await shop.getByLabel("Done: all").check();
  await shop.getByLabel("Still held").fill("12cs");
  await shop.getByLabel("Note").fill("<img src=x onerror=alert(1)>");
  await press(shop, "Send the reply");
  await sees(shop, "#case-received", "12 cs held");

  await sees(mill, "#case-receivers", "<img src=x onerror=alert(1)>");
  await press(mill, "Reply: farm");
  await mill.getByLabel("Affected: some").check();
  await press(mill, "Send the reply");
  await sees(mill, "#case-received", "Affected");
  await check(mill);
  await mill.setViewportSize(PHONE);
  await mill.emulateMedia({ colorScheme: "dark" });
  await check(mill);

  await sees(farm, ".figures", "100%");
  await sees(farm, "#case-receivers", "Beyond it: 2 of 2 answered · 16 cs held");
  assert.doesNotMatch(await farm.textContent("#cases"), /shop|deli\b/);
  await press(farm, "Close…");
  await press(farm, "Close the case");
  await sees(farm, ".times", "Closed after");
  await check(farm);
  const workbook = await save(farm, "Workbook");
  assert.match(workbook.suggestedFilename(), /^mock-recall-case-1/);
  await workbook.saveAs(setting.workbook);
  await sees(shop, "#cases-summary", "Closed");
  assert.equal((await page.request.get(link)).status(), 410);
});
