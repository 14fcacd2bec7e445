import { type Driver, unconfirmed } from "../driver.js";
import { faultIf, flag, OVER_VOLTAGE, regulation, SCPI, SETTLING, setting } from "./common.js";

const channel = {
  ...SETTLING,
  maxVolts: 32.05,
  resolution: 0.001,
  minAmps: 0.001,
  maxAmps: 10.01,
  ampsResolution: 0.001,
  accuracy: unconfirmed(0.05, 0.005),
  overVolts: { min: 0.1, max: 32.5 },
};

export const hmp4040: Driver = {
  name: "rohde-schwarz-hmp",
  model: "HMP4040",
  protocol: SCPI,
  supply: {
    channels: [0, 1, 2, 3].map((ground) => ({ ...channel, ground })),
    commands: (n) => ({
      select: `INST:NSEL ${n}`,
      volts: setting("VOLT"),
      amps: setting("CURR"),
      overVolts: setting("VOLT:PROT:LEV"),
      on: ["VOLT:PROT:CLE", "OUTP ON"],
      off: "OUTP OFF",
      isOn: flag("OUTP?"),
      faults: [faultIf("VOLT:PROT:TRIP?", OVER_VOLTAGE), regulation(n)],
    }),
  },
};
