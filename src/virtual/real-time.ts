import type { Simulation } from "./simulation.js";

/** Node's timers are good to about a millisecond, so the last stretch before an event is polled. */
const POLLED_SECONDS = 0.0015;
/** How soon an event is noticed if it was scheduled from outside without a `catchUp`. */
const LONGEST_SLEEP = 0.05;
const NAP_SECONDS = 0.0002;
const napping = new Int32Array(new SharedArrayBuffer(4));

export interface RealTime {
  /** Runs the simulation up to this instant. Call it before handing the simulation anything from outside. */
  catchUp(): void;
  stop(): void;
}

/** Keeps a simulation level with the wall clock, from now until `stop`. */
export function runInRealTime(simulation: Simulation): RealTime {
  const origin = performance.now() / 1000 - simulation.now;
  const now = () => performance.now() / 1000 - origin;
  let cancel = () => {};
  let stopped = false;
  let running = false;

  function soon(): void {
    const immediate = setImmediate(plan);
    cancel = () => clearImmediate(immediate);
  }

  function plan(): void {
    const wait = Math.min(simulation.nextTime - now(), LONGEST_SLEEP);
    if (wait > POLLED_SECONDS) {
      const timer = setTimeout(catchUp, Math.max(1, Math.floor((wait - POLLED_SECONDS / 2) * 1000)));
      cancel = () => clearTimeout(timer);
      return;
    }
    // A nap gives the core away, and is short enough for incoming bytes not to notice.
    if (wait > 0) Atomics.wait(napping, 0, 0, Math.min(wait, NAP_SECONDS) * 1000);
    catchUp();
  }

  function catchUp(): void {
    if (stopped || running) return;
    cancel();
    running = true;
    try {
      simulation.runUntil(now());
    } finally {
      running = false;
    }
    // Planning waits for the caller, which is about to schedule events of its own.
    if (!stopped) soon();
  }

  soon();
  return {
    catchUp,
    stop() {
      stopped = true;
      cancel();
    },
  };
}
