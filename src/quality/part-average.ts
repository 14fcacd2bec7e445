import { quantileOf } from "./descriptive.js";
import { limitsOf, requireFinite, type Specification } from "./specification.js";

/** AEC-Q001 asks for this many parts from a lot. */
const LEAST_PARTS = 30;
const QUARTILES_PER_SIGMA = 1.35;

export interface PartAverageOptions extends Specification {
  /** The limits' distance from the median, in robust sigmas; 6 by default. */
  sigmas?: number | undefined;
  /** A floor for the robust sigma, such as the measurement's standard uncertainty or its step. */
  leastSigma?: number | undefined;
}

export interface PartAverageLimits {
  /** The values within the specification, which alone shape the limits. */
  n: number;
  median: number;
  sigma: number;
  min: number;
  max: number;
}

/**
 * Part average testing limits (AEC-Q001), never wider than the specification. Null when the values cannot give any:
 * there are too few, or their quartiles are equal, which would make an outlier of every other value.
 */
export function partAverageLimits(
  values: ArrayLike<number>,
  options: PartAverageOptions = {},
): PartAverageLimits | null {
  const { sigmas = 6, leastSigma = 0 } = options;
  const { min, max } = limitsOf(options);
  const [low, high] = [min ?? -Infinity, max ?? Infinity];
  requireFinite(values);
  const passing = Float64Array.from(values)
    .filter((value) => value >= low && value <= high)
    .sort();
  const median = quantileOf(passing, 0.5);
  const sigma = Math.max(leastSigma, (quantileOf(passing, 0.75) - quantileOf(passing, 0.25)) / QUARTILES_PER_SIGMA);
  if (passing.length < LEAST_PARTS || sigma === 0) return null;
  return {
    n: passing.length,
    median,
    sigma,
    min: Math.max(low, median - sigmas * sigma),
    max: Math.min(high, median + sigmas * sigma),
  };
}
