import type { Board } from "../../boards/board.js";
import { isRoomTemperature } from "../../boards/parameters.js";
import { type PlannedTest, type PlanOptions, planFor } from "../../procedures/plan.js";
import { type SweepTest, sweepsOf } from "../../procedures/sweeps.js";
import type { Settings } from "./settings.js";

/** The least piece of work that is saved: one repeat of a measurement, one walk, or one sweep. */
export interface Point {
  /** The same in every run with these settings, and for no other point. */
  key: string;
  name: string;
  /** At the point's temperature. */
  board: Board;
  test: PlannedTest;
  sweep?: SweepTest;
}

/** Repeats are whole passes through the plan, so that they show drift as well as noise. */
export function scheduleOf(board25: Board, settings: Settings, options: PlanOptions): Point[] {
  return settings.temperatures.flatMap((celsius) => {
    // A plan file's limits tighten those of 25 °C, and say nothing of other temperatures.
    const limits = isRoomTemperature(celsius) ? options.limits : undefined;
    const plan = planFor(board25.at(celsius), { ...options, limits, lab: true, only: settings.only });
    const point = (test: PlannedTest, repeat: number, sweep?: SweepTest): Point => {
      const { name } = sweep ?? test;
      return { key: JSON.stringify([celsius, name, repeat]), name, board: plan.board, test, sweep };
    };
    const passes = Array.from({ length: settings.repeats }, (_, repeat) =>
      plan.tests.filter(({ parameter }) => parameter || repeat === 0).map((test) => point(test, repeat)),
    );
    return [...passes.flat(), ...(settings.sweeps ? sweepsOf(plan) : []).map((sweep) => point(sweep.of, 0, sweep))];
  });
}
