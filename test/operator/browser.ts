import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

/** Chromium from the CHROMIUM setting or the PATH. It keeps its sandbox, but for root, with which it cannot start. */
export function launchChromium() {
  const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
  if (!executablePath) throw new Error("these tests need chromium on the PATH, or its path in CHROMIUM");
  return chromium.launch({ executablePath, chromiumSandbox: process.getuid?.() !== 0, args: ["--disable-quic"] });
}

/** As a scanner does it: to whatever has the focus. */
export async function scan(page, serial) {
  await page.keyboard.type(serial);
  await page.keyboard.press("Enter");
}
