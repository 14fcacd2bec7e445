import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { packagePath } from "../../common/package.js";
import { serveOperatorPage } from "../../src/operator/serve.js";
import { removeFolder, temporaryFolder } from "../support/temporary.js";
import { openVirtualRun } from "../support/virtual-run.js";
import { launchChromium } from "./browser.js";

const UNITS = 24;
const DEFECTS = { 4: { values: { VCU: 4.47 } }, 13: { values: { TOD: 0.19 } }, 22: { values: { VCU: 4.33 } } };
const parts = Array.from({ length: UNITS }, (_, index) => ({
  serial: `PB2113-${String(index + 1).padStart(4, "0")}`,
  ...{ values: {}, faults: [], ...DEFECTS[index + 1] },
}));

const folder = temporaryFolder();
const store = join(folder, "store.db");
const { url, line, close } = await serveOperatorPage({ host: "127.0.0.1", port: 0, speed: 1000, store }, () =>
  openVirtualRun({ board: "FM2113", lot: "demo-0412", store, parts, station: { sites: 4 } }),
);
const browser = await launchChromium();
try {
  for (const { serial } of parts.slice(0, -1)) {
    await line.scan(serial);
    await Promise.all(line.sites.map(({ testing }) => testing?.ended));
  }
  const page = await browser.newPage({ locale: "en", viewport: { width: 1366, height: 768 } });
  await page.goto(url);
  line.run.station.clock.pace(0.2);
  await line.scan(parts.at(-1).serial);
  const share = ({ done = 0, total = 1 } = {}) => done / total;
  while (share(line.sites[3].testing.progress) < 0.4) await setTimeout(20);
  await page.screenshot({ path: packagePath("docs/operator-page.png") });
} finally {
  await browser.close();
  await close();
  removeFolder(folder);
}
