import type { Board } from "../../boards/board.js";
import { TripbenchError } from "../../common/errors.js";
import type { Lock } from "../../common/lock.js";
import type { Trace } from "../../common/trace.js";
import { Bench } from "../../procedures/bench/bench.js";
import { powerDown } from "../../procedures/bench/calibrate.js";
import type { Rig } from "../../procedures/bench/rig.js";
import { makeContact } from "../../procedures/contact.js";
import { Part, PartError } from "../../procedures/part.js";
import { REPEATABILITY } from "../../procedures/reading.js";
import type { Judgement } from "../reference/judgement.js";
import { judge } from "../reference/reference.js";

export interface Session {
  trace: Trace;
  judgement: Judgement;
  /** What stopped it early, or kept it from powering down cleanly. */
  error?: unknown;
}

/** Each delay is measured against its limits, so the reference need only catch one that is five sigma past them. */
export function judgeMeasured(board: Board, trace: Trace): Judgement {
  return judge(board, trace, { jitter: 5 * REPEATABILITY.delay });
}

/**
 * Connects a board, checks its contacts, does `job`, and powers it down, whichever way the job ends. It never throws.
 * Sites that share `connecting` make contact in the order in which they were started.
 */
export async function withPart(
  rig: Rig,
  board: Board,
  signal: AbortSignal,
  connecting: Lock,
  job: (part: Part) => Promise<void>,
): Promise<Session> {
  const bench = new Bench(rig, board, signal);
  const part = new Part(bench);
  // The job may be waiting on a slow instrument, and the board must not.
  const cutPower = () => void powerDown(rig).catch(() => {});
  bench.signal.addEventListener("abort", cutPower);
  let error: unknown;
  try {
    await connecting.hold(() => bench.connect());
    await makeContact(part);
    await job(part);
    await bench.watcher.sync();
    await rig.stage.check();
  } catch (thrown) {
    error = bench.signal.aborted ? bench.signal.reason : (thrown ?? new Error("unknown error"));
  }
  bench.signal.removeEventListener("abort", cutPower);
  bench.close();
  await powerDown(rig).catch((thrown) => {
    if (error === undefined || error instanceof PartError) error = thrown;
  });
  if (signal.aborted && error !== undefined && !(error instanceof TripbenchError))
    error = new TripbenchError("aborted", "the run was stopped");
  const { trace } = bench;
  return { trace, judgement: judgeMeasured(board, trace), error };
}
