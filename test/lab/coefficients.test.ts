import { describe, expect, it } from "vitest";
import { loadBoard } from "../../boards/load.js";
import { planFor } from "../../procedures/plan.js";
import { expanded } from "../../procedures/reading.js";
import { coefficientPlan, coefficientsOf, fitSlope, judgeCoefficients } from "../../src/lab/coefficients.js";
import { settingsOf } from "../../src/lab/settings.js";

const board = loadBoard("FM05PF");
const plan = planFor(board, { lab: true });
const line = (symbol, cell, slope, temperatures, uncertainty = 6e-4) =>
  temperatures.map((temperature) => ({ symbol, cell, temperature, uncertainty, value: 1 + slope * temperature }));
const judge = (temperatures, measurements) =>
  judgeCoefficients(plan, settingsOf(board, { temperatures }), measurements, 1);
const RANGE = [-40, 25, 85];

describe("a fit against temperature", () => {
  it("through two temperatures is their difference, with both uncertainties", () => {
    const { value, budget } = fitSlope(line("V", null, 2e-4, [0, 100, 100]), 0);
    expect(value).toBeCloseTo(2e-4, 12);
    expect(expanded(budget)).toBeCloseTo((6e-4 * Math.SQRT2) / 100, 12);
  });

  it("is less certain for a threshold that bends", () => {
    const [cold, room, hot] = line("V", null, 0, [-35, 25, 85]);
    const bent = fitSlope([cold, { ...room, value: 1.01 }, hot], 1);
    expect(bent.value).toBeCloseTo(0, 12);
    expect(expanded(bent.budget)).toBeGreaterThan(20 * expanded(fitSlope([cold, room, hot], 1).budget));
  });

  it("is made for each threshold and cell, but not for a delay or one temperature", () => {
    const measured = [
      ...line("VREL1", 2, 1e-4, RANGE),
      ...line("VREL1", 1, 1e-4, RANGE),
      ...line("TOV", null, 1e-4, RANGE),
      ...line("VOC1", null, 1e-4, [25, 25]),
    ];
    expect(coefficientsOf(board, measured, 1)).toMatchObject([
      { symbol: "VREL1", cell: 1, unit: "V/°C" },
      { symbol: "VREL1", cell: 2 },
    ]);
  });
});

describe("a datasheet's coefficient", () => {
  it("is judged cell by cell", () => {
    const slopes = [5e-4, -7e-4, 6e-4];
    const judged = judge(
      RANGE,
      slopes.flatMap((slope, index) => line("VDET1", index + 1, slope, RANGE)),
    );
    expect(judged.map(({ symbol, cell, verdict }) => `${symbol}.${cell} ${verdict}`)).toEqual([
      "KU1.1 pass",
      "KU1.2 fail",
      "KU1.3 marginal",
    ]);
  });

  it("is not run if its threshold lacks a temperature", () => {
    const [cold, ...others] = line("VOC1", null, 0, RANGE);
    const [judged] = judge(RANGE, [{ ...cold, value: null }, ...others]);
    expect(judged).toMatchObject({ symbol: "KU2", verdict: "not-run", reason: "VOC1 has no value at -40 °C" });
    expect(judged.waived).toBeUndefined();
  });

  it("that is too uncertain is waived only where a wider span could help", () => {
    const [narrow, whole] = [[25, 65], RANGE].map((span) => judge(span, line("VOC1", null, 0, span, 5e-3))[0]);
    expect(narrow).toMatchObject({ verdict: "not-run", waived: true });
    expect([whole.verdict, whole.waived]).toEqual(["not-run", undefined]);
  });

  it("is left out, with the reason, over a narrow span or without its threshold", () => {
    const omitted = (of, temperatures) =>
      coefficientPlan(of, settingsOf(board, { temperatures })).map((each) => each.omitted);
    expect(omitted(plan, [25, 60])).toEqual(Array(2).fill("needs temperatures at least 40 °C apart"));
    expect(omitted(planFor(board, { skip: ["VOC1"] }), RANGE)).toEqual([undefined, "needs VOC1, which is left out"]);
  });
});
