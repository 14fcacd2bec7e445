import type { Parameter } from "../boards/board.js";
import type { MeterRequest } from "../instruments/roles.js";
import type { Rig } from "./bench/rig.js";
import type { Part } from "./part.js";
import type { Effort, Reading } from "./reading.js";

/** One step of a plan: the measurement of a parameter, or a walk through rules. */
export interface Test {
  /** A symbol, such as `VDET1.3` for one cell's, or the name of a walk. */
  name: string;
  /** How it is done, in a few words. */
  method: string;
  parameter?: Parameter;
  cell?: number;
  /** The protection that it belongs to, and the rules that it takes the part through. */
  protection?: string;
  rules: string[];
  /** Why this board cannot show it. It is then left out of the plan. */
  omitted?: string;
  /** Why it runs only with `--stress`. */
  stress?: string;
  /** Left to `characterize`. */
  labOnly?: boolean;
  /** How a screening first uses the DMM, so that it can be set up beforehand. */
  meter?: MeterRequest;
  /** Why this station cannot do it, known before power is applied. */
  obstacle?(rig: Rig): string | undefined;
  /** The best expanded uncertainty that this station can give it. */
  uncertainty?(rig: Rig): number;
  run(part: Part, effort: Effort): Promise<Reading | undefined>;
}

export function needsPulseStage(rig: Rig): string | undefined {
  return rig.pulseStage ? undefined : "the station has no pulse stage";
}

export function needsSense(rig: Rig, volts: number): string | undefined {
  const { senseReach } = rig.stage;
  if (Math.abs(volts) <= senseReach) return undefined;
  return senseReach === 0
    ? "the station has no `sense` channel"
    : `the \`sense\` channel must reach ${(Math.abs(volts) * 10).toFixed(0)} V`;
}
