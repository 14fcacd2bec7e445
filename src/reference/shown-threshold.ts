import type { Condition, Rule } from "../../boards/board.js";
import type { Input } from "./input.js";
import type { Inputs } from "./inputs.js";

/** How far a threshold may wander between a trip and its release, as a share of its band. */
const WANDER = 0.05;

/**
 * A trip inside a band shows that this part's threshold is no further than the input had gone. While the input stays
 * beyond that point, a release at the same threshold cannot happen.
 */
export class ShownThreshold {
  readonly #condition: Condition;
  /** Values are multiplied by this, so that the trip is always upward. */
  readonly #sign: number;
  readonly #inputs: { input: Input; reached: number }[];

  constructor(condition: Condition, inputs: Inputs) {
    this.#condition = condition;
    this.#sign = condition.above ? 1 : -1;
    this.#inputs = inputs.of(condition.signal).map((input) => ({ input, reached: Number.POSITIVE_INFINITY }));
  }

  /** Whether a release needs the input back across the trip's own threshold. */
  concerns({ when }: Rule): boolean {
    const { signal, above, band } = this.#condition;
    return when.some(
      (each) =>
        each.signal === signal && each.above !== above && !each.any && each.band.every((end, at) => end === band[at]),
    );
  }

  /** The trip may have come in the last span. It is the `first` such span if the protection was clear before it. */
  note(first: boolean): void {
    for (const each of this.#inputs) {
      const furthest = this.#sign > 0 ? each.input.most : -each.input.least;
      each.reached = first ? furthest : Math.max(each.reached, furthest);
    }
  }

  forget(): void {
    for (const each of this.#inputs) each.reached = Number.POSITIVE_INFINITY;
  }

  /** Whether an input that may have made the trip may have come back in the last span. */
  get mayBeBack(): boolean {
    const { band } = this.#condition;
    const nearEnd = this.#sign > 0 ? band[0] : -band[1];
    for (const { input, reached } of this.#inputs) {
      const nearest = this.#sign > 0 ? input.least : -input.most;
      if (reached >= nearEnd && (input.watched !== "yes" || nearest <= reached + WANDER * (band[1] - band[0])))
        return true;
    }
    return false;
  }
}
