export type Cancel = () => void;

/** Time in seconds. Code that waits on hardware takes a clock, so that a virtual station can supply its own. */
export interface Clock {
  now(): number;
  /** A `background` timer, such as a heartbeat, keeps neither the process nor a virtual clock running. */
  after(seconds: number, action: () => void, options?: { background?: boolean }): Cancel;
  /** From now on a virtual clock runs at most `speed` times as fast as the wall clock, so that a person can watch. */
  pace?(speed: number): void;
}

export const wallClock: Clock = {
  now: () => performance.now() / 1000,
  after(seconds, action, options) {
    const timer = setTimeout(action, Math.ceil(seconds * 1000));
    if (options?.background) timer.unref();
    return () => clearTimeout(timer);
  },
};

/** Waits at least `seconds`, or rejects with the signal's reason. */
export async function sleep(clock: Clock, seconds: number, signal?: AbortSignal): Promise<void> {
  const end = clock.now() + seconds;
  signal?.throwIfAborted();
  // Node's timers can fire a fraction of a millisecond early.
  for (let left = seconds; left > 1e-9; left = end - clock.now()) {
    await new Promise<void>((resolve) => {
      const wake = () => {
        cancel();
        signal?.removeEventListener("abort", wake);
        resolve();
      };
      const cancel = clock.after(left, wake);
      signal?.addEventListener("abort", wake);
    });
    signal?.throwIfAborted();
  }
}
