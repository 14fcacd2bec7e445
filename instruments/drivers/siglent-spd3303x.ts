import { type Driver, unconfirmed } from "../driver.js";
import type { Accuracy } from "../roles.js";
import { LIMITING, register, SETTLING, setting, UNREGULATED } from "./common.js";

const TRACKING_BITS = 0b1100;
const INDEPENDENT = 0b0100;

/** Channel 3 is set by a switch and reports nothing, so it is left out. There is no over-voltage protection. */
function spd3303x(model: string, step: number, accuracy: Accuracy): Driver {
  const channel = { ...SETTLING, maxVolts: 32, resolution: step, minAmps: step, maxAmps: 3.2, ampsResolution: step };
  return {
    name: "siglent-spd3303x",
    model,
    protocol: {
      pause: (command) => (command.startsWith("OUTP") ? 0.3 : 0.1),
      errors: { command: "SYST:ERR?", mayBeBlank: true },
    },
    supply: {
      channels: [0, 1].map((ground) => ({ ...channel, accuracy, ground })),
      commands(n) {
        const isOn = (status: number) => (status & (0x08 << n)) !== 0;
        const fault = (status: number) => {
          if ((status & TRACKING_BITS) !== INDEPENDENT) return "the outputs are joined in series or in parallel";
          if (!isOn(status)) return UNREGULATED;
          return status & (1 << (n - 1)) ? LIMITING : undefined;
        };
        return {
          setUp: ["OUTP:TRACK 0"],
          volts: { ...setting(`CH${n}:VOLT`), format: (volts) => volts.toFixed(3) },
          amps: { ...setting(`CH${n}:CURR`), format: (amps) => amps.toFixed(3) },
          on: [`OUTP CH${n},ON`],
          off: `OUTP CH${n},OFF`,
          isOn: register("SYST:STAT?", isOn),
          faults: [register("SYST:STAT?", fault)],
        };
      },
    },
  };
}

export const siglentSpd3303x = [
  spd3303x("SPD3303X", 0.001, unconfirmed(0.03, 0.01)),
  spd3303x("SPD3303X-E", 0.01, unconfirmed(0.5, 0.02)),
];
