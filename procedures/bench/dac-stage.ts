import type { Change } from "../../instruments/fixture/fixture.js";
import { DAC_CODES, DACS, type Dac } from "../../instruments/fixture/wiring.js";
import {
  CELLS,
  nominalFor,
  type SiteCalibration,
  type Stage,
  type StageInput,
  type StageLevels,
  UNCORRECTED,
} from "./rig.js";

export const TAPS = ["tap1", "tap2", "tap3", "tap4", "tap5"] as const;

const lsb = (dac: Dac) => (DACS[dac].high - DACS[dac].low) / DAC_CODES;
const dacOf = (input: StageInput): Dac => (input === "sense" ? input : (TAPS[CELLS.indexOf(input)] as Dac));

/** The line station's sources. Each tap is a DAC against the return, so a cell's move carries those above it. */
export class DacStage implements Stage {
  readonly kind = "dacs";
  readonly senseReach = DACS.sense.high;

  constructor(
    private readonly cells: number,
    private readonly calibration: SiteCalibration,
  ) {}

  // The fixture's reset zeroes the DACs, and the station looks after the supply that all sites share.
  async start(): Promise<void> {}
  async stop(): Promise<void> {}
  async check(): Promise<void> {}

  async prepare(present: StageLevels, moves: Partial<StageLevels>) {
    const dacs: Change["dacs"] = {};
    let tap = 0;
    let carried = false;
    for (const cell of CELLS.slice(0, this.cells)) {
      tap += moves[cell] ?? present[cell];
      carried ||= cell in moves;
      if (carried) dacs[dacOf(cell)] = Math.max(0, nominalFor(this.#correction(cell), tap));
    }
    // A stack's supply pin is fed from the top tap, so a shorter stack brings the spare taps with it.
    if (carried && this.cells > 1) for (const spare of TAPS.slice(this.cells)) dacs[spare] = tap;
    if (moves.sense !== undefined) dacs.sense = nominalFor(this.#correction("sense"), moves.sense);
    return { change: { dacs }, made() {} };
  }

  /** A code is a fraction of the noise, so it goes into the uncertainty instead. */
  snap(_input: StageInput, volts: number): number {
    return volts;
  }

  resolution(input: StageInput): number {
    return lsb(dacOf(input));
  }

  uncertainty(input: StageInput): number {
    const below = CELLS[CELLS.indexOf(input as "cell1") - 1];
    const own = (each: StageInput) => Math.hypot(this.#correction(each).uncertainty, lsb(dacOf(each)) / 2);
    return Math.hypot(own(input), below ? own(below) : 0);
  }

  #correction(input: StageInput) {
    return this.calibration.corrections[dacOf(input)] ?? UNCORRECTED;
  }
}
