import type { Board } from "../../boards/board.js";
import { outputName } from "../../boards/names.js";
import type { Output, Outputs, Trace, TraceRow } from "../../common/trace.js";
import { Inputs } from "./inputs.js";
import type { Judgement } from "./judgement.js";
import { Latch } from "./latch.js";
import { type Findings, OutputWatch, type Scene } from "./output-watch.js";

export interface ReferenceOptions {
  /** The fraction by which one delay may stray past its limits, where the limits themselves are measured apart. */
  jitter?: number;
}

/** Holds a trace against a chip's rules. */
export function judge(board: Board, trace: Trace, options?: ReferenceOptions): Judgement {
  const reference = new Reference(board, options);
  for (const row of trace) reference.advance(row);
  return reference.judgement;
}

/**
 * The same, a row at a time. Each protection may be set, clear or either. A row first widens that by all that the
 * rules allow, then narrows it by the outputs seen, and last by the deadlines that have passed.
 */
export class Reference {
  readonly #inputs: Inputs;
  readonly #latches: Latch[];
  readonly #watches: Record<Output, OutputWatch>;
  readonly #findings: Findings = { transitions: [], violations: [], exercised: new Set() };
  #time: number | undefined;
  #outputs: Outputs = {};
  #powered = false;

  constructor(board: Board, { jitter = 0 }: ReferenceOptions = {}) {
    const inputs = new Inputs(board);
    const latches = board.protections.flatMap((protection) =>
      protection.opens.map((gate) => new Latch(protection, gate, board, inputs, jitter)),
    );
    const scene: Scene = {
      describeInputs: () => inputs.describe(),
      otherGateTripping(watch) {
        const other = latches.find(
          (latch) => !watch.latches.includes(latch) && (latch.trip?.mayExpire || !latch.maybeClear),
        );
        return other && { protection: other.protection.name, output: outputName(board, other.gate) };
      },
    };
    const watch = (output: Output) => {
      const own = latches.filter((latch) => output === "path" || latch.gate === output);
      return new OutputWatch(outputName(board, output), own, this.#findings, scene);
    };
    this.#inputs = inputs;
    this.#latches = latches;
    this.#watches = { charge: watch("charge"), discharge: watch("discharge"), path: watch("path") };
  }

  get judgement(): Judgement {
    const { transitions, violations, exercised } = this.#findings;
    return { verdict: violations.length > 0 ? "fail" : "pass", transitions, violations, exercised: [...exercised] };
  }

  advance({ time, inputs, outputs }: TraceRow): void {
    const { charge, discharge, path } = this.#watches;
    const history = this.#widen(time, inputs);
    this.#outputs = outputs ?? this.#outputs;
    const seen = this.#resolve(this.#outputs);
    if (!history) {
      for (const output of OUTPUTS) this.#watches[output].accept(seen[output]);
      if (!this.#powered) return;
    }

    // The pair is judged only where neither gate can be: its edge would otherwise count twice.
    const gatesSpeak =
      seen.charge === false || seen.discharge === false || charge.on === false || discharge.on === false;
    const pair = gatesSpeak ? undefined : seen.path;
    if (pair === undefined) path.accept(seen.path);
    else if (!pair || path.on === false) path.observe(pair, time);
    if (seen.charge !== undefined) charge.observe(seen.charge, time);
    if (seen.discharge !== undefined) discharge.observe(seen.discharge, time);
    path.accept(seen.path);

    this.#restartTimers(time);
    if (seen.charge !== undefined) charge.demand(seen.charge, time);
    if (seen.discharge !== undefined) discharge.demand(seen.discharge, time);
    if (seen.path === false && seen.charge !== false && seen.discharge !== false) path.demand(false, time);
    for (const latch of this.#latches) {
      const stuck = this.#watches[latch.gate].stuckOff || path.stuckOff;
      if (!stuck && latch.overdueRelease(time)) latch.know(false);
      else if (seen[latch.gate] !== true && latch.overdueTrip(time)) latch.know(true);
    }
  }

  /** False at the start and around a loss of power, when the chip may be in any state. */
  #widen(time: number, inputs: TraceRow["inputs"]): boolean {
    this.#inputs.update(inputs);
    const wasPowered = this.#powered;
    this.#powered = this.#inputs.powered;
    const history = wasPowered && this.#powered;
    for (const latch of this.#latches) latch.advance(this.#time ?? time, time, history);
    for (const output of OUTPUTS) this.#watches[output].advance();
    this.#time = time;
    return history;
  }

  /** Fills in what follows from a partial view of the two MOSFETs. */
  #resolve({ charge, discharge, path }: Outputs): Outputs {
    if (path || (charge && discharge)) return BOTH_ON;
    if (charge === false || discharge === false) return { charge, discharge, path: false };
    if (path === undefined) return { charge, discharge };
    if (charge || discharge) return { charge: charge ?? false, discharge: discharge ?? false, path };
    const gates = new Set(this.#latches.filter((latch) => latch.maybeSet).map((latch) => latch.gate));
    const [gate] = gates;
    return gate && gates.size === 1 ? { [gate]: false, path } : { path };
  }

  /** The datasheets promise a trip only from the normal state. */
  #restartTimers(time: number): void {
    const { charge, discharge, path } = this.#watches;
    const rogue = charge.unexplained || discharge.unexplained || path.unexplained;
    const set = this.#latches.filter((latch) => latch.maybeSet);
    for (const latch of this.#latches) {
      latch.restartTimers(time, rogue || set.some((other) => other.protection !== latch.protection));
    }
  }
}

const OUTPUTS = ["charge", "discharge", "path"] as const;
const BOTH_ON: Outputs = { charge: true, discharge: true, path: true };
