import type { Board, Condition, Parameter, Rule } from "../boards/board.js";
import type { Interval } from "../common/trace.js";
import { formatQuantity } from "../common/units.js";
import { PACK_OHMS, SENSE_OHMS } from "../instruments/fixture/wiring.js";
import { currentAxis, releaseAxis, type ThresholdAxis, tripAxis } from "./axes.js";
import type { Levels } from "./bench/levels.js";
import { delayIn, noEdge, shareOfReach } from "./delay.js";
import { overlapped } from "./overlap.js";
import type { Part } from "./part.js";
import { type Ramp, rampFor, rampThrough, stepThrough } from "./ramp.js";
import { corrected, type Effort, failed, REPEATABILITY, type Reading, rms, within } from "./reading.js";
import { bisect, confirm, staircase } from "./search.js";
import { isOff, type Target, tripsByCurrent } from "./stimulus.js";
import { plainTimingOf, type Timing, timingOf } from "./timing.js";

/** A level is held this much longer than the part's own delay, which shifts with its cell voltage. */
const holdTime = (delay: number) => delay * 1.12 + 30e-6;

export async function tripThreshold(part: Part, target: Target, effort: Effort): Promise<Reading> {
  const { board } = part;
  const { trip, protection } = target;
  const timing = await timingOf(part, target);
  if (timing.trip === undefined) return noEdge(part, target, "trip", timing);
  const shared = effort === "screen" ? (await overlapped(part, target))?.trip : undefined;
  if (shared) return remembered(part, target, trip.when[0], shared, false);
  const hidden = nearerLevels(board, target).length > 0;
  const seconds = holdTime(effort === "datasheet" && !hidden ? Math.max(timing.trip, trip.delay.band[1]) : timing.trip);
  const byCurrent = tripsByCurrent(board, target);
  const axis = byCurrent ? currentAxis(part, target, seconds, timing.trip) : tripAxis(part, target, seconds);
  const ramp =
    hidden || byCurrent
      ? undefined
      : rampFor(part, target, "trip", trip.when[0], delayIn(part, target, "trip", timing));
  const reading = await find(part, trip.when[0], axis, ramp, effort, byCurrent);
  part.noteTrip(isOff(protection)(part.bench.outputs) ? target : undefined);
  const result = remembered(part, target, trip.when[0], reading, false);
  // Whether its delay can be trusted then turns on less than a screening's last step.
  return effort === "screen" && shareOfReach(part, target) > 0.97 ? tripThreshold(part, target, "careful") : result;
}

/** The threshold of one of a release's conditions, with the part tripped and waiting at `hold`. */
export async function releaseThreshold(
  part: Part,
  target: Target,
  rule: Rule,
  condition: Condition,
  hold: Levels,
  effort: Effort,
): Promise<Reading> {
  const timing = await timingOf(part, target);
  if (timing.trip === undefined) return noEdge(part, target, "release", timing);
  const asleep = target.protection.opens.includes("discharge");
  const shared =
    effort === "screen" && condition.signal === "cell" ? (await overlapped(part, target))?.release : undefined;
  if (shared) return remembered(part, target, condition, shared, asleep, hold);
  const longest = rule.delay.band[1];
  const axisHolding = (seconds: number) => releaseAxis(part, target, rule, condition, hold, holdTime(seconds));
  const rampWith = (timed: Timing) =>
    rampFor(part, target, "release", condition, delayIn(part, target, "release", timed));
  const byVoltage = rule === target.protection.releases[0];
  const borrowed = byVoltage && timing.releasedOn !== undefined;
  const steps = borrowed && effort === "screen" ? rampWith(timing) : undefined;
  if (steps) {
    const axis = axisHolding(longest);
    await axis.begin(steps.span[0]);
    const found = await stepThrough(part.bench, steps);
    if (found)
      return remembered(part, target, condition, await axis.trueValue(found, steps.span[0], effort), asleep, hold);
  }
  const own = borrowed && effort !== "datasheet" ? await plainTimingOf(part, target) : timing;
  // Two ways out are known to share a delay only where the datasheet gives it.
  const sameDelay = rule.delay === target.protection.releases[0]?.delay;
  const timed =
    effort !== "datasheet" && sameDelay && (byVoltage || own.releasedOn !== undefined || rule.delay.max !== null);
  const axis = axisHolding(timed ? (own.release ?? longest) : longest);
  const reading = await find(part, condition, axis, timed ? rampWith(own) : undefined, effort, false);
  return remembered(part, target, condition, reading, asleep, hold);
}

