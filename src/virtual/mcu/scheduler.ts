import type { Cancel } from "../../../common/clock.js";
import type { Simulation } from "../simulation.js";

export interface Runnable {
  readonly nextTime: number;
  runUntil(time: number): void;
}

/** A serial link's delay each way. Nothing that one MCU does can reach another sooner. */
export const LINK_LATENCY = 1e-3;

const schedulers = new WeakMap<Simulation, Scheduler>();

/**
 * Runs all of a simulation's MCUs from one event, each as far as the next event of any other kind. With an event each,
 * two that were awake together would take turns of one instruction.
 */
export class Scheduler {
  readonly #members: Runnable[] = [];
  #due = Number.POSITIVE_INFINITY;
  #cancel: Cancel | undefined;

  private constructor(readonly simulation: Simulation) {}

  static join(simulation: Simulation, member: Runnable): Scheduler {
    const scheduler = schedulers.get(simulation) ?? new Scheduler(simulation);
    schedulers.set(simulation, scheduler);
    scheduler.#members.push(member);
    return scheduler;
  }

  /** To be called when a member has something to do sooner than it had. */
  wake(): void {
    let due = Number.POSITIVE_INFINITY;
    for (const member of this.#members) due = Math.min(due, member.nextTime);
    if (due >= this.#due) return;
    this.#cancel?.();
    this.#due = due;
    this.#cancel = this.simulation.at(due, this.#run);
  }

  readonly #run = (): void => {
    const { simulation } = this;
    this.#due = Number.POSITIVE_INFINITY;
    this.#cancel = undefined;
    for (const member of this.#members) member.runUntil(Math.min(simulation.freeUntil, simulation.now + LINK_LATENCY));
    this.wake();
  };
}
