/** The least and the most that a quantity can be. */
export type Interval = readonly [low: number, high: number];

/** `path` is both MOSFETs in series: all that a small probe on a pack terminal can see. */
export type Output = "charge" | "discharge" | "path";

/** True is on. An output that is left out cannot be seen. */
export type Outputs = Partial<Record<Output, boolean>>;

/**
 * What changed since the row before, at unknown times and in any order. Inputs that are left out keep their values;
 * `outputs` is replaced whole. Inputs are at the chip's pins: `cell1` to `cell5`, `sense` and `load` in volts,
 * `current` in amperes of discharge, `ntc` as a ratio, and flags as 0 or 1.
 */
export interface TraceRow {
  time: number;
  inputs?: Record<string, Interval>;
  outputs?: Outputs;
}

export type Trace = readonly TraceRow[];
