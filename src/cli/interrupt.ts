import { messageOf, TripbenchError } from "../../common/errors.js";

const SIGNALS = { SIGINT: "Ctrl-C", SIGTERM: "SIGTERM", SIGHUP: "the terminal closing", SIGBREAK: "Ctrl-Break" };

/**
 * Runs `job` with a signal that aborts when the process is asked to stop or is about to crash, so that it can power
 * down and store its unit first.
 */
export async function interruptible<T>(job: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const stop = new AbortController();
  const stopper = (why: string) => () => stop.abort(new TripbenchError("aborted", `stopped ${why}`));
  const handlers = Object.entries(SIGNALS).map(([signal, name]) => [signal, stopper(`by ${name}`)] as const);
  const onCrash = (cause: unknown) => {
    if (!stop.signal.aborted) process.stderr.write(`${cause instanceof Error ? cause.stack : cause}\n`);
    stop.abort(new TripbenchError("station", `the program failed: ${messageOf(cause)}`, { cause }));
  };
  for (const [signal, handler] of handlers) process.on(signal, handler);
  process.on("uncaughtException", onCrash);
  // These stay, since a write's error can arrive after the job has ended.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", stopper("because its output was closed"));
  try {
    return await job(stop.signal);
  } finally {
    for (const [signal, handler] of handlers) process.off(signal, handler);
    process.off("uncaughtException", onCrash);
  }
}
