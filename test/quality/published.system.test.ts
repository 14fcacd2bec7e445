import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { packagePath } from "../../common/package.js";
import { capability } from "../../src/quality/capability.js";
import { gaugeStudy } from "../../src/quality/gauge.js";
import { partAverageLimits } from "../../src/quality/part-average.js";
import { tableSample } from "../../src/quality/sample.js";
import { samplePlan } from "../../src/quality/sampling.js";
import { tripbench } from "../support/cli.js";

// Other people's data, which is not ours to ship.
const data = (name = "") => packagePath("..", "shared", "data", name);
const near = (value, digits) => expect.closeTo(value, digits);

function rowsOf(name) {
  const [header, ...rows] = readFileSync(data(name), "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  return rows.map((cells) => Object.fromEntries(header.map((key, at) => [key, cells[at]])));
}

const endsOf = (range) => [Number(range.lot_min), Number(range.lot_max || 1e7)];

describe.skipIf(!existsSync(data()))("published answers", () => {
  test.each([
    ["z1.4", "aql_single.csv"],
    ["iso2859", "aql_single_iso1999.csv"],
  ])("every plan of %s, for every level at both ends of every range of lot sizes", (standard, name) => {
    const plans = rowsOf(name);
    const checked = new Set();
    for (const range of rowsOf("aql_letters.csv")) {
      for (const level of ["S1", "S2", "S3", "S4", "I", "II", "III"]) {
        for (const row of plans.filter(({ letter }) => letter === range[level])) {
          for (const lotSize of endsOf(range)) {
            const { n, ac, re, letter } = samplePlan({
              lotSize,
              aql: +row.aql,
              level,
              severity: row.severity,
              standard,
            });
            expect([n, ac, re, letter], JSON.stringify(row)).toEqual([
              Math.min(row.n, lotSize),
              +row.ac,
              +row.re,
              row.letter,
            ]);
          }
          checked.add(row);
        }
      }
    }
    expect(checked.size).toBe(768);
  });

  test("every c = 0 plan", () => {
    expect.assertions(480);
    for (const { lot_min, lot_max, ...sizes } of rowsOf("aql_c0.csv")) {
      for (const [aql, size] of Object.entries(sizes)) {
        for (const lotSize of endsOf({ lot_min, lot_max })) {
          const n = size === "all" ? lotSize : Math.min(size, lotSize);
          expect(samplePlan({ lotSize, aql: +aql, standard: "c0" }).n, `${lotSize} at ${aql}`).toBe(n);
        }
      }
    }
  });

  test("Montgomery's piston rings", () => {
    const rings = rowsOf("pistonrings.csv").filter(({ phase1 }) => phase1 === "1");
    const values = rings.map((ring) => Number(ring.diameter_mm));
    const limits = { min: 73.95, max: 74.05 };
    expect(capability(values, { ...limits, subgroups: rings.map(({ sample }) => sample) })).toMatchObject({
      ...{ n: 125, mean: near(74.00118, 5), sdWithin: near(0.009785039, 9), sd: near(0.010069968, 9) },
      ...{ cp: near(1.703, 3), cpk: near(1.663, 3), pp: near(1.6551, 4), ppk: near(1.6162, 4) },
      intervals: {
        cp: [near(1.491, 3), near(1.915, 3)],
        cpk: [near(1.448, 3), near(1.878, 3)],
        pp: [near(1.4492, 4), near(1.8606, 4)],
        ppk: [near(1.4067, 4), near(1.8256, 4)],
      },
      lowerBounds: { ppk: near(1.4404, 4) },
    });
    expect(capability(values, limits)).toMatchObject({ sdWithin: near(0.009573038, 9), cpk: near(1.7001, 4) });
    expect(partAverageLimits(values)).toMatchObject({ min: near(73.93878, 5), max: near(74.06322, 5) });
  });

  // The last two sets lose digits as soon as their decimals become doubles.
  test.each([
    ["Michelso", 12],
    ["Mavro", 12],
    ["NumAcc1", 14],
    ["NumAcc2", 14],
    ["NumAcc3", 9],
    ["NumAcc4", 7],
  ])("NIST's %s, to %d digits", async (set, digits) => {
    const certified = rowsOf("nist_univariate_certified.csv").find(({ dataset }) => dataset === set);
    const { n, mean, sd } = capability((await tableSample(data(`nist_${set.toLowerCase()}.csv`), "y", [])).values);
    expect([n, mean / certified.mean, sd / certified.sd]).toEqual([+certified.n, near(1, 14), near(1, digits)]);
  });

  test.each([
    ["nist_sirstv.csv", 1.18046237440255],
    ["nist_atmwtag.csv", 15.946733567793],
  ])("NIST's one-way analysis of variance in %s", (name, f) => {
    const readings = rowsOf(name)
      .map(Object.values)
      .map(([part, value]) => ({ part, appraiser: "A", value: +value }));
    expect(gaugeStudy(readings).anova[0].f / f).toBeCloseTo(1, 9);
  });

  test("the AIAG gauge study", async () => {
    const study = (await tripbench(["gauge", data("aiag_grr.csv"), "--json"])).json();
    expect(study).toMatchObject({ grrPercent: near(27.86, 2), ndc: 4, interactionPooled: true });
    expect(study.anova).toMatchObject([
      { df: 9, ss: near(88.3619, 4), f: near(492.291, 3) },
      { df: 2, ss: near(3.1673, 4), f: near(79.406, 3) },
      { df: 18, ss: near(0.359, 4), f: near(0.01994 / 0.04598, 3), p: near(0.974, 3) },
      { df: 60, ss: near(2.7589, 4) },
    ]);
    const percents = study.components.map(({ studyPercent }) => studyPercent);
    expect(percents).toEqual([18.42, 20.9, 0, 27.86, 96.04, 100].map((percent) => near(percent, 2)));
  });
});
