/** A unit's trace is saved a point at a time, and judged a temperature at a time. */

import type { Board } from "../../boards/board.js";
import type { Trace } from "../../common/trace.js";
import type { Bench } from "../../procedures/bench/bench.js";
import type { Judgement } from "../reference/judgement.js";
import { judgeMeasured } from "../run/with-part.js";
import type { Entry } from "./journal.js";

/** Cuts one contact's trace into pieces, on the unit's clock. */
export class TraceCutter {
  #cut: number | undefined;
  /** When the contact was made, on the fixture's clock and on the unit's. */
  readonly #origin: { fixture: number; unit: number };

  /** The two clocks drift apart, so `now` alone could put this contact before the end of the last. */
  constructor(
    private readonly bench: Bench,
    now: number,
    notBefore: number,
  ) {
    const elapsed = bench.trace.at(-1)?.time ?? 0;
    this.#origin = { fixture: bench.watcher.time - elapsed, unit: Math.max(notBefore, now - elapsed) };
  }

  /** All since the last piece. */
  async take(): Promise<Trace> {
    const { recorder, watcher, traits, errors } = this.bench;
    await watcher.sync();
    const from = this.#cut ?? this.#origin.fixture;
    this.#cut = watcher.time;
    const piece = recorder.trace(watcher.history(from), [from, this.#cut], traits, errors);
    const start = this.#origin.unit + from - this.#origin.fixture;
    return piece.map((row) => ({ ...row, time: Number((start + row.time).toFixed(7)) }));
  }
}

/** Holds each contact's trace against the limits of its own temperature. */
export function judgeContacts(board: Board, entries: readonly Entry[]): Judgement {
  const firsts = entries.filter(({ contact }, index) => contact !== entries[index - 1]?.contact);
  const judgements = firsts.map(({ contact, temperature }) =>
    judgeMeasured(
      board.at(temperature),
      entries.flatMap((entry) => (entry.contact === contact ? entry.trace : [])),
    ),
  );
  const violations = judgements.flatMap(({ violations }, index) =>
    violations.map((each) => ({ ...each, message: `${each.message} (at ${firsts[index]?.temperature} °C)` })),
  );
  return {
    verdict: violations.length > 0 ? "fail" : "pass",
    transitions: judgements.flatMap(({ transitions }) => transitions),
    violations,
    exercised: [...new Set(judgements.flatMap(({ exercised }) => exercised))],
  };
}
