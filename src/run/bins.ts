import type { Board } from "../../boards/board.js";
import { reportedParameters } from "../../boards/names.js";
import { isRoomTemperature } from "../../boards/parameters.js";
import type { UnitResult } from "../store/record.js";

/** They fit the fixture's four bin outputs. */
export const HARD_BINS = {
  pass: 1,
  parametric: 2,
  rule: 3,
  marginal: 4,
  outlier: 5,
  incomplete: 8,
  error: 9,
  aborted: 0,
};

type Judged = Pick<UnitResult, "verdict" | "measurements">;

/** The grade of a passing part. A value on an edge goes to the first grade that has it. */
export function gradeOf(board: Board, { verdict, measurements }: Judged): string | null {
  const graded = reportedParameters(board).find(({ grades }) => grades);
  const atRoom = measurements.filter(({ temperature }) => isRoomTemperature(temperature));
  const value = atRoom.find(({ symbol }) => symbol === graded?.symbol)?.value ?? null;
  if (verdict !== "pass" || value === null) return null;
  return Object.entries(graded?.grades ?? {}).find(([, { min, max }]) => value >= min && value <= max)?.[0] ?? null;
}

/** A soft bin refines a hard one: 11 and up for a grade, and 100 × the hard bin + the row of the first bad parameter. */
export function binsOf(
  board: Board,
  unit: Judged & Pick<UnitResult, "violations" | "grade" | "reason">,
  outlier = false,
): Pick<UnitResult, "bin" | "softBin"> {
  const parameters = reportedParameters(board);
  if (unit.verdict !== "fail") {
    const grades = Object.keys(parameters.find(({ grades }) => grades)?.grades ?? {});
    const bin = HARD_BINS[unit.verdict];
    return { bin, softBin: unit.grade === null ? bin : 11 + grades.indexOf(unit.grade) };
  }
  const firstRow = (wanted: string) =>
    parameters.findIndex((row) =>
      unit.measurements.some(({ symbol, verdict }) => symbol === row.symbol && verdict === wanted),
    ) + 1;
  const binned = (bin: number, row: number) => ({ bin, softBin: 100 * bin + row });
  if (firstRow("fail") > 0) return binned(outlier ? HARD_BINS.outlier : HARD_BINS.parametric, firstRow("fail"));
  const behaved = unit.violations.length === 0 && unit.reason === null;
  if (behaved && firstRow("marginal") > 0) return binned(HARD_BINS.marginal, firstRow("marginal"));
  return binned(HARD_BINS.rule, 0);
}
