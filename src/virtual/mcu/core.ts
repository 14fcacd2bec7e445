import { avrInstruction, CPU } from "avr8js";
import { shortcut } from "./shortcuts.js";

const SRAM_BYTES = 2048;
const SLEEP = 0x9588;
const SEI = 0x9478;
const RETI = 0x9518;
/** avr8js charges two of the four cycles that silicon takes to enter an interrupt, and none of the four to wake. */
const ENTRY_CYCLES = 2;
const WAKE_CYCLES = 4;

/** avr8js's CPU with SLEEP, which it lacks, and with its own event queue, so that sleep can be skipped. */
export class Core extends CPU {
  /** `run` stops once past this cycle. A peripheral may bring it forward. */
  limit = 0;
  #asleep = false;
  #due = Number.POSITIVE_INFINITY;
  /** Latest first. */
  readonly #events: { cycle: number; action: () => void }[] = [];

  constructor(program: Uint16Array) {
    super(program, SRAM_BYTES);
  }

  /** When there is next something to do. */
  get nextCycle(): number {
    return this.#asleep && this.nextInterrupt < 0 ? this.#due : this.cycles;
  }

  at(cycle: number, action: () => void): void {
    const events = this.#events;
    let index = events.length;
    for (let other = events[index - 1]; other && other.cycle <= cycle; other = index ? events[index - 1] : undefined) {
      events[index--] = other;
    }
    events[index] = { cycle, action };
    if (cycle < this.#due) this.#due = cycle;
  }

  override addClockEvent(action: () => void, cycles: number): () => void {
    this.at(this.cycles + Math.max(1, cycles), action);
    return action;
  }

  override clearClockEvent(action: () => void): boolean {
    const index = this.#events.findIndex((event) => event.action === action);
    if (index >= 0) this.#events.splice(index, 1);
    this.#findDue();
    return index >= 0;
  }

  /** Brings a sleeping core's clock up to something that happens outside it. */
  catchUp(cycle: number): void {
    if (this.#asleep && cycle > this.cycles) this.cycles = Math.min(cycle, this.#due);
  }

  run(limit: number): void {
    this.limit = limit;
    while (this.nextCycle <= this.limit) {
      let interruptible = true;
      if (this.#asleep) this.cycles = Math.max(this.cycles, this.nextCycle);
      else interruptible = this.#execute();
      while (this.#due <= this.cycles) {
        const event = this.#events.pop();
        this.#findDue();
        event?.action();
      }
      if (this.nextInterrupt >= 0 && interruptible && this.interruptsEnabled) {
        this.cycles += this.#asleep ? ENTRY_CYCLES + WAKE_CYCLES : ENTRY_CYCLES;
        this.#asleep = false;
        this.tick();
      }
    }
  }

  /** Runs instructions until something else needs a look. False if one more must run before any interrupt. */
  #execute(): boolean {
    const { progMem } = this;
    let opcode: number;
    do {
      opcode = progMem[this.pc] ?? 0;
      if (opcode === SLEEP) {
        this.#asleep = true;
        this.pc++;
        this.cycles++;
        break;
      }
      if (!shortcut(this, opcode)) avrInstruction(this);
    } while (this.nextInterrupt < 0 && this.cycles < this.#due && this.cycles <= this.limit);
    return opcode !== SEI && opcode !== RETI;
  }

  #findDue(): void {
    this.#due = this.#events.at(-1)?.cycle ?? Number.POSITIVE_INFINITY;
  }
}
