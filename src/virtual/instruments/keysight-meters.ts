import { serialDigits } from "./imperfection.js";
import type { MeterRating, RangeRating } from "./meter-input.js";
import { boolean, nr3, Refusal, scpiFirmware } from "./scpi-firmware.js";
import { autozeroCommands, COMMAND_TIME, configureCommands, type MeterTwin, senseCommands } from "./scpi-meters.js";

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
          ...autozeroCommands(input, "ZERO:AUTO"),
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
