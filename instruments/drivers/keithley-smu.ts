import { type Driver, documented, type MeterDeclaration, type MeterFunction } from "../driver.js";
import { parseNumber } from "../scpi.js";
import {
  faultIf,
  flag,
  KEITHLEY_LANGUAGE,
  LIMITING,
  register,
  SCPI,
  SETTLING,
  setting,
  UNREGULATED,
} from "./common.js";

const COMPLIANCE = 1 << 14;

/** The range is fixed at 20 V, because a change of range overshoots by about 250 mV. */
const channel = {
  ...SETTLING,
  maxVolts: 20,
  resolution: 0.0005,
  minAmps: 1e-6,
  maxAmps: 1.05,
  ampsResolution: 1e-6,
  ground: 0,
};
const voltageSource = [":SOUR:FUNC VOLT", ":SOUR:VOLT:RANG 20", ":SENS:CURR:RANG:AUTO 1"];
const output = { volts: setting(":SOUR:VOLT"), on: [":OUTP ON"], off: ":OUTP OFF", isOn: flag(":OUTP?") };
const isOff = faultIf(":OUTP?", UNREGULATED, false);

/** An SMU reads its own output. It is given no ranges, so that it is never taken for a station's independent meter. */
function readback(
  select: (name: string) => string[],
  read: (field: number) => MeterFunction["read"],
): MeterDeclaration {
  const sense = (name: string, field: number): MeterFunction => ({
    ranges: [],
    select: () => select(name),
    range: () => [],
    cycles: (cycles) => `:SENS:${name}:NPLC ${cycles}`,
    read: read(field),
  });
  return { voltage: sense("VOLT", 0), current: sense("CURR", 1), cycles: [0.01, 0.1, 1, 10], noise: 0 };
}

/** Until it is told otherwise, a 2400 sends volts, amperes, ohms, time and status. */
function element(reply: string, field: number): number {
  const fields = reply.split(",");
  return parseNumber((fields.length === 5 ? fields[field] : undefined) ?? reply);
}

const k2400: Driver = {
  name: "keithley-2400",
  model: "2400",
  protocol: { ...SCPI, serialTerminator: "\r\n", ending: "any", hint: "a 2400 gives no reading with its output off" },
  supply: {
    channels: [{ ...channel, accuracy: documented(0.02, 0.0024), overVolts: { steps: [20] } }],
    commands: () => ({
      ...output,
      setUp: [...voltageSource, ":SOUR:VOLT:MODE FIX", ":OUTP:SMOD HIMP"],
      amps: setting(":SENS:CURR:PROT"),
      overVolts: setting(":SOUR:VOLT:PROT"),
      faults: [isOff, register(":STAT:MEAS:COND?", (bits) => (bits & COMPLIANCE ? LIMITING : undefined))],
    }),
  },
  meter: readback(
    // With auto output-off, `:READ?` would switch the output on. `:MEAS?` always does, and is never sent.
    (name) => [":SOUR:CLE:AUTO OFF", `:SENS:FUNC '${name}'`, `:FORM:ELEM ${name}`],
    (field) => ({ command: ":READ?", parse: (reply) => element(reply, field) }),
  ),
};

const k2450: Driver = {
  name: "keithley-2450",
  model: "2450",
  protocol: { ...SCPI, hint: KEITHLEY_LANGUAGE },
  supply: {
    channels: [{ ...channel, accuracy: documented(0.015, 0.0024), overVolts: { steps: [2, 5, 10, 20] } }],
    commands: () => ({
      ...output,
      setUp: [...voltageSource, ":OUTP:VOLT:SMOD HIMP"],
      amps: setting(":SOUR:VOLT:ILIM"),
      overVolts: {
        set: (volts) => `:SOUR:VOLT:PROT PROT${volts}`,
        get: { command: ":SOUR:VOLT:PROT?", parse: (reply) => parseNumber(reply.replace(/^PROT/, "")) },
      },
      faults: [isOff, faultIf(":SOUR:VOLT:ILIM:TRIP?", LIMITING)],
    }),
  },
  meter: readback(
    (name) => [`:SENS:FUNC '${name}'`],
    () => ":READ?",
  ),
};

export const keithleySmus = [k2400, k2450];
