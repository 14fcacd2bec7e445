import { messageOf } from "../../common/errors.js";
import type { Measurement } from "../../common/measurement.js";
import { type Part, PartError } from "../../procedures/part.js";
import { measurementOf, perform } from "../../procedures/perform.js";
import type { Plan } from "../../procedures/plan.js";
import { failed, notRun } from "../../procedures/reading.js";
import { judgeMeasured } from "./contact-session.js";
import type { Method } from "./run.js";
import { failsUnit } from "./unit-verdict.js";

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
      for (const test of tests) {
        progress({ test: test.name, done, total: tests.length });
        const { measurement, partError } = await perform(part, test, "screen");
        done++;
        if (measurement) measurements.push(measurement);
        if (partError) partErrors.push(partError);
        if (!options.stopOnFail) continue;
        if (partError || (measurement && failsUnit(measurement, options.marginal))) return;
        // Judging the whole trace again is too slow to do after every test.
        if (measurement || judgeMeasured(board, part.bench.trace).verdict === "pass") continue;
        // So that a unit whose walks were cut short fails, whatever its finished trace shows.
        partErrors.push(`a rule was broken by the end of ${test.name}`);
        return;
      }
      if (options.followUp) measurements = await options.followUp(part, measurements);
    });
    const shorted = error instanceof PartError;
    if (shorted) partErrors.push(error.message);
    const left = tests.slice(done).filter(({ parameter }) => parameter);
    const supply = shorted && left.find(({ parameter }) => parameter?.test?.method === "supply-current");
    const reason = error === undefined ? "the unit had already failed" : "the unit was stopped first";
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
