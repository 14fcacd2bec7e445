import type { Measurement } from "../../common/measurement.js";
import type { Violation } from "../reference/judgement.js";
import type { UnitResult, UnitVerdict } from "./record.js";

export interface Yield {
  passed: number;
  /** Serials that got a `pass` or a `fail`. */
  judged: number;
  /** Null until one has. */
  fraction: number | null;
}

export interface Summary {
  /** Every stored test, retests and station errors included. */
  records: number;
  serials: number;
  /** Records of a serial that already had a `pass` or a `fail`. */
  retests: number;
  verdicts: Record<UnitVerdict, number>;
  bins: { bin: number; count: number }[];
  softBins: { bin: number; count: number }[];
  grades: { grade: string; count: number }[];
  /** By each serial's first `pass` or `fail`. */
  firstPass: Yield;
  /** By each serial's last `pass` or `fail`. */
  final: Yield;
  /** How many failed records show each cause, commonest first. A record may show several. */
  failures: { cause: string; count: number }[];
}

export function isFailure({ verdict }: Measurement): boolean {
  return verdict === "fail" || verdict === "marginal";
}

/** Such as `OC late`. */
function violationCause({ output, kind }: Pick<Violation, "output" | "kind">): string {
  return `${output} ${kind}`;
}

/** The symbols of a unit's failed measurements, then its violations, each once. */
export function failureCauses({ measurements, violations }: UnitResult): string[] {
  return [
    ...new Set([...measurements.filter(isFailure).map(({ symbol }) => symbol), ...violations.map(violationCause)]),
  ];
}

/** A running summary. An error, an abort or an incomplete test says nothing of the part, so no yield counts it. */
export class LotSummary {
  readonly #verdicts: Record<UnitVerdict, number> = { pass: 0, fail: 0, incomplete: 0, error: 0, aborted: 0 };
  readonly #bins = new Map<number, number>();
  readonly #softBins = new Map<number, number>();
  readonly #grades = new Map<string, number>();
  readonly #failures = new Map<string, number>();
  /** Whether each serial passed when last judged; null if it never was. */
  readonly #passed = new Map<string, boolean | null>();
  readonly #counts = { records: 0, retests: 0, judged: 0, passedFirst: 0, passedLast: 0 };

  add(unit: UnitResult): void {
    const counts = this.#counts;
    const before = this.#passed.get(unit.serial) ?? null;
    counts.records++;
    if (before !== null) counts.retests++;
    this.#verdicts[unit.verdict]++;
    tally(this.#bins, unit.bin);
    tally(this.#softBins, unit.softBin);
    if (unit.verdict !== "pass" && unit.verdict !== "fail") {
      this.#passed.set(unit.serial, before);
      return;
    }
    const passed = unit.verdict === "pass";
    this.#passed.set(unit.serial, passed);
    if (before === null) {
      counts.judged++;
      counts.passedFirst += Number(passed);
    }
    counts.passedLast += Number(passed) - Number(before);
    if (!passed) for (const cause of failureCauses(unit)) tally(this.#failures, cause);
    else if (unit.grade !== null) tally(this.#grades, unit.grade);
  }

  /** Whether this serial already has a `pass` or a `fail`. */
  isRetest(serial: string): boolean {
    return typeof this.#passed.get(serial) === "boolean";
  }

  /** The summary so far. */
  toJSON(): Summary {
    const { records, retests, judged, passedFirst, passedLast } = this.#counts;
    const yieldOf = (passed: number) => ({ passed, judged, fraction: judged === 0 ? null : passed / judged });
    const inOrder = (bins: Map<number, number>) =>
      [...bins].map(([bin, count]) => ({ bin, count })).sort((a, b) => a.bin - b.bin);
    return {
      records,
      serials: this.#passed.size,
      retests,
      verdicts: { ...this.#verdicts },
      bins: inOrder(this.#bins),
      softBins: inOrder(this.#softBins),
      grades: [...this.#grades].sort().map(([grade, count]) => ({ grade, count })),
      firstPass: yieldOf(passedFirst),
      final: yieldOf(passedLast),
      failures: [...this.#failures].map(([cause, count]) => ({ cause, count })).sort((a, b) => b.count - a.count),
    };
  }
}

export function tally<Key>(counts: Map<Key, number>, key: Key): void {
  counts.set(key, (counts.get(key) ?? 0) + 1);
}
