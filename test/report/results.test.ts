import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { describeSummary, describeUnit } from "../../src/cli/text/unit.js";
import { resultsDocument, resultsExitCode } from "../../src/report/results.js";
import { scratch, tripbench } from "../support/cli.js";
import { aFailure, anInspection, aRecord, aSetup, aViolation, storeWith } from "../support/records.js";
import { aMixedLot } from "./lots.js";

const documentOf = (units, inspection = null) => resultsDocument("L1", aSetup(), units, inspection);

describe("a results document", () => {
  it("counts overlapping sites once, and adds up runs", () => {
    const starts = [
      ["a", 10.5],
      ["a", 10],
      ["a", 11.5],
      ["b", 0],
    ];
    const units = [...starts.map(([id, offset]) => aRecord({ run: { id, offset } })), aRecord()];
    expect(documentOf(units).seconds).toBe(3 + 1.5 + 1.5);
  });

  it("keeps first-pass and final yield apart, and station errors out of both", () => {
    const history = { A: "error fail pass", B: "aborted pass", C: "pass fail error", D: "error", E: "fail fail pass" };
    const units = Object.entries(history).flatMap(([serial, verdicts]) =>
      verdicts.split(" ").map((verdict) => (verdict === "pass" ? aRecord : aFailure)({ serial, verdict })),
    );
    const { summary } = documentOf(units);
    expect(summary).toMatchObject({ records: 12, serials: 5, retests: 5, failures: [{ cause: "VCU", count: 4 }] });
    expect(describeSummary(summary)).toContain("First-pass yield 50 % (2 of 4), final 75 % (3 of 4)");
  });

  it.each([
    [0, [aRecord()], null],
    [1, [aFailure(), aRecord()], null],
    [3, [aFailure(), aRecord({ verdict: "incomplete" })], null],
    [0, [aFailure()], anInspection()],
    [1, [aRecord()], anInspection({ decision: "reject" })],
    [3, [aRecord()], anInspection({ decision: null })],
  ])("exits %i (case %#)", (code, units, inspection) => {
    expect(resultsExitCode(documentOf(units, inspection))).toBe(code);
  });
});

it("says why a unit failed, briefly or in full", () => {
  const unit = aFailure({ violations: Array.from({ length: 8 }, () => aViolation()) });
  expect(describeUnit(unit)).toMatch(
    /^U1 +FAIL .*\n +VCU fail: 4.4310 V ± 1.0 mV, limits 4.375 V … 4.425 V\n +OC late.*and 3 more$/s,
  );
  expect(describeUnit(unit, { measurements: true })).toMatch(/TOC +100.00 ms +1.6 ms +70.00 ms +150.0 ms +pass/);
});

it("reads a stored lot back as its run printed it, shows it to a person, and lists the lots", async () => {
  const [cwd, units] = [scratch(), aMixedLot()];
  storeWith(join(cwd, "tripbench.db"), units);
  const [json, table, list, missing] = await Promise.all(
    [["--lot", "L1", "--json"], ["--lot", "L1"], [], ["--lot", "L2"]].map((args) =>
      tripbench(["results", ...args], { cwd }),
    ),
  );
  expect(json.stdout).toBe(`${JSON.stringify(documentOf(units))}\n`);
  expect(table.stdout).toMatch(/VIRTUAL.*U3 +ERROR.*empty socket.*_x0041_\\u0007.*9 tested/s);
  expect(list.stdout).toMatch(/L1 +FM2113B +9 .*VIRTUAL/);
  expect([json.code, table.code, list.code, missing.code]).toEqual([3, 3, 0, 2]);
});
