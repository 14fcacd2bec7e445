import { createHash } from "node:crypto";
import { deflateSync, inflateSync } from "node:zlib";
import type { Interval, Trace } from "../../common/trace.js";
import type { Setup, UnitResult } from "./record.js";

/** JSON in a zlib stream, whose checksum also shows damage. The fastest level, since a line waits on it. */
export function pack(value: unknown): Buffer {
  return deflateSync(JSON.stringify(value), { level: 1 });
}

export function unpack(bytes: ArrayBuffer | Uint8Array): string {
  return inflateSync(bytes).toString();
}

/** A setup is stored once, under the digest of its JSON. */
export function encodeSetup(setup: Setup): { digest: string; json: string } {
  const json = JSON.stringify(setup);
  return { digest: createHash("sha256").update(json).digest("hex"), json };
}

/** JSON writes an infinite end as null. */
function reopened([low, high]: Interval): Interval {
  return [low ?? Number.NEGATIVE_INFINITY, high ?? Number.POSITIVE_INFINITY];
}

export function decodeResult(json: string): UnitResult {
  const result: UnitResult = JSON.parse(json);
  for (const edge of [...result.transitions, ...result.violations]) {
    if (edge.window) edge.window = reopened(edge.window);
  }
  return result;
}

export function decodeTrace(bytes: ArrayBuffer | Uint8Array): Trace {
  const trace: Trace = JSON.parse(unpack(bytes));
  for (const { inputs = {} } of trace) {
    for (const [name, interval] of Object.entries(inputs)) inputs[name] = reopened(interval);
  }
  return trace;
}

/** Neither database holds a NUL in a text column. The record itself keeps the exact text. */
export function columnText(text: string): string {
  return text.replaceAll("\0", "\uFFFD");
}
