import type { World } from "../ports.js";
import type { Firmware } from "./device.js";
import { serialDigits } from "./imperfection.js";
import type { MeterInput, MeterRating, Quantity, RangeRating } from "./meter-input.js";
import { boolean, choice, type Handlers, nr3, numeric, Refusal, scpiFirmware } from "./scpi-firmware.js";

export interface MeterTwin {
  rating: MeterRating;
  firmware(input: MeterInput, world: World): Firmware;
}

export const COMMAND_TIME = 0.002;
export const FUNCTIONS: Record<string, Quantity> = { "VOLTage[:DC]": "voltage", "CURRent[:DC]": "current" };

/** The same commands for volts and for amperes. */
export function perFunction(commands: (header: string, quantity: Quantity) => Handlers): Handlers {
  return Object.assign({}, ...Object.entries(FUNCTIONS).map(([header, quantity]) => commands(header, quantity)));
}

function rangeOf(text = "DEF"): number | "auto" {
  return /^(?:AUTO|DEF(?:AULT)?)$/i.test(text) ? "auto" : numeric(text, 0, 1000);
}

/** The `SENSe` subsystem and `READ?`, which every meter here but the Rigol has. */
export function senseCommands(input: MeterInput, format: (value: number) => string = nr3): Handlers {
  return {
    "[SENSe:]FUNCtion[:ON]": ([name]) => input.select(choice(name, FUNCTIONS)),
    *"READ?"() {
      return format(yield* input.read());
    },
    ...perFunction((header, quantity) => ({
      [`[SENSe:]${header}:RANGe[:UPPer]`]: ([upTo]) => input.setRange(quantity, numeric(upTo, 0, 1000)),
      [`[SENSe:]${header}:RANGe:AUTO`]: ([on]) => boolean(on) && input.setRange(quantity, "auto"),
      [`[SENSe:]${header}:NPLCycles`]: ([cycles]) => input.setCycles(quantity, numeric(cycles, 0, 100)),
    })),
  };
}

/** `CONF` and `MEAS?` put the integration time, autozero and input resistance back to their defaults. */
export function configureCommands(input: MeterInput, defaults: { autozero: boolean }): Handlers {
  return perFunction((header, quantity) => {
    function* configure([upTo]: string[]) {
      input.setCycles(quantity, 10);
      input.setAutozero(quantity, defaults.autozero);
      input.setHighImpedance(false);
      yield* input.select(quantity, rangeOf(upTo));
    }
    return {
      [`CONFigure:${header}`]: configure,
      *[`MEASure:${header}?`](parameters: string[]) {
        yield* configure(parameters);
        return nr3(yield* input.read());
      },
    };
  });
}

const MILLIAMPS: RangeRating[] = [
  [1e-3, 0.05, 0.005, 105],
  [0.01, 0.05, 0.02, 4.8],
  [0.1, 0.05, 0.005, 4.8],
];

const VOLTS_34401A: RangeRating[] = [
  [0.1, 0.005, 0.0035, 12e9],
  [1, 0.004, 0.0007, 12e9],
  [10, 0.0035, 0.0005, 12e9],
  [100, 0.0045, 0.0006, 10e6],
  [1000, 0.0045, 0.001, 10e6],
];

function truevolt(model: string, rating: MeterRating): MeterTwin {
  return {
    rating,
    firmware: (input, { random }) =>
      scpiFirmware({
        identity: `Keysight Technologies,${model},MY${serialDigits(random, 8)},A.03.01-03.15-03.01-00.52-03-02`,
        commandTime: COMMAND_TIME,
        handlers: {
          ...senseCommands(input),
          ...configureCommands(input, { autozero: true }),
          ...perFunction((header, quantity) => ({
            [`[SENSe:]${header}:ZERO:AUTO`]: ([on]) => input.setAutozero(quantity, boolean(on)),
          })),
          "[SENSe:]VOLTage[:DC]:IMPedance:AUTO": ([on]) => input.setHighImpedance(boolean(on)),
        },
      }),
  };
}

const hp34401a: MeterTwin = {
  rating: {
    voltage: VOLTS_34401A,
    current: [...MILLIAMPS.slice(1), [1, 0.1, 0.01, 0.1], [3, 0.12, 0.02, 0.1]],
    cycles: [0.02, 0.2, 1, 10, 100],
    noise: 3e-6,
  },
  firmware(input) {
    let remote = false;
    const setRemote = (value: boolean) => () => {
      remote = value;
    };
    return scpiFirmware({
      identity: "HEWLETT-PACKARD,34401A,0,11-5-2",
      commandTime: COMMAND_TIME,
      terminator: "\r\n",
      handlers: {
        ...senseCommands(input),
        ...configureCommands(input, { autozero: true }),
        "SYSTem:REMote": setRemote(true),
        "SYSTem:LOCal": setRemote(false),
        "INPut:IMPedance:AUTO": ([on]) => input.setHighImpedance(boolean(on)),
        *"READ?"() {
          if (!remote) throw new Refusal(550);
          return nr3(yield* input.read());
        },
      },
    });
  },
};

export const KEYSIGHT_METERS = {
  "34461A": truevolt("34461A", {
    voltage: VOLTS_34401A,
    current: [[100e-6, 0.05, 0.025, 105], ...MILLIAMPS, [1, 0.1, 0.01, 0.6], [3, 0.2, 0.02, 0.6]],
    cycles: [0.02, 0.2, 1, 10, 100],
    noise: 2.5e-6,
  }),
  "34465A": truevolt("34465A", {
    voltage: [
      [0.1, 0.005, 0.0035, 12e9],
      [1, 0.0035, 0.0004, 12e9],
      [10, 0.003, 0.0004, 12e9],
      [100, 0.004, 0.0006, 10e6],
      [1000, 0.004, 0.0006, 10e6],
    ],
    current: [
      [1e-6, 0.05, 0.005, 1050],
      [10e-6, 0.05, 0.002, 1050],
      [100e-6, 0.05, 0.001, 1050],
      ...MILLIAMPS,
      [1, 0.08, 0.01, 0.6],
      [3, 0.2, 0.02, 0.6],
    ],
    cycles: [0.02, 0.06, 0.2, 1, 10, 100],
    noise: 2.5e-6,
  }),
  "34401A": hp34401a,
};
