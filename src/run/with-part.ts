import type { Board } from "../../boards/board.js";
import { TripbenchError } from "../../common/errors.js";
import type { Lock } from "../../common/lock.js";
import type { Trace } from "../../common/trace.js";
import { Bench } from "../../procedures/bench/bench.js";
import { recheckIfDue } from "../../procedures/bench/calibrate.js";
import { thenPowerDown } from "../../procedures/bench/power.js";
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

/** A signal's reason can be anything, so one that is not our own error is given the code of an abort. */
export function asAbort(thrown: unknown, signal: AbortSignal): unknown {
  return signal.aborted && !(thrown instanceof TripbenchError)
    ? new TripbenchError("aborted", "the run was stopped")
    : thrown;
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
  const error: unknown = await thenPowerDown(rig, bench.signal, async () => {
    try {
      await recheckIfDue(rig, board.cells, bench.signal);
      await connecting.hold(() => {
        bench.signal.throwIfAborted();
        return bench.connect();
      });
      await makeContact(part);
      await job(part);
      await bench.watcher.sync();
      await rig.stage.check();
      return undefined;
    } catch (thrown) {
      // The part is to blame only if the station then powers down cleanly.
      if (thrown instanceof PartError) return thrown;
      throw thrown;
    } finally {
      // The edges of a power-down are not the part's.
      bench.close();
    }
  }).catch((thrown) => asAbort(thrown, signal));
  const { trace } = bench;
  return { trace, judgement: judgeMeasured(board, trace), error };
}
