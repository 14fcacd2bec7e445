import type { World } from "../ports.js";
import type { Firmware } from "./device.js";
import { serialDigits } from "./imperfection.js";
import { boolean, type Handlers, ignore, nr3, numeric, Refusal, scpiFirmware } from "./scpi-firmware.js";
import type { OutputRating, SupplyOutput } from "./supply-output.js";

export interface SupplyTwin {
  outputs: OutputRating[];
  firmware(outputs: SupplyOutput[], world: World): Firmware;
}

export const COMMAND_TIME = 0.01;

export function outputAt(outputs: SupplyOutput[], channel: string | undefined): SupplyOutput {
  const output = outputs[Number(/^(?:CH|\(@)?(\d)\)?$/i.exec(channel ?? "")?.[1]) - 1];
  if (!output) throw new Refusal(-224);
  return output;
}

/** The commands that the Keysight and the Rohde & Schwarz share. A channel list, where allowed, overrides the selection. */
function selectedChannelCommands(
  outputs: SupplyOutput[],
  style: { lists: boolean; minAmps: number; format: (value: number) => string },
): Handlers {
  const { format } = style;
  let selected = outputAt(outputs, "1");
  const at = (list: string | undefined) => {
    if (list !== undefined && !style.lists) throw new Refusal(-224);
    return list === undefined ? selected : outputAt(outputs, list);
  };
  const VOLTS = "[SOURce:]VOLTage[:LEVel][:IMMediate][:AMPLitude]";
  const AMPS = "[SOURce:]CURRent[:LEVel][:IMMediate][:AMPLitude]";
  const OVP = "[SOURce:]VOLTage:PROTection";
  return {
    "SYSTem:REMote": ignore,
    "SYSTem:LOCal": ignore,
    "INSTrument:NSELect": ([channel]) => {
      selected = outputAt(outputs, channel);
    },
    [VOLTS]: ([value, list]) => at(list).setVolts(numeric(value, 0, at(list).rating.volts)),
    [`${VOLTS}?`]: ([list]) => format(at(list).setpoint),
    [AMPS]: ([value, list]) => at(list).limitCurrent(numeric(value, style.minAmps, at(list).rating.amps)),
    [`${AMPS}?`]: ([list]) => format(at(list).currentLimit),
    [`${OVP}[:LEVel]`]: ([value, list]) => at(list).protectAbove(numeric(value, 0.1, at(list).rating.volts * 1.07)),
    [`${OVP}[:LEVel]?`]: ([list]) => format(Math.min(at(list).overVolts, at(list).rating.volts * 1.07)),
    [`${OVP}:TRIPped?`]: ([list]) => Number(at(list).tripped),
    [`${OVP}:CLEar`]: ([list]) => at(list).clearTrip(),
    "OUTPut[:STATe]": ([value, list]) => at(list).switch(boolean(value)),
    "OUTPut[:STATe]?": ([list]) => Number(at(list).on),
    "MEASure[:SCALar]:VOLTage[:DC]?": ([list]) => format(at(list).volts),
    "MEASure[:SCALar]:CURRent[:DC]?": ([list]) => format(at(list).amps),
    "STATus:QUEStionable:INSTrument:ISUMmary#:CONDition?": (_, channel) => {
      const output = outputAt(outputs, channel);
      return output.on ? (output.limiting ? 1 : 2) : 0;
    },
  };
}

function e36300(model: string, ampsScale: number): SupplyTwin {
  const high = { volts: 25.75, amps: 1.03 * ampsScale, step: 0.001, gain: 3e-4, offset: 0.005 };
  return {
    outputs: [{ ...high, volts: 6.18, amps: 5.15 * ampsScale }, high, high],
    firmware: (outputs, { random }) =>
      scpiFirmware({
        identity: `Keysight Technologies,${model},MY${serialDigits(random, 8)},2.1.0-1.0.4-1.12`,
        commandTime: COMMAND_TIME,
        handlers: selectedChannelCommands(outputs, { lists: true, minAmps: 0.001, format: nr3 }),
      }),
  };
}

const hmp4040: SupplyTwin = {
  outputs: Array(4).fill({ volts: 32.05, amps: 10.01, step: 0.001, gain: 5e-4, offset: 0.005 }),
  firmware: (outputs, { random }) =>
    scpiFirmware({
      identity: `HAMEG,HMP4040,${serialDigits(random, 9)},HW50020001/SW2.50`,
      commandTime: COMMAND_TIME,
      formatError: (code, message) => `${code}, "${message}"`,
      handlers: selectedChannelCommands(outputs, { lists: false, minAmps: 0.001, format: (value) => value.toFixed(4) }),
    }),
};

export const SELECTING_SUPPLIES = { E36312A: e36300("E36312A", 1), E36313A: e36300("E36313A", 2), HMP4040: hmp4040 };
