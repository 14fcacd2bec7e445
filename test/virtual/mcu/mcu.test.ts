import { avrInstruction, CPU } from "avr8js";
import { expect, it } from "vitest";
import { shortcut } from "../../../src/virtual/mcu/shortcuts.js";
import { Random } from "../../../src/virtual/random.js";
import { Simulation } from "../../../src/virtual/simulation.js";
import { VirtualClock } from "../../../src/virtual/virtual-clock.js";
import { rig } from "../../instruments/fixture/rig.js";

it("gives avr8js's own result for every opcode that it takes a shortcut on", () => {
  const random = new Random(1);
  const program = new Uint16Array(16384);
  const [ours, theirs] = [new CPU(program, 512), new CPU(program, 512)];
  const pool = Uint8Array.from({ length: 4096 }, () => random.next() * (random.next() < 0.2 ? 2 : 256));
  const differing = [];
  let taken = 0;
  for (let opcode = 0; opcode < 0x10000; opcode++) {
    const from = Math.floor(random.next() * 3000);
    program.set([opcode, from % 700], 4096);
    for (const cpu of [ours, theirs]) {
      cpu.data.set(pool.subarray(from, from + cpu.data.length));
      // Y, Z and the stack point into memory.
      cpu.data[29] = cpu.data[31] = cpu.data[94] = 1;
      cpu.pc = 4096;
      cpu.cycles = 0;
    }
    if (!shortcut(ours, opcode)) continue;
    taken++;
    avrInstruction(theirs);
    // avr8js works the half carry out from the wrong bit. Compiled C never reads it.
    for (const cpu of [ours, theirs]) cpu.data[95] &= ~0x20;
    const same = ours.pc === theirs.pc && ours.cycles === theirs.cycles && !Buffer.compare(ours.data, theirs.data);
    if (!same) differing.push(opcode.toString(16));
  }
  expect(differing.slice(0, 10)).toEqual([]);
  expect(taken).toBeGreaterThan(30000);
});

it("draws its clock's error from the seed, within 50 ppm", async () => {
  const errors = [];
  for (const seed of [1, 2, 3, 1]) {
    const { fixture, seen } = await rig({ seed, clockError: null });
    await fixture.pulse({ dacs: { tap1: 1 } }, 2);
    errors.push(2 / (seen.dacs.at(-1).time - seen.dacs.at(-2).time) - 1);
  }
  expect(Math.max(...errors.map(Math.abs))).toBeLessThan(52e-6);
  expect(Math.max(...errors) - Math.min(...errors)).toBeGreaterThan(10e-6);
  expect(errors[3]).toBe(errors[0]);
});

it("keeps the timing of several MCUs that are awake together", async () => {
  const clock = new VirtualClock(new Simulation());
  const sites = await Promise.all([0, 1, 2, 3].map(() => rig({ clock })));
  await Promise.all(
    sites.map(async ({ fixture, circuit, simulation, mcu, edges, seen }, site) => {
      const delay = (100 + site) * 1e-6;
      circuit.onSwitches = ({ pulse }) => pulse && simulation.after(delay, () => mcu.comparators(true, false));
      const { start } = await fixture.fire(1e-3);
      expect(Math.abs(edges[0].time - start - delay)).toBeLessThan(1e-6);
      expect(seen.switches[1].time - seen.switches[0].time - delay).toBeLessThan(12e-6);
    }),
  );
});
