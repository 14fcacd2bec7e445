import { messageOf } from "../../common/errors.js";
import type { Measurement } from "../../common/measurement.js";
import { type Part, PartError } from "../../procedures/part.js";
import { measurementOf, perform } from "../../procedures/perform.js";
import type { Plan } from "../../procedures/plan.js";
import { failed, notRun } from "../../procedures/reading.js";
import type { Method } from "./run.js";
import { failsUnit, verdictOf } from "./unit-verdict.js";
import { judgeMeasured } from "./with-part.js";

const JUDGE_EVERY_SECONDS = 1;

/** More work on a part that has had all its tests and is still powered. Gives the measurements that stand. */
export type FollowUp = (part: Part, measurements: Measurement[]) => Promise<Measurement[]>;

interface ScreeningOptions {
  marginal: "fail" | "pass";
  stopOnFail?: boolean;
  followUp?: FollowUp;
}

/** Runs each test of a plan once, in one contact. */
export function screening(plan: Plan, options: ScreeningOptions): Method {
  const { board, tests } = plan;
  return async ({ withPart, progress }) => {
    let measurements: Measurement[] = [];
    const partErrors: string[] = [];
    let done = 0;
    const { trace, judgement, error } = await withPart(board, async (part) => {
      let judgedAt = part.bench.watcher.time;
      for (const test of tests) {
        progress({ test: test.name, done, total: tests.length });
        const { measurement, partError } = await perform(part, test, "screen");
        done++;
        if (measurement) measurements.push(measurement);
        if (partError) partErrors.push(partError);
        if (!options.stopOnFail) continue;
        if (partError || (measurement && failsUnit(measurement, options.marginal))) return;
        // Judging the whole trace again is too slow to do after every test.
        if (measurement && part.bench.watcher.time < judgedAt + JUDGE_EVERY_SECONDS) continue;
        judgedAt = part.bench.watcher.time;
        if (await hasBrokenRule(part)) return;
      }
      if (options.followUp) measurements = await options.followUp(part, measurements);
    });
    const shorted = error instanceof PartError;
    if (shorted) partErrors.push(error.message);
    // Should the finished trace clear a unit that was stopped, the walks that it missed keep it from passing.
    const { verdict } = verdictOf({ measurements, violations: judgement.violations, partErrors }, options.marginal);
    const cleared = error === undefined && verdict !== "fail";
    const left = tests.slice(done).filter(({ parameter }) => parameter || cleared);
    const supply = shorted && left.find(({ parameter }) => parameter?.test?.method === "supply-current");
    const reason = error === undefined && !cleared ? "the unit had already failed" : "the unit was stopped first";
    for (const test of left)
      measurements.push(
        measurementOf(test, board.temperature, test === supply ? failed(messageOf(error)) : notRun(reason)),
      );
    if (!shorted) return { measurements, sweeps: [], partErrors, trace, judgement, error };
    // The trace holds what the sources were set to, and a shorted board never saw that.
    return {
      measurements,
      sweeps: [],
      partErrors,
      trace,
      judgement: { ...judgement, transitions: [], violations: [] },
    };
  };
}

/** A trace that ends on an edge may show only half of it, so a violation counts once the trace has gone past. */
async function hasBrokenRule({ board, bench }: Part): Promise<boolean> {
  const broken = () => judgeMeasured(board, bench.trace).verdict === "fail";
  if (!broken()) return false;
  await bench.watcher.sync();
  return broken();
}
