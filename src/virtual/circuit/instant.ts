import type { Wave } from "./wave.js";

/**
 * One look at a circuit. Whatever is asked of it also notes when the answer will change, so that the simulation can
 * sleep until then and needs no time step.
 */
export class Instant {
  /** When the circuit must next be looked at. */
  next = Number.POSITIVE_INFINITY;
  /** Set by anything that changed state, so that the circuit is solved again at this same time. */
  unsettled = false;

  constructor(
    readonly now: number,
    readonly celsius: number,
  ) {}

  above(wave: Wave, level: number): boolean {
    if (wave.moving) this.next = Math.min(this.next, wave.crossing(level, this.now));
    return wave.at(this.now) > level;
  }

  reached(time: number): boolean {
    if (time > this.now) this.next = Math.min(this.next, time);
    return time <= this.now;
  }
}
