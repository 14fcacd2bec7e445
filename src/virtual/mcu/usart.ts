import type { Core } from "./core.js";

const UCSR0A = 0xc0;
const UCSR0B = 0xc1;
const UBRR0 = 0xc4;
const UDR0 = 0xc6;
const RXEN = 0x10;
const BITS_PER_BYTE = 10;
/** Two bytes in the buffer and one in the shift register. */
const RECEIVE_DEPTH = 3;

const interrupt = (address: number, mask: number) => ({
  address,
  flagRegister: UCSR0A,
  flagMask: mask,
  enableRegister: UCSR0B,
  enableMask: mask,
  constant: true,
});
const RECEIVED = interrupt(0x24, 0x80);
const EMPTY = interrupt(0x26, 0x20);

/**
 * The serial port, with the buffers that avr8js's lacks. `transmit` is told the cycle at which a byte will have left.
 * Returns the receiver, to be called as a byte's stop bit ends.
 */
export function attachUsart(core: Core, transmit: (byte: number, cycle: number) => void): (byte: number) => void {
  const received: number[] = [];
  let sentBy = 0;
  const empty = () => core.setInterruptFlag(EMPTY);
  empty();

  core.writeHooks[UCSR0A] = () => true;
  core.writeHooks[UCSR0B] = (value) => {
    core.updateInterruptEnable(RECEIVED, value);
    core.updateInterruptEnable(EMPTY, value);
  };
  core.readHooks[UDR0] = () => {
    if (received.length <= 1) core.clearInterrupt(RECEIVED);
    return received.shift() ?? 0;
  };
  core.writeHooks[UDR0] = (byte) => {
    const start = Math.max(sentBy, core.cycles);
    sentBy = start + 16 * (core.dataView.getUint16(UBRR0, true) + 1) * BITS_PER_BYTE;
    core.clearInterrupt(EMPTY);
    core.at(start, empty);
    transmit(byte, sentBy);
    return true;
  };

  return (byte) => {
    if (!(core.dataView.getUint8(UCSR0B) & RXEN) || received.length === RECEIVE_DEPTH) return;
    received.push(byte);
    core.setInterruptFlag(RECEIVED);
  };
}
