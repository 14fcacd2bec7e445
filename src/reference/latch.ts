import type { Board, Gate, Protection } from "../../boards/board.js";
import type { Inputs } from "./inputs.js";
import { Timer } from "./timer.js";

/** What one protection may be doing to one gate. A protection that opens both gates need not move them together. */
export class Latch {
  maybeSet = true;
  maybeClear = true;
  readonly trip: Timer | undefined;
  readonly releases: Timer[];
  /** Since when nothing could have held back the trip's timer, or the releases'. */
  freeToTrip = Number.NEGATIVE_INFINITY;
  freeToRelease = Number.NEGATIVE_INFINITY;
  mayRelease = false;
  /** It was certainly set when last known, which makes it the likeliest cause of a release. */
  wasSet = false;

  constructor(
    readonly protection: Protection,
    readonly gate: Gate,
    board: Board,
    inputs: Inputs,
    jitter: number,
  ) {
    const { trip, releases } = protection;
    const step = trip?.delay.step;
    const onCell = trip?.when[0].signal === "cell";
    const tripAt = (onCell ? step?.to : step?.cell) ?? board.rest;
    const releaseAt = (onCell ? step?.from : undefined) ?? board.rest;
    this.trip = trip && new Timer(trip, inputs, tripAt, jitter);
    this.releases = releases.map((rule) => new Timer(rule, inputs, releaseAt, jitter));
  }

  /** Widens the state by all that may have happened in the span. With no `history`, that is anything. */
  advance(from: number, to: number, history: boolean): void {
    this.trip?.advance(from, to, history);
    let mayRelease = !history;
    for (const timer of this.releases) {
      timer.advance(from, to, history);
      mayRelease ||= timer.mayExpire;
    }
    if (!history || !this.maybeSet) this.freeToRelease = to;
    if (!history || !this.maybeClear) this.freeToTrip = to;
    this.maybeSet ||= !history || this.trip?.mayExpire === true;
    this.mayRelease = mayRelease && this.maybeSet;
    this.maybeClear ||= mayRelease;
    this.wasSet &&= history;
  }

  /** After the outputs have narrowed the state: a latch that may have flipped has restarted its timers. */
  restartTimers(time: number, disturbed: boolean): void {
    if (disturbed && !this.protection.fromAnyState) this.freeToTrip = time;
    if (!this.maybeSet || !this.maybeClear) return;
    if (this.mayRelease) this.freeToTrip = time;
    if (this.trip?.mayExpire) this.freeToRelease = time;
  }

  overdueTrip(time: number): Timer | undefined {
    return this.trip?.certain && time > this.trip.deadline(this.freeToTrip) ? this.trip : undefined;
  }

  overdueRelease(time: number): Timer | undefined {
    if (!this.maybeSet) return undefined;
    return this.releases.findLast((timer) => timer.certain && time > timer.deadline(this.freeToRelease));
  }

  know(set: boolean): void {
    this.wasSet = set;
    this.maybeSet = set;
    this.maybeClear = !set;
  }
}
