import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { scratch } from "../support/cli.js";
import { launchChromium, scan } from "./browser.js";
import { GOOD, HIGH_VCU, served } from "./served.js";

let browser = null;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser?.close());

/** A page that must raise no error, break no rule of its policy and ask nothing of another origin. */
async function visit(url, options = {}) {
  const page = await browser.newPage({ locale: "en-GB", viewport: { width: 1366, height: 768 }, ...options });
  const problems = [];
  page.setDefaultTimeout(60_000);
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => /Content.Security/.test(message.text()) && problems.push(message.text()));
  page.on("request", (request) => request.url().startsWith(url) || problems.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(problems).toEqual([]);
  });
  await page.goto(url);
  return page;
}

const site = (page, number = 1) => page.getByRole("region", { name: new RegExp(`^(Site|工位) ${number}$`) });
const shows = (page, word, number = 1) => site(page, number).getByText(word, { exact: true }).waitFor();
const alert = (page, text) => page.getByRole("alert").filter({ hasText: text });
const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

test("an operator sets a lot, scans, retests and stops, and a reload loses nothing", async () => {
  const { url, line } = await served({ parts: [HIGH_VCU, GOOD, GOOD] });
  const page = await visit(url);
  await page.getByText("VIRTUAL DATA").waitFor();
  await page.getByLabel("Lot").fill("Monday");
  await page.keyboard.press("Enter");
  await scan(page, "SN-1");
  await shows(page, "FAIL");
  await page.reload();
  expect(await page.getByRole("main").innerText()).toMatch(/FAIL\s+SN-1.*0 %.*Monday.*VCU overcharge detection/s);

  await page.getByText("Commonest failures").click();
  await scan(page, "SN-1");
  await alert(page, "SN-1 was already tested").waitFor();
  await press(page, "Retest");
  await shows(page, "PASS");
  await page.getByRole("link", { name: "All units" }).focus();
  await scan(page, "HOLD");
  await shows(page, "TESTING");
  await press(page, "STOP");
  await shows(page, "ABORTED");
  expect(line.lot.latest.map(({ lot, serial }) => `${lot} ${serial}`)).toEqual(
    ["HOLD", "SN-1", "SN-1"].map((each) => `Monday ${each}`),
  );
});

test("in Chinese, a burst of scans fills eight sites in order, and all fit a small screen", async () => {
  const { url } = await served({ sites: 8, parts: [GOOD, HIGH_VCU, ...Array(6).fill(GOOD)] });
  const page = await visit(url, { locale: "zh-CN" });
  await site(page, 3).getByRole("button", { name: "选此工位" }).click();
  await shows(page, "▼ 下次扫码", 3);
  for (const serial of ["A", "B", "HOLD3", "HOLD4", "HOLD5", "HOLD6", "HOLD7", "HOLD8"]) await scan(page, serial);
  await Promise.all([shows(page, "合格", 3), shows(page, "不合格", 4), shows(page, "HOLD8", 2)]);
  await page.getByRole("link", { name: "English" }).click();
  await shows(page, "PASS", 3);
  // Measured in one go, since a site under test is redrawn.
  const boxes = await page.evaluate(() =>
    [...document.querySelectorAll('[role="status"] strong')].map((word) => word.getBoundingClientRect().toJSON()),
  );
  expect(boxes).toHaveLength(8);
  for (const { x, y, width, height } of boxes) {
    expect([x + width < 1366, y + height < 768, height > 36]).toEqual([true, true, true]);
  }
  await page.goto(url);
  await shows(page, "FAIL", 4);
});

