/** A unit's trace is saved a point at a time, and judged a temperature at a time. */

import type { Board } from "../../boards/board.js";
import type { Interval, Trace, TraceRow } from "../../common/trace.js";
import type { Bench } from "../../procedures/bench/bench.js";
import type { Judgement } from "../reference/judgement.js";
import { judgeMeasured } from "../run/contact-session.js";
import type { Entry } from "./journal.js";

/** Cuts a bench's trace into pieces, whose times go on from `start`. */
export class TraceCutter {
  #cut: number | undefined;
  /** From the fixture's clock to the unit's. */
  readonly #offset: number;

  constructor(
    private readonly bench: Bench,
    private readonly start: number,
  ) {
    this.#offset = start + (bench.trace.at(-1)?.time ?? 0) - bench.watcher.time;
  }

  /** All since the last piece, or since first contact. */
  async take(): Promise<Trace> {
    const { recorder, watcher, traits, errors } = this.bench;
    await watcher.sync();
    const from = this.#cut;
    this.#cut = watcher.time;
    if (from === undefined) return later(this.bench.trace, this.start);
    const span: Interval = [from, this.#cut];
    return later(recorder.trace(watcher.history(from), span, traits, errors), from + this.#offset);
  }
}

function later(trace: Trace, seconds: number): TraceRow[] {
  return trace.map((row) => ({ ...row, time: Number((row.time + seconds).toFixed(7)) }));
}

/** Holds each unbroken stretch against the limits of its own temperature. */
export function judgeStretches(board: Board, entries: readonly Entry[]): Judgement {
  const firsts = entries.filter(({ stretch }, index) => stretch !== entries[index - 1]?.stretch);
  const judgements = firsts.map(({ stretch, temperature }) =>
    judgeMeasured(
      board.at(temperature),
      entries.flatMap((entry) => (entry.stretch === stretch ? entry.trace : [])),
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
