/** Walks judge nothing themselves: they take the part through its rules, and the reference judges the trace. */

import type { Board, Rule } from "../boards/board.js";
import type { Span } from "./bench/bench.js";
import { FIRM, isCell, type Levels, restLevels } from "./bench/levels.js";
import { drawCurrent } from "./bench/pulse-stage.js";
import { timingOf } from "./delay.js";
import { deadlineOf, type Part, PartError } from "./part.js";
import { holdLevels, mayTripAgain, releaseLevels } from "./scenarios.js";
import { currentStep, inputFor, isOff, isOn, type Target, tripLevel, tripsByCurrent } from "./stimulus.js";

export interface Walk {
  holds: Levels[];
  releases: { rule: Rule; levels: Levels }[];
}

/** A disturbance lasts this share of the shortest delay. */
const DISTURBANCE = 0.85;

/** Each condition that alone holds a protection, and each way out of it. */
export function walkOf(board: Board, target: Target): Walk {
  const rules = target.protection.releases.filter((rule) => !rule.optional);
  const found = rules.flatMap((rule) => rule.when.flatMap((lacking) => holdLevels(board, target, rule, lacking) ?? []));
  const holds = [...new Map(found.map((levels) => [JSON.stringify(levels), levels])).values()];
  // A hold at which the part could simply trip again shows little, so it is kept only for want of another.
  const telling = holds.filter((levels) => !mayTripAgain(board, target, levels));
  const releases = rules.flatMap((rule) => {
    const levels = releaseLevels(board, target, rule);
    return levels ? [{ rule, levels }] : [];
  });
  // Timing the release delay has already taken the first way out.
  return { holds: telling.length > 0 ? telling : holds, releases: releases.length > 1 ? releases.slice(1) : releases };
}

export async function walk(part: Part, target: Target, { holds, releases }: Walk): Promise<void> {
  const { bench } = part;
  const timing = await timingOf(part, target);
  await part.arm(target);
  await disturb(part, target, timing.trip ?? 0);
  await part.tripNow(target);
  await lookBothWays(part, target);
  const on = isOn(target.protection);
  // A part that releases wrongly does so after its own delay.
  const patience = 1.15 * (timing.release ?? 0) + 1e-3;
  for (const levels of holds) await bench.waitFor(on, await part.holdAt(target, levels), patience);
  for (const { rule, levels } of releases) {
    const move = await part.holdAt(target, levels);
    if (levels.packOpen) await lookAfterOpenLoad(part, target, move, patience);
    else await bench.waitFor(on, move, deadlineOf(rule));
    part.noteTrip(undefined);
  }
}

/**
 * Disturbs the part for less than its shortest delay, as often as it takes. It must not trip; and if its timer keeps
 * what it has counted, the trip that follows comes early.
 */
async function disturb(part: Part, target: Target, delay: number): Promise<void> {
  const { bench, board } = part;
  const width = DISTURBANCE * target.trip.delay.band[0];
  const input = inputFor(board, target, target.trip.when[0]);
  const byCurrent = tripsByCurrent(board, target);
  if (width < 40e-6 || !(byCurrent || input === "sense" || isCell(input))) return;
  for (let left = Math.max(width, delay - width); left > 0; left -= width) {
    const seconds = Math.max(width / 10, 40e-6, Math.min(width, left));
    const { end } = await (input === "sense" || isCell(input)
      ? bench.pulse(input, tripLevel(board, target), seconds)
      : drawCurrent(bench, currentStep(board, target, bench.traits).amps, seconds));
    await bench.watcher.wait(end + 1e-4 - bench.watcher.time);
    if (isOff(target.protection)(bench.outputs)) await part.arm(target);
  }
}

/** An open pack terminal shows nothing, so the reference cannot judge this release. The load's return shows it. */
async function lookAfterOpenLoad(
  { bench }: Part,
  { protection }: Target,
  opened: Span,
  patience: number,
): Promise<void> {
  await bench.waitFor(() => false, opened, patience);
  await bench.set({ packOpen: 0 });
  if (!isOn(protection)(bench.outputs))
    throw new PartError(`${protection.name} did not release when the load was taken off`);
}

/** One probe shows only one MOSFET for certain. On a pack terminal a probe is also a load, which a latch would feel. */
async function lookBothWays({ bench, board }: Part, target: Target): Promise<void> {
  if (board.access === "gates" || tripsByCurrent(board, target)) return;
  for (const pack of [-FIRM, FIRM, restLevels(board).pack]) await bench.set({ pack });
}

/** Trips and releases on a cell or wire that the full walk did not take. */
export async function visit(part: Part, target: Target): Promise<void> {
  await part.trip(target);
  await lookBothWays(part, target);
  await part.restore();
}
