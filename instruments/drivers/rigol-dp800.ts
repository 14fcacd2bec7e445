import { type ChannelSpec, type Driver, documented, unconfirmed } from "../driver.js";
import { badReply } from "../scpi.js";
import { faultIf, flag, LIMITING, OVER_VOLTAGE, SCPI, setting, UNREGULATED } from "./common.js";

const MODES = new Map([
  ["CV", undefined],
  ["CC", LIMITING],
  ["UR", UNREGULATED],
]);

function parseMode(reply: string): string | undefined {
  if (!MODES.has(reply.trim())) throw badReply(reply, "CV, CC or UR");
  return MODES.get(reply.trim());
}

function dp800(model: string, resolution: number): Driver {
  const common = { resolution, minAmps: 0.001, maxAmps: 3.2, ampsResolution: 0.001, riseTime: 0.05, fallTime: 0.4 };
  const high = { ...common, maxVolts: 32, accuracy: documented(0.05, 0.02), overVolts: { min: 0.01, max: 33 } };
  const low = { ...common, maxVolts: 5.3, accuracy: unconfirmed(0.1, 0.005), overVolts: { min: 0.01, max: 5.5 } };
  // Channels 2 and 3 share their negative terminal.
  const channels: ChannelSpec[] = [
    { ...high, ground: 0 },
    { ...high, ground: 1 },
    { ...low, ground: 1 },
  ];
  return {
    name: "rigol-dp800",
    model,
    protocol: { ...SCPI, serialTerminator: "\r\n" },
    supply: {
      channels,
      commands: (n) => ({
        // With tracking on, one setpoint moves channels 1 and 2 together.
        setUp: n < 3 ? [`:OUTP:TRAC CH${n},OFF`] : [],
        volts: setting(`:SOUR${n}:VOLT`),
        amps: setting(`:SOUR${n}:CURR`),
        overVolts: { set: (volts) => `:OUTP:OVP:VAL CH${n},${volts}`, get: `:OUTP:OVP:VAL? CH${n}` },
        on: [`:OUTP:OVP:CLEAR CH${n}`, `:OUTP:OVP CH${n},ON`, `:OUTP CH${n},ON`],
        off: `:OUTP CH${n},OFF`,
        isOn: flag(`:OUTP? CH${n}`),
        faults: [
          faultIf(`:OUTP:OVP:QUES? CH${n}`, OVER_VOLTAGE),
          faultIf(`:OUTP? CH${n}`, UNREGULATED, false),
          { command: `:OUTP:CVCC? CH${n}`, parse: parseMode },
        ],
      }),
    },
  };
}

export const rigolDp800 = [dp800("DP832", 0.01), dp800("DP832A", 0.001)];
