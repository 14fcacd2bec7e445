import type { Interval } from "../../common/trace.js";
import type { Fixture } from "../../instruments/fixture/fixture.js";
import { PULSE_LIMITS, PULSE_STAGE } from "../../instruments/fixture/wiring.js";
import type { Bench, Span } from "./bench.js";
import { guard, type Load } from "./guard.js";
import { FIRM, stackVolts } from "./levels.js";
import { loadView, type View } from "./view.js";

type FireOptions = Parameters<Fixture["fire"]>[1];
export type Fired = Span & { stopped: boolean; volts: number | null };

/** The current has gone this long after the end of a pulse, even one that the voltage limit held back. */
const FALL = 60e-6;
/** From a board's opening until the terminal reaches the comparator. */
const TO_COMPARATOR: Interval = [0, 2e-6];
export const MOST_AMPS = 120;
/** The current that can last as long as any overcurrent delay. */
export const MOST_SUSTAINED_AMPS = 15;

/** The stage's limits go by its DAC's code, so a request stays just inside them. */
export const justUnder = (amps: number) => amps - 0.01;

export function longestPulse(amps: number): number {
  return PULSE_LIMITS.find((limit) => Math.abs(amps) <= limit.amps)?.seconds ?? 0;
}

/** When the current reaches a share of `amps` that lies in `shares`, at the earliest and the latest. */
function reaches(amps: number, shares: Interval): Interval {
  const { deadTime, tau, timeTolerance } = PULSE_STAGE;
  const time = (share: number) => deadTime(Math.abs(amps)) - tau(Math.abs(amps)) * Math.log(1 - Math.min(share, 0.999));
  return [time(shares[0]) * (1 - timeTolerance), time(shares[1]) * (1 + timeTolerance)];
}

/** By when the current is within its accuracy. */
const riseTime = (amps: number) => reaches(amps, [1, 1])[1];

/** What a step to `amps` adds to the delay of a part whose threshold lies in `band`, and the limit of error of that. */
export function pulseLag(amps: number, band: Interval): { value: number; bound: number } {
  const [first, last] = reaches(amps, band.map((end) => end / amps).sort((a, b) => a - b) as [number, number]);
  const [least, most] = [first + TO_COMPARATOR[0], last + TO_COMPARATOR[1]];
  return { value: (least + most) / 2, bound: (most - least) / 2 };
}

/** The probe, the comparator's threshold and the voltage limit: the low ones if they leave the current room. */
function voltsFor({ board, levels, traits }: Bench, amps: number) {
  const [sign, size] = [Math.sign(amps), Math.abs(amps)];
  const drop = size * traits.pathOhms[1];
  if (sign < 0 || (drop < 0.85 && drop + size * PULSE_STAGE.loopOhms < FIRM + 0.1)) {
    return { probe: sign * FIRM, threshold: sign, volts: sign * (FIRM + 0.2) };
  }
  // A pin may go 0.3 V above the supply, and the swing at a trip takes a third of that.
  return { probe: 3, threshold: PULSE_STAGE.tripVolts, volts: Math.min(3.7, stackVolts(board, levels) + 0.1) };
}

/**
 * Draws `amps` through the MOSFETs (negative charges) until `width` or a trip. The pack probe stays on afterwards, as
 * a real load or charger would, so a latch holds until the pack is set again.
 */
export async function drawCurrent(bench: Bench, amps: number, width: number, options?: FireOptions): Promise<Fired> {
  const { probe, threshold, volts } = voltsFor(bench, amps);
  const view = loadView(threshold, { [amps > 0 ? "discharge" : "charge"]: false, path: false });
  const fired = await fire(bench, probe, view, { amps, volts }, width, options);
  bench.recorder.note("amps", amps, fired.start, Math.min(fired.end, fired.start + riseTime(amps)));
  bench.recorder.note("amps", 0, fired.end, fired.end + FALL);
  return { ...fired, end: fired.end + FALL };
}

/** Holds the pack terminal at a charger's negative `volts` against the body diode, until `width` or a release. */
export async function holdCharger(bench: Bench, volts: number, width: number, options?: FireOptions): Promise<Fired> {
  // The least current that the diode leaves room for, so that a conducting part still shows as one.
  const amps = volts > -0.65 ? -0.2 : -2;
  const view = loadView(Math.max(volts / 2, -0.3), { path: false });
  const before = bench.watcher.time;
  const fired = await fire(bench, volts, view, { amps, volts }, riseTime(amps) + width, options);
  bench.recorder.note("forced", 1, fired.start, Math.min(fired.end, fired.start + riseTime(amps)));
  bench.recorder.note("forced", 0, fired.end, fired.end + FALL);
  bench.recorder.note("amps", 0, fired.start, fired.end + FALL, [amps, 0]);
  return { ...fired, start: before };
}

async function fire(
  bench: Bench,
  probe: number,
  view: View,
  load: Load,
  width: number,
  options: FireOptions,
): Promise<Fired> {
  const { fixture, relays } = bench.rig;
  guard(bench.board, bench.levels, {}, { ...load, volts: PULSE_STAGE.peakVolts(Math.abs(load.amps), load.volts) });
  await bench.step({ pack: probe }, view);
  await fixture.apply({ dacs: { pulseAmps: Math.abs(load.amps), pulseVolts: load.volts } });
  await relays.set({ pulseArm: true });
  bench.signal.throwIfAborted();
  const fired = await fixture.fire(Math.min(width, longestPulse(load.amps)), options);
  bench.watcher.reached(fired.end);
  return fired;
}
