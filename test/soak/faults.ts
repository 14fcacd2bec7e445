// Every link fault at every message of a start-up and a screening. Usage: [CASES for each station, or "all"] [BOARD]
import { soakFaults } from "../support/link-faults.js";

const [size = "all", board = "FM2113"] = process.argv.slice(2);
for (const kind of ["line", "bench"]) {
  const { startUp, screening, outcomes, slowest, problems } = await soakFaults(kind, board, Number(size) || undefined);
  console.log(`${board} on virtual-${kind}: ${startUp} messages to start, ${screening} to screen`);
  for (const [outcome, count] of Object.entries(outcomes)) console.log(`  ${outcome}: ${count}`);
  console.log(`  longest from a lost cable to a disconnected board: ${slowest.toFixed(3)} s (modelled)`);
  console.log(`  problems: ${problems.length}`);
  for (const problem of problems) console.log(`    ${problem}`);
  if (problems.length > 0) process.exitCode = 1;
}
