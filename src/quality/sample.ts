import { TripbenchError } from "../../common/errors.js";
import { badFile } from "../../common/files/file-error.js";
import { readTable } from "../../common/files/table.js";
import { parseQuantity, readQuantity, scaleOf } from "../../common/units.js";
import type { Specification } from "./specification.js";
import { meanOf } from "./summary.js";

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
      labels[index]?.push(text);
    }
  });
  if (values.length === 0) throw badFile(path, null, `the column ${column} is empty`);
  return { values, labels, unit: "", scaledFrom: null, ...unit, missing, limits: [] };
}

/** A bare limit is SI, like every bare number. One that was plainly meant in the column's own unit is refused. */
function readLimit(text: string, sample: Sample): number {
  const bare = /\d\.?$/.test(text.trim());
  if (sample.unit !== "" && !bare) {
    const foreign = !scaleOf(sample.unit) && text.endsWith(sample.unit);
    return foreign ? parseQuantity(text.slice(0, -sample.unit.length), "") : parseQuantity(text, sample.unit);
  }
  const { value } = readQuantity(text);
  const mean = Math.abs(meanOf(sample.values));
  if (sample.scaledFrom === null || value === 0) {
    // A table with no unit is SI, so `4375 mV` beside values near 4400 is a mistake.
    const written = Number.parseFloat(text);
    if (!bare && nearer(written, value, mean)) {
      throw new TripbenchError("usage", `the column has no unit, so ${text} is ambiguous; put the unit in its heading`);
    }
  } else if (nearer(readQuantity(`${text} ${sample.scaledFrom}`).value, value, mean)) {
    const fix = `write ${text}${sample.scaledFrom} or ${text}${sample.unit}`;
    throw new TripbenchError(
      "usage",
      `the column is in ${sample.scaledFrom}, so the limit ${text} is ambiguous; ${fix}`,
    );
  }
  return value;
}

/** Whether `one` is nearer than `other` to the size of the values, in orders of magnitude. */
function nearer(one: number, other: number, size: number): boolean {
  const distance = (value: number) => Math.abs(Math.log(Math.abs(value) / size));
  return distance(one) < distance(other);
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
