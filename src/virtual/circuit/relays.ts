import { RELAYS, type Relay } from "../../../instruments/fixture/wiring.js";
import type { Simulation } from "../simulation.js";

/** Seconds after the coil changes, and whether the contact is then closed. A changeover leaves a gap. */
const CLOSING = [
  [5e-3, true],
  [5.3e-3, false],
  [6e-3, true],
] as const;
const OPENING = [
  [5e-3, false],
  [5.7e-3, true],
  [6e-3, false],
] as const;
const SETTLED = 6e-3;
const LOGIC = /^(monitor|bin)/;

/** The shift registers' outputs, and the contacts that follow them. */
export class Relays {
  /** Relays that ignore their coils. */
  stuck: Partial<Record<Relay, "open" | "closed">> = {};
  readonly #coils = new Set<Relay>();
  readonly #contacts = new Set<Relay>();
  readonly #bouncing = new Set<Relay>();
  /** The relays that each pending movement still applies to. */
  readonly #movements = new Map<Relay, Set<Relay>>();

  constructor(
    private readonly simulation: Simulation,
    private readonly onChange: () => void,
  ) {}

  closed(relay: Relay): boolean {
    const stuck = this.stuck[relay];
    return stuck ? stuck === "closed" : this.#contacts.has(relay);
  }

  /** Closed, or still bouncing. */
  touching(relay: Relay): boolean {
    return this.closed(relay) || (!this.stuck[relay] && this.#bouncing.has(relay));
  }

  drive(bits: bigint): void {
    const closing = new Set<Relay>();
    const opening = new Set<Relay>();
    let logicChanged = false;
    for (const [bit, relay] of RELAYS.entries()) {
      const on = ((bits >> BigInt(bit)) & 1n) === 1n;
      if (on === this.#coils.has(relay)) continue;
      include(this.#coils, relay, on);
      if (LOGIC.test(relay)) {
        include(this.#contacts, relay, on);
        logicChanged = true;
      } else {
        this.#movements.get(relay)?.delete(relay);
        this.#movements.set(relay, (on ? closing : opening).add(relay));
      }
    }
    this.#move(opening, OPENING);
    this.#move(closing, CLOSING);
    if (logicChanged) this.onChange();
  }

  #move(relays: Set<Relay>, steps: typeof CLOSING | typeof OPENING): void {
    if (relays.size === 0) return;
    for (const [after, closed] of steps) {
      this.simulation.after(after, () => {
        for (const relay of relays) {
          include(this.#contacts, relay, closed);
          include(this.#bouncing, relay, after < SETTLED);
        }
        this.onChange();
      });
    }
  }
}

function include<T>(set: Set<T>, member: T, wanted: boolean): void {
  if (wanted) set.add(member);
  else set.delete(member);
}
