// Opens the page in Chromium for a test, and fails the test on any console error that it did not expect.
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { after, test } from "node:test";
import { chromium } from "playwright-core";

export const setting = JSON.parse(process.env.PETS_TEST_SETTING);

export const BERRIES = "(01)04012345111118(10)L7";

export const PICKAXE = "Pickaxe_Instance_Henry/{obtainedBy/hasInput}*";

const browser = await chromium.launch({
  executablePath: setting.chromium,
  args: [
    "--disable-gpu",
    "--disable-quic",
    // Each window's address bar would take a second to start. This flag replaces Playwright's, whence the others.
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,AimEnabled,DestroyProfileOnBrowserClose,PaintHolding,MediaRouter,OptimizationHints",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  ],
});
after(() => browser.close());

// Chromium itself logs every request that fails, so a test of a failure names that line in `logs`.
export function pageTest(name, { logs = [], ...options }, body) {
  test(name, async (t) => {
    const context = await browser.newContext({
      viewport: { width: 1280, height: 800 },
      reducedMotion: "reduce",
      ...options,
    });
    t.after(() => context.close());
    context.setDefaultTimeout(60_000);
    const page = await context.newPage();
    const errors = [];
    page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
    page.on("pageerror", (error) => errors.push(error.stack));
    page.on("dialog", (dialog) => errors.push(`a dialog: ${dialog.message()}`) && dialog.dismiss());
    await body(page);
    assert.deepEqual(
      errors.filter((error) => !logs.some((expected) => expected.test(error))),
      [],
    );
  });
}

export const open = (page, network, parameters = { q: "" }) =>
  page.goto(`${setting[network]}/?${new URLSearchParams(parameters)}`);

export async function openFoodFarm(page, parameters, server = "foodFarm") {
  await page.addInitScript(() => window === top && sessionStorage.setItem("pets-token /", "farm-staff"));
  await open(page, server, parameters);
}

export const things = (page) => texts(page, "#report-rows .thing button.link");

export const sees = (page, selector, hasText) => page.locator(selector, { hasText }).first().waitFor();

/** A report has a title while it is still on its way. */
export const seesReport = (page, title) => sees(page, "#result[aria-busy=false] #report-title", title);

export const count = (page, selector) => page.locator(selector).count();

export const texts = (page, selector) => page.locator(selector).allTextContents();

export const node = (page, name) => page.locator(`#graph-svg [data-key$="#${name}>"]:not(.fold)`);

export async function download(page, format) {
  await page.click("#download");
  const [file] = await Promise.all([page.waitForEvent("download"), page.click(`#downloads [value=${format}]`)]);
  return { name: file.suggestedFilename(), text: await readFile(await file.path(), "utf8") };
}

export async function mermaidLabels(page) {
  const address = await page.locator("#mermaid-svg image").getAttribute("href");
  return withDocument(page, decodeURIComponent(address.replace(/^.*?,/, "")), ".nodeLabel");
}

// Parses SVG in a page of its own, away from the policy, and returns the text of some elements.
export async function withDocument(page, svg, selector) {
  const blank = await page.context().newPage();
  const found = await blank.evaluate(
    ([svg, selector]) => {
      const parsed = new DOMParser().parseFromString(svg, "image/svg+xml");
      return [...parsed.querySelectorAll(`${selector}, parsererror`)].map((element) => element.textContent);
    },
    [svg, selector],
  );
  await blank.close();
  return found;
}

export const fromPackage = (path) => readFile(new URL(`../../../../node_modules/${path}`, import.meta.url), "utf8");

export async function assertAccessible(page) {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(await fromPackage("axe-core/axe.min.js"));
  const { violations } = await page.evaluate(() => window.axe.run({ preload: false, iframes: false }));
  assert.deepEqual(
    violations.flatMap(({ id, nodes }) => nodes.map(({ target }) => `${id}: ${target}`)),
    [],
  );
}
