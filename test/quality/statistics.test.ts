import { describe, expect, test } from "vitest";
import { capability } from "../../src/quality/capability.js";
import { gaugeStudy } from "../../src/quality/gauge.js";
import { partAverageLimits } from "../../src/quality/part-average.js";

const near = (value, digits = 9) => expect.closeTo(value, digits);

describe("capability", () => {
  const values = [2, 4, 6, 8];
  const sd = Math.sqrt(20 / 3);

  test("Cp and Cpk use the moving range, and Pp and Ppk the standard deviation", () => {
    const within = 2 / 1.128;
    expect(capability(values, { min: -1, max: 17 })).toMatchObject({
      ...{ n: 4, mean: 5, sd: near(sd), estimator: "moving range" },
      ...{ cp: near(3 / within), cpk: near(2 / within), pp: near(3 / sd), ppk: near(2 / sd) },
    });
  });

  test("subgroups may be interleaved and of different sizes", () => {
    const { sdWithin, estimator } = capability([1, 10, 3, 11, 14, 99], { subgroups: [..."ababbc"] });
    expect([sdWithin, estimator]).toEqual([near((2 / 1.128 + 4 / 1.693) / 2), "mean range"]);
  });

  test.each([
    [5, 2.326],
    [10, 3.078],
    [25, 3.931],
  ])("a subgroup of %d has d2 = %d", (size, d2) => {
    const group = Array.from({ length: size }, (_, at) => (at === 0 ? d2 : 0));
    expect(capability(group, { subgroups: group.map(() => "a") }).sdWithin).toBe(1);
  });

  test("one limit gives that side's index alone, which is negative beyond the limit", () => {
    expect(capability(values, { max: 2 })).toMatchObject({ cp: null, pp: null, ppk: near(-1 / sd), outside: 3 });
    expect(capability(values, { min: 0, max: null }).ppk).toBeCloseTo(5 / 3 / sd, 9);
  });

  test("the interval of Pp follows the chi-square distribution", () => {
    const { pp, intervals } = capability(values, { min: -1, max: 17 });
    expect(intervals.pp.map((bound) => 3 * (bound / pp) ** 2)).toEqual([near(0.2158, 4), near(9.3484, 4)]);
  });

  test("a large lot with a large offset keeps its digits", () => {
    const lot = Float64Array.from({ length: 100_001 }, (_, at) => 1e9 + (at === 0 ? 0 : at % 2 ? 0.125 : -0.125));
    const result = capability(lot, { min: 1e9 - 0.375, max: 1e9 + 0.375 });
    expect(result).toMatchObject({ mean: 1e9, sd: 0.125, pp: 1 });
    expect(result.intervals.pp).toEqual([near(0.99562, 5), near(1.00438, 5)]);
  });

  test.each([
    [[], {}, "at least two"],
    [[1], { min: 0, max: 2 }, "at least two"],
    [[0.1, 0.1, 0.1], { min: 0, max: 2 }, "All values are equal"],
    [[1, 2], {}, "no limit"],
    [[1, 2], { max: 3, subgroups: [1, 2] }, "No subgroup has two"],
    [[1, 1, 2, 2], { max: 3, subgroups: [1, 1, 2, 2] }, "equal within each"],
  ])("%j with %j has no Cpk, and says why", (sample, options, why) => {
    const result = capability(sample, options);
    expect([result.cp, result.cpk, result.intervals.cpk, result.lowerBounds.cpk]).toEqual([null, null, null, null]);
    expect(result.notes.join()).toContain(why);
  });

  test("a NaN, crossed limits and a confidence in percent are refused", () => {
    expect(() => capability([1, Number.NaN])).toThrow("value 2");
    expect(() => capability(values, { min: 2, max: 1 })).toThrow("above the upper limit");
    expect(() => capability(values, { confidence: 95 })).toThrow("between 0 and 1");
  });
});

describe("a gauge study", () => {
  /** Two trials of each cell, 1 either side of its mean. */
  const study = (means) =>
    means.flatMap((row, part) =>
      row.flatMap((mean, at) =>
        [-1, 1].map((error) => ({ part: `P${part}`, appraiser: "AB"[at], value: mean + error })),
      ),
    );
  const variances = ({ components }) => Object.fromEntries(components.map(({ source, sd }) => [source, sd ** 2]));

  test("keeps a significant interaction apart", () => {
    // Mean squares: part 1152, appraiser 128, interaction 32, error 2.
    const result = gaugeStudy(
      study([
        [0, 4],
        [20, 32],
      ]),
      { min: 0, max: 600 },
    );
    expect(variances(result)).toMatchObject({
      repeatability: near(2),
      interaction: near(15),
      appraiser: near(24),
      part: near(280),
    });
    expect(result).toMatchObject({ interactionPooled: false, ndc: 3, rating: "unacceptable" });
    expect([result.grrPercent, result.tolerancePercent]).toEqual([
      near(100 * Math.sqrt(41 / 321)),
      near(Math.sqrt(41)),
    ]);
  });

  test("pools an interaction that is not, and has no negative variance", () => {
    const result = gaugeStudy(
      study([
        [0, 0],
        [100, 100],
      ]),
    );
    expect(variances(result)).toMatchObject({ repeatability: near(8 / 5), interaction: 0, appraiser: 0 });
    expect(result).toMatchObject({ interactionPooled: true, rating: "acceptable" });
  });

  test("by one appraiser shows repeatability alone", () => {
    const result = gaugeStudy(study([[0], [10]]));
    expect(variances(result)).toMatchObject({ grr: near(2), part: near(49) });
    expect(result.notes.join()).toContain("one appraiser");
  });

  test("that cannot be analysed is refused with the cause", () => {
    const readings = study([
      [0, 4],
      [20, 32],
    ]);
    expect(() => gaugeStudy(readings.slice(0, -1))).toThrow('1 for part "P1" by "B"');
    expect(() => gaugeStudy(readings.slice(0, 4))).toThrow("two parts");
    expect(() => gaugeStudy(readings.filter((_, at) => at % 2))).toThrow("at least twice");
    expect(() => gaugeStudy(readings.map((reading) => ({ ...reading, value: 0.1 })))).toThrow("all readings are equal");
  });
});

describe("part average limits", () => {
  const values = Array.from({ length: 55 }, (_, at) => 100 + ((at * 7) % 55));

  test("lie six robust sigmas from the median, whatever an outlier does", () => {
    const limits = { n: 55, median: 127, sigma: near(20), min: near(7), max: near(247) };
    expect(partAverageLimits(values)).toEqual(limits);
    expect(partAverageLimits(values.map((value) => (value === 154 ? 1e6 : value)))).toEqual(limits);
  });

  test("come from passing parts, and stay within the specification", () => {
    expect(partAverageLimits([...values, 500, 600], { min: 0, max: 200 })).toMatchObject({
      n: 55,
      min: near(7),
      max: 200,
    });
  });

  test("do not exist for too few parts, or for equal quartiles unless sigma has a floor", () => {
    const coarse = [...Array(40).fill(4), 5];
    expect(partAverageLimits(values.slice(0, 29))).toBeNull();
    expect(partAverageLimits(coarse)).toBeNull();
    expect(partAverageLimits(coarse, { leastSigma: 0.5 })).toMatchObject({ min: 1, max: 7 });
  });
});
