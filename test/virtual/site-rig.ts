import { DAC_CODES, DACS, RELAYS } from "../../instruments/fixture/wiring.js";
import { Site } from "../../src/virtual/circuit/site.js";
import { Channel } from "../../src/virtual/circuit/sources.js";
import { Random } from "../../src/virtual/random.js";
import { Simulation } from "../../src/virtual/simulation.js";
import { boardNamed } from "../support/boards.js";

const TAPS = ["tap1", "tap2", "tap3", "tap4", "tap5"];

/** A line site's circuit with no MCU or instruments: the test moves relays and DACs itself, and reads true levels. */
export function siteRig(name, part = {}, { seed = 1, celsius = 25, board = boardNamed(name) } = {}) {
  const simulation = new Simulation();
  const power = new Channel(simulation);
  const meter = { input: 1e10, shunt: 100 };
  const site = new Site(
    { simulation, random: new Random(seed) },
    {
      ...{ board, meter, pulseStage: true, channels: { kind: "line", power } },
      celsius: () => celsius,
      nextPart: () => ({ serial: "U1", ...part }),
      onEnergized() {},
    },
  );
  const edges = [];
  const levels = { a: false, b: false };
  site.mcu = { comparators: (a, b) => edges.push({ ...Object.assign(levels, { a, b }), time: simulation.now }) };
  const closed = new Set();
  const codes = Array(16).fill(0);
  const cells = Array(board.cells).fill(0);
  const trims = {};

  const wait = (seconds) => simulation.runUntil(simulation.now + seconds);
  function relays(changes) {
    for (const [relay, on] of Object.entries(changes)) on ? closed.add(relay) : closed.delete(relay);
    site.relays([...closed].reduce((bits, relay) => bits | (1n << BigInt(RELAYS.indexOf(relay))), 0n));
    wait(6.5e-3);
  }
  function dacs(values) {
    for (const [dac, value] of Object.entries(values)) {
      const { channel, low, high } = DACS[dac];
      const { gain = 1, offset = 0 } = trims[dac] ?? {};
      codes[channel] = Math.round((((value - offset) / gain - low) / (high - low)) * DAC_CODES);
    }
    site.dacs([...codes]);
  }
  function volts(...nodes) {
    const each = (on) => Object.fromEntries(nodes.map((node) => [node, on]));
    relays(each(true));
    const reading = site.meterVolts();
    relays(each(false));
    return reading;
  }
  function trim(dac, read) {
    const [one, two] = [1, 2].map((level) => {
      dacs({ [dac]: level });
      return read();
    });
    trims[dac] = { gain: two - one, offset: 2 * one - two };
    dacs({ [dac]: 0 });
  }
  /** Sets one cell, counted from 1, or all of them. */
  function cell(level, which) {
    for (const index of cells.keys()) if (which === undefined || which === index + 1) cells[index] = level;
    const tap = (index) => cells.slice(0, index + 1).reduce((sum, each) => sum + each);
    dacs(Object.fromEntries(cells.map((_, index) => [TAPS[index], tap(index)])));
  }

  power.drive(24, 0.05);
  wait(0.06);
  dacs({ thresholdA: 1, thresholdB: 1, pack: 0, sense: 0, pulseVolts: 0 });
  for (const [index, tap] of TAPS.slice(0, board.cells).entries()) {
    trim(tap, () => TAPS.slice(0, index + 1).reduce((sum, _, each) => sum + volts(`meterCell${each + 1}`), 0));
  }
  trim("sense", () => volts("meterSense", "senseDrive"));
  trim("pack", () => volts("meterPack", "packDrive"));

  const rig = {
    ...{ board, site, simulation, power, edges, levels, wait, relays, dacs, volts, cell },
    sense: (level) => dacs({ sense: level }),
    pack: (level) => dacs({ pack: level }),
    /** Connects every terminal and raises the cells to rest. */
    connect() {
      relays({ ground: true });
      const taps = TAPS.slice(0, board.cells).map((tap) => [tap, true]);
      relays({ ...Object.fromEntries(taps), vcc: board.cells > 1, watchPack: board.access !== "gates" });
      relays({ sense: true, senseDrive: true, pack: true, packDrive: true });
      cell(board.rest);
      wait(0.1);
      return rig;
    },
    /** Which gates are on after `seconds`, on a board with gate pins. */
    gatesAfter(seconds) {
      wait(seconds);
      return levels.a ? (levels.b ? "both" : "charge") : levels.b ? "discharge" : "none";
    },
    /** The pack terminal's voltage under a probe of `level`. */
    probe(level) {
      dacs({ pack: level });
      wait(1e-4);
      return volts("meterPack");
    },
    /** Seconds from `move` to the first edge, or undefined if there is none within `seconds`. */
    timeEdge(move, seconds) {
      const [start, seen] = [simulation.now, edges.length];
      move();
      while (edges.length === seen && simulation.nextTime <= start + seconds) simulation.step();
      if (edges.length > seen) return edges[seen].time - start;
      simulation.runUntil(start + seconds);
      return undefined;
    },
    /** Fires the pulse stage until the terminal jumps towards its limit, and gives the time that took. */
    fire(amps, limit, seconds) {
      relays({ pulseArm: true });
      dacs({ pulseAmps: amps, pulseVolts: limit, thresholdA: limit * 0.9, thresholdB: limit * 0.9 });
      wait(1e-3);
      const time = rig.timeEdge(() => site.switches({ cell: false, sense: false, pulse: true }), seconds);
      site.switches({ cell: false, sense: false, pulse: false });
      return time;
    },
    amps() {
      relays({ ammeter: true });
      relays({ ground: false });
      // The shunt's drop has to come off the supply capacitor first.
      wait(0.15);
      const reading = site.meterAmps();
      relays({ ground: true });
      relays({ ammeter: false });
      return reading;
    },
  };
  return rig;
}

/** A part connected and at rest. */
export const powered = (...args) => siteRig(...args).connect();
