// Time and peak memory of `report` on a large lot, in every format, each in its own process. Usage: [UNITS]
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packagePath } from "../../common/package.js";
import { aFullRecord, aViolation, storeWith } from "../support/records.js";

const units = Number(process.argv[2] ?? 100_000);
const folder = mkdtempSync(join(tmpdir(), "tripbench-bench-"));
const USAGE = "data:text/javascript,process.on('exit', () => console.log(JSON.stringify(process.resourceUsage())))";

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
    const command = [packagePath("src/cli/main.ts"), "report", "--store", store, "--lot", "L1", "--out", out];
    const start = performance.now();
    const printed = execFileSync(process.execPath, ["--import", "tsx", "--import", USAGE, ...command]);
    const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(`${printed}`.trim().split("\n").at(-1));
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
  rmSync(folder, { recursive: true, force: true });
}
