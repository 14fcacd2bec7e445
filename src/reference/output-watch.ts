import type { Judgement, Violation } from "./judgement.js";
import type { Latch } from "./latch.js";
import * as messages from "./messages.js";
import type { Timer } from "./timer.js";

interface Cause {
  latch: Latch;
  timer: Timer;
}

export interface Findings extends Omit<Judgement, "verdict" | "exercised"> {
  exercised: Set<string>;
}

export interface Scene {
  describeInputs(): string;
  /** A protection of the other gate that may be tripping, which would explain a wrong gate. */
  otherGateTripping(watch: OutputWatch): { protection: string; output: string } | undefined;
}

/** Holds one output against the latches that can turn it off. */
export class OutputWatch {
  /** The level last seen. */
  on: boolean | undefined;
  /** Off with no latch to explain it. That is reported once. */
  unexplained = false;
  /** Whether a latch may have let go since the output was last seen off. */
  #mayBeReleased = true;
  #overdue: (Cause & { on: boolean; violation: Violation }) | undefined;

  constructor(
    readonly name: string,
    readonly latches: readonly Latch[],
    private readonly findings: Findings,
    private readonly scene: Scene,
  ) {}

  advance(): void {
    this.#mayBeReleased ||= this.latches.some((latch) => latch.mayRelease);
    if (this.#overdue && !this.#overdue.timer.possible) this.#overdue = undefined;
  }

  /** Takes a level without judging it. */
  accept(on: boolean | undefined): void {
    this.on = on ?? this.on;
    if (on) this.unexplained = false;
    if (on === false) this.#mayBeReleased = false;
  }

  /** Judges a level, and narrows the latches by it. */
  observe(on: boolean, time: number): void {
    const fault = on ? this.#judgeOn(time) : this.#judgeOff(time);
    if (fault) this.findings.violations.push(fault);
    if (this.on === !on) this.#recordEdge(on, time, fault !== undefined);
    this.accept(on);
    if (on) {
      for (const latch of this.latches) latch.know(false);
    } else {
      const [only, ...others] = this.#candidates();
      if (others.length === 0 && !this.unexplained) only?.know(true);
    }
  }

  /** Reports an edge that should have come by now. */
  demand(on: boolean, time: number): void {
    if (this.#overdue || this.unexplained) return;
    const latches = on ? this.latches : this.#candidates();
    const causes: Cause[] = [];
    for (const latch of latches) {
      const timer = on ? latch.overdueTrip(time) : latch.overdueRelease(time);
      if (timer) causes.push({ latch, timer });
    }
    const [cause] = causes;
    if (!cause || (!on && causes.length < latches.length)) return;
    const window = windowOf(cause, !on, time);
    const message = messages.missing(this.name, !on, cause.timer.rule);
    const violation: Violation = { kind: "missing", output: this.name, time: window[1], message, window };
    this.findings.violations.push(violation);
    this.#overdue = { ...cause, on: !on, violation };
  }

  /** Whether an overdue release stands, so that its latch must stay set. */
  get stuckOff(): boolean {
    return this.#overdue?.on === true;
  }

  #candidates(): Latch[] {
    return this.latches.filter((latch) => latch.maybeSet);
  }

  #judgeOff(time: number): Violation | undefined {
    if (this.unexplained || this.latches.some((latch) => latch.maybeSet)) return undefined;
    const running = this.#causes(false, this.latches, (timer) => timer.possible);
    const [cause] = running.sort((a, b) => a.timer.earliest - b.timer.earliest);
    if (cause) {
      cause.latch.know(true);
      return this.#early(cause, false, time);
    }
    this.unexplained = true;
    const message = messages.unaskedTrip(this.name, this.scene.describeInputs(), this.scene.otherGateTripping(this));
    return { kind: "unexpected", output: this.name, time, message };
  }

  #judgeOn(time: number): Violation | undefined {
    if (this.unexplained) return undefined;
    const unreleased = this.on === false && !this.#mayBeReleased;
    const holder = this.latches.find((latch) => !latch.maybeClear) ?? (unreleased ? this.#candidates()[0] : undefined);
    if (!holder) return undefined;
    const [cause] = this.#causes(true, [holder], (timer) => timer.possible);
    if (cause) return this.#early(cause, true, time);
    const message = messages.unaskedRelease(this.name, this.scene.describeInputs(), holder);
    return { kind: "unexpected", output: this.name, time, message };
  }

  #early(cause: Cause, on: boolean, time: number): Violation {
    const message = messages.early(this.name, on, cause.timer.rule, cause.timer.heldAt(time).atMost);
    return { kind: "early", output: this.name, time, message, window: windowOf(cause, on, time) };
  }

  #causes(on: boolean, latches: readonly Latch[], running: (timer: Timer) => boolean): Cause[] {
    return latches.flatMap((latch) => {
      const timers = on ? latch.releases : latch.trip ? [latch.trip] : [];
      return timers.filter(running).map((timer) => ({ latch, timer }));
    });
  }

  #recordEdge(on: boolean, time: number, faulty: boolean): void {
    const overdue = this.#overdue?.on === on ? this.#overdue : undefined;
    if (overdue) {
      const held = overdue.timer.heldAt(time).atLeast;
      const message = messages.late(
        this.name,
        on,
        overdue.timer.rule,
        Number.isFinite(held) ? held : overdue.timer.rule.delay.band[1],
      );
      Object.assign(overdue.violation, { kind: "late", time, message });
    }
    this.#overdue = undefined;
    const possible = this.#causes(on, this.#candidates(), (timer) => (faulty ? timer.possible : timer.mayExpire));
    const likeliest = [
      ({ latch }: Cause) => latch.wasSet,
      ({ timer }: Cause) => timer.certain,
      // On a pack terminal, the edge itself meets some conditions.
      ({ timer }: Cause) => timer.heldAt(time).atMost > 50e-6,
    ].reduce(preferring, possible);
    const cause = overdue ?? likeliest.find(({ latch }) => !latch.trip) ?? likeliest[0];
    const verdict = faulty || overdue ? "fail" : "pass";
    const tripped = cause?.latch ?? this.#candidates()[0];
    this.findings.transitions.push({
      time,
      output: this.name,
      level: on ? "high" : "low",
      state: on ? "normal" : (tripped?.protection.name ?? "unexplained"),
      verdict,
      ...(cause && { rule: cause.timer.rule.id, window: windowOf(cause, on, time) }),
    });
    if (verdict === "fail") return;
    // An edge shows a rule only if no other protection could have made it.
    const own = likeliest.filter(({ latch }) => latch.protection === cause?.latch.protection);
    const alone = own.length === likeliest.length || !cause?.latch.trip;
    if (!alone || (own.length > 1 && !cause?.timer.certain)) return;
    for (const { latch, timer } of own) {
      this.findings.exercised.add(timer.rule.id);
      latch.wasSet = !on;
    }
  }
}

function windowOf({ latch, timer }: Cause, on: boolean, time: number) {
  return timer.window(time, on ? latch.freeToRelease : latch.freeToTrip);
}

function preferring(causes: Cause[], likely: (cause: Cause) => boolean): Cause[] {
  return causes.some(likely) ? causes.filter(likely) : causes;
}
