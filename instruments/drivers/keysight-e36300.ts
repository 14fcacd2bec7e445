import { type ChannelSpec, type Driver, type Setting, unconfirmed } from "../driver.js";
import { faultIf, flag, OVER_VOLTAGE, regulation, SCPI, SETTLING } from "./common.js";

function e36300(model: string, lowAmps: number, highAmps: number): Driver {
  const common = { ...SETTLING, resolution: 0.001, ampsResolution: 0.001, accuracy: unconfirmed(0.03, 0.005) };
  const low = { ...common, maxVolts: 6.18, minAmps: 0.002, maxAmps: lowAmps, overVolts: { min: 0.5, max: 6.6 } };
  const high = { ...common, maxVolts: 25.75, minAmps: 0.001, maxAmps: highAmps, overVolts: { min: 0.5, max: 27.5 } };
  return {
    name: "keysight-e36300",
    model,
    protocol: SCPI,
    supply: {
      channels: [low, high, high].map((channel, ground): ChannelSpec => ({ ...channel, ground })),
      commands(channel) {
        const list = `(@${channel})`;
        const listed = (header: string): Setting => ({
          set: (value) => `${header} ${value}, ${list}`,
          get: `${header}? ${list}`,
        });
        return {
          volts: listed("VOLT"),
          amps: listed("CURR"),
          overVolts: listed("VOLT:PROT"),
          on: [`VOLT:PROT:CLE ${list}`, `OUTP 1, ${list}`],
          off: `OUTP 0, ${list}`,
          isOn: flag(`OUTP? ${list}`),
          faults: [faultIf(`VOLT:PROT:TRIP? ${list}`, OVER_VOLTAGE), regulation(channel)],
        };
      },
    },
  };
}

export const keysightE36300 = [e36300("E36312A", 5.15, 1.03), e36300("E36313A", 10.3, 2.06)];
