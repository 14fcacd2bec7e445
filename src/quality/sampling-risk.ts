import jStat from "jstat";
import { sum } from "../../common/numbers.js";
import type { Plan } from "./sampling.js";

const CONSUMERS_RISK = 0.1;

// A count between Ac and Re accepts the lot too, so it is Re that sets every risk here.

/** The chance of accepting a lot from a process that makes this fraction nonconforming (binomial). */
export function acceptanceProbability({ n, re }: Plan, fraction: number): number {
  return re > n ? 1 : 1 - jStat.ibeta(fraction, re, n - re + 1);
}

/** The fraction nonconforming that the plan still accepts one time in ten (binomial). */
export function consumersRiskQuality({ n, re }: Plan): number {
  return re > n ? 1 : jStat.ibetainv(1 - CONSUMERS_RISK, re, n - re + 1);
}

/** Hypergeometric: follows the chance of each count below Re as the sample is drawn, unit by unit. */
function lotAcceptanceProbability({ n, re }: Plan, lotSize: number, nonconforming: number): number {
  let chances = Array.from({ length: re }, (_, count): number => (count === 0 ? 1 : 0));
  for (let drawn = 0; drawn < n; drawn++) {
    const bad = (count: number) => (nonconforming - count) / (lotSize - drawn);
    chances = chances.map((chance, count, all) => chance * (1 - bad(count)) + (all[count - 1] ?? 0) * bad(count - 1));
  }
  return sum(chances);
}

/**
 * The fewest nonconforming units in this very lot that the plan accepts at most one time in ten. It allows for the
 * sample being a large part of the lot, as `consumersRiskQuality` does not.
 */
export function consumersRiskUnits(plan: Plan, lotSize: number): number {
  let [accepted, refused] = [0, lotSize];
  while (refused - accepted > 1) {
    const middle = accepted + Math.floor((refused - accepted) / 2);
    if (lotAcceptanceProbability(plan, lotSize, middle) > CONSUMERS_RISK + 1e-12) accepted = middle;
    else refused = middle;
  }
  return refused;
}
