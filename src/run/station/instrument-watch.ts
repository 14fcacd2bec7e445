import type { Cancel, Clock } from "../../../common/clock.js";
import { messageOf, TripbenchError } from "../../../common/errors.js";
import type { Instrument, Meter, Source } from "../../../instruments/roles.js";

/** Lateness is counted in ticks rather than timed, so that a stall of this process is not blamed on an instrument. */
const TICK = 0.05;
const IDLE_TICKS = 2;
/** With an idle spell before it and the relays after it, the board is off within 0.5 s. */
const PATIENCE = 0.25;
/** With no board connected there is less hurry, but a power-down must still end. */
const PATIENCE_WHEN_SAFE = 1;

/**
 * Watches one instrument while a board is connected: asks after it when it is idle, and gives it up as soon as a reply
 * is late, long before the link's own timeouts and recovery would.
 */
export class InstrumentWatch {
  /** A harmless exchange, which rejects if the instrument is not as the board needs it. */
  probe: (() => Promise<void>) | undefined;
  readonly #pending = new Set<(error: Error) => void>();
  /** One for each site with a board connected. */
  readonly #alarms = new Set<(error: Error) => void>();
  #switchingOff = 0;
  /** Its last call failed, so a power-down gives it no extra time. */
  #suspect = false;
  #probing = false;
  #due: number | undefined;
  #ticks = 0;
  #cancelTick: Cancel | undefined;

  constructor(
    private readonly name: string,
    private readonly instrument: Instrument,
    private readonly clock: Clock,
    private readonly patience = PATIENCE,
  ) {}

  arm(alarm: (error: Error) => void): void {
    this.#alarms.add(alarm);
    this.#keepTicking();
  }

  disarm(alarm: (error: Error) => void): void {
    this.#alarms.delete(alarm);
  }

  ping(): Promise<void> {
    return this.#call(this.instrument.ping());
  }

  source(source: Source): Source {
    return {
      spec: source.spec,
      protect: (limits) => this.#call(source.protect(limits)),
      set: (volts) => this.#call(source.set(volts)),
      output: (on) => (on ? this.#call(source.output(true)) : this.#switchOff(source)),
      isOn: () => this.#call(source.isOn()),
      checkRegulating: () => this.#call(source.checkRegulating()),
    };
  }

  meter(meter: Meter): Meter {
    return {
      rangeFor: (request) => meter.rangeFor(request),
      configure: (request) => this.#call(meter.configure(request)),
      read: (request) => this.#call(meter.read(request)),
    };
  }

  #switchOff(source: Source): Promise<void> {
    this.#switchingOff++;
    this.#keepTicking();
    return this.#call(source.output(false)).finally(() => this.#switchingOff--);
  }

  #call<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.#pending.add(reject);
      const ended = (failed: boolean) => () => {
        this.#suspect = failed;
        this.#pending.delete(reject);
      };
      work.then(ended(false), ended(true));
      work.then(resolve, reject);
    });
  }

  #keepTicking(): void {
    if (this.#cancelTick) return;
    this.#ticks = 0;
    this.#cancelTick = this.clock.after(TICK, this.#tick, { background: true });
  }

  readonly #tick = (): void => {
    const armed = this.#alarms.size > 0;
    const wanted = armed || this.#switchingOff > 0;
    this.#cancelTick = wanted ? this.clock.after(TICK, this.#tick, { background: true }) : undefined;
    if (!wanted) return;
    const due = this.instrument.replyDue();
    if (due !== this.#due) this.#ticks = 0;
    this.#due = due;
    if (due === undefined) {
      if (++this.#ticks >= IDLE_TICKS && armed) this.#askAfter();
      return;
    }
    if (this.clock.now() <= due) return;
    const patience = armed || this.#suspect ? this.patience : Math.max(this.patience, PATIENCE_WHEN_SAFE);
    if (++this.#ticks >= Math.round(patience / TICK)) this.#giveUp(patience);
  };

  #askAfter(): void {
    if (this.#probing || !this.probe) return;
    this.#probing = true;
    void this.probe()
      .catch((error) => this.#raise(error instanceof Error ? error : new Error(messageOf(error))))
      .finally(() => {
        this.#probing = false;
      });
  }

  #giveUp(patience: number): void {
    const advice = "Check its cable, or if it is only slow, give it more `patience` in the station file";
    const error = new TripbenchError("timeout", `${this.name}: no reply within ${patience} s of its time. ${advice}`);
    this.#suspect = true;
    this.#ticks = 0;
    // Its queue must move on, for the commands that turn its outputs off.
    this.instrument.interrupt();
    for (const reject of [...this.#pending]) reject(error);
    this.#raise(error);
  }

  #raise(error: Error): void {
    for (const alarm of [...this.#alarms]) alarm(error);
  }
}
