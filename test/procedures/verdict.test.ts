import { describe, expect, it } from "vitest";
import { loadBoard } from "../../boards/load.js";
import { rms } from "../../procedures/reading.js";
import { isDoubtful, judgeReading } from "../../procedures/verdict.js";

const { parameters } = loadBoard("FM2113");
const reading = (value, uncertainty) => ({ value, budget: [rms("all", uncertainty / 2)] });
const verdict = (symbol, value, uncertainty) =>
  judgeReading(parameters.get(symbol), reading(value, uncertainty), { cell: null, temperature: 25 }).verdict;

describe("a value", () => {
  it.each([
    [4.2, "pass"],
    [4.247, "pass"],
    [4.249, "marginal"],
    [4.251, "marginal"],
    [4.253, "fail"],
    [4.151, "marginal"],
    [4.147, "fail"],
  ])("of %f ± 0.002 against 4.15 to 4.25 is %s", (value, expected) => {
    expect(verdict("VCR", value, 0.002)).toBe(expected);
  });

  it("is not run if its uncertainty is over an eighth of its limits' width, unless it fails all the same", () => {
    expect([verdict("VCR", 4.2, 0.012), verdict("VCR", 4.2, 0.013), verdict("VCR", 4.3, 0.013)]).toEqual([
      "pass",
      "not-run",
      "fail",
    ]);
    expect(verdict("IOD", 0, 13e-9)).toBe("not-run");
  });

  it("never passes if it is no number", () => {
    expect([verdict("IOD", Number.NaN, 1e-9), verdict("IOD", Number.NEGATIVE_INFINITY, 1e-9)]).toEqual([
      "not-run",
      "not-run",
    ]);
  });

  it("is info where the datasheet gives no limit", () => {
    expect(verdict("VCIP", -0.1, 0.01)).toBe("info");
  });

  it("is measured again within twice its uncertainty of a limit or of a grade's edge", () => {
    const doubtful = (value) => isDoubtful(parameters.get("VCU"), reading(value, 0.002));
    expect([4.447, 4.445, 4.427, 4.4].map(doubtful)).toEqual([true, false, true, false]);
  });
});
