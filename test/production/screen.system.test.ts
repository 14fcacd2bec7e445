import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, it, vi } from "vitest";
import { packagePath } from "../../common/package.js";
import { scratch, start, tripbench } from "../support/cli.js";
import { fileWith } from "../support/files.js";
import { fromSource } from "../support/node-arguments.js";
import { planFile } from "./line.js";

const QUICK = { skip: ["overcharge", "over-discharge", "short circuit", "charge overcurrent"] };
const screen = (cwd, flags, options = {}) =>
  tripbench(["screen", "--board", "FM2113", "--json", "--lot", "L", ...flags], { cwd, ...options });
const outcomes = ({ json }) => json().units.map(({ serial, verdict, softBin }) => `${serial} ${verdict} ${softBin}`);

describe("screen", () => {
  it("lists several sites' units in the order started, and keeps a retest apart from the first pass", async () => {
    const folder = scratch();
    const line = ["--station", "virtual-line"];
    const first = await screen(folder, [...line, "--sites", "3", "--parts", packagePath("examples/fm2113-parts.json")]);
    expect(first.code).toBe(1);
    expect(outcomes(first)).toEqual([
      "GOOD pass 12",
      "GRADE-C pass 13",
      "SLOW fail 208",
      "NO-LATCH fail 300",
      "SHORTED fail 217",
    ]);
    const again = await screen(folder, [
      ...line,
      "--serials",
      fileWith("serial\nSLOW\nNEW\n"),
      "--plan",
      planFile(QUICK),
    ]);
    expect([again.code, ...outcomes(again)]).toEqual([0, "SLOW pass 1", "NEW pass 1"]);
    expect(again.stderr.match(/^.*tested before.*$/gm)).toEqual([expect.stringContaining("SLOW")]);
    const { summary } = (await tripbench(["results", "--lot", "L", "--json"], { cwd: folder })).json();
    expect(summary).toMatchObject({ retests: 1, firstPass: { passed: 3, judged: 6 }, final: { passed: 4 } });
  });

  it("stops at an alarm with exit code 3, and says how many units are left", async () => {
    const parts = fileWith(JSON.stringify(Array(5).fill({ values: { VDIP: 0.19 } })), "parts.json");
    const plan = planFile({ ...QUICK, alarms: { failuresInARow: 2 } });
    const result = await screen(scratch(), ["--station", "virtual-line", "--parts", parts, "--plan", plan]);
    expect([result.code, result.json().units.length]).toEqual([3, 2]);
    expect(result.stderr).toMatch(/ALARM: 2 units in a row.*3 of 5 units were not tested/s);
  });

  it("waits at a physical station for Enter or a scanned serial", async () => {
    const folder = scratch();
    const station = join(folder, "station.yaml");
    const served = start([
      "virtual",
      "--station",
      "virtual-line",
      "--board",
      "FM2113",
      "--write-station",
      station,
      "--json",
    ]);
    await vi.waitFor(() => expect(served.output.stdout).toContain('"ready"'), { timeout: 60_000 });
    writeFileSync(station, readFileSync(station, "utf8").replace("virtual: true", "virtual: false"));
    const flags = ["--station", station, "--units", "2", "--plan", planFile(QUICK)];
    const result = await screen(folder, flags, { input: "板-7\n\n" });
    expect(outcomes(result), result.stderr).toEqual(["板-7 pass 1", "U2 pass 1"]);
    expect(result.stderr.match(/press Enter or scan/g)).toHaveLength(2);
  });
});

describe("a sample of the soaks", () => {
  const soak = async (name, ...args) => {
    const command = [...fromSource(`test/soak/${name}`), ...args];
    return (await promisify(execFile)(process.execPath, command, { cwd: packagePath() })).stdout;
  };

  it("keeps every verdict shown through kills and a full disk", async () => {
    expect(await soak("kill.ts", "3")).toContain("3 runs killed");
  });

  it("keeps memory flat", async () => {
    expect(await soak("long-run.ts", "50", "short")).toContain("bytes stored a unit");
  });
});
