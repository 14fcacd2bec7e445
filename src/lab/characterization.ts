import { messageOf, TripbenchError } from "../../common/errors.js";
import { PartError } from "../../procedures/part.js";
import { measurementOf } from "../../procedures/perform.js";
import type { Plan, PlanOptions } from "../../procedures/plan.js";
import { failed, notRun } from "../../procedures/reading.js";
import type { Method } from "../run/run.js";
import type { Climate } from "./climate.js";
import { coefficientsOf, judgeCoefficients } from "./coefficients.js";
import type { UnitJournal } from "./journal.js";
import { type Point, scheduleOf } from "./schedule.js";
import type { Settings } from "./settings.js";
import { measurePoints, pointsLeft } from "./sitting.js";
import { judgeStretches } from "./traces.js";

export interface Characterization {
  /** At 25 °C, and the options that made it. */
  plan: Plan;
  planOptions: PlanOptions;
  settings: Settings;
  climate: Climate;
  journalFor(serial: string, id: string): UnitJournal;
  tell(message: string): void;
}

/** Every result is read back from the journal, so a unit that was resumed is judged like one that was not. */
export function characterization({ plan, planOptions, settings, climate, journalFor, tell }: Characterization): Method {
  const { board } = plan;
  const temperatures = settings.temperatures.toSorted(climate.order);
  const points = scheduleOf(board, { ...settings, temperatures }, planOptions);
  return async ({ id, serial, withPart, progress }) => {
    const journal = journalFor(serial, id);
    const tellOfUnit = (message: string) => tell(`${serial}: ${message}`);
    const { error } = await withPart(board, (part) =>
      measurePoints(part, { points, method: settings.method, climate, journal, progress, tell: tellOfUnit }),
    );
    await climate.release().catch((doubt) => tell(`warning: the chamber may still be running: ${messageOf(doubt)}`));

    const { entries } = journal;
    const shorted = error instanceof PartError ? error.message : undefined;
    // A socket that never made contact has nothing to come back to.
    const neverBegun = entries.length === 0 && error instanceof TripbenchError && error.code === "contact";
    const measurements = [
      ...entries.flatMap(({ measurement }) => measurement ?? []),
      ...(shorted === undefined ? [] : unreached(pointsLeft(points, journal), shorted)),
    ];
    const paused = error !== undefined && shorted === undefined && !neverBegun;
    if (paused) tellOfUnit(`${entries.length} of ${points.length} points are kept`);
    const coefficients = error === undefined ? coefficientsOf(board, measurements, climate.tolerance) : [];
    if (error === undefined) measurements.push(...judgeCoefficients(plan, settings, measurements, climate.tolerance));
    return {
      measurements,
      coefficients,
      sweeps: entries.flatMap(({ sweep }) => sweep ?? []),
      partErrors: [...entries.flatMap(({ partError }) => partError ?? []), ...(shorted === undefined ? [] : [shorted])],
      trace: entries.flatMap(({ trace }) => trace),
      judgement: judgeStretches(board, entries),
      error: shorted === undefined ? error : undefined,
      paused,
    };
  };
}

/** A short shows as the supply current's failure, and leaves nothing else to measure. */
function unreached(points: readonly Point[], reason: string) {
  const rows = points.filter(({ test, sweep }) => test.parameter && !sweep);
  const supply = rows.find(({ test }) => test.parameter?.test?.method === "supply-current");
  return rows.map((point) =>
    measurementOf(point.test, point.board.temperature, point === supply ? failed(reason) : notRun(reason)),
  );
}
