const SHIFT_REGISTERS = 7;
const CHANNELS_PER_DAC = 8;
const WRITE_INPUT_REGISTER = 1;

/** Seven 74HC595s and two AD5676s on one bus. They keep their state through a reset of the MCU. */
export class SpiDevices {
  /** The most recent byte last. The shift registers have no select, so they take the DACs' bytes too. */
  readonly #shifted = new Uint8Array(1 + SHIFT_REGISTERS);
  readonly #view = new DataView(this.#shifted.buffer);
  #bytesInFrame = 0;
  readonly #inputRegisters = new Array<number>(2 * CHANNELS_PER_DAC).fill(0);
  #staged = true;
  latched = 0n;

  shift(byte: number): void {
    const view = this.#view;
    view.setUint32(0, view.getUint32(1) & 0xffffff);
    view.setUint32(4, (view.getUint32(4) << 8) | byte);
    this.#bytesInFrame++;
  }

  latch(): void {
    this.latched = this.#view.getBigUint64(0);
  }

  selectDac(): void {
    this.#bytesInFrame = 0;
  }

  deselectDac(dac: number): void {
    const header = this.#view.getUint8(5);
    if (this.#bytesInFrame !== 3 || header >> 4 !== WRITE_INPUT_REGISTER) return;
    this.#inputRegisters[dac * CHANNELS_PER_DAC + (header & 7)] = this.#view.getUint16(6);
    this.#staged = true;
  }

  /** The codes that a load puts out, or undefined if none was written since the last. */
  load(): number[] | undefined {
    if (!this.#staged) return undefined;
    this.#staged = false;
    return [...this.#inputRegisters];
  }
}
