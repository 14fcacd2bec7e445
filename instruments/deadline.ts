import type { Clock } from "../common/clock.js";
import { TripbenchError } from "../common/errors.js";

/** Settles as `work` does, or rejects with a timeout that says what did not happen. */
export function within<T>(clock: Clock, seconds: number, what: string, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const cancel = clock.after(seconds, () => reject(new TripbenchError("timeout", `${what} within ${seconds} s`)));
    work.then(
      (value) => {
        cancel();
        resolve(value);
      },
      (error) => {
        cancel();
        reject(error);
      },
    );
  });
}
