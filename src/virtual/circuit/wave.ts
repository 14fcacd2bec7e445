interface Term {
  size: number;
  tau: number;
}

/** A term smaller than this has died away. */
const NEGLIGIBLE = 1e-10;
const TIME_RESOLUTION = 1e-9;
const NO_TERMS: readonly Term[] = [];

/** A quantity from `start` on: its final value plus decaying exponentials. Sums and RC filters keep that form. */
export class Wave {
  static readonly ZERO = Wave.steady(0);

  private constructor(
    readonly final: number,
    private readonly terms: readonly Term[],
    private readonly start: number,
  ) {}

  static steady(value: number): Wave {
    return new Wave(value, NO_TERMS, 0);
  }

  get moving(): boolean {
    return this.terms.length > 0;
  }

  at(time: number): number {
    let value = this.final;
    for (const term of this.terms) value += this.#sizeAt(term, time);
    return value;
  }

  slopeAt(time: number): number {
    return this.terms.reduce((sum, term) => sum - this.#sizeAt(term, time) / term.tau, 0);
  }

  scaled(gain: number, offset = 0): Wave {
    if (gain === 1) return offset === 0 ? this : new Wave(this.final + offset, this.terms, this.start);
    if (gain === 0 || !this.moving) return Wave.steady(this.final * gain + offset);
    const terms = this.terms.map(({ size, tau }) => ({ size: size * gain, tau }));
    return new Wave(this.final * gain + offset, terms, this.start);
  }

  plus(other: Wave, gain = 1): Wave {
    if (gain === 0 || !other.moving) return this.scaled(1, other.final * gain);
    const start = Math.max(this.start, other.start);
    const terms = this.terms.map((term) => ({ size: this.#sizeAt(term, start), tau: term.tau }));
    for (const term of other.terms) {
      const size = gain * other.#sizeAt(term, start);
      const same = terms.find(({ tau }) => tau === term.tau);
      if (same) same.size += size;
      else terms.push({ size, tau: term.tau });
    }
    return new Wave(this.final + other.final * gain, terms, start);
  }

  /** This node's future if, from `now`, it follows `input` through a first-order lag. */
  following(input: Wave, tau: number, now: number): Wave {
    if (tau <= 0) return input;
    if (!this.moving && !input.moving && this.final === input.final) return this;
    const terms: Term[] = [];
    let own = this.at(now) - input.final;
    for (const term of input.terms) {
      // Equal time constants have no solution of this form, but nearly equal ones come as close as we like.
      const inputTau = Math.abs(term.tau - tau) < tau * 1e-4 ? tau * (1 + 1e-4) : term.tau;
      const size = (input.#sizeAt(term, now) * inputTau) / (inputTau - tau);
      if (Math.abs(size) < NEGLIGIBLE) continue;
      terms.push({ size, tau: inputTau });
      own -= size;
    }
    if (Math.abs(own) >= NEGLIGIBLE) terms.push({ size: own, tau });
    return new Wave(input.final, terms, now);
  }

  /** The first time after `now` at which the wave is on the other side of `level`, or infinity. */
  crossing(level: number, now: number): number {
    let [least, most, fastest, slowest] = [this.final, this.final, Number.POSITIVE_INFINITY, 0];
    for (const term of this.terms) {
      const size = this.#sizeAt(term, now);
      if (size < 0) least += size;
      else most += size;
      fastest = Math.min(fastest, term.tau);
      slowest = Math.max(slowest, term.tau);
    }
    if (level < least || level >= most) return Number.POSITIVE_INFINITY;

    const wasAbove = this.at(now) > level;
    const crossed = (after: number) => this.at(now + after) > level !== wasAbove;
    let [before, after] = [0, fastest / 4];
    for (; !crossed(after); [before, after] = [after, after * 1.6]) {
      if (after > slowest * 30) return Number.POSITIVE_INFINITY;
    }
    while (after - before > TIME_RESOLUTION) {
      const middle = (before + after) / 2;
      if (crossed(middle)) after = middle;
      else before = middle;
    }
    return now + after;
  }

  #sizeAt({ size, tau }: Term, time: number): number {
    return time === this.start ? size : size * Math.exp((this.start - time) / tau);
  }
}

/** The time constant of a step that is 90 % done after `seconds`. */
export const tauOfEdge = (seconds: number) => seconds / Math.LN10;

/** The time constant of a step that is within 20 ppm of its end after `seconds`. */
export const tauOfSettling = (seconds: number) => seconds / 11;
