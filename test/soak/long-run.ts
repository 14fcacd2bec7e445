// One long run of random parts on a virtual line, under the example plan: memory and cost by tenths.
// Usage: [UNITS] [short]. `short` runs only one test a unit, and is many times quicker.
import { statSync } from "node:fs";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { packagePath } from "../../common/package.js";
import { ResultsWriter } from "../../src/report/results.js";
import { testLot } from "../../src/run/lot.js";
import { openRun } from "../../src/run/open-run.js";
import { serialsFrom, unitsOf } from "../../src/run/units.js";
import { removeFolder, temporaryFolder } from "../support/temporary.js";

const units = Number(process.argv[2] ?? 10_000);
const planOptions = process.argv[3] === "short" ? { only: ["VDIP"] } : {};
/** The yields keep each serial, which is some tens of bytes. The slack is for code that is compiled late. */
const MOST_GROWTH = 2e6 + 200 * units;

setFlagsFromString("--expose-gc");
const collect = runInNewContext("gc");
const folder = temporaryFolder();
const store = join(folder, "soak.db");
const plan = packagePath("examples", "production-plan.yaml");
const options = { board: "FM2113", station: "virtual-line", seed: 1, lot: "SOAK", store, plan };
const writer = new ResultsWriter();
const tenths = [];
try {
  const { run, tray, close } = await openRun(options, { command: "screen", planOptions });
  let [done, last] = [0, { done: 0, cpu: process.cpuUsage() }];
  const onUnit = ({ record }) => {
    writer.unit(record);
    run.alarms.acknowledge();
    if (++done < (units * (tenths.length + 1)) / 10) return;
    const { user, system } = process.cpuUsage(last.cpu);
    collect();
    const { heapUsed, rss } = process.memoryUsage();
    const tenth = { done, milliseconds: (user + system) / 1000 / (done - last.done), heapUsed, rss };
    tenths.push(tenth);
    const memory = `heap ${(heapUsed / 1e6).toFixed(1)} MB, resident ${Math.round(rss / 1e6)} MB`;
    console.log(`${done} units: ${tenth.milliseconds.toFixed(1)} ms of processor a unit, ${memory}`);
    last = { done, cpu: process.cpuUsage() };
  };
  const supply = unitsOf({ serials: serialsFrom("U1"), tray });
  await testLot(run, { units: supply, wanted: () => done < units, onUnit }).finally(close);

  const { records, verdicts, bins } = writer.summary.toJSON();
  const [warm, end] = [tenths[1], tenths.at(-1)];
  console.log(
    `Verdicts ${JSON.stringify(verdicts)}; bins ${bins.map(({ bin, count }) => `${bin}: ${count}`).join(", ")}`,
  );
  if (records !== units) throw new Error(`the run ended after ${records} of ${units} units`);
  console.log(`The last tenth cost ${(end.milliseconds / warm.milliseconds).toFixed(2)} times the second`);
  console.log(`The heap grew by ${Math.round((end.heapUsed - warm.heapUsed) / (end.done - warm.done))} bytes a unit`);
  console.log(`${Math.round(statSync(store).size / units)} bytes stored a unit`);
  if (end.heapUsed - warm.heapUsed > MOST_GROWTH) throw new Error("memory did not stay flat");
} finally {
  removeFolder(folder);
}
