import type { Board } from "../../boards/board.js";
import { TripbenchError } from "../../common/errors.js";
import { formatQuantity } from "../../common/units.js";
import { cellsOf, type Levels, stackVolts, usesSenseLine } from "./levels.js";

/** What the pulse stage adds: it gives `amps`, and the pack terminal rises to `volts` if the part trips. */
export interface Load {
  amps: number;
  volts: number;
}

/** Why these levels would pass an absolute maximum, if they would. */
export function hazard(board: Board, levels: Levels, load?: Load): string | undefined {
  const supply = stackVolts(board, levels);
  const past = (signal: keyof Board["absoluteMaxima"], name: string, value: number) => {
    if (!Number.isFinite(value)) return `${name} cannot be set to ${value}`;
    const bounds = board.absoluteMaxima[signal];
    const [min, max] = [bounds?.min, bounds?.max].map((end) => end && end.offset + (end.fromSupply ? supply : 0));
    const limit = value < (min ?? value) ? min : value > (max ?? value) ? max : undefined;
    const shown = (each: number) => formatQuantity(each, signal === "current" ? "A" : "V");
    return limit === undefined
      ? undefined
      : `${name} at ${shown(value)} would pass its absolute maximum of ${shown(limit)}`;
  };
  const { pins } = board;
  const packReaches = pins.load ? "load" : board.access === "terminals" ? "sense" : undefined;
  const packVolts = [...(levels.packOpen ? [] : [levels.pack]), ...(load ? [load.volts] : [])];
  return [
    ...cellsOf(board).map((cell, index) => past("cell", `cell ${index + 1}`, levels[cell])),
    past("supply", pins.supply, supply),
    usesSenseLine(board) && !levels.senseOpen ? past("sense", pins.sense, levels.sense) : undefined,
    ...(packReaches ? packVolts.map((volts) => past(packReaches, pins.load ?? pins.sense, volts)) : []),
    load && past("current", "the current", load.amps),
  ].find((reason) => reason !== undefined);
}

/**
 * Refuses a move that could pass an absolute maximum. Sources move at their own pace, so every order in which the
 * changed inputs could arrive must be safe.
 */
export function guard(board: Board, from: Levels, moves: Partial<Levels>, load?: Load): void {
  const entries = Object.entries(moves);
  for (let arrived = 2 ** entries.length - 1; arrived >= 0; arrived--) {
    const levels = { ...from, ...Object.fromEntries(entries.filter((_, index) => arrived & (1 << index))) };
    const reason = hazard(board, levels, load);
    if (reason) throw new TripbenchError("unsafe", `refused: ${reason}`);
  }
}
