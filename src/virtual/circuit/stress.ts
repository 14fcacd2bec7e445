import type { Board } from "../../../boards/board.js";
import type { Pins } from "../chips/blocks.js";
import { Wave } from "./wave.js";

/** Kelvin of self-heating that no test should need. */
const MOST_HEAT = 60;

/** Something done to a part that could have damaged it. */
export interface Overstress {
  time: number;
  serial: string;
  what: string;
}

/** Names each absolute maximum that is passed at the chip's pins now. */
export function passedMaxima({ absoluteMaxima }: Board, pins: Pins, heat: Wave): string[] {
  const { instant, supply } = pins;
  const passed: string[] = [];
  const check = (name: string, wave: Wave, bounds: Board["absoluteMaxima"]["cell"]) => {
    if (!bounds) return;
    const { min, max } = bounds;
    const fromSupply = min.fromSupply || max.fromSupply ? wave.plus(supply, -1) : Wave.ZERO;
    if (instant.above(max.fromSupply ? fromSupply : wave, max.offset)) passed.push(`${name} above its maximum`);
    if (!instant.above(min.fromSupply ? fromSupply : wave, min.offset)) passed.push(`${name} below its minimum`);
  };
  for (const cell of pins.cells) check("cell", cell, absoluteMaxima.cell);
  check("supply", supply, absoluteMaxima.supply);
  check("sense", pins.sense, absoluteMaxima.sense);
  check("load", pins.load, absoluteMaxima.load);
  check("current", pins.amps, absoluteMaxima.current);
  if (instant.above(heat, MOST_HEAT)) passed.push("MOSFET overheated");
  return passed;
}
