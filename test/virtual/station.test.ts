import { expect, test } from "vitest";
import { createVirtualStation } from "../../src/virtual/station.js";
import { boardNamed } from "../support/boards.js";
import { expectNear } from "../support/near.js";
import { openRig } from "./station-rig.js";

const stationOf = (kind, name, options) => createVirtualStation({ kind, board: boardNamed(name), ...options });

/** Powers a line site's board, times its overcharge and lets go of it. Undefined if no gate fell. */
async function overchargeDelay({ fixture, close }, wait) {
  await fixture.apply({ dacs: { tap1: 3.9, thresholdA: 1, thresholdB: 1 } });
  await close("ground");
  await close("ground", "tap1");
  const { start, end, stopped } = await fixture.pulse({ dacs: { tap1: 4.5 } }, 0.2);
  await fixture.reset();
  await wait(0.01);
  return stopped ? Math.round((end - start) * 100) / 100 : undefined;
}

async function openLine(options) {
  const rig = await openRig("line", "FM2113", options);
  await rig.supply(rig.file.power, 24);
  return rig;
}

test("a bench has one supply for one cell and three for five, and a line one fixture a site", () => {
  const models = ({ file }) => Object.values(file.instruments).map(({ model }) => model);
  expect(models(stationOf("bench", "FM2113"))).toEqual(["E36312A", "34465A", "ESPEC"]);
  expect(models(stationOf("bench", "FM05PF"))).toEqual(["E36312A", "E36312A", "E36312A", "34465A", "ESPEC"]);
  expect(stationOf("line", "FM05PF", { sites: 4 }).file.fixtures).toHaveLength(4);
  expect(() => stationOf("bench", "FM2113", { sites: 2 })).toThrow(/one site/);
});

test("a bench times a step between two channels, and reads the supply current", async () => {
  const { file, supply, close, fixture, read } = await openRig("bench", "FM2113");
  await supply(file.cells[0], 3.9);
  await supply(file.step, 4.5);
  await close("ground");
  await close("ground", "tap1", "step1", "meter", "meterCell1");
  expectNear(await read("voltage", 10), 3.9, 0.007);
  const { start, end } = await fixture.pulse({ switches: { cell: true } }, 0.3);
  expectNear(end - start, 0.1, 0.002);
  await close("ground", "tap1", "ammeter");
  await close("tap1", "ammeter");
  expectNear(await read("current", 1e-5), 3.02e-6, 0.02e-6);
});

test("a bench's sense line is a tenth of its channel, either way round", async () => {
  const { file, supply, close, fixture, read } = await openRig("bench", "FM2113");
  await supply(file.sense, 2);
  await close("meter", "meterSense", "senseDrive", "senseReverse");
  expectNear(await read("voltage", 1), 0, 1e-4);
  await fixture.apply({ switches: { sense: true } });
  expectNear(await read("voltage", 1), -0.2, 1e-3);
});

test("a shorted board puts a bench supply into its current limit", async () => {
  const parts = [{ serial: "U1", faults: ["shorted-supply"] }];
  const { file, supply, source, close, wait } = await openRig("bench", "FM2113", { parts });
  await supply(file.cells[0], 3.6, 0.02);
  await source(file.cells[0]).checkRegulating();
  await close("ground", "tap1");
  await wait(0.5);
  await expect(source(file.cells[0]).checkRegulating()).rejects.toThrow(/limit/);
});

test("sites take parts in the order in which they connect, and then find the socket empty", async () => {
  const parts = [0.08, 0.1, 0.12].map((TOC) => ({ serial: String(TOC), values: { TOC } }));
  const events = [];
  const { sites, wait } = await openLine({ sites: 2, parts, onEnergized: (...event) => events.push(event) });
  const delays = [];
  for (const site of [1, 0, 0, 1]) delays.push(await overchargeDelay(sites[site], wait));
  expect(delays).toEqual([0.08, 0.1, 0.12, undefined]);
  expect(events).toEqual([2, 1, 1, 2].flatMap((site) => [true, false].map((value) => [value, site])));
});

test("a shorted board on a line disturbs only its own site", async () => {
  const parts = [{ serial: "U1", faults: ["shorted-supply"] }, { serial: "U2" }];
  const { sites, wait, read } = await openLine({ sites: 2, parts });
  await sites[0].fixture.apply({ dacs: { tap1: 3.6 } });
  await sites[0].close("ground", "tap1", "meter", "meterCell1");
  expect(await read("voltage", 10)).toBeLessThan(0.1);
  expect(await overchargeDelay(sites[1], wait)).toBe(0.1);
});

test("a line's DACs are off by millivolts, each seed in its own way", async () => {
  const errors = [];
  for (const seed of [1, 2, 3, 3]) {
    const { fixture, close, read } = await openLine({ seed });
    await fixture.apply({ dacs: { tap1: 4 } });
    await close("meter", "meterCell1");
    errors.push((await read("voltage", 10)) - 4);
  }
  expect(new Set(errors).size).toBe(3);
  expectNear(Math.max(...errors.map(Math.abs)), 0.005, 0.0045);
});

test("a fixture that falls silent or resets lets go of its board", async () => {
  for (const upset of [(site) => site.cable.silence(), (site) => site.resetMcu()]) {
    const { station, close, wait } = await openLine();
    await close("ground", "tap1");
    expect(station.sites[0].energized).toBe(true);
    upset(station.sites[0]);
    await wait(0.3);
    expect(station.sites[0].energized).toBe(false);
  }
});

test("an unplugged instrument fails its next command", async () => {
  const { station, read } = await openLine();
  station.cables.dmm.unplug();
  await expect(read("voltage", 10)).rejects.toMatchObject({ code: "disconnected" });
});

test("a layout chooses other models, and a fixture may lack the pulse stage or a crystal", async () => {
  const layout = {
    models: { psu: "KA3005P", dmm: "DMM6500" },
    meter: "dmm",
    cells: [{ instrument: "psu", channel: 1 }],
  };
  const fixture = { pulseStage: false, clock: "resonator" };
  const { file, supply, close, read, wait } = await openRig("bench", "FM2113", { layout, fixture });
  expect(file.fixtures[0]).toMatchObject(fixture);
  await supply(file.cells[0], 3.6);
  await wait(0.5);
  await close("meter", "meterCell1");
  expectNear(await read("voltage", 10), 3.6, 0.05);
});
