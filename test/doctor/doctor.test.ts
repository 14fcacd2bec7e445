import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ADCS } from "../../instruments/fixture/wiring.js";
import { describeDiagnosis } from "../../src/cli/text/doctor.js";
import { calibrationSchema } from "../../src/run/station/station-file.js";
import { scratch, tripbench } from "../support/cli.js";
import { openVirtualRun } from "../support/virtual-run.js";
import { examined, part } from "./examined.js";

test("the command finds no fault on a virtual line, and lists each test's ratio", async () => {
  const result = await tripbench(["doctor", "--station", "virtual-line", "--board", "FM2113", "--json"]);
  const { healthy, findings, instruments, tests } = result.json();
  expect([result.code, healthy]).toEqual([0, true]);
  expect(findings).toContainEqual({ check: "socket", site: 1, status: "ok", message: "empty" });
  expect(instruments.map(({ model }) => model)).toContain("34465A");
  const vcu = tests.find((each) => each.test === "VCU");
  expect(vcu).toMatchObject({ runs: true, tolerance: expect.closeTo(0.05, 6) });
  expect(vcu.ratio).toBeCloseTo(vcu.tolerance / vcu.uncertainty);
});

test.each([
  [{ faults: { bareBoard: false } }, /^no board is there/],
  [{ station: { parts: [part()] } }, /^it holds a part/],
  [{ station: { parts: [part()] }, kind: "bench", board: "FM5103" }, /^it holds a part/],
  [{ faults: { leakageSiemens: 1e-7 } }, /^3[78]\d nA .* clean and dry/],
])("it warns of %j", async (options, message) => {
  expect(await examined(options)).toMatchObject({
    healthy: true,
    warnings: expect.arrayContaining([expect.stringMatching(message)]),
  });
});

test("it says what to add for the tests that a station cannot do", async () => {
  const layout = {
    models: { supply: "E36312A", dmm: "SDM3055" },
    meter: "dmm",
    power: { instrument: "supply", channel: 2 },
  };
  const diagnosis = await examined({ board: "FM5103", station: { layout, fixture: { pulseStage: false } } });
  const text = describeDiagnosis(diagnosis);
  expect(text).toMatch(/^Add the fixture's pulse stage for: \w+/m);
  expect(text).toMatch(/^Add a DMM with a 10 µA range.* for: \w+/m);
  expect(text).toMatch(/[0-3]\.\d:1 +no: this station is uncertain by/);
  expect(diagnosis.warnings.at(-1)).toMatch(/^\d+ cannot be run, so no unit can pass/);
});

describe("--calibrate", () => {
  test("stores sources, ADC and clock with the date, and a screening then reads true volts", async () => {
    const folder = scratch();
    const calibrationPath = join(folder, "c.json");
    await examined({ board: "FM5103", calibrate: true, edit: () => ({ calibrationPath }) });
    expect(readdirSync(folder)).toEqual(["c.json"]);
    const calibration = calibrationSchema.parse(JSON.parse(readFileSync(calibrationPath, "utf8")));
    const { corrections } = calibration.sites[0];
    expect(Object.keys(corrections).sort()).toEqual(["clock", "pack", "sense", "tap1", ...Object.keys(ADCS)].sort());

    const { run, virtual, close } = await openVirtualRun({
      board: "FM5103",
      parts: [],
      edit: (file) => ({ ...file, calibration }),
    });
    virtual.sites[0].inject({ bareBoard: true });
    const [{ fixture, relays }] = run.station.sites;
    relays.begin();
    await relays.set({ ground: true, pack: true, packDrive: true });
    await fixture.apply({ dacs: { pack: (2 - corrections.pack.offset) / corrections.pack.gain } });
    const volts = await fixture.readAdc("packCoarse", 256);
    await close();
    expect(run.setup.station.calibrated).toBe(calibration.date);
    expect(Math.abs(volts - 2)).toBeLessThan(1e-3);
    expect(Math.abs(corrections.packCoarse.gain * 2 + corrections.packCoarse.offset - 2)).toBeGreaterThan(2e-3);
  });

  test("stores nothing from a faulty station", async () => {
    const calibrationPath = join(scratch(), "c.json");
    const { healthy } = await examined({
      calibrate: true,
      faults: { open: ["sense"] },
      edit: () => ({ calibrationPath }),
    });
    expect([healthy, existsSync(calibrationPath)]).toEqual([false, false]);
  });

  test("says what to add to a station file that names no place for it", async () => {
    const edit = () => ({ virtual: false });
    await expect(examined({ calibrate: true, edit })).rejects.toThrow(/add a line such as `calibration: /);
  });
});
