import type { Board } from "../../boards/board.js";
import { rulesOf } from "../../boards/names.js";
import { ROOM_TEMPERATURE } from "../../boards/parameters.js";
import type { BudgetTerm, Coefficient, Measurement } from "../../common/measurement.js";
import { sum } from "../../common/numbers.js";
import type { Plan } from "../../procedures/plan.js";
import { expanded, notRun, rms, type Value, within } from "../../procedures/reading.js";
import { judgeReading } from "../../procedures/verdict.js";
import { meanOf } from "../quality/descriptive.js";
import { coefficientRows, isWholeRange, type Settings, tooNarrow } from "./settings.js";

/**
 * The least-squares slope through each temperature's mean. Errors are taken to differ from one temperature to the
 * next, and not to shrink with repeats: a source's offset that is the same at all of them would only cancel.
 */
export function fitSlope(measurements: readonly Measurement[], tolerance: number): Value | undefined {
  const valued = measurements.filter(({ value }) => value !== null);
  const points = [...new Set(valued.map(({ temperature }) => temperature))].map((x) => {
    const own = valued.filter(({ temperature }) => temperature === x);
    return {
      x,
      y: meanOf(own.map(({ value }) => value ?? 0)),
      u: meanOf(own.map((each) => (each.uncertainty ?? 0) / 2)),
    };
  });
  if (points.length < 2) return undefined;
  const [xMean, yMean] = [meanOf(points.map(({ x }) => x)), meanOf(points.map(({ y }) => y))];
  const spread = sum(points.map(({ x }) => (x - xMean) ** 2));
  const value = sum(points.map(({ x, y }) => (x - xMean) * (y - yMean))) / spread;
  const residuals = sum(points.map(({ x, y }) => (y - yMean - value * (x - xMean)) ** 2));
  const budget: BudgetTerm[] = [
    rms("the thresholds", Math.hypot(...points.map(({ x, u }) => (u * (x - xMean)) / spread))),
    within("the board's temperature", (value * tolerance) / Math.sqrt(spread)),
  ];
  if (points.length > 2) budget.push(rms("departure from a line", Math.sqrt(residuals / (points.length - 2) / spread)));
  return { value, budget };
}

function byCell(measurements: readonly Measurement[], symbol: string): [number | null, Measurement[]][] {
  const own = measurements.filter((each) => each.symbol === symbol);
  const cells = [...new Set(own.map(({ cell }) => cell))].sort((a, b) => (a ?? 0) - (b ?? 0));
  return cells.map((cell) => [cell, own.filter((each) => each.cell === cell)]);
}

/** A coefficient for every threshold that was measured at two temperatures or more. */
export function coefficientsOf(board: Board, measurements: readonly Measurement[], tolerance: number): Coefficient[] {
  const thresholds = new Set(rulesOf(board).flatMap(({ when }) => when.map(({ parameter }) => parameter?.symbol)));
  return [...board.parameters.values()]
    .filter(({ symbol }) => thresholds.has(symbol))
    .flatMap(({ symbol, unit }) =>
      byCell(measurements, symbol).flatMap(([cell, own]) => {
        const fit = fitSlope(own, tolerance);
        return fit ? { symbol, cell, value: fit.value, unit: `${unit}/°C`, uncertainty: expanded(fit.budget) } : [];
      }),
    );
}

/** The datasheet's coefficients that are asked for, each with the reason if this run cannot judge it. */
export function coefficientPlan({ board, tests }: Plan, { only, temperatures }: Settings) {
  return coefficientRows(board)
    .filter(({ row }) => only?.includes(row.symbol) ?? true)
    .map(({ row, of }) => {
      const planned = tests.some(({ parameter }) => parameter?.symbol === of);
      return { row, of, omitted: tooNarrow(temperatures) ?? (planned ? undefined : `needs ${of}, which is left out`) };
    });
}

/** Holds the fits against the datasheet's own coefficients, cell by cell. */
export function judgeCoefficients(
  plan: Plan,
  settings: Settings,
  measurements: readonly Measurement[],
  tolerance: number,
): Measurement[] {
  return coefficientPlan(plan, settings)
    .filter(({ omitted }) => !omitted)
    .flatMap(({ row, of }) =>
      byCell(measurements, of).map(([cell, own]): Measurement => {
        const gaps = own.filter(({ value }) => value === null);
        const fit = gaps.length === 0 ? fitSlope(own, tolerance) : undefined;
        const reading = fit ?? notRun(`${of} has no value at ${gaps[0]?.temperature} °C`);
        const judged = judgeReading(row, reading, { cell, temperature: ROOM_TEMPERATURE });
        if (judged.verdict !== "not-run") return { ...judged, budget: fit?.budget };
        if (!fit) return gaps.every(({ waived }) => waived) ? { ...judged, waived: true } : judged;
        // Short of the datasheet's range, the span is to blame and not the station.
        if (isWholeRange(settings.temperatures)) return judged;
        return { ...judged, waived: true, reason: `${judged.reason}; use temperatures further apart` };
      }),
    );
}
