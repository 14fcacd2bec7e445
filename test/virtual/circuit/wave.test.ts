import fc from "fast-check";
import { expect, test } from "vitest";
import { Wave } from "../../../src/virtual/circuit/wave.js";
import { expectNear } from "../../support/near.js";

const step = (to, tau) => Wave.ZERO.following(Wave.steady(to), tau, 0);

test("an RC step crosses a level when the logarithm says", () => {
  expectNear(step(4, 1e-3).crossing(3, 0), 1e-3 * Math.log(4), 2e-9);
  expect(step(4, 1e-3).crossing(4.1, 0)).toBe(Number.POSITIVE_INFINITY);
  expect(step(4, 1e-3).crossing(3, 2e-3)).toBe(Number.POSITIVE_INFINITY);
});

test("a hump that ends where it began is crossed twice", () => {
  const hump = step(1, 1e-3).plus(step(1, 1e-2), -1);
  const up = hump.crossing(0.5, 0);
  const down = hump.crossing(0.5, up + 1e-9);
  expect(down).toBeGreaterThan(up + 1e-3);
  for (const time of [up, down]) expectNear(hump.at(time), 0.5, 1e-6);
});

test("two lags in a row agree with numerical integration, even with equal time constants", () => {
  const tau = fc.constantFrom(0.5, 1, 1.00001, 3);
  fc.assert(
    fc.property(tau, tau, fc.double({ min: -5, max: 5, noNaN: true }), (first, second, start) => {
      const input = step(2, first);
      let value = start;
      for (let time = 0; time < 2 - 1e-9; time += 1e-3) value += ((input.at(time + 5e-4) - value) * 1e-3) / second;
      expectNear(Wave.steady(start).following(input, second, 0).at(2), value, 2e-3);
    }),
    { seed: 1, numRuns: 30 },
  );
});
