import { serialDigits } from "./imperfection.js";
import { boolean, ignore, numeric, scpiFirmware } from "./scpi-firmware.js";
import { COMMAND_TIME, outputAt, type SupplyTwin } from "./scpi-supplies.js";
import type { SupplyOutput } from "./supply-output.js";

/** It answers in words. Its protection is off until armed, and it starts with channel 2 tracking channel 1. */
function dp800(model: string, step: number): SupplyTwin {
  const high = { volts: 32, amps: 3.2, step, gain: 5e-4, offset: 0.02, fall: 0.4 };
  return {
    outputs: [high, high, { ...high, volts: 5.3, gain: 1e-3, offset: 0.005 }],
    firmware(outputs, { random }) {
      const at = (channel: string | undefined) => outputAt(outputs, channel || "1");
      const tracking = new Set([at("1")]);
      const armed = new Set<SupplyOutput>();
      const levels = new Map<SupplyOutput, number>();
      const levelOf = (output: SupplyOutput) => levels.get(output) ?? output.rating.volts * 1.03;
      const guard = (output: SupplyOutput) => output.protectAbove(armed.has(output) ? levelOf(output) : Infinity);
      return scpiFirmware({
        identity: `RIGOL TECHNOLOGIES,${model},DP8C${serialDigits(random, 9)},00.01.14`,
        commandTime: COMMAND_TIME,
        formatError: (code, message) => `${code},"${message}"`,
        handlers: {
          "SYSTem:REMote": ignore,
          "SYSTem:LOCal": ignore,
          "SOURce#:VOLTage": ([value], channel) => {
            const moved = tracking.has(at(channel)) ? [at("1"), at("2")] : [at(channel)];
            for (const output of moved) output.setVolts(numeric(value, 0, output.rating.volts));
          },
          "SOURce#:VOLTage?": (_, channel) => at(channel).setpoint.toFixed(3),
          "SOURce#:CURRent": ([value], channel) => at(channel).limitCurrent(numeric(value, 0, 3.2)),
          "SOURce#:CURRent?": (_, channel) => at(channel).currentLimit.toFixed(4),
          "OUTPut[:STATe]": ([channel, on]) => at(channel).switch(boolean(on)),
          "OUTPut[:STATe]?": ([channel]) => (at(channel).on ? "ON" : "OFF"),
          "OUTPut:TRACk": ([channel, on]) => void tracking[boolean(on) ? "add" : "delete"](at(channel)),
          "OUTPut:CVCC?": ([channel]) => (at(channel).limiting ? "CC" : "CV"),
          "OUTPut:OVP[:STATe]": ([channel, on]) => {
            armed[boolean(on) ? "add" : "delete"](at(channel));
            guard(at(channel));
          },
          "OUTPut:OVP:VALue": ([channel, value]) => {
            levels.set(at(channel), numeric(value, 0.01, at(channel).rating.volts * 1.04));
            guard(at(channel));
          },
          "OUTPut:OVP:VALue?": ([channel]) => levelOf(at(channel)).toFixed(3),
          "OUTPut:OVP:QUES?": ([channel]) => (at(channel).tripped ? "YES" : "NO"),
          "OUTPut:OVP:CLEAR": ([channel]) => at(channel).clearTrip(),
          "MEASure:VOLTage?": ([channel]) => at(channel).volts.toFixed(4),
          "MEASure:CURRent?": ([channel]) => at(channel).amps.toFixed(4),
        },
      });
    },
  };
}

export const RIGOL_SUPPLIES = { DP832: dp800("DP832", 0.01), DP832A: dp800("DP832A", 0.001) };
