import { type Cancel, type Clock, wallClock } from "../../common/clock.js";
import type { Simulation } from "./simulation.js";

/** Seconds of lateness that a paced clock makes up for. It does not race to make up for having stood idle. */
const CATCH_UP = 0.1;

/**
 * Runs a simulation as fast as it will go, but only while the controller waits on it. After anything reaches the
 * controller, time stands still until its promises have settled, so it takes no simulated time and runs repeat.
 */
export class VirtualClock implements Clock {
  #waiting = 0;
  #running = false;
  #delivered = false;
  #pace: { speed: number; origin: number } | undefined;

  constructor(readonly simulation: Simulation) {}

  now(): number {
    return this.simulation.now;
  }

  after(seconds: number, action: () => void, options?: { background?: boolean }): Cancel {
    let weight = options?.background ? 0 : 1;
    const release = () => {
      this.#waiting -= weight;
      weight = 0;
    };
    const cancel = this.simulation.after(seconds, () => {
      release();
      this.deliver(action);
    });
    this.#waiting += weight;
    this.#resume();
    return () => {
      release();
      cancel();
    };
  }

  pace(speed: number): void {
    this.#pace = { speed, origin: Number.NEGATIVE_INFINITY };
  }

  /** Calls into the controller from inside the simulation. */
  deliver(action: () => void): void {
    this.#delivered = true;
    action();
  }

  #resume(): void {
    if (this.#running || this.#waiting === 0) return;
    this.#running = true;
    const run = () => {
      this.#delivered = false;
      while (this.#waiting > 0 && !this.#delivered && this.simulation.step());
      this.#running = false;
      this.#resume();
    };
    const lead = this.#lead();
    if (lead > 0) setTimeout(run, lead * 1000);
    else setImmediate(run);
  }

  /** Wall-clock seconds by which the simulation is ahead of its pace. */
  #lead(): number {
    if (!this.#pace) return 0;
    const origin = wallClock.now() - this.now() / this.#pace.speed;
    this.#pace.origin = Math.max(this.#pace.origin, origin - CATCH_UP);
    return this.#pace.origin - origin;
  }
}
