import type { World } from "../ports.js";
import { serialDigits } from "./imperfection.js";
import { boolean, choice, type Handlers, ignore, nr3, numeric, Refusal, scpiFirmware } from "./scpi-firmware.js";
import { FUNCTIONS } from "./scpi-meters.js";
import { COMMAND_TIME, outputAt, type SupplyTwin } from "./scpi-supplies.js";
import type { SupplyOutput } from "./supply-output.js";

const RATING = { volts: 21, amps: 1.05, step: 0.0005, offset: 0.0024 };
const NO_VALUE = 9.91e37;
const MAINS = 50;
const OFF_STATES = { HIMPedance: true, NORMal: true, ZERO: true, GUARd: true };

/** What the two models share: a voltage source, and a converter that reads it back. */
function smu(output: SupplyOutput, { random }: World) {
  const state = { quantity: "current", cycles: 1 };
  const setCycles = ([cycles]: string[]) => {
    state.cycles = numeric(cycles, 0.01, 10);
  };
  const handlers: Handlers = {
    "SOURce:FUNCtion[:MODE]": ([name]) => choice(name, { VOLTage: true }),
    "SOURce:VOLTage:RANGe": ([volts]) => numeric(volts, 0, 210),
    "SOURce:VOLTage[:LEVel]": ([volts]) => output.setVolts(numeric(volts, 0, RATING.volts)),
    "SOURce:VOLTage[:LEVel]?": () => nr3(output.setpoint, 6),
    "OUTPut[:STATe]": ([on]) => output.switch(boolean(on)),
    "OUTPut[:STATe]?": () => Number(output.on),
    "SENSe:CURRent:RANGe:AUTO": ([on]) => boolean(on),
    "SENSe:FUNCtion": ([name]) => {
      state.quantity = choice(name, FUNCTIONS);
    },
    "SENSe:VOLTage:NPLCycles": setCycles,
    "SENSe:CURRent:NPLCycles": setCycles,
  };
  function* measure() {
    yield (2 * state.cycles) / MAINS;
    return { volts: output.volts + random.gaussian(1e-4), amps: output.amps * (1 + random.gaussian(5e-5)) };
  }
  return { state, handlers, measure };
}

/** On RS-232 as it leaves the factory: a carriage return ends each message, and a reading has five fields. */
const k2400: SupplyTwin = {
  outputs: [{ ...RATING, gain: 2e-4 }],
  firmware(outputs, world) {
    const output = outputAt(outputs, "1");
    const { state, handlers, measure } = smu(output, world);
    let elements = [0, 1, 2, 3, 4];
    function* read() {
      if (!output.on) throw new Refusal(803);
      const { volts, amps } = yield* measure();
      const fields = [
        state.quantity === "voltage" ? volts : output.setpoint,
        amps,
        NO_VALUE,
        world.simulation.now,
        20482,
      ];
      return elements.map((index) => nr3(fields[index] ?? NO_VALUE, 6)).join();
    }
    return scpiFirmware({
      identity: `KEITHLEY INSTRUMENTS INC.,MODEL 2400,${serialDigits(world.random, 7)},C30   Mar 17 2006 09:29:29/A02  /K/J`,
      commandTime: COMMAND_TIME,
      endOfMessage: /\r/,
      terminator: "\r",
      formatError: (code, message) => `${code},"${message}"`,
      handlers: {
        ...handlers,
        "SYSTem:LOCal": ignore,
        "SOURce:VOLTage:MODE": ([mode]) => choice(mode, { FIXed: true }),
        "SOURce:CLEar:AUTO": ([on]) => boolean(on),
        "OUTPut:SMODe": ([mode]) => choice(mode, OFF_STATES),
        "SENSe:CURRent:PROTection": ([amps]) => output.limitCurrent(numeric(amps, 1e-9, RATING.amps)),
        "SENSe:CURRent:PROTection?": () => nr3(output.currentLimit, 6),
        "SOURce:VOLTage:PROTection": ([volts]) => output.protectAbove(Math.ceil(numeric(volts, 1, 210) / 20) * 20),
        "SOURce:VOLTage:PROTection?": () => nr3(Math.min(output.overVolts, 210), 6),
        "STATus:MEASurement:CONDition?": () => Number(output.limiting) << 14,
        "FORMat:ELEMents": (names) => {
          elements = names.map((name) => choice(name, { VOLTage: 0, CURRent: 1, RESistance: 2, TIME: 3, STATus: 4 }));
        },
        "READ?": read,
        "MEASure?": () => {
          output.switch(true);
          return read();
        },
      },
    });
  },
};

const k2450: SupplyTwin = {
  outputs: [{ ...RATING, gain: 1.5e-4 }],
  firmware(outputs, world) {
    const output = outputAt(outputs, "1");
    const { state, handlers, measure } = smu(output, world);
    const levels = { PROT2: 2, PROT5: 5, PROT10: 10, PROT20: 20, NONE: Number.POSITIVE_INFINITY };
    return scpiFirmware({
      identity: `KEITHLEY INSTRUMENTS,MODEL 2450,${serialDigits(world.random, 8)},1.7.3c`,
      commandTime: COMMAND_TIME,
      formatError: (code, message) => `${code},"${message};0;0 0"`,
      handlers: {
        ...handlers,
        "*LANG?": () => "SCPI",
        "OUTPut:VOLTage:SMODe": ([mode]) => choice(mode, OFF_STATES),
        "SOURce:VOLTage:ILIMit": ([amps]) => output.limitCurrent(numeric(amps, 1e-9, RATING.amps)),
        "SOURce:VOLTage:ILIMit?": () => output.currentLimit,
        "SOURce:VOLTage:ILIMit:TRIPped?": () => Number(output.limiting),
        "SOURce:VOLTage:PROTection": ([level]) => output.protectAbove(choice(level, levels)),
        "SOURce:VOLTage:PROTection?": () => (output.overVolts === levels.NONE ? "NONE" : `PROT${output.overVolts}`),
        *"READ?"() {
          const { volts, amps } = yield* measure();
          return nr3(state.quantity === "voltage" ? volts : amps, 6).replace(/^\+/, "");
        },
      },
    });
  },
};

export const KEITHLEY_SMUS = { "2400": k2400, "2450": k2450 };
