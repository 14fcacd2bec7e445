import { hasCode, messageOf } from "../../common/errors.js";
import type { Measurement } from "../../common/measurement.js";
import type { Violation } from "../reference/judgement.js";
import type { UnitResult } from "../store/record.js";

export interface Evidence {
  measurements: Measurement[];
  violations: Violation[];
  /** What the part did that stopped a test. */
  partErrors: string[];
  /** What stopped the station, if anything did. */
  error?: unknown;
}

export function failsUnit({ verdict }: Measurement, marginal: "fail" | "pass"): boolean {
  return verdict === "fail" || (verdict === "marginal" && marginal === "fail");
}

/** A unit passes only if everything in its plan ran and nothing is wrong. */
export function verdictOf(evidence: Evidence, marginal: "fail" | "pass"): Pick<UnitResult, "verdict" | "reason"> {
  const { measurements, violations, partErrors, error } = evidence;
  if (error !== undefined) {
    return {
      verdict: hasCode(error, "aborted") ? "aborted" : "error",
      reason: messageOf(error),
    };
  }
  const explained = violations.length > 0 || measurements.some((each) => failsUnit(each, marginal));
  if (explained || partErrors.length > 0)
    return { verdict: "fail", reason: explained ? null : (partErrors[0] ?? null) };
  const missing = measurements.filter(({ verdict, waived }) => verdict === "not-run" && !waived);
  if (missing.length === 0) return { verdict: "pass", reason: null };
  return { verdict: "incomplete", reason: `not run: ${[...new Set(missing.map(({ symbol }) => symbol))].join(", ")}` };
}
