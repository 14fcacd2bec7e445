// Time and peak memory of the table reader alone, on traces of ten numeric columns.
import { appendFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readNumbers } from "../../common/files/table.js";
import { removeFolder, temporaryFolder } from "../support/temporary.js";

const NAMES = ["time", "VC1", "VC2", "VC3", "VC4", "VC5", "VIN", "VM", "CO", "DO"];
const columns = NAMES.map((name) => ({ name, unit: name === "time" ? "s" : "V" }));
const volts = Array.from({ length: 1000 }, (_, row) =>
  NAMES.slice(1)
    .map((_, column) => (2 * column + Math.sin(row + column)).toFixed(4))
    .join(),
);

const folder = temporaryFolder();
try {
  for (const rows of [1e6, 1e7]) {
    const path = join(folder, "trace.csv");
    writeFileSync(path, `${NAMES.join()}\n`);
    for (let first = 0; first < rows; first += volts.length) {
      appendFileSync(path, volts.map((cells, row) => `${((first + row) / 1e4).toFixed(4)},${cells}\n`).join(""));
    }
    let read = 0;
    const started = performance.now();
    await readNumbers(path, columns, () => read++);
    const seconds = ((performance.now() - started) / 1000).toFixed(2);
    const [size, peak] = [statSync(path).size / 1e6, process.resourceUsage().maxRSS / 1e3].map(Math.round);
    console.log(`${read} rows, ${size} MB: ${seconds} s, peak memory ${peak} MB`);
  }
} finally {
  removeFolder(folder);
}
