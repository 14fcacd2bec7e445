import { describe, expect, it } from "vitest";
import { loadBoard } from "../../boards/load.js";
import { screeningErrors } from "../support/accuracy.js";
import { hasRoomInside, limitedKeys, nearLimit } from "../support/spread-parts.js";
import { screenParts } from "../support/virtual-run.js";

describe.each(["FM2113", "FM5103", "FM05PF", "FM5057", "FM5059B"])("%s", (board) => {
  const keys = limitedKeys(loadBoard(board));
  const sides = ({ parameter }) => ["min", "max"].filter((limit) => parameter[limit] !== null);

  it("never passes 2 % outside any limit, and names the parameter", async () => {
    const all = keys.flatMap((key) => sides(key).map((limit) => ({ ...key, limit })));
    const cases = all.filter(({ cell, limit }) => cell === null || cell === (limit === "min" ? 1 : 4));
    // A stack takes seconds to screen, so each of its parts is outside a few limits.
    const count = board === "FM05PF" ? 10 : cases.length;
    const parts = Array.from({ length: count }, () => ({ values: {} }));
    for (const [index, { key, parameter, limit }] of cases.entries())
      parts[index % count].values[key] = nearLimit(parameter, limit, -0.02);
    const units = await screenParts(parts, { board, stress: true });
    const missed = cases.filter(({ parameter, cell }, index) => {
      const { verdict, measurements } = units[index % count];
      const named = measurements.find((each) => each.symbol === parameter.symbol && each.cell === cell);
      return verdict !== "fail" || !["fail", "marginal"].includes(named.verdict);
    });
    expect(missed.map(({ key, limit }) => `${key} ${limit}`)).toEqual([]);
  });

  it.each(["bench", "line"])("passes on the %s with every value 20 % inside a limit", async (kind) => {
    const parts = ["min", "max"].map((limit) => {
      const inside = keys.filter((key) => hasRoomInside(key.parameter) && sides(key).includes(limit));
      return {
        values: Object.fromEntries(inside.map(({ key, parameter }) => [key, nearLimit(parameter, limit, 0.2)])),
      };
    });
    const units = await screenParts(parts, { board, kind, stress: true });
    for (const { verdict, violations } of units)
      expect({ verdict, violations }).toEqual({ verdict: "pass", violations: [] });
  });

  it.each(["bench", "line"])(
    "is measured on the %s to a tenth of its limits, within the stated uncertainty",
    async (kind) => {
      const { errors, surprises } = await screeningErrors({ board, kind, count: board === "FM05PF" ? 6 : 12, seed: 7 });
      expect(surprises.map(({ key, share }) => `${key} ${share}`)).toEqual([]);
      expect(errors.length).toBeGreaterThan(150);
      expect(errors.filter(({ ofWidth }) => ofWidth > 0.1)).toEqual([]);
      expect(errors.filter(({ covered }) => covered).length / errors.length).toBeGreaterThanOrEqual(0.95);
    },
  );
});
