import { Wave } from "./wave.js";

/** Every node leaks a little, so one with nothing on it rests at 0 V. */
const INSULATION = 1e12;

/** All that is tied to a node through resistors, as a Norton equivalent. */
export class Feed {
  static readonly OPEN = new Feed(Wave.ZERO, 1 / INSULATION);

  private constructor(
    /** What would flow into a short to ground. */
    readonly amps: Wave,
    readonly siemens: number,
  ) {}

  get volts(): Wave {
    return this.amps.scaled(1 / this.siemens);
  }

  /** With one more resistor, to `source`. */
  through(ohms: number, source = Wave.ZERO): Feed {
    if (ohms === Number.POSITIVE_INFINITY) return this;
    return new Feed(this.amps.plus(source, 1 / ohms), this.siemens + 1 / ohms);
  }

  joined(other: Feed): Feed {
    return other === Feed.OPEN ? this : new Feed(this.amps.plus(other.amps), this.siemens + other.siemens);
  }
}
