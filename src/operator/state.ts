import type { Progress } from "../run/run.js";
import type { UnitResult } from "../store/record.js";
import type { Sighting } from "../store/store.js";

export interface Site {
  /** Counted from 1. */
  readonly number: number;
  testing?: { serial: string; progress?: Progress; stop: AbortController; ended: Promise<void> };
  /** The unit whose verdict stands. It is on disk. */
  judged?: UnitResult;
  /** Why the site is out of service. */
  fault?: string;
}

/** What the operator is told about the last thing that they did. It stands until they do another. */
export type Notice =
  | { kind: "repeat"; question: string; serial: string; seen: Sighting }
  | { kind: "no-site" | "under-test" | "alarm"; serial: string }
  | { kind: "long-serial" | "lot-busy" }
  | { kind: "lot-refused"; reason: string };
