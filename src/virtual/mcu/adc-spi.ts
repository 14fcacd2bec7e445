/** The MCU's ADC and SPI port. avr8js's own sample at the wrong moment, and spend an event on every SPI byte. */

import type { Core } from "./core.js";

const ADC = 0x78;
const ADCSRA = 0x7a;
const ADMUX = 0x7c;
const ADSC = 0x40;
const CONVERTED = { address: 0x2a, flagRegister: ADCSRA, flagMask: 0x10, enableRegister: ADCSRA, enableMask: 0x08 };
const CLOCKS_TO_HOLD = 1.5;
const CLOCKS_TO_CONVERT = 13;

/** `sample` is called at the instant of the hold, and has until the conversion's end to give the code. */
export function attachAdc(core: Core, sample: (channel: number, give: (code: number) => void) => void): void {
  const { dataView } = core;
  let code = 0;
  const hold = () =>
    sample(dataView.getUint8(ADMUX) & 0x0f, (value) => {
      code = value;
    });
  const finish = () => {
    dataView.setUint16(ADC, code, true);
    dataView.setUint8(ADCSRA, dataView.getUint8(ADCSRA) & ~ADSC);
    core.setInterruptFlag(CONVERTED);
  };
  core.writeHooks[ADCSRA] = (value, before) => {
    if (!(value & ADSC) || before & ADSC) return;
    const clock = 2 ** Math.max(1, value & 7);
    const start = Math.ceil(core.cycles / clock) * clock;
    core.at(start + CLOCKS_TO_HOLD * clock, hold);
    core.at(start + CLOCKS_TO_CONVERT * clock, finish);
  };
}

const SPSR = 0x4d;
const SPDR = 0x4e;
const SPIF = 0x80;
/** Eight bits at half the clock, and one cycle to start. */
const SPI_CYCLES = 17;

export function attachSpi(core: Core, send: (byte: number) => void): void {
  let sentBy = 0;
  core.writeHooks[SPDR] = (byte) => {
    // A write during a transfer is lost, as on silicon.
    if (core.cycles < sentBy) return;
    sentBy = core.cycles + SPI_CYCLES;
    send(byte);
  };
  core.readHooks[SPSR] = () => {
    // Skips the turns of the polling loop.
    if (core.cycles < sentBy && sentBy <= core.limit && core.nextInterrupt < 0) core.cycles = sentBy;
    return core.cycles >= sentBy ? SPIF : 0;
  };
}
