import { TripbenchError } from "../../common/errors.js";

/** Either limit may be absent. */
export interface Specification {
  min?: number | null | undefined;
  max?: number | null | undefined;
}

export function limitsOf({ min = null, max = null }: Specification): { min: number | null; max: number | null } {
  if (min !== null && max !== null && min > max) {
    throw new TripbenchError("usage", `the lower limit ${min} is above the upper limit ${max}`);
  }
  return { min, max };
}

/** A NaN would slip through every comparison with a limit. */
export function requireFinite(values: ArrayLike<number>): void {
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) throw new TripbenchError("usage", `value ${i + 1} is not a finite number`);
  }
}
