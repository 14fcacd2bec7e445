import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { packagePath } from "../../common/package.js";
import { scratch, start, tripbench } from "../support/cli.js";
import { fileWith } from "../support/files.js";

const json = (value) => fileWith(JSON.stringify(value), "file.json");
const QUICK = { skip: ["overcharge", "over-discharge", "short circuit", "charge overcurrent"] };
const outcomes = ({ units }) => units.map(({ serial, verdict }) => `${serial} ${verdict}`);

/** The arguments for lots of 20 in one store, whose sample is 5, with Ac 0. */
function inspector(shared = {}) {
  const store = join(scratch(), "store.db");
  const usual = {
    board: "FM2113",
    station: "virtual-line",
    "lot-size": 20,
    aql: 2.5,
    store,
    plan: json(QUICK),
    ...shared,
  };
  return (flags) => [
    "inspect",
    "--json",
    ...Object.entries({ ...usual, ...flags }).flatMap(([flag, value]) => (value ? [`--${flag}`, `${value}`] : [])),
  ];
}

describe("inspect", () => {
  it("draws another unit after a station error, pauses, goes on, and does not reopen its decision", async () => {
    const parts = json([{}, { faults: ["empty-socket"] }, {}, { faults: ["bad-contact"] }, {}, {}, {}, {}, {}]);
    const args = inspector({ lot: "A", parts, supplier: "Acme", order: "007", "date-code": "2651" });
    const paused = await tripbench(args({ units: 3 }));
    expect([paused.code, paused.json().decision]).toEqual([3, null]);
    expect(await tripbench(args({ plan: null }))).toMatchObject({ code: 2, stderr: expect.stringContaining("--plan") });

    const decided = await tripbench(args({ sites: 4 }));
    expect(decided.code).toBe(0);
    expect(decided.json()).toMatchObject({
      plan: { n: 5, ac: 0, re: 1 },
      nonconforming: 0,
      decision: "accept",
      inspection: { supplier: "Acme", order: "007", dateCode: "2651", findings: [] },
    });
    expect(outcomes(decided.json()).join()).toBe("U1 pass,U2 error,U3 pass,U4 error,U5 pass,U6 pass,U7 pass");
    expect(await tripbench(args({}))).toMatchObject({ code: 2, stderr: expect.stringContaining("already accepted") });
  });

  it("loses and repeats no unit of a random lot when it is killed", async () => {
    const args = inspector({ lot: "K", seed: 4 });
    const { child, output, ended } = start(args({}));
    await vi.waitFor(() => expect(output.stderr).toMatch(/^U2 /m), { timeout: 60_000, interval: 5 });
    child.kill("SIGKILL");
    await ended;
    const judged = (await tripbench(args({}))).json().units.filter(({ verdict }) => verdict !== "aborted");
    const whole = (await tripbench(args({ lot: "WHOLE" }))).json().units;
    expect(judged.map(({ serial }) => serial)).toEqual(["U1", "U2", "U3", "U4", "U5"]);
    const threshold = ({ measurements }) => measurements.find(({ symbol }) => symbol === "VDIP").value;
    expect(judged.map(threshold)).toEqual(whole.map((unit) => expect.closeTo(threshold(unit), 2)));
  });

  it("leaves a lot undecided when its list runs out", async () => {
    const {
      code,
      json: results,
      stderr,
    } = await tripbench(inspector()({ parts: json([{}, { values: { VDIP: 0.19 } }]) }));
    expect([code, results().decision, results().nonconforming]).toEqual([3, null, 1]);
    expect(stderr).toContain("no more units");
  });

  it("follows one supplier's history: a shift, then tightened inspection", async () => {
    const args = inspector();
    const lot = async (name, supplier, VDIP) => {
      const parts = json([{ values: { TDIP: 0.017 } }, ...Array(7).fill({ values: { VDIP } })]);
      const { code, json: results } = await tripbench(args({ lot: name, supplier, parts }));
      expect(code).toBe(1);
      return results().inspection;
    };
    await lot("1", "Acme", 0.15);
    expect((await lot("2", "ACME", 0.17)).findings).toEqual([
      expect.stringMatching(/^VDIP has shifted up/),
      expect.stringContaining("next lot's inspection is tightened"),
    ]);
    const [same, other] = await Promise.all([lot("3", "Acme", 0.16), lot("4", "Other", 0.13)]);
    expect(same).toMatchObject({ severity: "tightened", plan: { n: 8 } });
    expect(other).toMatchObject({ severity: "normal", findings: [] });
  });

  it("measures relabelled parts beyond the datasheet's step, and names the chip", async () => {
    const parts = packagePath("examples", "fm5103-relabelled.json");
    const results = (await tripbench(inspector()({ board: "FM5103", parts, plan: null }))).json();
    expect(results).toMatchObject({ decision: "reject", nonconforming: 2 });
    expect(results.inspection.findings[0]).toMatch(/^2 of 5 units fit FM5057 better than the label, FM5103/);
    const threshold = results.units[1].measurements.find(({ symbol }) => symbol === "VOD");
    expect(threshold).toMatchObject({ value: expect.closeTo(2.425, 2), verdict: "fail", min: 2.72 });
  });
});
