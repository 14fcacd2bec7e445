import { outputAt, type SupplyTwin } from "./scpi-supplies.js";
import type { SupplyOutput } from "./supply-output.js";

const REPLY_TIME = 0.03;
const END_OF_COMMAND = 0.01;
const BEEPER = 0x10;

function respond(output: SupplyOutput, identity: string, command: string): string | undefined {
  const volts = (value: number) => value.toFixed(2).padStart(5, "0");
  const replies = new Map([
    ["*IDN?", () => identity],
    ["VSET1?", () => volts(output.setpoint)],
    // The firmware reuses the identity's buffer, and sends one byte of it too many.
    ["ISET1?", () => output.currentLimit.toFixed(3) + identity.charAt(5)],
    ["VOUT1?", () => volts(output.volts)],
    ["IOUT1?", () => output.amps.toFixed(3)],
    ["STATUS?", () => String.fromCharCode(BEEPER | (output.on ? 0x40 : 0) | (output.limiting ? 0 : 1))],
  ]);
  const value = Number(command.slice(6));
  if (/^VSET1:\d\d?\.\d\d$/.test(command) && value <= output.rating.volts) output.setVolts(value);
  if (/^ISET1:\d\.\d{3}$/.test(command) && value <= output.rating.amps) output.limitCurrent(value);
  if (/^OUT[01]$/.test(command)) output.switch(command === "OUT1");
  return replies.get(command)?.();
}

/** It reports no errors: a command in the wrong layout, or one that follows a setter too soon, is simply lost. */
function korad(identity: string, { terminator = "", busy = 0.05 } = {}): SupplyTwin {
  return {
    outputs: [{ volts: 31, amps: 5.1, step: 0.01, gain: 5e-3, offset: 0.02, rise: 0.1 }],
    firmware(outputs) {
      let busyUntil = 0;
      return {
        endOfMessage: terminator ? /\n/ : END_OF_COMMAND,
        *handle(command, arrivedAt) {
          if (arrivedAt < busyUntil) return undefined;
          if (!command.endsWith("?")) busyUntil = arrivedAt + busy;
          yield REPLY_TIME;
          return respond(outputAt(outputs, "1"), identity, command)?.concat(terminator);
        },
      };
    },
  };
}

export const KORAD_SUPPLIES = {
  KA3005P: korad("KORADKA3005PV2.0"),
  KA3005PS: korad("KORAD KA3005PS V1.5", { terminator: "\n" }),
  "72-2540": korad("TENMA72-2540V2.0"),
  PS3005D: korad("VELLEMANPS3005DV1.3", { busy: 0.45 }),
};
