// The cost of noting and saving a unit as a store grows. Usage: [UNITS]
import { statSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { openStore } from "../../src/store/store.js";
import { aFullRecord } from "../support/records.js";
import { removeFolder, temporaryFolder } from "../support/temporary.js";

const units = Number(process.argv[2] ?? 10_000);
const folder = temporaryFolder();
const path = join(folder, "bench.db");
const store = openStore(path);
const tenths = [];
try {
  for (let tenth = 1; tenth <= 10; tenth++) {
    const times = [];
    for (let index = 0; index < units / 10; index++) {
      const record = aFullRecord({ serial: `U${tenth}-${index}` });
      const start = performance.now();
      store.begin(record);
      store.save(record);
      times.push(performance.now() - start);
      // As between a station's units: libsql frees its rows from the event loop.
      await setImmediate();
    }
    times.sort((a, b) => a - b);
    const quantile = (fraction) => Number(times[Math.floor(times.length * fraction)].toFixed(2));
    const megabytes = Math.round(process.memoryUsage.rss() / 1e6);
    tenths.push({ units: store.countUnits("L1"), "median ms": quantile(0.5), "99 % ms": quantile(0.99), megabytes });
  }
  store.close();
  console.table(tenths);
  console.log(`${Math.round(statSync(path).size / units)} bytes a unit of 30 measurements and 300 trace rows`);
} finally {
  store.close();
  removeFolder(folder);
}
