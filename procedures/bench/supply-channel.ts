import { type Clock, sleep } from "../../common/clock.js";
import type { Source } from "../../instruments/roles.js";
import { nominalFor, type SiteCalibration, UNCORRECTED } from "./rig.js";

/** Enough for a bleed resistor and a board's filters, and too little to harm a faulty part. */
const CURRENT_LIMIT = 0.03;

/** A supply's output in true volts at the fixture, which may divide it by `ratio`. */
export class SupplyChannel {
  #setpoint: number | undefined;
  #settledAt = 0;

  constructor(
    /** Its name in the calibration. */
    readonly name: string,
    readonly source: Source,
    private readonly clock: Clock,
    private readonly calibration: SiteCalibration,
    readonly ratio = 1,
  ) {}

  get correction() {
    return this.calibration.corrections[this.name] ?? UNCORRECTED;
  }

  get resolution(): number {
    return this.source.spec.resolution * this.ratio;
  }

  #setpointFor(volts: number): number {
    const steps = Math.round(nominalFor(this.correction, volts) / this.resolution);
    return volts === 0 ? 0 : Math.max(0, Number((steps * this.source.spec.resolution).toFixed(6)));
  }

  snap(volts: number): number {
    return this.#setpointFor(volts) * this.ratio * this.correction.gain + this.correction.offset;
  }

  async start(limit: number): Promise<void> {
    await this.set(0);
    await this.source.protect({
      amps: CURRENT_LIMIT,
      overVolts: Math.min(limit / this.ratio, this.source.spec.maxVolts),
    });
    await this.source.output(true);
  }

  async stop(): Promise<void> {
    this.#setpoint = undefined;
    await this.source.output(false);
    this.#settledAt = this.clock.now() + this.source.spec.fallTime;
  }

  async set(volts: number): Promise<void> {
    const [from, to] = [this.#setpoint ?? 0, this.#setpointFor(volts)];
    if (to === this.#setpoint) return;
    this.#setpoint = undefined;
    await this.source.set(to);
    this.#setpoint = to;
    const { riseTime, fallTime } = this.source.spec;
    this.#settledAt = Math.max(this.#settledAt, this.clock.now() + (to >= from ? riseTime : fallTime));
  }

  settled(): Promise<void> {
    return sleep(this.clock, this.#settledAt - this.clock.now());
  }
}
