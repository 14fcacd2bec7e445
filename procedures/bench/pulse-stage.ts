import type { Fixture } from "../../instruments/fixture/fixture.js";
import { PULSE_LIMITS } from "../../instruments/fixture/wiring.js";
import type { Bench, Span } from "./bench.js";
import { guard, type Load } from "./guard.js";
import { FIRM } from "./levels.js";
import { loadView, type View } from "./view.js";

type FireOptions = Parameters<Fixture["fire"]>[1];
export type Fired = Span & { stopped: boolean; volts: number | null };

/** The current is within its accuracy this long after the start of a pulse, and half way there after `PULSE_LAG`. */
const RISE = 60e-6;
export const PULSE_LAG = 8e-6;
export const MOST_AMPS = 120;
/** The current that can last as long as any overcurrent delay. */
export const MOST_SUSTAINED_AMPS = 15;

/** The stage's limits go by its DAC's code, so a request stays just inside them. */
export const justUnder = (amps: number) => amps - 0.01;

export function longestPulse(amps: number): number {
  return PULSE_LIMITS.find((limit) => Math.abs(amps) <= limit.amps)?.seconds ?? 0;
}

/**
 * Draws `amps` through the MOSFETs (negative charges) until `width` or a trip. The pack probe stays on afterwards, as
 * a real load or charger would, so a latch holds until the pack is set again.
 */
export async function drawCurrent(bench: Bench, amps: number, width: number, options?: FireOptions): Promise<Fired> {
  const sign = Math.sign(amps);
  const drop = Math.abs(amps) * bench.traits.pathOhms[1];
  const [probe, threshold] = drop < 0.85 || sign < 0 ? [FIRM, 1] : [3, 2.6];
  const view = loadView(sign * threshold, { [sign > 0 ? "discharge" : "charge"]: false, path: false });
  const fired = await fire(bench, sign * probe, view, { amps, volts: sign * (probe + 0.2) }, width, options);
  bench.recorder.note("amps", amps, fired.start, fired.start + RISE);
  bench.recorder.note("amps", 0, fired.end, fired.end + RISE);
  return { ...fired, end: fired.end + RISE };
}

/** Holds the pack terminal at a charger's negative `volts` against the body diode, until `width` or a release. */
export async function holdCharger(bench: Bench, volts: number, width: number, options?: FireOptions): Promise<Fired> {
  // The least current that the diode leaves room for, so that a conducting part still shows as one.
  const amps = volts > -0.65 ? -0.2 : -2;
  const view = loadView(Math.max(volts / 2, -0.3), { path: false });
  const before = bench.watcher.time;
  const fired = await fire(bench, volts, view, { amps, volts }, width, options);
  bench.recorder.note("forced", 1, fired.start, fired.start + RISE);
  bench.recorder.note("forced", 0, fired.end, fired.end + RISE);
  bench.recorder.note("amps", 0, fired.start, fired.end + RISE, [amps, 0]);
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
  guard(bench.board, bench.levels, {}, load);
  await bench.step({ pack: probe }, view);
  await fixture.apply({ dacs: { pulseAmps: Math.abs(load.amps), pulseVolts: load.volts } });
  await relays.set({ pulseArm: true });
  bench.signal.throwIfAborted();
  const fired = await fixture.fire(Math.min(width, longestPulse(load.amps)), options);
  bench.watcher.reached(fired.end);
  return fired;
}
