/** Where the parts of a virtual station meet: wires on one side, the circuit on the other. */

import type { Random } from "./random.js";
import type { Simulation } from "./simulation.js";

export interface World {
  simulation: Simulation;
  random: Random;
}

/** The far end of a wire. A device adds its own delays, and those of its serial link if it has one. */
export interface VirtualDevice {
  connect(client: { send(bytes: Uint8Array): void; close(): void }): {
    receive(bytes: Uint8Array): void;
    close(): void;
  };
}

/** What a supply channel's terminals are wired to. */
export interface SourceTerminals {
  /** The output starts towards `volts`, error included, and is there within `settling` seconds. */
  drive(volts: number, settling: number): void;
  /** The current that the circuit draws now. */
  amps(): number;
}

/** What a DMM's inputs are wired to. */
export interface MeterTerminals {
  /** The present input resistance and shunt, which load the circuit. */
  load(ohms: { input: number; shunt: number }): void;
  volts(): number;
  amps(): number;
}

/** What the MCU's pins drive, decoded from its SPI traffic and ports. Called at the simulated time of each change. */
export interface FixtureOutputs {
  /** Bit n is `RELAYS[n]`'s coil; the contacts follow later. */
  relays(bits: bigint): void;
  /** All sixteen channels' codes, after a load. */
  dacs(codes: readonly number[]): void;
  switches(state: { cell: boolean; sense: boolean; pulse: boolean }): void;
  /** An ADC channel's input, as a fraction of the reference. */
  adc(channel: number): number;
}

export interface FixtureInputs {
  comparators(a: boolean, b: boolean): void;
  startInput(pressed: boolean): void;
}
