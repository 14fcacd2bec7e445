import { loadBoard } from "../../boards/load.js";
import { Random } from "../../src/virtual/random.js";
import { hasRoomInside, limitedKeys, nearLimit, rangeOf, spreadValues } from "./spread-parts.js";
import { screenParts } from "./virtual-run.js";

/** Where a third of the parts have one value, as a share of the width inside its limit. */
const NEAR = [-0.05, -0.02, -0.01, -0.003, 0.003, 0.01, 0.02, 0.05, 0.1];

/** Screens seeded parts, and holds verdicts and values against the truth. */
export async function screeningErrors({ board: name, kind, count, seed }) {
  const board = loadBoard(name);
  const keys = limitedKeys(board);
  const random = new Random(seed);
  const parts = Array.from({ length: count }, (_, index) => {
    const values = spreadValues(board, random, 0.2);
    const lockedOut = board.cells === 1 && random.next() < 0.25;
    if (index % 3 !== 2) return { values, lockedOut, share: 0.2 };
    const { key, parameter } = random.pick(keys.filter(({ parameter }) => hasRoomInside(parameter)));
    const share = random.pick(NEAR);
    const limit = parameter.min === null ? "max" : random.pick(["min", "max"]);
    return { values: { ...values, [key]: nearLimit(parameter, limit, share) }, lockedOut, share, key };
  });
  const records = await screenParts(
    parts.map(({ values, lockedOut }) => ({ values, lockedOut })),
    { board: name, kind, seed, stress: true },
  );

  const byShare = new Map([...NEAR, 0.2].map((share) => [share, { parts: 0, passed: 0, incomplete: 0 }]));
  const errors = [];
  const surprises = [];
  for (const [index, record] of records.entries()) {
    const { values, share, key } = parts[index];
    const tally = byShare.get(share);
    tally.parts++;
    if (record.verdict === "pass") tally.passed++;
    if (record.verdict === "incomplete") tally.incomplete++;
    if (share >= 0.1 ? record.verdict !== "pass" : share <= -0.02 && record.verdict === "pass")
      surprises.push({ key, share, record });
    for (const { key, parameter, cell } of keys) {
      const { value, uncertainty } = record.measurements.find(
        (each) => each.symbol === parameter.symbol && each.cell === cell,
      );
      if (value === null) continue;
      const error = Math.abs(value - values[key]);
      errors.push({
        symbol: parameter.symbol,
        ofWidth: error / rangeOf(parameter).width,
        covered: error <= uncertainty,
      });
    }
  }
  return { byShare, errors, surprises };
}
