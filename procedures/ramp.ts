import type { Outputs } from "../common/trace.js";
import type { Bench } from "./bench/bench.js";
import type { StageInput } from "./bench/rig.js";
import { combined, scaled, type Value, within } from "./reading.js";

/** The fixture's quickest tick, and the fewest ticks that still make a straight line. */
const TICK = 250e-6;
const LEAST_TICKS = 60;

export interface Ramp {
  input: StageInput;
  span: [from: number, to: number];
  /** From the pin's terminal crossing the threshold to the edge being seen. */
  lag: Value;
  /** The standard uncertainty to aim for. */
  uncertainty: number;
  fits(outputs: Outputs): boolean;
}

/**
 * Finds a threshold with one trip. A ramp runs on for the part's delay, so the threshold is where it was that long
 * before the edge; the slope is the steepest at which the doubt in the delay stays small. Undefined if the threshold
 * is not well inside the span.
 */
export async function rampThrough(
  bench: Bench,
  { input, span: [from, to], lag, uncertainty, fits }: Ramp,
): Promise<Value | undefined> {
  const seconds = Math.max(
    LEAST_TICKS * TICK,
    (Math.abs(to - from) * Math.hypot(combined(lag.budget), TICK / 2)) / uncertainty,
  );
  const ramp = await bench.ramp(input, to, seconds);
  const edge = await bench.waitFor(fits, ramp, ramp.stopped ? 0 : lag.value * 1.1);
  if (edge === undefined) return undefined;
  const travelled = scaled(
    { value: edge - ramp.start - lag.value, budget: [...lag.budget, within("the ramp's steps", ramp.tick)] },
    ramp.slope,
  );
  const share = travelled.value / (to - from);
  return share > 0.03 && share < 0.97 ? { value: from + travelled.value, budget: travelled.budget } : undefined;
}
