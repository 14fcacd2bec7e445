import { sleep } from "../../common/clock.js";
import type { Relay } from "../../instruments/fixture/wiring.js";
import { errorBound, type MeterRequest } from "../../instruments/roles.js";
import type { Rig } from "./rig.js";

export interface MeterReading {
  value: number;
  /** The meter's limit of error. */
  bound: number;
}

export type Request = MeterRequest & { upTo: number };

export const METER_CELLS = ["meterCell1", "meterCell2", "meterCell3", "meterCell4", "meterCell5"] as const;

export const voltsUpTo = (upTo: number, cycles = 1): Request => ({ quantity: "voltage", upTo, cycles });

/** Takes the DMM for this site, with these relays closed for as long as `job` runs. */
export function withMeter<T>(
  rig: Rig,
  relays: Relay[],
  request: Request,
  job: (read: () => Promise<MeterReading>) => Promise<T>,
): Promise<T> {
  const { meter, lock, shared } = rig.dmm;
  const all = (closed: boolean) => Object.fromEntries(relays.map((relay) => [relay, closed]));
  const read = async () => {
    await rig.relays.settled();
    const value = await meter.read(request);
    return { value, bound: errorBound(meter.rangeFor(request).accuracy, value) };
  };
  return lock.hold(async () => {
    await meter.configure(request);
    // The last node must be off the bus before the next goes on.
    if (relays.includes("meter")) await rig.relays.settled();
    try {
      await rig.relays.set(all(true));
      return await job(read);
    } finally {
      // Another site must not reach the meter until this one has left it, even by way of its watchdog.
      await rig.relays.latch(all(false)).then(
        () => (shared ? rig.relays.settled() : undefined),
        async (error) => {
          if (shared) await sleep(rig.clock, WATCHDOG);
          throw error;
        },
      );
    }
  });
}

const WATCHDOG = 0.35;

/** Reads the meter bus with these nodes and loads on it. */
export function readVolts(rig: Rig, nodes: Relay[], request: Request): Promise<MeterReading> {
  return withMeter(rig, ["meter", ...nodes], request, (read) => read());
}

/** Reads the current in the ground lead, which is never open: the ammeter makes before the relay breaks. */
export function readAmps(rig: Rig, request: Request, settling: number): Promise<MeterReading> {
  return withMeter(rig, ["ammeter"], request, async (read) => {
    try {
      await rig.relays.set({ ground: false });
      await sleep(rig.clock, settling);
      return await read();
    } finally {
      await rig.relays.set({ ground: true });
    }
  });
}
