export type MeasurementVerdict = "pass" | "fail" | "marginal" | "info" | "not-run";

/** One term of an uncertainty budget, as a standard uncertainty in the measurement's unit. */
export interface BudgetTerm {
  source: string;
  standard: number;
}

export interface Measurement {
  symbol: string;
  /** Counted from 1 at the bottom; null unless the parameter is per cell. */
  cell: number | null;
  temperature: number;
  /** Null if the test was not run, or if the part never gave a value. */
  value: number | null;
  unit: string;
  /** Expanded, k = 2. */
  uncertainty: number | null;
  min: number | null;
  max: number | null;
  verdict: MeasurementVerdict;
  reason: string | null;
  /** True on a `not-run` that the plan waives. */
  waived?: boolean;
  /** Kept by `characterize`. */
  budget?: BudgetTerm[];
}

/** A parameter against something that was varied, such as cell voltage or overdrive. */
export interface Sweep {
  symbol: string;
  unit: string;
  temperature: number;
  against: { name: string; unit: string };
  points: { x: number; value: number; uncertainty: number }[];
}

/** A threshold's least-squares slope against temperature. */
export interface Coefficient {
  symbol: string;
  cell: number | null;
  value: number;
  /** The threshold's, per °C. */
  unit: string;
  /** Expanded, k = 2. */
  uncertainty: number;
}
