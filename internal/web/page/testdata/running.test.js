// Run by cmd/pets/browser_test.go, which starts empty homes. Each firm's setting is its signed-in link.
import assert from "node:assert/strict";
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { assertAccessible, count, pageTest, sees, seesReport, setting, texts, things } from "./browser.js";

const DESK = { width: 1280, height: 800 };
const PHONE = { width: 375, height: 720 };

/** Holds what is on show to the rules of accessibility, and to the width of the window, in light and on a dark phone. */
async function look(page, name) {
  for (const [variant, viewport, colorScheme] of [
    ["phone", PHONE, "dark"],
    ["desk", DESK, "light"],
  ]) {
    await page.setViewportSize(viewport);
    await page.emulateMedia({ colorScheme });
    if (setting.screenshots)
      await page.screenshot({ path: join(setting.screenshots, `${name}-${variant}.png`), fullPage: true });
    await assertAccessible(page);
    const cut = await page.evaluate(() =>
      [...document.querySelectorAll(".masthead *, #setup *, .panel :not(thead *), dialog[open] *")]
        .filter(
          (part) =>
            part.getBoundingClientRect().right >
            (part.closest(".panel, dialog") ?? document.body).getBoundingClientRect().right,
        )
        .map((part) => part.outerHTML.slice(0, 80)),
    );
    assert.deepEqual(cut, [], name);
  }
}

/** Reaches a control by the Tab key alone, and presses a key there. */
async function press(page, role, name, key = "Enter") {
  const scope = (await count(page, "dialog[open]")) ? page.locator("dialog[open]") : page;
  const control = scope.getByRole(role, { name }).first();
  const label = await control.evaluate((element) => element.outerHTML);
  const hasFocus = () => page.evaluate((label) => document.activeElement.outerHTML === label, label);
  for (let tabs = 0; !(await hasFocus()); tabs++) {
    assert.ok(tabs < 80, `the keyboard does not reach ${name}`);
    await page.keyboard.press("Tab");
  }
  if (key) await page.keyboard.press(key);
}

async function type(page, role, name, text) {
  await press(page, role, name, "");
  await page.keyboard.insertText(text);
}

async function chooseFiles(page, button, files) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page, "button", button)]);
  await chooser.setFiles(files);
}

async function load(page, name, verb = /^Load$/) {
  await sees(page, "#reading[aria-busy=false] h3", name);
  await press(page, "button", verb);
  await sees(page, "#data-said", `Loaded ${name}`);
}

const table = (name, text) => ({ name, mimeType: "text/csv", buffer: Buffer.from(text) });

const secretIn = (page, label) => page.getByRole("textbox", { name: label, exact: true }).inputValue();

async function invite(page, name, party, arrows) {
  await press(page, "button", "Invite a firm");
  await page.keyboard.insertText(name);
  await page.keyboard.press("Tab");
  for (const arrow of arrows) await page.keyboard.press(arrow);
  await type(page, "combobox", "Name 1 in your records", party);
  await press(page, "radio", /Only its own/, "ArrowDown");
}

async function enter(page, code) {
  await press(page, "button", "Enter a code");
  await page.keyboard.insertText(code);
  await press(page, "button", "Read it");
}

async function accept(page, party) {
  await type(page, "combobox", "Name 1 in your records", party);
  await press(page, "radio", /Only its own/, "ArrowDown");
  await press(page, "button", "Join");
}

const OPTIONS = { ignoreHTTPSErrors: true, timezoneId: "America/Los_Angeles" };

