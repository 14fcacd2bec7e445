import type { Cancel } from "../../common/clock.js";

interface Event {
  time: number;
  action: () => void;
}

/** Simulated time, and what is due in it. Something else decides how fast it runs. */
export class Simulation {
  #now = 0;
  #horizon = Number.POSITIVE_INFINITY;
  /** Latest first. Few events are ever pending, so a sorted array beats a heap. */
  readonly #events: Event[] = [];

  get now(): number {
    return this.#now;
  }

  /** When the next event is due, or infinity. */
  get nextTime(): number {
    return this.#events[this.#events.length - 1]?.time ?? Number.POSITIVE_INFINITY;
  }

  /** How far the running event may `creepTo`. */
  get freeUntil(): number {
    return Math.min(this.nextTime, this.#horizon);
  }

  /** Events due at the same time run in the order scheduled. */
  at(time: number, action: () => void): Cancel {
    const event: Event = { time: Math.max(time, this.#now), action };
    const index = this.#events.findLastIndex((other) => other.time > event.time);
    this.#events.splice(index + 1, 0, event);
    return () => {
      const position = this.#events.lastIndexOf(event);
      if (position >= 0) this.#events.splice(position, 1);
    };
  }

  after(seconds: number, action: () => void): Cancel {
    return this.at(this.#now + seconds, action);
  }

  /** Lets a running event, such as a burst of the MCU's instructions, take time. */
  creepTo(time: number): void {
    this.#now = Math.max(this.#now, time);
  }

  /** Runs the next event; false if there is none. */
  step(): boolean {
    const event = this.#events.pop();
    if (!event) return false;
    this.creepTo(event.time);
    event.action();
    return true;
  }

  runUntil(time: number): void {
    this.#horizon = time;
    while (this.nextTime <= time) this.step();
    this.#horizon = Number.POSITIVE_INFINITY;
    this.creepTo(time);
  }
}
