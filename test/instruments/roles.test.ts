/** One suite holds every driver to its role, against its twin. */

import { describe, expect, test } from "vitest";
import { sleep } from "../../common/clock.js";
import { DRIVERS } from "../../instruments/drivers/index.js";
import { errorBound } from "../../instruments/roles.js";
import { openTwin } from "./support/twins.js";

const modelsOf = (wanted) => DRIVERS.filter(wanted).map((driver) => driver.model);
const LIMITS = { amps: 0.1, overVolts: 4.8 };
const SEEDS = [1, 2, 3, 4];

async function powered(model, options) {
  const bench = await openTwin(model, options);
  const source = bench.instrument.sources.at(-1);
  await source.protect(LIMITS);
  await source.set(4.2);
  await source.output(true);
  return { ...bench, source, output: bench.circuit.outputs.at(-1) };
}

test.each(modelsOf((driver) => !driver.chamber))("a %s is found without being named", async (model) => {
  const { open } = await openTwin(model);
  const { identity, sources, meter } = await open({ model: undefined });
  expect(identity.model).toBe(model);
  await (sources[0]?.isOn() ?? meter.read({ quantity: "voltage", cycles: 1 }));
});

describe.each(modelsOf((driver) => driver.supply))("the %s", (model) => {
  test("drives each channel alone, within its stated accuracy and settling time", async () => {
    for (const seed of SEEDS) {
      const { instrument, circuit } = await openTwin(model, { seed });
      expect(instrument.sources).toHaveLength(circuit.outputs.length);
      for (const [index, source] of [...instrument.sources.entries()].reverse()) {
        await source.protect(LIMITS);
        await source.set(1.2345 + index);
        await source.output(true);
        expect(circuit.outputs[index].settling).toBeLessThanOrEqual(source.spec.riseTime);
      }
      for (const [index, source] of instrument.sources.entries()) {
        const { accuracy, resolution, fallTime } = source.spec;
        const error = Math.abs(circuit.outputs[index].volts - (1.2345 + index));
        expect(error).toBeLessThan(errorBound(accuracy, 1.2345 + index) + resolution / 2);
        await source.output(false);
        expect(circuit.outputs[index].volts).toBe(0);
        expect(circuit.outputs[index].settling).toBeLessThanOrEqual(fallTime);
      }
    }
  });

  test("takes the ends of its ranges, and returns the setpoint as it was rounded", async () => {
    for (const source of (await openTwin(model)).instrument.sources) {
      const { maxVolts, maxAmps, resolution } = source.spec;
      await source.protect({ amps: maxAmps, overVolts: 100 });
      expect(await source.set(maxVolts)).toBe(maxVolts);
      expect(await source.set(4.2 + 0.3 * resolution)).toBe(4.2);
      expect(await source.set(0)).toBe(0);
    }
  });

  test("refuses a bad setting without sending it", async () => {
    const { source, sent, output } = await powered(model);
    const before = output.volts;
    sent.length = 0;
    for (const volts of [Number.NaN, Number.POSITIVE_INFINITY, -1, 1e-7, 4.9, 1000]) {
      await expect(source.set(volts)).rejects.toMatchObject({ code: "unsafe" });
    }
    for (const bad of [{ amps: 0 }, { amps: 100 }, { overVolts: Number.NaN }]) {
      await expect(source.protect({ ...LIMITS, ...bad })).rejects.toMatchObject({ code: "unsafe" });
    }
    expect(sent.filter((command) => !command.startsWith("INST:NSEL"))).toEqual([]);
    expect(output.volts).toBe(before);
  });

  test("stays off without limits, or with a setpoint that was left above them", async () => {
    const { instrument, circuit } = await openTwin(model);
    const [source] = instrument.sources;
    await source.set(5);
    await expect(source.output(true)).rejects.toThrow(/limits must be set/);
    await source.protect(LIMITS);
    await expect(source.output(true)).rejects.toThrow(/5 V is above its limit of 4.8 V/);
    expect(circuit.outputs[0].volts).toBe(0);
  });

  test("notices current limiting, and its end", async () => {
    const { source, output, clock } = await powered(model);
    await source.checkRegulating();
    output.ohms = 10;
    await sleep(clock, 0.5);
    expect(output.volts).toBeCloseTo(1, 2);
    await expect(source.checkRegulating()).rejects.toThrow(/unit channel \d: .*limiting its current/);
    output.ohms = 1e4;
    await sleep(clock, 0.5);
    await source.checkRegulating();
  });

  test("leaves an output on when it is opened, and notices when another program switches it off", async () => {
    const { open, source } = await powered(model);
    const again = (await open()).sources.at(-1);
    expect(await again.isOn()).toBe(true);
    await again.output(false);
    await expect(source.checkRegulating()).rejects.toThrow(/off or unregulated/);
  });
});

test.each(["E36312A", "DP832A", "HMP4040"])("a %s reports its over-voltage trip, and recovers", async (model) => {
  const { open, source, output } = await powered(model);
  await (await open()).sources.at(-1).set(5.2);
  expect(output.volts).toBe(0);
  await expect(source.checkRegulating()).rejects.toThrow(/over-voltage protection has tripped/);
  await source.set(4.2);
  await source.output(true);
  expect(output.volts).toBeCloseTo(4.2, 1);
});

