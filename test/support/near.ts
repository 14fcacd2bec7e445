import { expect } from "vitest";

/** Expects `actual` within `tolerance` of `wanted`. */
export function expectNear(actual, wanted, tolerance) {
  expect(actual).toBeGreaterThanOrEqual(wanted - tolerance);
  expect(actual).toBeLessThanOrEqual(wanted + tolerance);
}
