// False passes and false rejects over seeded virtual parts. Usage: [parts] [bench|line] [board ...]
import { table } from "../../src/cli/output.js";
import { describeUnit } from "../../src/cli/text/unit.js";
import { screeningErrors } from "../support/accuracy.js";

const [count = "1000", kind = "line", ...named] = process.argv.slice(2);
const boards = named.length > 0 ? named : ["FM2113", "FM5103", "FM05PF", "FM5057", "FM5059B"];
const percent = (share, digits = 1) => `${(share * 100).toFixed(digits)} %`;

for (const board of boards) {
  const { byShare, errors, surprises } = await screeningErrors({ board, kind, count: Number(count), seed: 1 });
  const where = (share) =>
    share === 0.2 ? "20 % or more inside" : `${percent(Math.abs(share))} ${share < 0 ? "outside" : "inside"}`;
  console.log(`${board} on virtual-${kind}`);
  console.log(
    table([
      ["Nearest limit", "Parts", "Passed", "Incomplete"],
      ...[...byShare].map(([share, tally]) => [where(share), ...Object.values(tally).map(String)]),
    ]),
  );
  const symbols = [...new Set(errors.map(({ symbol }) => symbol))];
  const rows = [...symbols, "all"].map((symbol) => {
    const own = errors.filter((error) => symbol === "all" || error.symbol === symbol);
    const worst = own.reduce((most, { ofWidth }) => Math.max(most, ofWidth), 0);
    return [symbol, percent(worst), percent(own.filter(({ covered }) => covered).length / own.length)];
  });
  console.log(table([["Parameter", "Worst error of width", "Covered"], ...rows]));
  for (const { key, share, record } of surprises)
    console.log(`${key ?? "all"} ${where(share)}: ${describeUnit(record)}`);
  const { parts, passed, incomplete } = byShare.get(0.2);
  if (surprises.some(({ share }) => share < 0) || parts - passed - incomplete >= parts / 100) process.exitCode = 1;
  console.log();
}
