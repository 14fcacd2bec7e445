/** Tests that follow from a chip's rules: each threshold, each delay, and the walks. */

import type { Board, Condition, Parameter, Protection, Rule } from "../boards/board.js";
import { hazard } from "./bench/guard.js";
import { isCell, type Levels, restLevels } from "./bench/levels.js";
import { assumedTraits } from "./bench/pins.js";
import type { Rig } from "./bench/rig.js";
import { inhibit } from "./corner-walks.js";
import { delay } from "./delay.js";
import { canDisturb, isQuick } from "./disturbance.js";
import type { Part } from "./part.js";
import { expanded, REPEATABILITY, rms, within } from "./reading.js";
import { holdLevels, holds, inhibitedLevels, isMetAtRest, trippedLevels } from "./scenarios.js";
import { currentStep, inputFor, type Target, targetsOf, tripsByCurrent } from "./stimulus.js";
import { needsPulseStage, needsSense, type Test } from "./test.js";
import { maskedBy, releaseThreshold, tripThreshold } from "./threshold.js";
import { type Edge, otherWayOut, ruleOf, timingOf } from "./timing.js";
import { disturbAndTrip, visit, walk, walkOf } from "./walk.js";

/** Why a board cannot show a protection at all. */
function unreachable(board: Board, target: Target): string | undefined {
  const { signal } = target.trip.when[0];
  if (signal === "ntc" && board.finished) return "the NTC cannot be reached on this board";
  if (signal === "ntc" && !board.parts.ntcReference) return "the board file gives no `ntcReference`";
  if (signal === "strapCharge" || signal === "strapDischarge") {
    const stated = board.straps[signal === "strapCharge" ? "charge" : "discharge"];
    return stated === undefined
      ? `the board file does not state the level that asserts ${board.pins[signal]}`
      : undefined;
  }
  const load = tripsByCurrent(board, target)
    ? { amps: currentStep(board, target, assumedTraits(board)).amps, volts: 0 }
    : undefined;
  return hazard(board, trippedLevels(board, target), load);
}

/** What all the tests of one protection share. `levels` are any that a test needs besides the trip's. */
function common(board: Board, target: Target, levels: Levels[] = []) {
  const sense = Math.max(...[trippedLevels(board, target), ...levels].map((each) => Math.abs(each.sense)));
  return {
    protection: target.protection.name,
    omitted: unreachable(board, target),
    stress: target.protection.stress,
    obstacle: (rig: Rig) => (tripsByCurrent(board, target) ? needsPulseStage(rig) : needsSense(rig, sense)),
  };
}

function threshold(board: Board, target: Target, condition: Condition) {
  const parameter = condition.parameter as Parameter;
  const input = inputFor(board, target, condition);
  const cell = condition.signal === "cell" && board.cells > 1 ? target.cell : undefined;
  const uncertainty = ({ stage }: Rig) =>
    input === "sense" || isCell(input)
      ? expanded([
          within("step", stage.resolution(input) / 2),
          within("source", isCell(input) && stage.kind === "supplies" ? 0 : stage.uncertainty(input)),
          rms("noise", REPEATABILITY.threshold),
        ])
      : 0;
  return {
    name: cell ? `${parameter.symbol}.${cell}` : parameter.symbol,
    parameter,
    cell,
    labOnly: parameter.labOnly,
    uncertainty,
  };
}

function tripTest(board: Board, target: Target): Test[] {
  const [condition] = target.trip.when;
  if (!condition.parameter || condition.parameter.unmeasured) return [];
  const method = tripsByCurrent(board, target) ? "search with current pulses" : "search for the trip";
  const rules = [target.trip.id];
  const shared = common(board, target);
  return [
    {
      ...shared,
      ...threshold(board, target, condition),
      obstacle: (rig) => maskedBy(board, target) ?? shared.obstacle(rig),
      method,
      rules,
      run: (part, effort) => tripThreshold(part, target, effort),
    },
  ];
}