test.each(["2400", "2450"])("a %s reads its own output, and is never a station's meter", async (model) => {
  const { instrument, output } = await powered(model);
  expect(await instrument.meter.read({ quantity: "voltage", cycles: 1 })).toBeCloseTo(output.volts, 3);
  expect(await instrument.meter.read({ quantity: "current", cycles: 1 })).toBeCloseTo(output.volts / 1e4, 6);
  expect(() => instrument.meter.rangeFor({ quantity: "voltage", upTo: 5, cycles: 1 })).toThrow(/no voltage range/);
});

test("reading a 2400 never switches its output on", async () => {
  const { instrument } = await openTwin("2400");
  await expect(instrument.meter.read({ quantity: "voltage", cycles: 1 })).rejects.toThrow(/with its output off/);
  expect(await instrument.sources[0].isOn()).toBe(false);
});

describe.each(DRIVERS.filter((driver) => driver.meter && !driver.supply))(
  "the $model",
  ({ model, meter: declared }) => {
    test("reads within its stated accuracy, and loads as stated, on every range at every speed", async () => {
      for (const seed of SEEDS.slice(0, 2)) {
        const { instrument, circuit } = await openTwin(model, { seed });
        for (const quantity of ["voltage", "current"]) {
          for (const { fullScale } of declared[quantity].ranges) {
            circuit.volts = circuit.amps = -0.42 * fullScale;
            for (const cycles of declared.cycles) {
              const request = { quantity, upTo: fullScale, cycles };
              const { accuracy, ohms } = instrument.meter.rangeFor(request);
              const value = await instrument.meter.read(request);
              expect(Math.abs(value - circuit.volts)).toBeLessThan(errorBound(accuracy, value));
              if (quantity === "voltage") expect(circuit.input).toBeGreaterThanOrEqual(ohms);
              else expect(circuit.shunt).toBeLessThanOrEqual(ohms);
            }
          }
        }
      }
    });

    test("calls an overload an overload, and then ranges itself", async () => {
      const { meter } = (await openTwin(model)).instrument;
      await expect(meter.read({ quantity: "voltage", upTo: 0.1, cycles: 1 })).rejects.toMatchObject({
        code: "overload",
      });
      expect(await meter.read({ quantity: "voltage", cycles: 1 })).toBeCloseTo(4.2, 2);
    });

    test("sends only the settings that changed", async () => {
      const { instrument, sent } = await openTwin(model);
      const request = { quantity: "current", upTo: 1e-3, cycles: 0.2 };
      await instrument.meter.configure(request);
      for (const [change, writes] of [
        [{}, 0],
        [{ upTo: 0.1 }, 2],
        [{ cycles: 10 }, 2],
      ]) {
        sent.length = 0;
        await instrument.meter.configure(Object.assign(request, change));
        expect(sent).toHaveLength(writes);
      }
    });
  },
);

test("the twins are as slow as the hardware is assumed to be, and noisier when hurried", async () => {
  const { instrument, clock } = await openTwin("34465A");
  const spread = async (cycles) => {
    const request = { quantity: "voltage", upTo: 5, cycles };
    await instrument.meter.configure(request);
    const start = clock.now();
    const values = await Promise.all(Array.from({ length: 30 }, () => instrument.meter.read(request)));
    expect((clock.now() - start) / 30).toBeGreaterThan((2 * cycles) / 50 + 0.002);
    return Math.max(...values) - Math.min(...values);
  };
  expect(await spread(0.02)).toBeGreaterThan(5 * (await spread(10)));

  const supply = await powered("E36312A");
  const start = supply.clock.now();
  await supply.source.set(4);
  expect(supply.clock.now() - start).toBeCloseTo(0.03);
  expect(supply.output).toMatchObject({ settling: 0.3, volts: expect.not.closeTo(4, 5) });
});

test("an unconfirmed accuracy says so until the station confirms or replaces it", async () => {
  const source = async (accuracy) => (await openTwin("E36312A", { accuracy })).instrument.sources[0].spec.accuracy;
  const replacement = { gain: 1e-4, offset: 1e-3 };
  expect(await source()).toMatchObject({ offset: 0.005, confirmed: false });
  expect(await source({ voltage: replacement })).toMatchObject({ confirmed: false });
  expect(await source("confirmed")).toMatchObject({ offset: 0.005, confirmed: true });
  expect(await source({ source: replacement })).toEqual({ ...replacement, confirmed: true });

  const { meter } = (await openTwin("34401A", { accuracy: { voltage: replacement } })).instrument;
  expect(meter.rangeFor({ quantity: "voltage", upTo: 5, cycles: 10 }).accuracy).toEqual({
    ...replacement,
    confirmed: true,
  });
  expect(meter.rangeFor({ quantity: "voltage", upTo: 5, cycles: 1 }).accuracy.offset).toBeGreaterThan(1e-3);
  expect(meter.rangeFor({ quantity: "current", upTo: 1e-3, cycles: 10 }).accuracy.confirmed).toBe(false);
});
