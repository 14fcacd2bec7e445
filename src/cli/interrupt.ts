import { TripbenchError } from "../../common/errors.js";

const SIGNALS = { SIGINT: "Ctrl-C", SIGTERM: "SIGTERM", SIGHUP: "the terminal closing", SIGBREAK: "Ctrl-Break" };

/** Runs `job` with a signal that aborts when the process is asked to stop, so that it can power down first. */
export async function interruptible<T>(job: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const stop = new AbortController();
  const handlers = Object.entries(SIGNALS).map(([signal, name]) => {
    const handler = () => stop.abort(new TripbenchError("aborted", `stopped by ${name}`));
    process.on(signal, handler);
    return () => process.off(signal, handler);
  });
  // A closed pipe must not end the process while a board is powered.
  const onBrokenPipe = () => stop.abort(new TripbenchError("aborted", "stopped because its output was closed"));
  for (const stream of [process.stdout, process.stderr]) stream.on("error", onBrokenPipe);
  try {
    return await job(stop.signal);
  } finally {
    for (const remove of handlers) remove();
  }
}
