import {
  ADC_CODES,
  ADCS,
  type Adc,
  DAC_CODES,
  DACS,
  type Dac,
  PULSE_ACCURACY,
} from "../../../instruments/fixture/wiring.js";
import type { Random } from "../random.js";

/** Limits of error. `bow` is the non-linearity, in the converter's own unit. */
interface Errors {
  gain: number;
  offset: number;
  bow: number;
}

const SOURCE: Errors = { gain: 1e-3, offset: 5e-3, bow: 1e-4 };
/** With the comparator's own offset. Half its hysteresis takes the total to 2 mV. */
const THRESHOLD: Errors = { gain: 5e-5, offset: 0.7e-3, bow: 5e-5 };
const DAC_ERRORS: Partial<Record<Dac, Errors>> = {
  thresholdA: THRESHOLD,
  thresholdB: THRESHOLD,
  pulseAmps: { ...PULSE_ACCURACY, bow: 0 },
};
const ADC_ERRORS = { gain: 5e-3, offsetCodes: 1, noiseCodes: 0.3 };

/** One fixture's DACs and ADC, each with errors of its own. */
export class Converters {
  #codes: readonly number[] = [];
  readonly #dacs = {} as Record<Dac, (code: number) => number>;
  readonly #adcs = {} as Record<Adc, (volts: number) => number>;

  constructor(random: Random) {
    const within = (limit: number) => random.between(-limit, limit);
    for (const name of Object.keys(DACS) as Dac[]) {
      const { low, high } = DACS[name];
      const limits = DAC_ERRORS[name] ?? SOURCE;
      const [gain, offset, phase] = [1 + within(limits.gain), within(limits.offset), within(Math.PI)];
      this.#dacs[name] = (code) => {
        const fraction = code / DAC_CODES;
        return (low + (high - low) * fraction) * gain + offset + limits.bow * Math.sin(3 * Math.PI * fraction + phase);
      };
    }
    for (const name of Object.keys(ADCS) as Adc[]) {
      const { low, high } = ADCS[name];
      const [gain, offset] = [1 + within(ADC_ERRORS.gain), within(ADC_ERRORS.offsetCodes)];
      this.#adcs[name] = (volts) =>
        (volts * gain - low) / (high - low) + (offset + random.gaussian(ADC_ERRORS.noiseCodes)) / ADC_CODES;
    }
  }

  load(codes: readonly number[]): void {
    this.#codes = codes;
  }

  /** What a DAC truly puts out. */
  output(dac: Dac): number {
    return this.#dacs[dac](this.#codes[DACS[dac].channel] ?? 0);
  }

  /** What the ADC's pin sees, as a fraction of its reference. */
  input(adc: Adc, volts: number): number {
    return this.#adcs[adc](volts);
  }
}
