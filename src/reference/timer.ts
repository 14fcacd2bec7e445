import type { Condition, Rule } from "../../boards/board.js";
import type { Interval } from "../../common/trace.js";
import type { Input, Inputs } from "./inputs.js";

/** Datasheet delays hold at one cell voltage. This much is allowed for each volt away from it, up to `MOST_VOLTS`. */
const SHIFT_PER_VOLT = 0.025;
const MOST_VOLTS = 4;
const NEVER = Number.POSITIVE_INFINITY;

/** One condition in three-valued logic, at the latest row and over the span that led to it. */
class Comparison {
  possibleNow = false;
  certainNow = false;
  possibleInSpan = false;
  certainInSpan = false;
  /** A bit for each cell, or just one. */
  #possible = 0;
  #certain = 0;
  readonly #inputs: Input[];

  constructor(
    readonly condition: Condition,
    inputs: Inputs,
  ) {
    this.#inputs = inputs.of(condition.signal);
  }

  update(watchedCells: number): void {
    const { above, band, any, signal } = this.condition;
    let possible = 0;
    let certain = 0;
    let bit = 1;
    for (const { low, high } of this.#inputs) {
      if (above ? high >= band[0] : low <= band[1]) possible |= bit;
      if (above ? low > band[1] : high < band[0]) certain |= bit;
      bit <<= 1;
    }
    const all = signal === "cell" ? watchedCells : 1;
    this.possibleNow = holds(possible, all, any);
    this.certainNow = holds(certain, all, any);
    this.possibleInSpan = holds(possible | this.#possible, all, any);
    this.certainInSpan = holds(certain & this.#certain, all, any);
    this.#possible = possible;
    this.#certain = certain;
  }
}

const holds = (bits: number, all: number, any: boolean) => (any ? (bits & all) !== 0 : (bits & all) === all);

/** How long a rule's conditions may have held, and how long they must have. */
export class Timer {
  /** The conditions may have held at some time in the last span. */
  possible = false;
  /** They held all through it. */
  certain = false;
  /** They may have held for the shortest delay. */
  mayExpire = false;
  #possibleSince = NEVER;
  #certainSince = NEVER;
  #possibleNow = false;
  #voltsAway = 0;
  readonly #comparisons: Comparison[];

  constructor(
    readonly rule: Rule,
    private readonly inputs: Inputs,
    /** The cell voltage at which the delay is specified. */
    private readonly testedAt: number,
    private readonly jitter: number,
  ) {
    this.#comparisons = rule.when.map((condition) => new Comparison(condition, inputs));
  }

  /** Moves over the span from `from` to `to`. With no `history`, the conditions may have held for ever. */
  advance(from: number, to: number, history: boolean): void {
    let [possible, certain, possibleNow, certainNow] = [true, true, true, true];
    for (const comparison of this.#comparisons) {
      comparison.update(this.inputs.watched);
      possible &&= comparison.possibleInSpan;
      certain &&= comparison.certainInSpan;
      possibleNow &&= comparison.possibleNow;
      certainNow &&= comparison.certainNow;
    }
    if (!this.#possibleNow) {
      this.#possibleSince = possible ? from : NEVER;
      this.#voltsAway = 0;
    }
    if (possible && !history) this.#possibleSince = Number.NEGATIVE_INFINITY;
    if (!certain || !history) this.#certainSince = certainNow ? to : NEVER;
    if (possibleNow && history) this.#voltsAway = Math.max(this.#voltsAway, this.inputs.voltsAwayFrom(this.testedAt));
    this.#possibleNow = possibleNow;
    this.possible = possible;
    this.certain = certain;
    this.mayExpire = possible && to >= this.earliest;
  }

  get #allowance(): number {
    return this.jitter + SHIFT_PER_VOLT * Math.min(this.#voltsAway, MOST_VOLTS);
  }

  get earliest(): number {
    return this.#possibleSince + this.rule.delay.band[0] * (1 - this.#allowance);
  }

  /** When the rule must have been followed, if nothing has held the chip's own timer back since `free`. */
  deadline(free: number): number {
    if (this.rule.optional) return NEVER;
    return Math.max(this.#certainSince, free) + this.rule.delay.band[1] * (1 + this.#allowance);
  }

  /** How long the conditions had held at `time`: at most, and at least. */
  heldAt(time: number): { atMost: number; atLeast: number } {
    return { atMost: time - this.#possibleSince, atLeast: time - this.#certainSince };
  }

  /** When an edge seen at `time` was allowed. */
  window(time: number, free: number): Interval {
    const deadline = this.deadline(free);
    const from = Number.isFinite(this.earliest) ? this.earliest : time;
    return [from, Number.isFinite(deadline) ? deadline : Math.max(from, time)];
  }
}
