import type { Board, Signal } from "../../boards/board.js";
import { cellInputs } from "../../boards/names.js";
import type { Interval } from "../../common/trace.js";
import { formatQuantity } from "../../common/units.js";

export class Input {
  /** Its range at the latest row. */
  low: number;
  high: number;
  /** Its range over the span from the row before to that one. */
  least: number;
  most: number;
  /** False for a cell that a strap has told the chip to ignore. */
  watched = true;

  constructor(idle: number) {
    this.low = this.high = this.least = this.most = idle;
  }
}

/** The chip's inputs. One that no row has given is idle: 0, or a cool NTC. */
export class Inputs {
  readonly #board: Board;
  readonly #byName = new Map<string, Input>();
  readonly #all: Input[] = [];
  readonly #cells: Input[];
  readonly #fewerCells: Input;
  readonly #unusedCell: Input | undefined;

  constructor(board: Board) {
    this.#board = board;
    this.#cells = cellInputs(board).map((name) => this.#named(name));
    this.#fewerCells = this.#named("strapCells");
    this.#unusedCell = this.#cells[(board.straps.cells?.unusedCell ?? 0) - 1];
    this.#named("sense");
    this.#named("load");
  }

  #named(name: string): Input {
    const known = this.#byName.get(name);
    if (known) return known;
    const input = new Input(name === "ntc" ? Number.POSITIVE_INFINITY : 0);
    this.#byName.set(name, input);
    this.#all.push(input);
    return input;
  }

  of(signal: Signal): Input[] {
    return signal === "cell" ? this.#cells : [this.#named(signal)];
  }

  update(changes: Record<string, Interval> | undefined): void {
    this.forgetSpan();
    for (const name in changes) {
      const input = this.#byName.get(name);
      const interval = changes[name];
      if (!input || !interval) continue;
      input.low = interval[0];
      input.high = interval[1];
      if (input.low < input.least) input.least = input.low;
      if (input.high > input.most) input.most = input.high;
    }
    if (this.#unusedCell) this.#unusedCell.watched = this.#fewerCells.high < 0.5;
  }

  forgetSpan(): void {
    for (const input of this.#all) {
      input.least = input.low;
      input.most = input.high;
    }
  }

  /** Any tap will do: an open top wire sinks, but the chip has a supply pin of its own. */
  get powered(): boolean {
    let tap = 0;
    for (const cell of this.#cells) {
      tap += cell.low;
      if (tap >= this.#board.operatesFrom) return true;
    }
    return false;
  }

  /** How far the cells may be from a test condition: one cell at `tested`, and any others at rest. */
  voltsAwayFrom(tested: number): number {
    let nearest: Input | undefined;
    for (const cell of this.#cells) {
      if (cell.watched && (!nearest || away(cell, tested) < away(nearest, tested))) nearest = cell;
    }
    let most = 0;
    for (const cell of this.#cells) {
      if (cell.watched) most = Math.max(most, away(cell, cell === nearest ? tested : this.#board.rest));
    }
    return most;
  }

  describe(): string {
    const { pins } = this.#board;
    const volts = ({ low, high }: Input) => formatQuantity(Math.round((low + high) * 500) / 1000, "V");
    const load = pins.load ? `, ${pins.load} ${volts(this.#named("load"))}` : "";
    const cells = `${this.#cells.length > 1 ? "cells" : "cell"} ${this.#cells.map(volts).join(" / ")}`;
    return `${cells}, ${pins.sense} ${volts(this.#named("sense"))}${load}`;
  }
}

const away = ({ low, high }: Input, volts: number) => Math.max(high - volts, volts - low);
