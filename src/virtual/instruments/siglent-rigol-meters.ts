import { serialDigits } from "./imperfection.js";
import type { MeterInput, MeterRating, RangeRating } from "./meter-input.js";
import { choice, nr3, numeric, scpiFirmware } from "./scpi-firmware.js";
import {
  autozeroCommands,
  COMMAND_TIME,
  configureCommands,
  type MeterTwin,
  perFunction,
  senseCommands,
} from "./scpi-meters.js";

/** Siglent's and Rigol's meters of each grade have the same ranges and limits. */
const FIVE_DIGITS: Omit<MeterRating, "cycles"> = {
  voltage: [
    [0.2, 0.015, 0.004, 11e9],
    [2, 0.015, 0.003, 11e9],
    [20, 0.015, 0.004, 10e6],
    [200, 0.015, 0.003, 10e6],
    [1000, 0.015, 0.003, 10e6],
  ],
  current: [
    [200e-6, 0.055, 0.005, 38],
    [2e-3, 0.055, 0.005, 38],
    [0.02, 0.095, 0.02, 2.4],
    [0.2, 0.07, 0.008, 2.4],
    [2, 0.17, 0.02, 0.05],
    [10, 0.25, 0.01, 0.03],
  ],
  noise: 1e-5,
};

const SIX_DIGITS: Omit<MeterRating, "cycles"> = {
  voltage: [
    [0.2, 0.004, 0.0025, 11e9],
    [2, 0.0035, 0.0006, 11e9],
    [20, 0.004, 0.0005, 11e9],
    [200, 0.005, 0.0006, 10e6],
    [1000, 0.0055, 0.001, 10e6],
  ],
  current: [
    [200e-6, 0.05, 0.015, 100],
    [2e-3, 0.05, 0.003, 100],
    [0.02, 0.05, 0.015, 1],
    [0.2, 0.05, 0.003, 1],
    [2, 0.1, 0.02, 0.05],
    [10, 0.15, 0.01, 0.03],
  ],
  noise: 2.5e-6,
};

function impedance(input: MeterInput) {
  return ([ohms]: string[]) => input.setHighImpedance(choice(ohms, { "10G": true, "10M": false }));
}

/** Where autozero can be switched, `CONF` leaves it off. */
function siglent(model: string, rating: MeterRating, switchableAutozero: boolean): MeterTwin {
  return {
    rating,
    firmware: (input, { random }) =>
      scpiFirmware({
        identity: `Siglent Technologies,${model},SDM35${serialDigits(random, 9)},1.01.01.20R2`,
        commandTime: COMMAND_TIME,
        handlers: {
          ...senseCommands(input),
          ...configureCommands(input, { autozero: !switchableAutozero }),
          ...(switchableAutozero && autozeroCommands(input, "AZ")),
          "[SENSe:]VOLTage[:DC]:IMPedance": impedance(input),
        },
      }),
  };
}

/** It has no `READ?`, takes ranges by index, and writes its exponent in lower case. */
function rigol(model: string, rating: MeterRating): MeterTwin {
  const fullScale = (ranges: RangeRating[], index: string | undefined) =>
    ranges[numeric(index, 0, ranges.length - 1)]?.[0];
  const [F = 0, M = 0, S = 0] = rating.cycles;
  return {
    rating,
    firmware: (input, { random }) =>
      scpiFirmware({
        identity: `Rigol Technologies,${model},DM3A${serialDigits(random, 9)},01.01.00.01.01.00`,
        commandTime: COMMAND_TIME,
        formatError: (code, message) => `${code},"${message}"`,
        handlers: {
          CMDSET: ([name]) => choice(name, { RIGOL: true }),
          MEASure: ([mode]) => input.select(input.quantity, choice(mode, { AUTO: "auto" as const })),
          "MEASure:VOLTage:DC:IMPEdance": impedance(input),
          ...perFunction((header, quantity) => ({
            [`FUNCtion:${header}`]: () => input.select(quantity),
            [`MEASure:${header}`]: ([index]) => input.select(quantity, fullScale(rating[quantity], index)),
            [`RATE:${header}`]: ([rate]) => input.setCycles(quantity, choice(rate, { F, M, S })),
            *[`MEASure:${header}?`]() {
              yield* input.select(quantity);
              return nr3(yield* input.read(), 6)
                .toLowerCase()
                .replace(/^\+/, "");
            },
          })),
        },
      }),
  };
}

export const SIGLENT_AND_RIGOL_METERS = {
  SDM3055: siglent("SDM3055", { ...FIVE_DIGITS, cycles: [0.3, 1, 10] }, false),
  SDM3065X: siglent("SDM3065X", { ...SIX_DIGITS, cycles: [0.005, 0.05, 0.5, 1, 10, 100] }, true),
  DM3058: rigol("DM3058", { ...FIVE_DIGITS, cycles: [0.2, 1, 10] }),
  DM3058E: rigol("DM3058E", { ...FIVE_DIGITS, cycles: [0.2, 1, 10] }),
  DM3068: rigol("DM3068", { ...SIX_DIGITS, cycles: [0.02, 0.2, 100] }),
};