pageTest("three firms go from nothing to a recall across all, by keyboard", OPTIONS, async (harbor) => {
  const [nutco, bistro] = [await harbor.context().newPage(), await harbor.context().newPage()];
  for (const [name, page] of Object.entries({ nutco, bistro, harbor })) {
    await page.goto(setting[name]);
    await sees(page, "#setup [aria-current]", "Load your records");
    assert.equal(new URL(page.url()).hash, "");
    if (page === harbor) await look(page, "new");
    await press(page, "link", /Load your records/);
    await sees(page, "#data-summary", "no data yet");
    if (page === harbor) await look(page, "data-empty");
    const files = (await readdir(join(setting.logs, name))).sort().reverse();
    await chooseFiles(
      page,
      "Choose files",
      files.map((file) => join(setting.logs, name, file)),
    );
    for (const file of files) {
      if (page === harbor && file === "receiving.csv") {
        await page.locator('[data-key=vessels][value="SILO1"]').waitFor();
        await sees(page, ".in-words", "received 3500 kg of Wheat flour");
        await look(page, "data-reading");
      }
      await load(page, file);
    }
    if (page === harbor) await look(page, "data");
    await sees(page, "#setup [aria-current]", "Link a partner");
    await press(page, "link", /Link a partner/);
  }
  await sees(harbor, "#partners-empty", "A recall goes on");
  await look(harbor, "partners-empty");

  await invite(harbor, "nutco", "Nutco", []);
  await look(harbor, "invite");
  await press(harbor, "button", "Make a code");
  const code = await secretIn(harbor, "Code");
  await look(harbor, "code");
  await harbor.keyboard.press("Escape");
  await sees(harbor, "#invitation-rows tr", /nutco.*invited/);
  await look(harbor, "partners-waiting");
  await enter(nutco, code);
  await sees(nutco, "dialog h2", "harbor invites you as its supplier");
  await look(nutco, "join");
  await accept(nutco, "Harbor");

  await invite(bistro, "harbor", "Harbor", []);
  await press(bistro, "button", "Make a code");
  await enter(harbor, await secretIn(bistro, "Code"));
  await sees(harbor, "dialog .offer", "takes no connections");
  await accept(harbor, "Bistro");
  const answer = await secretIn(harbor, "Answer");
  await press(harbor, "button", "Done");
  await press(bistro, "button", "Done");
  await enter(bistro, answer);
  await press(bistro, "button", "Join");
  await sees(harbor, "#partners-summary", "2 of 2 partners linked");
  await sees(harbor, "#handovers-summary", "confirm every one");
  await look(harbor, "partners");
  await press(harbor, "button", "Shown: bistro");
  await seesReport(harbor, "What bistro is shown of its deliveries");
  assert.match(String(await things(harbor)), /C1105.*4721/);
  await look(harbor, "shown");
  await harbor.goBack();

  await sees(nutco, "#partners-summary", "1 of 1 partner linked");
  await press(nutco, "link", "Trace");
  await type(nutco, "textbox", /Lot, part or bar code/, "2611A");
  await press(nutco, "button", "Recall");
  await seesReport(nutco, "2611A");
  const found = String(await things(nutco));
  assert.match(found, /C1105.*S1110/);
  assert.doesNotMatch(found, /C1113|S1120/);
  await sees(nutco, "#status", /^Complete.*3 servers/);
  await sees(nutco, ".notice.outside", "Corner Deli");
  await look(nutco, "recall");

  await press(harbor, "button", "Change: nutco");
  await press(harbor, "radio", /The whole chain/, "ArrowUp");
  await press(harbor, "button", "Save");
  await sees(harbor, "#partner-rows tr", /nutco.*sees its own trade/);
  await harbor.locator('[data-key="Change nutco"]:focus').waitFor();
  await press(nutco, "button", "Recall");
  await sees(nutco, ".notice.withheld", "harbor");
  assert.equal(await count(nutco, ".notice.incomplete:not(.withheld)"), 0);
  await look(nutco, "recall-withheld");

  const received = await readFile(join(setting.logs, "bistro", "receiving.csv"), "utf8");
  await press(bistro, "link", "Data");
  await chooseFiles(bistro, "Replace: receiving.csv", table("new.csv", received.replace("C1113", "C-1113")));
  await load(bistro, "receiving.csv", /^Replace$/);
  await press(harbor, "button", "Check again");
  await sees(harbor, "#handover-rows tr", /C1113.*sent to bistro on 2026-11-16.*C-1113/);
  await look(harbor, "unconfirmed");

  await press(harbor, "button", "End: bistro");
  await press(harbor, "button", "End it");
  await sees(harbor, "#partners-summary", "1 of 1 partner linked");
});

