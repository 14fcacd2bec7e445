import { expect, test } from "vitest";
import { loadBoard } from "../../boards/load.js";
import { packagePath } from "../../common/package.js";
import { judge } from "../../src/reference/reference.js";
import { Random } from "../../src/virtual/random.js";
import { screenParts } from "../support/virtual-run.js";
import { mutantsOf } from "./mutants.js";
import { anyGoodPart, drive, finely } from "./random-traces.js";

const RANDOM_PARTS = 50;
const WITH_LAB_WALKS = { command: "screen", planOptions: { lab: true } };

/** The mutants that no good part can tell from the chip file. docs/reference.md gives the reasons. */
const SURVIVORS = [
  /: release by open load, (removed|slower)$/,
  /^short circuit: release by open load, with \w+ is floating reversed$/,
  /^power-up lock-out opens charge and discharge$/,
  /^charge over-temperature: release by charger removal, /,
  /^short circuit: release by load removal, without VIN < VOC1$/,
];

test.each(["FM2113", "FM5103", "FM5057", "FM5059B", "examples/FM05PF-straps.yaml"])(
  "with any one rule of %s removed or altered, a good part fails",
  async (name) => {
    const path = name.includes("/") ? packagePath(name) : name;
    const board = loadBoard(path);
    const [screened] = await screenParts([{}], { board: path, stress: true, purpose: WITH_LAB_WALKS });
    const random = Array.from({ length: RANDOM_PARTS }, (_, seed) => new Random(seed));
    const traces = [screened.trace, ...random.map((each) => finely(drive(board, anyGoodPart(board, each), each), 2))];
    const failsUnder = (rules) => traces.some((trace) => judge(rules, trace, { jitter: 0.03 }).verdict === "fail");
    expect(failsUnder(board)).toBe(false);

    const mutants = [...mutantsOf(board)];
    const survivors = mutants.filter(([, mutant]) => !failsUnder(mutant)).map(([title]) => title);
    expect(mutants.length).toBeGreaterThan(60);
    expect(survivors.filter((title) => !SURVIVORS.some((known) => known.test(title)))).toEqual([]);
  },
);
