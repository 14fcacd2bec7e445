import type { Board, Protection } from "../../boards/board.js";
import type { Measurement } from "../../common/measurement.js";
import { Part } from "../../procedures/part.js";
import { perform } from "../../procedures/perform.js";
import { type Plan, planFor } from "../../procedures/plan.js";
import type { FollowUp } from "../run/screening.js";
import { otherChips } from "./better-fit.js";

/** A cell protection whose step goes as far as any other chip's does, and waits as long; if that is any further. */
function reachingFurther(protection: Protection, others: readonly Board[]): Protection | undefined {
  const { trip } = protection;
  const step = trip?.delay.step;
  if (!trip || !step || trip.when[0].signal !== "cell") return undefined;
  const { above } = trip.when[0];
  const delays = others
    .flatMap(({ protections }) => protections.flatMap((other) => other.trip ?? []))
    .filter(({ when: [first] }) => first.signal === "cell" && first.above === above)
    .map(({ delay }) => delay);
  const to = (above ? Math.max : Math.min)(step.to, ...delays.flatMap((delay) => delay.step?.to ?? []));
  if (to === step.to) return undefined;
  const [shortest, longest] = trip.delay.band;
  const band = [shortest, Math.max(longest, ...delays.map((delay) => delay.band[1]))] as const;
  return { ...protection, trip: { ...trip, delay: { ...trip.delay, step: { ...step, to }, band } } };
}

/**
 * A part that does not trip at its datasheet's step has failed, but with no value to show a supplier or to tell it by.
 * This finds its cell thresholds where another chip's would be. A value that it finds never makes a failure a pass.
 */
export function lookFurther({ board, tests }: Plan): FollowUp {
  let further: Plan | undefined;
  const planFurther = (): Plan => {
    const others = otherChips(board);
    const changed = board.protections.map((each) => reachingFurther(each, others));
    const protections = board.protections.map((each, index) => changed[index] ?? each);
    // A step beyond an absolute maximum is left out of any plan.
    const plan = planFor({ ...board, protections }, { only: changed.flatMap((each) => each?.name ?? []) });
    const thresholds = plan.tests.filter(({ parameter }) => parameter?.unit === "V" && !parameter.test);
    const asPlanned = thresholds.flatMap((test) => {
      const planned = tests.find(({ name }) => name === test.name);
      return planned ? [{ ...test, parameter: planned.parameter }] : [];
    });
    return { ...plan, tests: asPlanned };
  };

  return async ({ bench }, measurements) => {
    if (!measurements.some(({ value, verdict }) => value === null && verdict === "fail")) return measurements;
    further ??= planFurther();
    const part = new Part(bench, further.board);
    const result: Measurement[] = [];
    for (const first of measurements) {
      const test = further.tests.find(
        ({ parameter, cell = null }) => parameter?.symbol === first.symbol && cell === first.cell,
      );
      const second = test && first.value === null ? (await perform(part, test, "careful")).measurement : undefined;
      const better = second && second.value !== null && (second.verdict === "fail" || first.verdict === "not-run");
      result.push(better ? second : first);
    }
    return result;
  };
}
