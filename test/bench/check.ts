// Time and peak memory of the whole `check` command, as built, on traces with a trip and a release every few seconds.
// Usage: npm run bench:check -- [ROWS...] [a word of the traces' names]
import { spawnSync } from "node:child_process";
import { appendFileSync, closeSync, openSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../../common/package.js";
import { REPORT_USAGE } from "../support/node-arguments.js";
import { removeFolder, temporaryFolder } from "../support/temporary.js";

const given = process.argv.slice(2);
const sizes = given.some(Number) ? given.map(Number).filter(Boolean) : [1e6, 1e7];
const wanted = given.find((word) => !Number(word)) ?? "";
const PERIOD = 4000;
const within = (row, from, to) => row >= from && row < to;
const taps = (top) => [3.5, 7, 10.5, 14, 14 + top];

/** One period of each trace, at a row a millisecond, and the exit status that it must give. */
const TRACES = [
  {
    name: "FM2113, good",
    board: "FM2113",
    columns: "VDD,CS,OC,OD",
    status: 0,
    volts: (row) => [within(row, 500, 2500) ? 4.5 : 3.6, 0, within(row, 600, 2502) ? 0 : 3.6, 3.6],
  },
  {
    name: "FM05PF, good",
    board: "FM05PF",
    columns: "VC1,VC2,VC3,VC4,VC5,VIN,VM,CO,DO",
    status: 0,
    volts: (row) => [...taps(within(row, 500, 3500) ? 4.4 : 3.5), 0, 0, within(row, 1500, 3520) ? 0 : 12, 12],
  },
  {
    name: "FM05PF, noise across the end of a band",
    board: "FM05PF",
    columns: "VC1,VC2,VC3,VC4,VC5,VIN,VM,CO,DO",
    status: 0,
    volts: (row) => [...taps(3.715 + (row % 2 ? 3e-3 : -3e-3)), 0, 0, 12, 12],
  },
  {
    name: "FM2113, an edge every 5 rows",
    board: "FM2113",
    columns: "VDD,CS,OC,OD",
    status: 1,
    volts: (row) => [3.6, 0, 3.6, row % 10 < 5 ? 3.6 : 0],
  },
];

function write(path, { columns, volts }, rows) {
  const noisy = (row) => volts(row).map((value, column) => (value + 1e-3 * Math.sin(row + column)).toFixed(4));
  const period = Array.from({ length: PERIOD }, (_, row) => noisy(row).join());
  writeFileSync(path, `time,${columns}\n`);
  for (let first = 0; first < rows; first += PERIOD) {
    appendFileSync(path, period.map((cells, row) => `${((first + row) / 1e3).toFixed(3)},${cells}\n`).join(""));
  }
}

const folder = temporaryFolder();
try {
  for (const trace of TRACES.filter(({ name }) => name.includes(wanted))) {
    for (const rows of sizes) {
      const path = join(folder, "trace.csv");
      write(path, trace, rows);
      const output = openSync(join(folder, "result.json"), "w");
      const command = [packagePath("dist/src/cli/main.js"), "check", path, "--board", trace.board, "--json"];
      const started = performance.now();
      const { status, stderr } = spawnSync(process.execPath, [...REPORT_USAGE, ...command], {
        stdio: ["ignore", output, "pipe"],
      });
      const seconds = ((performance.now() - started) / 1000).toFixed(2);
      closeSync(output);
      if (status !== trace.status) throw new Error(`${trace.name}: exit status ${status}\n${stderr}`);
      const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(stderr);
      const cpu = ((userCPUTime + systemCPUTime) / 1e6).toFixed(2);
      const [size, peak] = [statSync(path).size / 1e6, maxRSS / 1e3].map(Math.round);
      console.log(`${trace.name}: ${rows} rows, ${size} MB: ${seconds} s (${cpu} s of CPU), peak memory ${peak} MB`);
    }
  }
} finally {
  removeFolder(folder);
}
