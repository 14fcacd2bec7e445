import { silentLogger } from "../../../common/log.js";
import { openInstrument } from "../../../instruments/open.js";
import { inProcessDial } from "../../../src/virtual/in-process-dial.js";
import { virtualChamber, virtualMeter, virtualModel, virtualSupply } from "../../../src/virtual/instruments/index.js";
import { Random } from "../../../src/virtual/random.js";
import { Simulation } from "../../../src/virtual/simulation.js";
import { VirtualClock } from "../../../src/virtual/virtual-clock.js";

export const SOCKET = "TCPIP::bench.invalid::5025::SOCKET";
export const SERIAL = "ASRL/dev/virtual::INSTR";

/** A host on a virtual clock, whose every wire ends at the device that `build` makes. `sent` records each write. */
export function virtualHost(build, seed = 1) {
  const simulation = new Simulation();
  const clock = new VirtualClock(simulation);
  const device = build({ simulation, random: new Random(seed) });
  const dial = inProcessDial(clock, () => device);
  const sent = [];
  const host = {
    clock,
    log: silentLogger,
    async dial(endpoint, listener) {
      const wire = await dial(endpoint, listener);
      return {
        close: wire.close,
        write(bytes) {
          sent.push(Buffer.from(bytes).toString("latin1"));
          return wire.write(bytes);
        },
      };
    },
  };
  return { host, clock, device, sent };
}

/** A model's twin, with a resistor on each output or a steady signal on its inputs. */
export function twinOf(model, world, circuit) {
  const { role, channels } = virtualModel(model);
  if (role === "chamber") return virtualChamber(world);
  if (role === "meter") {
    const load = (ohms) => Object.assign(circuit, ohms);
    return virtualMeter(model, world, { load, volts: () => circuit.volts, amps: () => circuit.amps });
  }
  circuit.outputs = Array.from({ length: channels }, () => ({ volts: 0, ohms: 1e4, settling: 0 }));
  const terminals = circuit.outputs.map((output) => ({
    drive: (volts, settling) => Object.assign(output, { volts, settling }),
    amps: () => output.volts / output.ohms,
  }));
  return virtualSupply(model, world, terminals);
}

/** The real driver, opened on its twin. */
export async function openTwin(model, { seed = 1, ...options } = {}) {
  const circuit = { volts: 4.2, amps: 3e-6 };
  const bench = virtualHost((world) => twinOf(model, world, circuit), seed);
  const resource = virtualModel(model).link.kind === "serial" ? SERIAL : SOCKET;
  const open = (changes) => openInstrument(bench.host, { name: "unit", resource, model, ...options, ...changes });
  return { ...bench, circuit, open, instrument: await open() };
}