/** A release's own thresholds. One that is no trip's, and no cell's, is found where it is not met at rest. */
function releaseTests(board: Board, target: Target, rule: Rule): Test[] {
  const tripSymbols = board.protections.map(({ trip }) => trip?.when[0].parameter?.symbol);
  return rule.when.flatMap((condition): Test[] => {
    const { parameter, signal } = condition;
    if (!parameter || parameter.unmeasured || tripSymbols.includes(parameter.symbol)) return [];
    const onOwnInput = signal === target.trip.when[0].signal;
    if (!onOwnInput && (isMetAtRest(board, condition) || target.cell !== board.cells)) return [];
    const hold = holdLevels(board, target, rule, condition) ?? (onOwnInput ? trippedLevels(board, target) : undefined);
    const shared = common(
      board,
      target,
      signal === "sense" && hold ? [{ ...hold, sense: condition.band[0] * 1.3 }] : [],
    );
    const onTerminal = board.access === "terminals" && !onOwnInput;
    // A hold that rests on the searched input would end at some other threshold on the way.
    const input = inputFor(board, target, condition);
    const steady = hold && (onOwnInput || holds(board, target, { ...hold, [input]: restLevels(board)[input] }));
    const masked = !steady || (onTerminal && (condition.above || board.cells > 1));
    return [
      {
        ...shared,
        ...threshold(board, target, condition),
        ...(onTerminal && { obstacle: needsPulseStage }),
        omitted: shared.omitted ?? (masked ? "no levels on this board set its threshold apart" : undefined),
        method: "search for the release",
        rules: [rule.id],
        run: (part, effort) => releaseThreshold(part, target, rule, condition, hold as Levels, effort),
      },
    ];
  });
}

function delayTest(board: Board, target: Target, edge: Edge): Test[] {
  const { delay: parameter, id } = ruleOf(target, edge);
  if (parameter.unmeasured) return [];
  const uncertainty = (rig: Rig) =>
    expanded([
      within("clock", 5e-6 + parameter.band[1] * rig.clockTolerance),
      rms("noise", parameter.band[1] * REPEATABILITY.delay),
    ]);
  const named = { name: parameter.symbol, parameter, labOnly: parameter.labOnly, method: "timed step", rules: [id] };
  return [
    { ...common(board, target), ...named, uncertainty, run: (part, effort) => delay(part, target, edge, effort) },
  ];
}

export function walkTest(
  board: Board,
  target: Target,
  name: string,
  rules: Rule[],
  levels: Levels[],
  job: (part: Part) => Promise<unknown>,
): Test {
  return {
    ...common(board, target, levels),
    name,
    method: "state walk",
    rules: rules.map(({ id }) => id),
    run: (part) => job(part).then(() => undefined),
  };
}

/** `rows` are other tests that need this protection tripped, and can share one trip. */
export function protectionTests(board: Board, protection: Protection, rows: Test[]): Test[] {
  const targets = targetsOf(board, protection);
  const [top, ...others] = targets;
  if (!top) return [];
  const { name, releases } = protection;
  const script = walkOf(board, top);
  const walked = [
    top.trip,
    ...releases.slice(0, 1),
    ...[otherWayOut(board, top) ?? [], script.releases].flat().map(({ rule }) => rule),
  ];
  const wires = top.trip.when[0].signal === "openWire";
  const inhibits = top.trip.when.slice(1).flatMap((lacking) => {
    const levels = board.access === "terminals" ? undefined : inhibitedLevels(board, top, lacking);
    if (!levels) return [];
    const test = walkTest(board, top, `${name} only while ${lacking.text}`, [top.trip], [levels], (part) =>
      inhibit(part, top, lacking, levels),
    );
    return [{ ...test, labOnly: true }];
  });
  const levels = [...script.holds, ...script.releases.map((release) => release.levels)];
  const quick = isQuick(top);
  const timer = walkTest(board, top, `${name} timer`, [top.trip], [], (part) =>
    quick ? timingOf(part, top) : disturbAndTrip(part, top),
  );
  // These share one trip: a quick timer's from its threshold, and a slow one's from its disturbance.
  const whileTripped = [
    ...(canDisturb(top) ? [timer] : []),
    ...rows.map((row) => ({ ...common(board, top), ...row, omitted: row.omitted ?? unreachable(board, top) })),
    // A wire has no hold to walk, and timing the top one's has already tripped it.
    ...(wires && board.access === "gates"
      ? []
      : [walkTest(board, top, `${name} rules`, walked, levels, (part) => walk(part, top, script))]),
  ];
  return [
    ...targets.flatMap((target) => [
      ...tripTest(board, target),
      ...(quick && target === top ? whileTripped : []),
      ...releases.flatMap((rule) => releaseTests(board, target, rule)),
    ]),
    ...delayTest(board, top, "trip"),
    ...delayTest(board, top, "release"),
    ...(quick ? [] : whileTripped),
    ...(wires ? others : []).map((target) =>
      walkTest(board, target, `${name} ${target.cell}`, walked, [], (part) => visit(part, target)),
    ),
    ...inhibits,
  ];
}
