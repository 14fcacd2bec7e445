import type { Condition, Parameter, Rule } from "../boards/board.js";
import type { Interval, Outputs } from "../common/trace.js";
import { formatQuantity } from "../common/units.js";
import { PACK_OHMS, SENSE_OHMS } from "../instruments/fixture/wiring.js";
import { currentAxis, releaseAxis, type ThresholdAxis, tripAxis } from "./axes.js";
import { isCell, type Levels } from "./bench/levels.js";
import { chargeFallLag } from "./bench/view.js";
import { atThePins, type Edge, noEdge, timingOf } from "./delay.js";
import type { Part } from "./part.js";
import { rampThrough } from "./ramp.js";
import { corrected, type Effort, failed, REPEATABILITY, type Reading, rms, type Value, within } from "./reading.js";
import { armedLevels } from "./scenarios.js";
import { bisect, searchSpan, staircase } from "./search.js";
import { isOff, isOn, type Target, tripLevel, tripsByCurrent } from "./stimulus.js";

/** A level is held this much longer than the part's own delay, which shifts with its cell voltage. */
const holdTime = (delay: number) => delay * 1.12 + 30e-6;

export async function tripThreshold(part: Part, target: Target, effort: Effort): Promise<Reading> {
  const { board } = part;
  const { trip, protection } = target;
  const timing = await timingOf(part, target);
  if (timing.trip === undefined) return noEdge(part, target, "trip", timing);
  const hidden = isHidden(part, target);
  const seconds = holdTime(effort === "datasheet" && !hidden ? Math.max(timing.trip, trip.delay.band[1]) : timing.trip);
  const byCurrent = tripsByCurrent(board, target);
  const axis = byCurrent ? currentAxis(part, target, seconds, timing.trip) : tripAxis(part, target, seconds);
  const ramp = hidden ? undefined : rampPlan(part, target, "trip", timing.trip, isOff(protection));
  const reading = await find(part, trip.when[0], axis, ramp, effort, byCurrent);
  part.noteTrip(isOff(protection)(part.bench.outputs) && trip.when[0].signal === "cell" ? target : undefined);
  return remembered(part, target, trip.when[0], reading, false);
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
  const longest = rule.delay.band[1];
  const seconds = holdTime(effort === "datasheet" ? longest : (timing.release ?? longest));
  const axis = releaseAxis(part, target, rule, condition, hold, seconds);
  const timed = timing.release !== undefined && rule.delay.symbol === target.protection.releases[0]?.delay.symbol;
  const ramp = timed ? rampPlan(part, target, "release", timing.release ?? 0, isOn(target.protection)) : undefined;
  const reading = await find(part, condition, axis, ramp, effort, false);
  const asleep = target.protection.opens.includes("discharge");
  return remembered(part, target, condition, reading, asleep, hold);
}

/** A threshold behind a slower one on the same signal shows only to pulses that are too short for that one. */
function isHidden({ board }: Part, { trip }: Target): boolean {
  const [own] = trip.when;
  return board.protections.some((other) => {
    const first = other.trip?.when[0];
    const sameWay = first !== own && first?.signal === own.signal && first.above === own.above;
    return sameWay && own.signal !== "ntc" && (own.above ? first.band[0] < own.band[0] : first.band[1] > own.band[1]);
  });
}

type RampPlan = { lag(axis: ThresholdAxis): Value; fits(outputs: Outputs): boolean };

function rampPlan(
  part: Part,
  target: Target,
  edge: Edge,
  seconds: number,
  fits: RampPlan["fits"],
): RampPlan | undefined {
  const { bench, board } = part;
  if (bench.rig.stage.kind !== "dacs") return undefined;
  return {
    fits,
    lag({ input = "sense", band }) {
      const delay = atThePins(part, target, edge, seconds);
      // A ramp ends near the threshold, and the delay was timed with the cell at the end of a step.
      const timedAt = edge === "trip" ? tripLevel(board, target) : armedLevels(board, target)[input];
      const onCell = target.trip.when[0].signal === "cell";
      const away = isCell(input) ? Math.max(...band.map((end) => Math.abs(end - timedAt))) : onCell ? 1.5 : 0;
      const output = edge === "trip" && target.protection.opens.includes("charge") ? chargeFallLag(board).value : 0;
      const { resistors, capacitors } = board.parts.tolerance;
      const budget = [
        rms("the delay's repeatability", delay.value * REPEATABILITY.delay),
        within("the delay's shift with cell voltage", delay.value * REPEATABILITY.delayPerVolt * away),
        within("the board's filter", bench.tau(input) * (resistors + capacitors)),
      ];
      return corrected(delay, { value: bench.tau(input) + output, budget });
    },
  };
}

async function find(
  part: Part,
  { parameter }: Condition,
  axis: ThresholdAxis,
  ramp: RampPlan | undefined,
  effort: Effort,
  inAmps: boolean,
): Promise<Reading> {
  const width = axis.band[1] - axis.band[0];
  const { input } = axis;
  if (ramp && effort === "screen" && input && (input === "sense" || isCell(input))) {
    const span = searchSpan(axis);
    await axis.begin(span[0]);
    const found = await rampThrough(part.bench, {
      input,
      span,
      lag: ramp.lag(axis),
      uncertainty: width / 50,
      fits: ramp.fits,
    });
    if (found) return axis.trueValue(found, span[0], effort);
  }
  const exact = inAmps ? Math.min(...axis.band.map(Math.abs)) / 400 : 0.3e-3;
  const bracket = await (effort === "datasheet"
    ? staircase(axis, inAmps ? 0.1 : 1e-3)
    : bisect(axis, effort === "screen" ? width / 12 : exact));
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
