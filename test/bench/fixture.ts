/** The firmware's timing in avr8js, and what emulating it costs. */

import { Random } from "../../src/virtual/random.js";
import { bareRig, rig } from "../instruments/fixture/rig.js";

const TRIALS = 500;
const random = new Random(1);
const range = (values) =>
  [Math.min(...values), Math.max(...values)].map((value) => (value * 1e6).toFixed(1)).join(" to ");

async function edgeErrors(gap) {
  const { fixture, simulation, mcu, edges, wait, trueTime } = await rig();
  const errors = [];
  for (let trial = 0; trial < TRIALS; trial++) {
    const level = trial % 2 === 0;
    const first = simulation.now + random.between(1e-3, 2e-3);
    const second = first + gap();
    edges.length = 0;
    if (second > first) simulation.at(first, () => mcu.comparators(level, !level));
    simulation.at(second, () => mcu.comparators(level, level));
    await fixture.apply({ dacs: { tap1: trial % 3, tap2: trial % 4 } });
    await wait(3e-3);
    errors.push(trueTime(edges.find(({ a }) => a === level).time) - first);
    errors.push(trueTime(edges.find(({ b }) => b === level).time) - second);
  }
  return range(errors);
}

async function tripToCut() {
  const { fixture, simulation, mcu, circuit, seen } = await rig();
  const delays = [];
  for (let trial = 0; trial < TRIALS; trial++) {
    const delay = random.between(0, 500e-6);
    circuit.onSwitches = ({ pulse }) => pulse && simulation.after(delay, () => mcu.comparators(trial % 2 === 0, false));
    await fixture.fire(1e-3);
    delays.push(seen.switches.at(-1).time - seen.switches.at(-2).time - delay);
  }
  return range(delays);
}

/** Milliseconds of processor time and of simulated time for one call, after as many again to warm up. */
async function cost(calls, call) {
  const bare = bareRig({ recordDacs: false });
  const parts = { ...bare, fixture: await bare.open() };
  for (let index = 0; index < calls; index++) await call(parts, index);
  const [before, start] = [process.cpuUsage(), parts.simulation.now];
  for (let index = 0; index < calls; index++) await call(parts, index);
  const { user, system } = process.cpuUsage(before);
  const simulated = ((parts.simulation.now - start) / calls) * 1e3;
  return `${((user + system) / calls / 1e3).toFixed(2)} ms to emulate ${simulated.toFixed(1)} ms`;
}

console.table({
  "lone edge, error in µs": await edgeErrors(() => 500e-6),
  "both at once, error in µs": await edgeErrors(() => 0),
  "both within 12 µs, error in µs": await edgeErrors(() => random.between(0, 12e-6)),
  "trip to pulse gate off, µs": await tripToCut(),
  "one command": await cost(4000, ({ fixture }, index) => fixture.apply({ dacs: { tap1: index % 5 } })),
  "a second of heartbeats": await cost(300, ({ wait }) => wait(1)),
  "a ramp of 1000 steps": await cost(20, ({ fixture }, index) => fixture.ramp({ tap1: (index % 2) * 4 }, 0.25)),
});
