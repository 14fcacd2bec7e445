import type { Cancel, Clock } from "../common/clock.js";
import { TripbenchError } from "../common/errors.js";

/** Settles as `work` does, or rejects with a timeout that says what did not happen. */
export function within<T>(clock: Clock, seconds: number, what: string, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    let cancel: Cancel | undefined;
    const done = () => {
      cancel?.();
      cancel = () => {};
    };
    work.then(done, done);
    work.then(resolve, reject);
    // Most writes have finished already, and a timer for each would slow every query.
    void Promise.resolve().then(() => {
      cancel ??= clock.after(seconds, () => reject(new TripbenchError("timeout", `${what} within ${seconds} s`)));
    });
  });
}
