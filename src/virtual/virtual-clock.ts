import type { Cancel, Clock } from "../../common/clock.js";
import type { Simulation } from "./simulation.js";

/**
 * Runs a simulation as fast as it will go, but only while the controller waits on it. After anything reaches the
 * controller, time stands still until its promises have settled, so it takes no simulated time and runs repeat.
 */
export class VirtualClock implements Clock {
  #waiting = 0;
  #running = false;
  #delivered = false;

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

  /** Calls into the controller from inside the simulation. */
  deliver(action: () => void): void {
    this.#delivered = true;
    action();
  }

  #resume(): void {
    if (this.#running || this.#waiting === 0) return;
    this.#running = true;
    setImmediate(() => {
      this.#delivered = false;
      while (this.#waiting > 0 && !this.#delivered && this.simulation.step());
      this.#running = false;
      this.#resume();
    });
  }
}
