import { serialDigits } from "./imperfection.js";
import { choice, nr3, scpiFirmware } from "./scpi-firmware.js";
import { autozeroCommands, COMMAND_TIME, type MeterTwin, senseCommands } from "./scpi-meters.js";

const dmm6500: MeterTwin = {
  rating: {
    voltage: [
      [0.1, 0.003, 0.0035, 11e9],
      [1, 0.0025, 0.0006, 11e9],
      [10, 0.0025, 0.0005, 11e9],
      [100, 0.004, 0.0006, 10e6],
      [1000, 0.004, 0.0006, 10e6],
    ],
    current: [
      [10e-6, 0.045, 0.005, 10e3],
      [100e-6, 0.045, 0.005, 1e3],
      [1e-3, 0.045, 0.005, 100],
      [0.01, 0.02, 0.005, 10],
      [0.1, 0.02, 0.005, 1],
      [1, 0.04, 0.005, 0.1],
      [3, 0.05, 0.004, 0.1],
    ],
    cycles: [0.0005, 0.02, 0.06, 0.2, 1, 5, 10, 12],
    noise: 2.5e-6,
  },
  firmware: (input, { random }) =>
    scpiFirmware({
      identity: `KEITHLEY INSTRUMENTS,MODEL DMM6500,${serialDigits(random, 8)},1.7.12b`,
      commandTime: COMMAND_TIME,
      formatError: (code, message) => `${code},"${message};0;0 0"`,
      handlers: {
        ...senseCommands(input, (value) => nr3(value, 6).replace(/^\+/, "")),
        ...autozeroCommands(input, "AZERo"),
        "*LANG?": () => "SCPI",
        "[SENSe:]VOLTage[:DC]:INPutimpedance": ([mode]) =>
          input.setHighImpedance(choice(mode, { AUTO: true, MOHM10: false })),
      },
    }),
};

export const KEITHLEY_METERS = { DMM6500: dmm6500 };
