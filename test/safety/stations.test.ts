import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { loadBoard } from "../../boards/load.js";
import { sleep } from "../../common/clock.js";
import { TripbenchError } from "../../common/errors.js";
import { silentLogger } from "../../common/log.js";
import { openInstrument } from "../../instruments/open.js";
import { planFor } from "../../procedures/plan.js";
import { writeExample } from "../../src/doctor/example-station.js";
import { calibrateStation } from "../../src/run/station/calibrate-station.js";
import { readStation } from "../../src/run/station/read-station.js";
import { readyStation } from "../../src/run/station/station.js";
import { lockStation } from "../../src/run/station/station-lock.js";
import { createVirtualStation } from "../../src/virtual/station.js";
import { scratch, tripbench } from "../support/cli.js";
import { fileWith } from "../support/files.js";
import { example, filledIn, twinsOf } from "./examples.js";

const board = loadBoard("FM2113");

function station(options = {}) {
  const virtual = createVirtualStation({ kind: "line", board, ...options });
  const host = { clock: virtual.clock, dial: virtual.dial, log: silentLogger };
  const ready = async (changes = {}, more = {}) => {
    const opened = await readyStation({ ...virtual.file, ...changes }, host, options.board ?? board, more);
    await opened.close();
    return opened;
  };
  const withDmm = (fields) => ({
    instruments: { ...virtual.file.instruments, dmm: { ...virtual.file.instruments.dmm, ...fields } },
  });
  const supply = (name = "supply") => openInstrument(host, { name, ...virtual.file.instruments[name] });
  return { ...virtual, host, ready, withDmm, supply };
}

describe("the example stations", () => {
  test.each(["cheap", "keysight", "smu"])("%s reaches no address until its placeholders are replaced", (name) => {
    expect(() => readStation(example(`${name}.yaml`))).toThrow(/line \d+: .*<DMM address> is a placeholder/);
  });

  test("init writes one under its own name, and replaces no file", async () => {
    const cwd = scratch();
    const made = await tripbench(["init", "lab # 2.yaml", "--example", "cheap", "--json"], { cwd });
    expect(made.json()).toEqual({ station: "lab # 2.yaml", plan: "lab # 2.plan.yaml" });
    const path = join(cwd, "lab # 2.yaml");
    const edited = readFileSync(path, "utf8").replace(/<[^>]*>/g, "1");
    writeFileSync(path, edited);
    const calibrationPath = join(cwd, "lab # 2.calibration.json");
    expect(readStation(path)).toMatchObject({ name: "lab # 2", calibrationPath });
    expect(() => writeExample("smu", path)).toThrow(/exists already/);
    expect(readFileSync(path, "utf8")).toBe(edited);
    mkdirSync(join(cwd, "folder.yaml"));
    for (const bad of ["folder.yaml", "none/station.yaml", "station.json"])
      expect(() => writeExample("smu", join(cwd, bad))).toThrow(TripbenchError);
  });
});

test.each([
  ["meter: dmm", "meter: dnm", /meter: expected one of the instruments: supply, dmm/],
  ["channel: 3", "channel: 2", /sense: channel 2 of supply is used twice/],
  ["127.0.0.2", "127.0.0.1", /dmm.resource: this resource is used twice/],
  ["# patience: 250 ms", "patience: 0 s", /patience: expected more than 0 s/],
  ["# calibrationDue: 2030-01-31", "calibrationDue: 2030-02-31", /calibrationDue: expected a date/],
  ["kind: bench", "kind: line", /a line needs a `power` channel/],
  ["50 Hz", "55 Hz", /mains: expected 50 Hz or 60 Hz/],
])("a station file with %s changed to %s is refused", (from, to, message) => {
  expect(() => readStation(fileWith(filledIn("keysight").replace(from, to)))).toThrow(message);
});

test("stations that share a link exclude each other, however it is spelt, until the first lets go", async () => {
  const port = 1024 + (process.pid % 60_000);
  const using = (...resources) => ({
    name: "S",
    instruments: {},
    fixtures: resources.map((resource) => ({ resource })),
  });
  const [own, shared] = [`ASRL/virtual/${port}::INSTR`, `tcpip0::LOCALHOST::${port}::socket`];
  const release = await lockStation(using(`TCPIP::127.0.0.1::${port}::SOCKET`));
  onTestFinished(release);
  await expect(lockStation(using(own, shared))).rejects.toMatchObject({ code: "busy" });
  (await lockStation(using(own)))();
  release();
  (await lockStation(using(own, shared)))();
});

