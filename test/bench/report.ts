// Time and peak memory of `report` on a large lot, in every format, each in its own process. Usage: [UNITS]
import { spawnSync } from "node:child_process";
import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { CLI_FROM_SOURCE, REPORT_USAGE } from "../support/node-arguments.js";
import { aFullRecord, aViolation, storeWith } from "../support/records.js";
import { removeFolder, temporaryFolder } from "../support/temporary.js";

const units = Number(process.argv[2] ?? 100_000);
const folder = temporaryFolder();

function* records() {
  for (let index = 0; index < units; index++) {
    const broken = index % 500 === 0 ? { verdict: "fail", bin: 3, violations: [aViolation()] } : {};
    yield aFullRecord({ serial: `U${index}`, site: 1 + (index % 4), ...broken });
  }
}

try {
  console.log(`Storing ${units} units of 30 measurements…`);
  const store = storeWith(join(folder, "bench.db"), records());
  const formats = {};
  for (const extension of ["html", "pdf", "xlsx", "csv", "json", "std", "xml"]) {
    const out = join(folder, `report.${extension}`);
    const command = [...CLI_FROM_SOURCE, "report", "--store", store, "--lot", "L1", "--out", out];
    const start = performance.now();
    const { status, stderr } = spawnSync(process.execPath, [...REPORT_USAGE, ...command]);
    if (status !== 0) throw new Error(`${extension}: exit status ${status}\n${stderr}`);
    const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(`${stderr}`.trim().split("\n").at(-1));
    formats[extension] = {
      seconds: Math.round((performance.now() - start) / 100) / 10,
      "CPU seconds": Math.round((userCPUTime + systemCPUTime) / 1e5) / 10,
      "peak MB": Math.round(maxRSS * 1.024e-3),
      "file MB": Math.round(statSync(out).size / 1e5) / 10,
    };
    rmSync(out);
  }
  console.table(formats);
} finally {
  removeFolder(folder);
}
