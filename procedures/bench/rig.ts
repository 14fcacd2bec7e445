import type { Clock } from "../../common/clock.js";
import type { Lock } from "../../common/lock.js";
import type { Change, Fixture } from "../../instruments/fixture/fixture.js";
import type { Meter } from "../../instruments/roles.js";
import type { Relays } from "./relays.js";

export const CELLS = ["cell1", "cell2", "cell3", "cell4", "cell5"] as const;
export type Cell = (typeof CELLS)[number];

/** The voltages that a stage makes. */
export type StageInput = Cell | "sense";
export type StageLevels = Record<StageInput, number>;

/** A true value is gain × nominal + offset, to within `uncertainty`. */
export interface Correction {
  gain: number;
  offset: number;
  uncertainty: number;
}

export interface SiteCalibration {
  corrections: Record<string, Correction>;
  /** What the ammeter reads with no part: siemens × the stack's volts + amps. */
  leakage: { siemens: number; amps: number; uncertainty: number };
}

export const UNCORRECTED: Correction = { gain: 1, offset: 0, uncertainty: 0 };

export function nominalFor({ gain, offset }: Correction, wanted: number): number {
  return (wanted - offset) / gain;
}

/** What makes the cell and sense voltages: supply channels on a bench, DACs on a line. Levels are true volts. */
export interface Stage {
  readonly kind: "supplies" | "dacs";
  /** The most volts, of either sign, that the sense source can make. */
  readonly senseReach: number;
  /** Brings the sources up at 0 V, with their protection set. */
  start(cellLimit: number): Promise<void>;
  /** Turns the sources off. It tries all of them, whichever fail. */
  stop(): Promise<void>;
  /** Rejects if a source is no longer regulating. */
  check(): Promise<void>;
  /** Readies a move so that one fixture command makes it. Call `made` if the move was left standing. */
  prepare(present: StageLevels, moves: Partial<StageLevels>): Promise<{ change: Change; made(): void }>;
  /** Moves sources at their own pace, and waits until they have settled. Only supplies need it. */
  slew?(moves: Partial<StageLevels>): Promise<void>;
  /** The nearest level that the source can make. */
  snap(input: StageInput, volts: number): number;
  resolution(input: StageInput): number;
  /** The limit of error at a snapped level. */
  uncertainty(input: StageInput): number;
}

/** One site's share of a station. */
export interface Rig {
  clock: Clock;
  fixture: Fixture;
  relays: Relays;
  stage: Stage;
  /** One for all sites. `clearAt` is when its last user's relays will have opened. */
  dmm: { meter: Meter; lock: Lock; shared: boolean; clearAt?: number };
  calibration: SiteCalibration;
  /** When the DMM last confirmed the calibration. */
  checkedAt?: number;
  pulseStage: boolean;
  /** The fixture clock's limit of error, as a fraction. */
  clockTolerance: number;
}
