import type { Core } from "./core.js";

const TIFR1 = 0x36;
const TIMSK1 = 0x6f;
const TCCR1B = 0x81;
const TCNT1 = 0x84;
const ICR1 = 0x86;
const OCR1A = 0x88;
const OCR1B = 0x8a;
const ICES1 = 0x40;
const CLOCK_SELECT = 0x07;
const DIVIDE_BY_8 = 2;
const PRESCALE = 8;
const LAP = 0x10000;

const interrupt = (address: number, mask: number) => ({
  address,
  flagRegister: TIFR1,
  flagMask: mask,
  enableRegister: TIMSK1,
  enableMask: mask,
});
const CAPTURE = interrupt(0x14, 0x20);
const COMPARE_A = interrupt(0x16, 0x02);
const COMPARE_B = interrupt(0x18, 0x04);
const OVERFLOW = interrupt(0x1a, 0x01);
const INTERRUPTS = [CAPTURE, COMPARE_A, COMPARE_B, OVERFLOW];

/**
 * Timer1 in normal mode at an eighth of the clock. avr8js's own has no input capture, and an event at every count.
 * Returns the capture pin.
 */
export function attachTimer1(core: Core): (level: boolean, cycle: number) => void {
  const { data, dataView, readHooks, writeHooks } = core;
  let origin: number | undefined;
  let highByte = 0;
  let captureLevel = false;
  const countAt = (cycle: number) => Math.floor((cycle - (origin ?? cycle)) / PRESCALE);

  /** Sets a flag each time the counter reaches `target()`, from when the returned function is called. */
  function matcher(flag: typeof OVERFLOW, target: () => number): () => void {
    const match = () => {
      core.setInterruptFlag(flag);
      // A flag that nothing clears stays set, so an unused compare costs no more events.
      if (dataView.getUint8(TIMSK1) & flag.enableMask) schedule();
    };
    const schedule = () => {
      core.clearClockEvent(match);
      if (origin === undefined) return;
      const count = countAt(core.cycles);
      core.at(origin + (count + ((target() - count - 1) & (LAP - 1)) + 1) * PRESCALE, match);
    };
    return schedule;
  }
  // A compare's flag is set at the count after the match.
  const compareA = matcher(COMPARE_A, () => dataView.getUint16(OCR1A, true) + 1);
  const compareB = matcher(COMPARE_B, () => dataView.getUint16(OCR1B, true) + 1);
  const overflow = matcher(OVERFLOW, () => 0);

  const readLow = (value: number) => {
    highByte = (value >> 8) & 0xff;
    return value & 0xff;
  };
  readHooks[TCNT1] = () => readLow(countAt(core.cycles));
  readHooks[ICR1] = () => readLow(dataView.getUint16(ICR1, true));
  readHooks[TCNT1 + 1] = readHooks[ICR1 + 1] = () => highByte;

  for (const [register, schedule] of [
    [OCR1A, compareA],
    [OCR1B, compareB],
  ] as const) {
    writeHooks[register + 1] = (value) => {
      highByte = value;
      return true;
    };
    writeHooks[register] = (value) => {
      dataView.setUint16(register, (highByte << 8) | value, true);
      schedule();
      return true;
    };
  }
  writeHooks[TCCR1B] = (value) => {
    if ((value & CLOCK_SELECT) !== DIVIDE_BY_8) throw new RangeError("Timer1 is modelled only at clk/8");
    if (origin !== undefined) return;
    origin = core.cycles;
    overflow();
  };
  writeHooks[TIFR1] = (value) => {
    for (const each of INTERRUPTS) core.clearInterruptByFlag(each, value);
    return true;
  };
  writeHooks[TIMSK1] = (value) => {
    data[TIMSK1] = value;
    for (const each of INTERRUPTS) core.updateInterruptEnable(each, value);
    return true;
  };

  return (level, cycle) => {
    if (level === captureLevel) return;
    captureLevel = level;
    if (level !== Boolean(dataView.getUint8(TCCR1B) & ICES1)) return;
    dataView.setUint16(ICR1, countAt(cycle) & (LAP - 1), true);
    core.setInterruptFlag(CAPTURE);
  };
}