const REFUSED = { ...OPTIONS, logs: [/status of 4\d\d/] };

pageTest("a log with odd headings is mended, loaded, replaced and removed", REFUSED, async (page) => {
  const name = "<b>out 1.csv";
  const head = "Date,Kunde X,Item,<i>Code</i>,Quantity,Order\n";
  await page.goto(setting.spare);
  await press(page, "link", "Data");
  await sees(page, "#drop", "Drop your exports");
  const dataTransfer = await page.evaluateHandle(
    ([name, text]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], name));
      return transfer;
    },
    [name, `${head}03/04/2026,Deli,Jam,J1,5,A\n`],
  );
  await page.dispatchEvent("#drop", "drop", { dataTransfer });
  await sees(page, "#reading .failure", "cannot be loaded yet");
  assert.ok(await page.isDisabled('[data-key="load file"]'));
  await look(page, "data-unclear");
  await page.getByLabel("This table is").selectOption("shipments");
  await page.getByLabel("Role of Kunde X").selectOption("party");
  await page.getByLabel("Role of <i>Code</i>").selectOption("lot");
  await page.getByLabel("Its dates").selectOption("dmy");
  await page.getByLabel("The unit of every row").fill("jar");
  await page.keyboard.press("Tab");
  await sees(page, ".in-words", "3 April 2026: shipped 5 jar of Jam, lot J1, to Deli");
  await load(page, name);

  await chooseFiles(
    page,
    `Replace: ${name}`,
    table("other.csv", `${head}03/04/2026,Deli,Jam,J1,5,A\n05/04/2026,Deli,Jam,J2,7,B\n`),
  );
  await sees(page, ".in-words", "5 April 2026: shipped 7 jar of Jam, lot J2");
  await load(page, name, /^Replace$/);
  await press(page, "button", `Columns: ${name}`);
  await page.getByLabel("Its dates").selectOption("mdy");
  await sees(page, ".in-words", "4 May 2026");
  await load(page, name, "Save");
  assert.deepEqual(await texts(page, "#feed-rows td b"), [name]);

  await chooseFiles(page, "Choose files", [table("broken.ttl", "<a> <b> ."), table("photo.png", "x")]);
  await sees(page, "#reading .failure", /broken\.ttl:1/);
  await press(page, "button", "Skip");
  await sees(page, "#reading .failure", "photo.png is no data file");
  await press(page, "button", "Cancel");
  await press(page, "button", `Remove: ${name}`);
  await look(page, "remove");
  await press(page, "button", "Remove");
  await sees(page, "#data-summary", "no data yet");

  await press(page, "link", "Partners");
  await enter(page, "pets-invite-abc");
  await sees(page, "dialog .fault", "cut or altered");
});

pageTest("a colleague's link has its rights, until it is revoked", REFUSED, async (page) => {
  await page.goto(setting.spare);
  await press(page, "link", "People");
  await sees(page, "#people-empty", "No one else");
  await look(page, "people-empty");
  await press(page, "button", "Add a person");
  await page.keyboard.insertText("quality team");
  await press(page, "checkbox", /See what is private/, "Space");
  await look(page, "person");
  await page.keyboard.press("Enter");
  const link = await secretIn(page, "Sign-in link");
  await press(page, "button", "Done");
  await sees(page, "#people-rows tr", "quality teamTrace and recallSee what is privateRevoke");
  await look(page, "people");

  const colleague = await page.context().newPage();
  await colleague.goto(link);
  await sees(colleague, "#token-state", "in use");
  await colleague.click("#to-partners");
  await sees(colleague, "#partners-summary", "Its administrator invites them");
  assert.equal(
    await count(colleague, "#to-data:visible, #to-people:visible, #partner-invite:visible, #setup:visible"),
    0,
  );
  await press(page, "button", "Revoke: quality team");
  await press(page, "button", "Revoke");
  await sees(colleague, ".notice", "does not know the token");
});
