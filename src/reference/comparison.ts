import type { Condition } from "../../boards/board.js";
import type { Input } from "./input.js";
import type { Inputs } from "./inputs.js";

/** What can be said of a condition, as bits. The conjunction of two conditions is the `&` of their bits. */
export const POSSIBLE_IN_SPAN = 1;
export const POSSIBLE_NOW = 2;
export const CERTAIN_NOW = 4;
export const CERTAIN_IN_SPAN = 8;
const POSSIBLE = POSSIBLE_IN_SPAN | POSSIBLE_NOW;
export const ALWAYS = POSSIBLE | CERTAIN_NOW | CERTAIN_IN_SPAN;

/** One condition in three-valued logic: for some good part, for every good part, or for none. */
export class Comparison {
  readonly #inputs: Input[];
  readonly #above: boolean;
  readonly #any: boolean;
  readonly #low: number;
  readonly #high: number;

  constructor({ signal, above, any, band }: Condition, inputs: Inputs) {
    this.#inputs = inputs.of(signal);
    this.#above = above;
    this.#any = any;
    [this.#low, this.#high] = band;
    for (const input of this.#inputs) input.compareWith(band);
  }

  truth(): number {
    let truth = this.#any ? 0 : ALWAYS;
    for (const input of this.#inputs) {
      if (input.watched === "no") continue;
      let own = this.#above ? this.#isAbove(input) : this.#isBelow(input);
      if (input.watched === "maybe") own = this.#any ? own & POSSIBLE : own | POSSIBLE;
      truth = this.#any ? truth | own : truth & own;
    }
    return truth;
  }

  #isAbove({ low, high, least, most }: Input): number {
    if (most < this.#low) return 0;
    if (high < this.#low) return POSSIBLE_IN_SPAN;
    if (low <= this.#high) return POSSIBLE;
    return least <= this.#high ? ALWAYS & ~CERTAIN_IN_SPAN : ALWAYS;
  }

  #isBelow({ low, high, least, most }: Input): number {
    if (least > this.#high) return 0;
    if (low > this.#high) return POSSIBLE_IN_SPAN;
    if (high >= this.#low) return POSSIBLE;
    return most >= this.#low ? ALWAYS & ~CERTAIN_IN_SPAN : ALWAYS;
  }
}
