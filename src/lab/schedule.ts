import type { Board } from "../../boards/board.js";
import { isRoomTemperature } from "../../boards/parameters.js";
import { Part } from "../../procedures/part.js";
import { type Plan, type PlannedTest, type PlanOptions, planFor } from "../../procedures/plan.js";
import { limitsWidth } from "../../procedures/reading.js";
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
export function scheduleOf(board: Board, settings: Settings, planOptions: PlanOptions): Point[] {
  const options = { ...planOptions, lab: true, only: settings.only };
  const room = planFor(board, options);
  return settings.temperatures.flatMap((celsius) => {
    const plan = planAt(room, celsius, options);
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

function planAt(room: Plan, celsius: number, options: PlanOptions): Plan {
  const board = room.board.at(celsius);
  if (isRoomTemperature(celsius)) return { ...room, board };
  // A plan file's limits tighten those of 25 °C, and say nothing of other temperatures.
  const plan = planFor(board, { ...options, limits: undefined });
  const lost = room.tests.filter(({ name }) => plan.omitted.some(({ test }) => test === name));
  return { ...plan, tests: [...plan.tests, ...lost.flatMap((test) => withRoomLevels(test, room.board, board))] };
}

/**
 * Over temperature the ranges of two thresholds may overlap, so that no level is sure to lie between them. The level
 * that serves at 25 °C still does for most parts, and where it does not, the search finds nothing.
 */
function withRoomLevels(test: PlannedTest, room: Board, board: Board): PlannedTest[] {
  const parameter = board.parameters.get(test.parameter?.symbol ?? "");
  if (!parameter) return [];
  const width = limitsWidth(parameter);
  const run: PlannedTest["run"] = async ({ bench }, effort) => {
    const reading = await test.run(new Part(bench, room), effort);
    if (reading?.value !== null || reading.verdict !== "fail") return reading;
    const reason = "no levels set its threshold apart at this temperature";
    return { value: null, verdict: width === undefined ? "info" : "not-run", reason };
  };
  return [{ ...test, parameter, width, run }];
}
