import type { Interval } from "../../common/trace.js";

export interface Transition {
  time: number;
  /** The pin's name, such as OC. */
  output: string;
  level: "high" | "low";
  /** The protection that explains a low edge, `normal` after a release, or `unexplained`. */
  state: string;
  verdict: "pass" | "fail";
  /** The rule that explains it, and the times between which that rule allowed it. */
  rule?: string;
  window?: Interval;
}

export interface Violation {
  kind: "missing" | "unexpected" | "early" | "late";
  output: string;
  time: number;
  message: string;
  /** When the edge was allowed, if at all. */
  window?: Interval;
}

export interface Judgement {
  verdict: "pass" | "fail";
  transitions: Transition[];
  violations: Violation[];
  /** The chip's rules that an observed edge followed. */
  exercised: string[];
}

/** Takes each finding once it is final. A missing edge waits until it is known not to be merely late. */
export interface Findings {
  transition(transition: Transition): void;
  violation(violation: Violation): void;
  exercised(rule: string): void;
}
