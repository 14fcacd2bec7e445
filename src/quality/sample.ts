import { TripbenchError } from "../../common/errors.js";
import { badFile } from "../../common/files/file-error.js";
import { readTable } from "../../common/files/table.js";
import { parseQuantity, readQuantity, scaleOf, splitQuantity } from "../../common/units.js";
import { meanOf } from "./descriptive.js";
import type { Specification } from "./specification.js";

const MAX_VALUES = 2_000_000;

/** The values of one quantity, from a table or a stored lot, in SI and in order. */
export interface Sample {
  values: number[];
  /** For each label that was asked for, its text beside each value. */
  labels: string[][];
  unit: string;
  /** The unit that a table's numbers were written in, if it was not SI. */
  scaledFrom: string | null;
  /** Empty cells, or parts that gave no value. */
  missing: number;
  /** Each different pair of limits that the values were judged by. */
  limits: Specification[];
}

export async function tableSample(path: string, column: string, labelNames: readonly string[]): Promise<Sample> {
  const values: number[] = [];
  const labels = labelNames.map((): string[] => []);
  let missing = 0;
  const columns = { numbers: [{ name: column, mayBeEmpty: true }], labels: labelNames.map((name) => ({ name })) };
  const [unit] = await readTable(path, columns, ([value = Number.NaN], line, texts) => {
    if (Number.isNaN(value)) return void missing++;
    if (values.push(value) > MAX_VALUES) throw badFile(path, line, `more than the limit of ${MAX_VALUES} values`);
    for (const [index, text] of texts.entries()) {
      if (text === "") throw badFile(path, line, `${labelNames[index]}: the cell is empty`);
      // "A" and "a" are one appraiser.
      labels[index]?.push(text.toUpperCase());
    }
  });
  if (values.length === 0) throw badFile(path, null, `the column ${column} is empty`);
  return { values, labels, unit: "", scaledFrom: null, ...unit, missing, limits: [] };
}

/** A bare limit is SI, like every bare number. One that was plainly meant on another scale is refused. */
function readLimit(text: string, { unit, scaledFrom, values }: Sample): number {
  const size = Math.abs(meanOf(values));
  const distance = (limit: number) => Math.abs(Math.log(Math.abs(limit) / size));
  const unless = (value: number, rival: number, problem: string) => {
    if (distance(rival) < distance(value))
      throw new TripbenchError("usage", `the limit ${text} is ambiguous: ${problem}`);
    return value;
  };
  if (scaledFrom !== null && splitQuantity(text)?.symbol === "") {
    const problem = `the column is in ${scaledFrom}; write ${text}${scaledFrom} or ${text}${unit}`;
    return unless(parseQuantity(text, unit), parseQuantity(`${text} ${scaledFrom}`, unit), problem);
  }
  if (unit === "" && scaledFrom === null) {
    return unless(readQuantity(text).value, Number.parseFloat(text), "the column has no unit; put one in its heading");
  }
  const foreign = unit !== "" && !scaleOf(unit) && text.endsWith(unit);
  return parseQuantity(foreign ? text.slice(0, -unit.length) : text, unit);
}

/** The limits that the user typed, or else those that a stored lot was judged by. */
export function specificationOf(sample: Sample, typed: { min?: string; max?: string }): Specification {
  const limit = (side: "min" | "max") => {
    const text = typed[side];
    if (text !== undefined) return readLimit(text, sample);
    const stored = new Set(sample.limits.map((limits) => limits[side]));
    if (stored.size > 1) throw new TripbenchError("usage", `the lot was judged by different limits; give --${side}`);
    return [...stored][0];
  };
  return { min: limit("min"), max: limit("max") };
}
