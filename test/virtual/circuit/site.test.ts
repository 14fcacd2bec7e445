import { expect, test } from "vitest";
import { ADCS, RELAYS } from "../../../instruments/fixture/wiring.js";
import { expectNear } from "../../support/near.js";
import { powered, siteRig } from "../site-rig.js";

function monitor(rig, address) {
  rig.relays({ monitorOn: true, monitor0: address & 1, monitor1: address & 2, monitor2: address & 4 });
  const { channel, low, high } = ADCS.monitor;
  return low + (high - low) * rig.site.adc(channel);
}

test("a relay takes 5 ms, and bounces for one more", () => {
  const { site, wait } = siteRig("FM2113");
  site.relays(1n << BigInt(RELAYS.indexOf("ground")));
  const closedAfter = (seconds) => {
    wait(seconds);
    return site.closed("ground");
  };
  expect([4.9e-3, 0.2e-3, 0.5e-3, 0.5e-3].map(closedAfter)).toEqual([false, true, false, true]);
});

test("a DAC stage gives nothing without its 24 V", () => {
  const rig = powered("FM2113");
  rig.power.drive(12, 0.3);
  expect(rig.gatesAfter(0.3)).toBe("none");
  expect(rig.volts("meterCell1")).toBe(0);
});

test.each([
  [0.001, 0.55],
  [0.1, 0.76],
  [2, 0.93],
])("a body diode at %d A drops about %d V", (amps, volts) => {
  const rig = powered("FM5057");
  rig.cell(2);
  rig.wait(0.2);
  rig.relays({ meterPack: true, pulseArm: true, packDrive: amps < 0.01 });
  rig.dacs({ pack: -1.55, pulseAmps: amps, pulseVolts: -2 });
  rig.site.switches({ cell: false, sense: false, pulse: amps > 0.01 });
  rig.wait(1e-3);
  expectNear(rig.site.meterVolts(), -volts, 0.006);
});

test("the meter sees the on-resistance without the force leads, and the MOSFET warms", () => {
  const rig = powered("FM5103");
  rig.relays({ meterPack: true, pulseArm: true, packDrive: false });
  rig.dacs({ pulseAmps: 2, pulseVolts: 0.5 });
  rig.site.switches({ cell: false, sense: false, pulse: true });
  rig.wait(1e-3);
  const cold = rig.site.meterVolts();
  expectNear(cold, 0.11, 1e-3);
  rig.wait(1);
  expectNear(rig.site.meterVolts() / cold, 1.008, 0.002);
});

test.each([
  [1, 90e-6],
  [3, 42e-6],
  [15, 18e-6],
  [120, 11e-6],
])("the pulse stage takes longer over a smaller current: %d A is 90 %% there after %d s", (amps, seconds) => {
  const rig = powered("FM5057", { values: { RDS_ON: 0.015 } });
  rig.relays({ meterPack: true, pulseArm: true, packDrive: false });
  rig.dacs({ pulseAmps: amps, pulseVolts: 3.7 });
  rig.site.switches({ cell: false, sense: false, pulse: true });
  rig.wait(seconds);
  expectNear(rig.site.meterVolts() / 0.015 / amps, 0.9, 0.025);
});

test("the pulse stage's own loop takes its share of the voltage limit", () => {
  const rig = powered("FM5057", { values: { RDS_ON: 0.0135 } });
  rig.relays({ meterPack: true, pulseArm: true });
  rig.dacs({ pulseAmps: 120, pulseVolts: 2 });
  rig.site.switches({ cell: false, sense: false, pulse: true });
  rig.wait(1e-4);
  expectNear(rig.site.meterVolts(), 1, 0.01);
});

test.each([
  [false, 5e-6],
  [true, 18e-6],
])("with pulseArm %s, an open terminal is 63 %% of the way to the probe after %d s", (pulseArm, seconds) => {
  const rig = powered("FM5057", { faults: ["open-mosfet"] });
  rig.relays({ meterPack: true, pulseArm, packDrive: true });
  rig.dacs({ pack: 0 });
  rig.wait(1e-3);
  rig.dacs({ pack: 1 });
  rig.wait(seconds);
  expectNear(rig.site.meterVolts(), 0.63, 0.02);
});

test("the monitor tells an empty socket, a bad contact and a short from a good board", () => {
  const readings = (...faults) => {
    const rig = powered("FM2113", { faults });
    rig.sense(1);
    return [monitor(rig, 0), monitor(rig, 5)].map((volts) => Math.round(Math.abs(volts)));
  };
  expect(readings()).toEqual([4, 1]);
  expect(readings("empty-socket")).toEqual([0, 0]);
  expect(readings("bad-contact")).toEqual([4, 0]);
  expect(readings("shorted-supply")).toEqual([0, 1]);
});

test("the fixture leaks through the ammeter with the taps open, and a dirty one leaks more", () => {
  const rig = siteRig("FM2113");
  rig.cell(3.6);
  expectNear(rig.amps(), 20e-9, 1e-10);
  rig.site.inject({ leakageSiemens: 1e-7 });
  expectNear(rig.amps(), 380e-9, 1e-9);
});

test("a swapped, open or stuck connection changes what the fixture sees", () => {
  const gatesWith = (faults) => {
    const rig = powered("FM2113");
    rig.site.inject(faults);
    rig.sense(0.4);
    return rig.gatesAfter(0.02);
  };
  expect(gatesWith({})).toBe("charge");
  expect(gatesWith({ swapped: ["charge", "discharge"] })).toBe("discharge");
  expect(gatesWith({ open: ["charge"] })).toBe("none");
  expect(gatesWith({ stuck: { senseDrive: "open" } })).toBe("both");
});

test.each([
  ["cell above its maximum", "FM05PF", (rig) => rig.cell(6.1, 2)],
  ["sense above its maximum", "FM2113", (rig) => rig.dacs({ tap1: 1, sense: 1.4 })],
  ["ground open under a live tap", "FM05PF", (rig) => rig.relays({ ground: false })],
  ["current above its maximum", "FM5103", (rig) => rig.fire(4.2, 2, 1e-3)],
  ["MOSFET overheated", "FM5057", (rig) => rig.fire(120, 4, 0.02), { faults: ["never-trips"] }],
])("the site reports: %s", (what, name, abuse, part = {}) => {
  const rig = powered(name, part);
  expect(rig.site.overstress).toEqual([]);
  abuse(rig);
  rig.wait(0.01);
  expect(rig.site.overstress.map((each) => each.what)).toEqual([what]);
});
