import type { SourceTerminals, World } from "../ports.js";
import { imperfection, quantize } from "./imperfection.js";

export interface OutputRating {
  volts: number;
  amps: number;
  step: number;
  /** The specified limits of the setting's error. */
  gain: number;
  offset: number;
  rise?: number;
  fall?: number;
}

/** How often a live output looks at its load. */
const WATCH_SECONDS = 0.05;
const UNWIRED: SourceTerminals = { drive() {}, amps: () => 0 };

/** The power stage of one channel: its error, its settling, its current limit and its over-voltage trip. */
export class SupplyOutput {
  #setpoint = 0;
  #currentLimit: number;
  #overVolts = Number.POSITIVE_INFINITY;
  #on = false;
  #tripped = false;
  #driven = 0;
  #settledAt = 0;
  #cancelWatch = () => {};
  readonly #withError: (volts: number) => number;

  constructor(
    private readonly world: World,
    readonly rating: OutputRating,
    private readonly terminals = UNWIRED,
  ) {
    this.#currentLimit = rating.amps;
    this.#withError = imperfection(world.random, { ...rating, fullScale: rating.volts });
  }

  get setpoint(): number {
    return this.#setpoint;
  }

  get currentLimit(): number {
    return this.#currentLimit;
  }

  get overVolts(): number {
    return this.#overVolts;
  }

  get on(): boolean {
    return this.#on;
  }

  get tripped(): boolean {
    return this.#tripped;
  }

  get volts(): number {
    return this.#driven;
  }

  get amps(): number {
    return this.#on ? this.terminals.amps() : 0;
  }

  get limiting(): boolean {
    return this.#on && (this.#driven < this.#target || this.amps > this.#currentLimit);
  }

  setVolts(volts: number): void {
    this.#setpoint = quantize(volts, this.rating.step);
    this.#update();
  }

  limitCurrent(amps: number): void {
    this.#currentLimit = amps;
  }

  protectAbove(volts: number): void {
    this.#overVolts = volts;
    if (this.#target > volts) this.#update();
  }

  switch(on: boolean): void {
    this.#on = on && !this.#tripped;
    this.#update();
  }

  clearTrip(): void {
    this.#tripped = false;
  }

  get #target(): number {
    return this.#on ? Math.max(0, this.#withError(this.#setpoint)) : 0;
  }

  #update(): void {
    if (this.#target > this.#overVolts) {
      this.#tripped = true;
      this.#on = false;
    }
    this.#drive(this.#target);
  }

  #drive(volts: number): void {
    const { simulation } = this.world;
    if (volts !== this.#driven) {
      const { rise = 0.05, fall = 0.3 } = this.rating;
      const settling = volts > this.#driven ? rise : fall;
      this.#driven = volts;
      this.#settledAt = simulation.now + settling;
      this.terminals.drive(volts, settling);
    }
    this.#cancelWatch();
    if (!this.#on) return;
    this.#cancelWatch = simulation.at(Math.max(this.#settledAt, simulation.now + WATCH_SECONDS), () => {
      const { amps } = this;
      this.#drive(amps > 0 ? Math.min(this.#target, (this.#driven * this.#currentLimit) / amps) : this.#target);
    });
  }
}
