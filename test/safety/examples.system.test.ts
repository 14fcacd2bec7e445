import { describe, expect, test } from "vitest";
import { screenParts } from "../support/virtual-run.js";
import { example, twinsOf } from "./examples.js";

const named = ({ measurements }, wanted) =>
  measurements.filter(({ verdict }) => verdict === wanted).map(({ symbol }) => symbol);

describe("the example stations", () => {
  test.each([
    ["cheap", ["IOD"], example("cheap.plan.yaml")],
    ["keysight", []],
    ["smu", []],
  ])("%s passes a good part and fails a bad one", async (name, waived, plan = undefined) => {
    const [good, bad] = await screenParts([{}, { values: { VCU: 4.47 } }], { ...twinsOf(name), plan });
    expect([good.verdict, good.reason, named(good, "not-run")]).toEqual(["pass", null, waived]);
    expect([bad.verdict, named(bad, "fail")]).toEqual(["fail", ["VCU"]]);
  });

  test("a 34401A resolves no supply current, so a part is incomplete", async () => {
    const [unit] = await screenParts([{}], twinsOf("cheap", { dmm: "34401A" }));
    expect([unit.verdict, named(unit, "not-run")]).toEqual(["incomplete", ["IDD", "IOD"]]);
  });

  test("with no pulse stage, a chip's current tests are not run", async () => {
    const [unit] = await screenParts([{}], { board: "FM5057", station: { fixture: { pulseStage: false } } });
    expect(unit.verdict).toBe("incomplete");
    const reasons = unit.measurements.filter(({ verdict }) => verdict === "not-run").map(({ reason }) => reason);
    expect(reasons).toContain("the station has no pulse stage");
  });

  // Their pacing and slow links must not be taken for a lost cable.
  test.each([
    ["SPD3303X", "DM3058"],
    ["KA3005P", "34461A"],
    ["HMP4040", "SDM3065X"],
    ["2400", "DM3068"],
  ])("a bench of %s supplies and a %s measures a threshold", async (supply, dmm) => {
    const [cell, step, sense] = ["cell", "step", "sense"].map((instrument) => ({ instrument, channel: 1 }));
    const layout = {
      models: { cell: supply, step: supply, sense: supply, dmm },
      meter: "dmm",
      cells: [cell],
      step,
      sense,
    };
    const purpose = { command: "screen", planOptions: { only: ["VCU"] } };
    const [unit] = await screenParts([{}], { board: "FM2113", kind: "bench", station: { layout }, purpose });
    expect([unit.verdict, unit.reason]).toEqual(["pass", null]);
  });
});

test.each([1, 2, 3])("a resonator's delays are within their uncertainty of the truth (seed %i)", async (seed) => {
  const values = { TOC: 0.1, TOD: 0.1, TDIP: 0.01 };
  const [unit] = await screenParts([{ values }], {
    board: "FM2113",
    seed,
    station: { fixture: { clock: "resonator" } },
  });
  for (const [symbol, truth] of Object.entries(values)) {
    const { value, uncertainty } = unit.measurements.find((each) => each.symbol === symbol);
    expect(Math.abs(value - truth), symbol).toBeLessThan(uncertainty);
  }
});
