import type { Board, Signal } from "../../boards/board.js";
import { cellInputs } from "../../boards/names.js";
import type { Interval } from "../../common/trace.js";
import { formatQuantity } from "../../common/units.js";

/** One input's present range. */
export interface Input {
  low: number;
  high: number;
}

/** The chip's inputs as of the latest row. One that no row has given is idle: 0, or a cool NTC. */
export class Inputs {
  readonly cells: Input[];
  /** A bit for each cell that the chip is watching. */
  watched = 0;
  readonly #byName = new Map<string, Input>();
  readonly #board: Board;
  readonly #fewerCells: Input;

  constructor(board: Board) {
    this.#board = board;
    this.cells = cellInputs(board).map((name) => this.#named(name));
    this.#fewerCells = this.#named("strapCells");
    Object.assign(this.#named("ntc"), { low: Number.POSITIVE_INFINITY, high: Number.POSITIVE_INFINITY });
  }

  #named(name: string): Input {
    const input = this.#byName.get(name) ?? { low: 0, high: 0 };
    this.#byName.set(name, input);
    return input;
  }

  of(signal: Signal): Input[] {
    return signal === "cell" ? this.cells : [this.#named(signal)];
  }

  update(changes: Record<string, Interval> = {}): void {
    for (const name in changes) {
      const input = this.#byName.get(name);
      const interval = changes[name];
      if (!input || !interval) continue;
      input.low = interval[0];
      input.high = interval[1];
    }
    const unused = this.#fewerCells.high > 0.5 ? this.#board.straps.cells?.unusedCell : undefined;
    this.watched = (2 ** this.cells.length - 1) & ~(unused ? 1 << (unused - 1) : 0);
  }

  get powered(): boolean {
    let supply = 0;
    for (const cell of this.cells) supply += cell.low;
    return supply >= this.#board.operatesFrom;
  }

  /** How far the cells may be from a test condition: one cell at `tested`, and any others at rest. */
  voltsAwayFrom(tested: number): number {
    const away = ({ low, high }: Input, volts: number) => Math.max(high - volts, volts - low);
    let nearest: Input | undefined;
    for (const cell of this.cells) if (!nearest || away(cell, tested) < away(nearest, tested)) nearest = cell;
    let most = 0;
    for (const cell of this.cells) most = Math.max(most, away(cell, cell === nearest ? tested : this.#board.rest));
    return most;
  }

  describe(): string {
    const { pins } = this.#board;
    const volts = ({ low, high }: Input) => formatQuantity(Math.round((low + high) * 500) / 1000, "V");
    const load = pins.load ? `, ${pins.load} ${volts(this.#named("load"))}` : "";
    const cells = `${this.cells.length > 1 ? "cells" : "cell"} ${this.cells.map(volts).join(" / ")}`;
    return `${cells}, ${pins.sense} ${volts(this.#named("sense"))}${load}`;
  }
}