test("an engineer opens a unit's values and waveform, and its serial stays text", async () => {
  const serial = `<img src=x onerror="alert(1)">'&amp;板`;
  const page = await visit((await served({ wholePlan: true, parts: [{ faults: ["no-release-by-load"] }, GOOD] })).url);
  await scan(page, serial);
  await site(page).getByRole("link", { name: serial }).click();
  await page.getByRole("heading", { name: serial }).waitFor();
  expect(await page.locator("img").count()).toBe(0);
  expect(await page.getByRole("row", { name: /^VCU / }).innerText()).toMatch(/4\.350 V\s+4\.\d+ V ± .*4\.450 V\s+Pass/);
  const waveform = page.getByRole("img", { name: "Inputs and outputs against time" }).first();
  const whole = await waveform.textContent();
  expect(whole).toMatch(/OC (late|missing).*when the edge was allowed/);
  await page.getByRole("link", { name: "Zoom in" }).click();
  await page.waitForURL(/from=/);
  expect(await waveform.textContent()).not.toBe(whole);
  await scan(page, "HOLD");
  await shows(page, "TESTING");
});

test("a scan survives a Chinese input method", async () => {
  const { url, line } = await served();
  const page = await visit(url);
  const devTools = await page.context().newCDPSession(page);
  const timestamp = Date.now() / 1000;
  const swallow = (code, modifiers) =>
    devTools.send("Input.dispatchKeyEvent", { type: "rawKeyDown", key: "Process", code, modifiers, timestamp });
  for (const letter of "HOLD") await swallow(`Key${letter}`, 8);
  await swallow("Digit1", 0);
  await devTools.send("Input.imeSetComposition", { text: "后来的", selectionStart: 3, selectionEnd: 3 });
  await swallow("Enter", 0);
  await shows(page, "TESTING");
  expect([line.sites[0].testing.serial, await page.getByLabel("Serial number").inputValue()]).toEqual(["HOLD1", ""]);
});

test("no PASS stands after a lost scan or without the server, and the page comes back with it", async () => {
  const first = await served({ parts: [GOOD] });
  const page = await visit(first.url);
  await scan(page, "A");
  await shows(page, "PASS");
  await page.route("**/commands", (route) => route.abort());
  await scan(page, "B");
  await alert(page, "did not reach the station").waitFor();
  expect(await site(page).innerText()).not.toContain("PASS");

  await first.close();
  await alert(page, "NO CONNECTION").waitFor();
  expect(await page.locator("body").textContent()).not.toContain("PASS");
  await served({ store: first.store, port: Number(new URL(first.url).port), sites: 2 });
  await shows(page, "READY", 2);
  expect(await page.getByRole("complementary").innerText()).toMatch(/100 %.*A\s+PASS/s);
});

test("a server that falls silent counts as lost", async () => {
  const { url, test } = await served({ parts: [GOOD] });
  await test("A");
  const page = await visit(url);
  await page.route("**/events*", () => {});
  await page.reload();
  await alert(page, "NO CONNECTION").waitFor();
  expect(await page.locator("body").textContent()).not.toContain("PASS");
});

test("behind a token, an alarm stands until it is acknowledged", async () => {
  const plan = join(scratch(), "plan.yaml");
  writeFileSync(plan, "format: 1\nalarms: { yield: { below: 90 %, over: 2 } }\n");
  const page = await visit((await served({ plan, token: "s3cret", parts: [HIGH_VCU] })).url);
  await page.getByLabel("Token").fill("s3cret");
  await press(page, "Open");
  await page.waitForURL((url) => url.search === "");
  await shows(page, "READY");
  await page.waitForLoadState();
  await scan(page, "A");
  await alert(page, "ALARM: line stopped").waitFor();
  await press(page, "Acknowledge");
  await alert(page, "ALARM").waitFor({ state: "detached" });
});

test("a page from another origin can start nothing", async () => {
  const { url, line } = await served();
  const other = createServer((_, response) => response.writeHead(200, { "content-type": "text/html" }).end("other"));
  await once(other.listen(0, "127.0.0.1"), "listening");
  const page = await browser.newPage();
  onTestFinished(() => page.close().then(() => void other.close()));
  await page.goto(`http://127.0.0.1:${other.address().port}/`);
  const outcomes = await page.evaluate(async (target) => {
    const post = {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: '{"do":"scan","serial":"HOLD"}',
    };
    const tries = await Promise.allSettled([fetch(target, post), fetch(target, { ...post, mode: "no-cors" })]);
    return tries.map(({ status }) => status);
  }, `${url}commands`);
  expect([outcomes[0], line.sites[0].testing]).toEqual(["rejected", undefined]);
});
