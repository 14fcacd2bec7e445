// Where a typical part's time goes on virtual-line. Times are modelled, on the station's clock.
import { table } from "../../src/cli/output.js";
import { openVirtualRun } from "../support/virtual-run.js";

const boards = process.argv.length > 2 ? process.argv.slice(2) : ["FM2113", "FM5103", "FM05PF"];

for (const board of boards) {
  const { test, close, run } = await openVirtualRun({ board, station: { seed: undefined } });
  const { clock } = run.station;
  // The first units also pay for compiling the program.
  for (let count = 0; count < 4; count++) await test();
  const marks = [{ test: "contact and power-up", at: clock.now() }];
  const begun = performance.now();
  const unit = await test("U", undefined, ({ test }) => marks.push({ test, at: clock.now() }));
  const real = (performance.now() - begun) / 1000;
  marks.at(-1).test += ", and power-down";
  const ends = [...marks.slice(1).map(({ at }) => at), marks[0].at + unit.seconds];
  const rows = marks.map(({ test, at }, index) => [test, `${((ends[index] - at) * 1000).toFixed(0).padStart(6)} ms`]);
  console.log(
    `${board}: ${unit.verdict} in ${unit.seconds.toFixed(2)} s, simulated ${(unit.seconds / real).toFixed(0)} times faster than real time`,
  );
  console.log(`${table(rows.filter(([, time]) => Number.parseFloat(time) > 0))}\n`);
  await close();
}