/** A threshold behind these nearer ones on the same signal shows only to pulses that are too short for them. */
function nearerLevels(board: Board, { trip }: Target): Rule[] {
  const [own] = trip.when;
  return board.protections.flatMap((other) => {
    const first = other.trip?.when[0];
    const sameWay = first !== own && first?.signal === own.signal && first.above === own.above && own.signal !== "ntc";
    return other.trip && sameWay && (own.above ? first.band[0] < own.band[0] : first.band[1] > own.band[1])
      ? [other.trip]
      : [];
  });
}

/** Why no pulse can reach a threshold without tripping a nearer one, if none can. */
export function maskedBy(board: Board, target: Target): string | undefined {
  const { delay } = target.trip;
  const nearer = nearerLevels(board, target).find((rule) => rule.delay.band[0] <= holdTime(delay.band[1]));
  return (
    nearer &&
    `${delay.symbol} is too near ${nearer.delay.symbol} on this board for a pulse to tell their thresholds apart`
  );
}

async function find(
  part: Part,
  { parameter }: Condition,
  axis: ThresholdAxis,
  ramp: Ramp | undefined,
  effort: Effort,
  inAmps: boolean,
): Promise<Reading> {
  const width = axis.band[1] - axis.band[0];
  if (ramp && effort === "screen") {
    await axis.begin(ramp.span[0]);
    const [found] = await rampThrough(part.bench, [ramp]);
    if (found) return axis.trueValue(found, ramp.span[0], effort);
  }
  const exact = inAmps ? Math.min(...axis.band.map(Math.abs)) / 400 : 0.3e-3;
  const searches = {
    screen: () => bisect(axis, width / 12),
    careful: async () => confirm(axis, await bisect(axis, exact)),
    datasheet: () => staircase(axis, inAmps ? 0.1 : 1e-3),
  };
  const bracket = await searches[effort]();
  if (typeof bracket === "string") {
    const level = formatQuantity(
      bracket === "never" ? axis.beyond : axis.before,
      inAmps ? "A" : (parameter?.unit ?? ""),
    );
    return failed(bracket === "never" ? `nothing happens even at ${level}` : `it happens already at ${level}`);
  }
  const found = {
    value: (bracket.no + bracket.yes) / 2,
    budget: [within("the search's last step", (bracket.yes - bracket.no) / 2)],
  };
  return axis.trueValue(found, bracket.no, effort);
}

/** Corrects for what the chip's own currents drop in the resistors before its pins, and keeps the value for the delays. */
function remembered(
  part: Part,
  target: Target,
  { signal, parameter }: Condition,
  reading: Reading,
  asleep: boolean,
  hold?: Levels,
): Reading {
  if (reading.value === null) return reading;
  const { board, bench } = part;
  const { unit, symbol } = parameter as Parameter;
  const noise =
    unit === "V" ? REPEATABILITY.threshold : unit === "A" ? REPEATABILITY.threshold / bench.traits.pathOhms[0] : 0;
  let result = corrected(reading, { value: 0, budget: [rms("the part's repeatability", noise)] });
  if (board.cells === 1 && unit === "V" && (signal === "cell" || (hold && board.access !== "terminals"))) {
    const { supplyAmps, pullUpOhms } = bench.traits;
    const packOhms = board.access === "terminals" ? PACK_OHMS : SENSE_OHMS;
    const pin = board.access === "terminals" ? hold?.pack : hold?.sense;
    const across = signal === "cell" ? reading.value - (pin ?? 0) : (hold?.cell1 ?? 0) - reading.value;
    const pulled: Interval = [across / pullUpOhms[1], across / pullUpOhms[0]];
    const [least, most] = asleep ? pulled : signal === "cell" ? [supplyAmps[0] * 0.85, supplyAmps[1] * 1.15] : [0, 0];
    const ohms = signal === "cell" ? -board.parts.cellFilter.resistor : packOhms + board.parts.senseResistor;
    const drop = (ohms * (least + most)) / 2;
    const bound = Math.abs((ohms * (most - least)) / 2) + Math.abs(drop) * board.parts.tolerance.resistors;
    result = corrected(result, { value: drop, budget: [within("the drop in the board's resistor", bound)] });
  }
  if (target.cell === board.cells) part.thresholds.set(symbol, result.value);
  return result;
}