test("a DMM that missed its change of function gives no reading", async () => {
  const { host, file } = station();
  const dial = async (endpoint, listener) => {
    const wire = await host.dial(endpoint, listener);
    return { ...wire, write: async (bytes) => (String(bytes).startsWith("CONF:CURR") ? undefined : wire.write(bytes)) };
  };
  const { meter } = await openInstrument({ ...host, dial }, { name: "dmm", ...file.instruments.dmm });
  await expect(meter.read({ quantity: "current", upTo: 9e-6, cycles: 1 })).rejects.toThrow(/not changed to current/);
});

describe("a start", () => {
  test("refuses stacked channels that share a ground", async () => {
    const { station: options } = twinsOf("cheap");
    const { ready, file } = station({ kind: "bench", ...options });
    await expect(ready({ sense: file.step, step: file.sense })).rejects.toThrow(/outputs 2 and 3 of supply share/);
  });

  test("turns off an output that was left on, even if it can go no further", async () => {
    const { ready, supply, cables, sites } = station();
    const [, output] = (await supply()).sources;
    await output.protect({ amps: 0.1, overVolts: 5 });
    await output.output(true);
    cables.dmm.unplug();
    sites[0].cable.unplug();
    await expect(ready()).rejects.toThrow(/\ndmm: /);
    expect(await output.isOn()).toBe(false);
  });

  test("that is aborted while the DMM hangs ends with every output off", async () => {
    const { ready, supply, cables, clock } = station({ kind: "bench" });
    const stop = new AbortController();
    const starting = ready({}, { signal: stop.signal }).catch((error) => error);
    await sleep(clock, 1.5);
    cables.dmm.silence();
    await sleep(clock, 0.4);
    stop.abort(new TripbenchError("aborted", "stopped"));
    await sleep(clock, 0.4);
    for (const output of (await supply("supply1")).sources) expect(await output.isOn()).toBe(false);
    expect(await starting).toMatchObject({ code: "aborted" });
  });

  test("stops for an overdue instrument, and records an override", async () => {
    const { ready, withDmm } = station();
    await expect(ready(withDmm({ calibrationDue: "2020-01-01" }))).rejects.toThrow(/dmm was due .* --allow-overdue/);
    const { snapshot, notices } = await ready(withDmm({ calibrationDue: "2020-01-01" }), { allowOverdue: true });
    expect(notices).toEqual([expect.stringMatching(/2020-01-01, and --allow-overdue overrode/)]);
    expect(snapshot.warnings).toContain(notices[0]);
  });

  test("records the unconfirmed ranges that its plan uses, and shows them only for a physical station", async () => {
    const { ready, withDmm } = station();
    expect(await ready()).toMatchObject({
      notices: [],
      snapshot: { warnings: [expect.stringMatching(/34465A.* on its 1 V and 10 µA ranges;/)] },
    });
    const { tests } = planFor(board, { only: ["VCU"] });
    expect((await ready({ virtual: false }, { tests })).notices).toEqual([expect.stringMatching(/its 1 V range;/)]);
    expect((await ready(withDmm({ accuracy: "confirmed" }))).snapshot.warnings).toEqual([]);
  });

  test.each([{ ground: "closed" }, { ammeter: "open" }])("refuses an ammeter that is bypassed: %o", async (stuck) => {
    const { ready, sites } = station();
    sites[0].inject({ stuck });
    await expect(ready()).rejects.toThrow(/the ammeter reads .* of a known 48.4 µA/);
  });

  test("keeps a stored calibration, measures a leakage that has changed, and refuses a source that has", async () => {
    const { ready, file, host, sites } = station();
    sites[0].inject({ leakageSiemens: 1e-7 });
    const calibration = { ...(await calibrateStation(file, host, board)), date: "2026-01-01T00:00:00Z" };
    sites[0].inject({});
    const { snapshot, sites: rigs } = await ready({ calibration });
    expect(snapshot.calibrated).toBe(calibration.date);
    expect(rigs[0].calibration.leakage.siemens * 3.6).toBeCloseTo(20e-9, 8);
    calibration.sites[0].corrections.tap1.offset += 0.003;
    await expect(ready({ calibration })).rejects.toThrow(/source tap1 reads .* doctor --calibrate/);
  });
});
