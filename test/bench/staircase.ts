// The default search against the datasheets' staircase, on the station's clock. Usage: [SEEDS] [BOARD...]
import { loadBoard } from "../../boards/load.js";
import { rulesOf } from "../../boards/names.js";
import { planFor } from "../../procedures/plan.js";
import { characterize, soundParts } from "../support/lab.js";

const [seeds = "1", ...named] = process.argv.slice(2);
const boards = named.length > 0 ? named : ["FM2113", "FM5103", "FM05PF", "FM5057", "FM5059B"];

/** Those that the datasheet limits, on a stack's top cell. */
function voltageThresholds(board) {
  const inRules = new Set(rulesOf(board).flatMap(({ when }) => when.map(({ parameter }) => parameter?.symbol)));
  return planFor(board, { lab: true })
    .tests.filter(({ parameter, cell, withheld }) => {
      const limited = parameter?.unit === "V" && parameter.min !== null && inRules.has(parameter.symbol);
      return limited && !withheld && (cell ?? board.cells) === board.cells;
    })
    .map(({ name }) => name);
}

/** Also gives the seconds that each threshold took. */
async function timed(options) {
  const seconds = new Map();
  let last = null;
  const lap = (now) => last && seconds.set(last.test, now - last.start);
  const { record } = await characterize({
    ...options,
    repeats: 1,
    onProgress({ test, station }) {
      lap(station.clock.now());
      last = { test, start: station.clock.now() };
    },
  });
  lap(record.run.offset + record.seconds);
  return { record, seconds };
}

const rows = [];
for (const board of boards) {
  for (const kind of ["bench", "line"]) {
    const only = voltageThresholds(loadBoard(board));
    const total = { fast: 0, datasheet: 0 };
    const each = new Map(only.map((name) => [name, { fast: 0, datasheet: 0 }]));
    const gaps = [];
    for (let seed = 1; seed <= Number(seeds); seed++) {
      const found = {};
      for (const method of ["fast", "datasheet"]) {
        const { record, seconds } = await timed({
          board,
          kind,
          only,
          method,
          noise: seed,
          parts: soundParts(board, seed),
        });
        total[method] += record.seconds;
        for (const [name, sums] of each) sums[method] += seconds.get(name);
        found[method] = record.measurements;
      }
      for (const [index, fast] of found.fast.entries()) {
        const slow = found.datasheet[index];
        gaps.push(Math.abs(fast.value - slow.value) / (fast.uncertainty + slow.uncertainty));
      }
    }
    const ratio = ({ fast, datasheet }) => Number((datasheet / fast).toFixed(1));
    rows.push({
      board,
      station: kind,
      "default s": Number((total.fast / seeds).toFixed(1)),
      "staircase s": Math.round(total.datasheet / seeds),
      "times faster": ratio(total),
      agree: `${gaps.filter((gap) => gap <= 1).length} of ${gaps.length}`,
      "by threshold": [...each].map(([name, sums]) => `${name} ${Math.round(ratio(sums))}`).join(", "),
    });
  }
}
console.table(rows);
console.log("Modelled times of a whole unit. Two values agree if they are no further apart than their uncertainties.");
