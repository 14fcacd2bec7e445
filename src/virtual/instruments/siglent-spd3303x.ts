import { quantize, serialDigits } from "./imperfection.js";
import { boolean, numeric, scpiFirmware } from "./scpi-firmware.js";
import { COMMAND_TIME, outputAt, type SupplyTwin } from "./scpi-supplies.js";

const BUSY = { command: 0.05, output: 0.25 };
/** The status word's two bits for each `OUTP:TRACK` mode: independent, series and parallel. */
const TRACKING = [0b0100, 0b1100, 0b1000];

/** It has no `*OPC?`, gives its status in hexadecimal, and loses a command that comes too soon. */
function spd3303x(model: string, step: number, gain: number, offset: number): SupplyTwin {
  const rating = { volts: 32, amps: 3.2, step, gain, offset };
  return {
    outputs: [rating, rating],
    firmware(outputs, { random }) {
      const at = (channel: string | undefined) => outputAt(outputs, channel);
      let tracking = 0;
      let busyUntil = 0;
      const status = () =>
        outputs.reduce(
          (bits, output, index) => bits | (Number(output.limiting) << index) | (Number(output.on) << (4 + index)),
          TRACKING[tracking] ?? 0,
        );
      const scpi = scpiFirmware({
        identity: `Siglent Technologies,${model},SPD3X${serialDigits(random, 9)},1.01.01.02.07R2,V3.0`,
        commandTime: COMMAND_TIME,
        endOfMessage: /\n/,
        lacks: ["*OPC?", "*CLS"],
        formatError: (code, message) => `${code} ${message}`,
        handlers: {
          "CH#:VOLTage": ([value], channel) => at(channel).setVolts(numeric(value, 0, 32)),
          "CH#:VOLTage?": (_, channel) => at(channel).setpoint.toFixed(3),
          "CH#:CURRent": ([value], channel) => at(channel).limitCurrent(quantize(numeric(value, 0, 3.2), step)),
          "CH#:CURRent?": (_, channel) => at(channel).currentLimit.toFixed(3),
          OUTPut: ([channel, on]) => at(channel).switch(boolean(on)),
          "OUTPut:TRACK": ([mode]) => {
            tracking = numeric(mode, 0, 2);
          },
          "SYSTem:STATus?": () => `0x${status().toString(16).padStart(4, "0")}`,
          "MEASure:VOLTage?": ([channel]) => at(channel).volts.toFixed(3),
          "MEASure:CURRent?": ([channel]) => at(channel).amps.toFixed(3),
        },
      });
      return {
        ...scpi,
        *handle(message, arrivedAt) {
          if (arrivedAt < busyUntil || message.includes("\r")) return undefined;
          if (!message.includes("?")) busyUntil = arrivedAt + (/^OUTP/i.test(message) ? BUSY.output : BUSY.command);
          return yield* scpi.handle(message, arrivedAt);
        },
      };
    },
  };
}

export const SIGLENT_SUPPLIES = {
  SPD3303X: spd3303x("SPD3303X", 0.001, 3e-4, 0.01),
  "SPD3303X-E": spd3303x("SPD3303X-E", 0.01, 5e-3, 0.02),
};
