// What the computer spends on a unit, apart from waiting for instruments. Usage: [UNITS]
import { setImmediate } from "node:timers/promises";
import { packagePath } from "../../common/package.js";
import { measurementOf } from "../../procedures/perform.js";
import { ResultsWriter } from "../../src/report/results.js";
import { judgeMeasured } from "../../src/run/with-part.js";
import { openVirtualRun } from "../support/virtual-run.js";

const units = Number(process.argv[2] ?? 1000);
const MEASUREMENTS = 30;
const board = "FM2113";
const signal = new AbortController().signal;

function row(times) {
  const warm = times.slice(Math.floor(times.length / 5)).sort((a, b) => a - b);
  const quantile = (fraction) => Number(warm[Math.floor(warm.length * fraction)].toFixed(2));
  return { units: times.length, "least ms": quantile(0), "median ms": quantile(0.5), "95 % ms": quantile(0.95) };
}

/** The real procedures and drivers, less the time spent inside the simulation. */
async function wholeScreening(count) {
  const { test, virtual, close } = await openVirtualRun({ board, station: { seed: undefined } });
  const { clock } = virtual;
  let simulating = 0;
  const timed = (owner, name, sign) => {
    const original = owner[name].bind(owner);
    owner[name] = (...values) => {
      const start = performance.now();
      const result = original(...values);
      simulating += sign * (performance.now() - start);
      return result;
    };
  };
  timed(clock.simulation, "step", 1);
  timed(clock, "deliver", -1);
  const times = [];
  let record = null;
  for (let index = 0; index < count; index++) {
    simulating = 0;
    const start = performance.now();
    record = await test(`U${index}`);
    times.push(performance.now() - start - simulating);
  }
  await close();
  return { times, record };
}

/** Each reading and the trace are there at once. All else is real: limits, the reference, bins, the store and JSON. */
async function instantInstruments({ measurements, trace }, plan) {
  const method = (context) => {
    const readings = context.plan.tests.flatMap((test) => {
      const { value, uncertainty } = measurements.find(({ symbol }) => symbol === test.name) ?? {};
      return value === undefined ? [] : [[test, { value, budget: [{ source: "all", standard: uncertainty / 2 }] }]];
    });
    return async () => ({
      measurements: Array.from({ length: MEASUREMENTS }, (_, index) => {
        const [test, reading] = readings[index % readings.length];
        return measurementOf(test, 25, reading);
      }),
      ...{ sweeps: [], partErrors: [], trace, judgement: judgeMeasured(context.plan.board, trace) },
    });
  };
  const { run, close } = await openVirtualRun({ board, plan, purpose: { command: "screen", method } });
  const rig = run.station.sites[0];
  rig.fixture = { ...rig.fixture, setRelays: async () => 0 };
  const writer = new ResultsWriter();
  const times = [];
  for (let index = 0; index < units; index++) {
    const start = performance.now();
    const { record } = await run.test(1, `U${index}`, signal);
    writer.unit(record);
    times.push(performance.now() - start);
    if (record.verdict !== "pass") throw new Error(`a unit did not pass: ${record.reason}`);
    await setImmediate();
  }
  await close();
  return times;
}

const whole = await wholeScreening(Math.ceil(units / 50));
const plan = packagePath("examples", "production-plan.yaml");
console.log(`${board}, with a trace of ${whole.record.trace.length} rows; each figure includes the durable write`);
console.table({
  [`${MEASUREMENTS} instant measurements`]: row(await instantInstruments(whole.record)),
  "with alarms and part averages": row(await instantInstruments(whole.record, plan)),
  "with real procedures and drivers": row(whole.times),
});
