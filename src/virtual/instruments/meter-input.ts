import type { MeterTerminals, World } from "../ports.js";
import type { Work } from "./device.js";
import { imperfection, quantize } from "./imperfection.js";
import { Refusal } from "./scpi-firmware.js";

export type Quantity = "voltage" | "current";

/** The error's limits are percent of reading and percent of range. `ohms` is the highest input resistance, or the shunt. */
export type RangeRating = [fullScale: number, ofReading: number, ofRange: number, ohms: number];

export interface MeterRating extends Record<Quantity, RangeRating[]> {
  cycles: number[];
  /** The rms noise of one cycle, as a fraction of the range. */
  noise: number;
}

const MAINS = 50;
const SWITCHING_TIME = 0.025;
const OVERRANGE = 1.2;
const OVERLOAD = 9.9e37;
const DIVIDER = 10e6;
const SAMPLES = 4;

/** A multimeter's front end and converter. */
export class MeterInput {
  #quantity: Quantity = "voltage";
  #highImpedance = false;
  readonly #functions;

  constructor(
    private readonly world: World,
    private readonly rating: MeterRating,
    private readonly terminals: MeterTerminals,
  ) {
    const build = (ratings: RangeRating[]) => {
      const ranges = ratings.map(([fullScale, ofReading, ofRange, ohms]) => ({
        fullScale,
        ohms,
        drift: ((fullScale * ofRange) / 100) * world.random.between(-2, 2),
        withError: imperfection(world.random, {
          fullScale,
          gain: ofReading / 100,
          offset: (fullScale * ofRange) / 100,
        }),
      }));
      const range = ranges.reduce((_, highest) => highest);
      return { ranges, range, auto: true, cycles: 10, autozero: true };
    };
    this.#functions = { voltage: build(rating.voltage), current: build(rating.current) };
  }

  get quantity(): Quantity {
    return this.#quantity;
  }

  /** Chooses a function and, unless it is left out, a range that holds `upTo`. */
  *select(quantity: Quantity, upTo?: number | "auto"): Work<void> {
    const changed = this.#pickRange(quantity, upTo) || quantity !== this.#quantity;
    this.#quantity = quantity;
    this.#load();
    if (changed) yield SWITCHING_TIME;
  }

  *setRange(quantity: Quantity, upTo: number | "auto"): Work<void> {
    if (quantity === this.#quantity) yield* this.select(quantity, upTo);
    else this.#pickRange(quantity, upTo);
  }

  setCycles(quantity: Quantity, cycles: number): void {
    const offered = this.rating.cycles.find((candidate) => candidate >= cycles);
    if (offered === undefined) throw new Refusal(-222);
    this.#functions[quantity].cycles = offered;
  }

  setAutozero(quantity: Quantity, on: boolean): void {
    this.#functions[quantity].autozero = on;
  }

  setHighImpedance(on: boolean): void {
    this.#highImpedance = on;
    this.#load();
  }

  *read(): Work<number> {
    const settings = this.#functions[this.#quantity];
    if (settings.auto) {
      const fits = ({ fullScale }: { fullScale: number }) => Math.abs(this.#sample()) <= fullScale * OVERRANGE;
      yield* this.select(this.#quantity, (settings.ranges.find(fits) ?? settings.range).fullScale);
      settings.auto = true;
    }
    const { range, cycles, autozero } = settings;
    let mean = 0;
    for (let taken = 0; taken < SAMPLES; taken++) {
      yield cycles / MAINS / SAMPLES / 2;
      mean += this.#sample() / SAMPLES;
      yield cycles / MAINS / SAMPLES / 2;
    }
    if (autozero) yield cycles / MAINS;
    if (Math.abs(mean) > range.fullScale * OVERRANGE) return Math.sign(mean) * OVERLOAD;
    const noise = (this.rating.noise * range.fullScale) / Math.sqrt(cycles);
    const value = range.withError(mean) + (autozero ? 0 : range.drift) + this.world.random.gaussian(noise);
    return quantize(value, 10 ** Math.floor(Math.log10(noise)));
  }

  #sample(): number {
    return this.#quantity === "voltage" ? this.terminals.volts() : this.terminals.amps();
  }

  #pickRange(quantity: Quantity, upTo: number | "auto" | undefined): boolean {
    const settings = this.#functions[quantity];
    const before = settings.range;
    if (typeof upTo === "number") {
      const range = settings.ranges.find(({ fullScale }) => fullScale >= upTo);
      if (!range) throw new Refusal(-222);
      settings.range = range;
    }
    if (upTo !== undefined) settings.auto = upTo === "auto";
    return settings.range !== before;
  }

  #load(): void {
    const { voltage, current } = this.#functions;
    this.terminals.load({ input: this.#highImpedance ? voltage.range.ohms : DIVIDER, shunt: current.range.ohms });
  }
}
