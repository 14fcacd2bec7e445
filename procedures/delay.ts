import type { Condition, Rule } from "../boards/board.js";
import { outputName } from "../boards/names.js";
import type { BudgetTerm } from "../common/measurement.js";
import { formatQuantity } from "../common/units.js";
import { INPUT_STAGE } from "../instruments/fixture/wiring.js";
import { type Input, isCell, restLevels } from "./bench/levels.js";
import { PULSE_LAG } from "./bench/pulse-stage.js";
import { chargeFallLag } from "./bench/view.js";
import { deadlineOf, type Part } from "./part.js";
import {
  type Effort,
  failed,
  type NoValue,
  notRun,
  REPEATABILITY,
  type Reading,
  rms,
  type Value,
  within,
} from "./reading.js";
import { armedLevels } from "./scenarios.js";
import { currentStep, inputFor, isOn, type Target, tripLevel, tripsByCurrent } from "./stimulus.js";

export type Edge = "trip" | "release";

/** From a step to its edge, as the fixture saw them. Undefined if the edge never came. */
export type Timing = Record<Edge, number | undefined>;

/** A relay's contacts have settled 5 ms after their latch, give or take their bounce. */
const RELAY_LAG = { value: 5.5e-3, bound: 1.5e-3 };
const CAREFUL_REPEATS = 3;

export const ruleOf = ({ trip, protection }: Target, edge: Edge) =>
  edge === "trip" ? trip : (protection.releases[0] as Rule);

/** The datasheet's step there and back. `level` replaces the step's own end. */
export async function timeStep(part: Part, target: Target, level?: number): Promise<Timing> {
  const { bench, board } = part;
  const { start, seen } = await part.stepInto(target, level);
  if (seen === undefined) return { trip: undefined, release: undefined };
  const input = inputFor(board, target, target.trip.when[0]);
  const back = await bench.step({
    [input]: (tripsByCurrent(board, target) ? restLevels(board) : armedLevels(board, target))[input],
  });
  const released = await bench.waitFor(isOn(target.protection), back, deadlineOf(ruleOf(target, "release")));
  return { trip: seen - start, release: released === undefined ? undefined : released - back.start };
}

async function timeAfresh(part: Part, target: Target): Promise<Timing> {
  await part.arm(target);
  return timeStep(part, target);
}

/** A protection's delays. They are timed once, on the top cell, since a stack's cells share one timer. */
export function timingOf(part: Part, target: Target): Promise<Timing> {
  return part.once(`timing of ${target.protection.name}`, () =>
    timeAfresh(part, { ...target, cell: part.board.cells }),
  );
}

export async function delay(part: Part, target: Target, edge: Edge, effort: Effort): Promise<Reading> {
  const seconds: number[] = [];
  for (let repeat = 0; repeat < (effort === "screen" ? 1 : CAREFUL_REPEATS); repeat++) {
    const timing = await (effort === "screen" ? timingOf(part, target) : timeAfresh(part, target));
    const each = timing[edge];
    if (each === undefined) return noEdge(part, target, edge, timing);
    seconds.push(each);
  }
  const mean = seconds.reduce((sum, each) => sum + each) / seconds.length;
  return atThePins(part, target, edge, mean, seconds.length);
}

export function noEdge({ board, bench }: Part, target: Target, edge: Edge, timing: Timing): NoValue {
  const { protection } = target;
  if (timing.trip === undefined && tripsByCurrent(board, target)) {
    const { amps, short } = currentStep(board, target, bench.traits);
    if (short) return notRun(`the threshold is beyond the pulse stage's ${formatQuantity(Math.abs(amps), "A", 3)}`);
  }
  if (edge === "release" && timing.trip === undefined) return notRun(`${protection.name} did not trip`);
  const outputs = protection.opens.map((gate) => outputName(board, gate)).join(" and ");
  const waited = formatQuantity(deadlineOf(ruleOf(target, edge)), "s", 3);
  return failed(`${outputs} did not turn ${edge === "trip" ? "off" : "on"} within ${waited} of the datasheet's step`);
}

/** Takes off what the board and the fixture added to a timed step: to `level`, if not the datasheet's. */
export function atThePins(part: Part, target: Target, edge: Edge, seconds: number, repeats = 1, level?: number): Value {
  const { bench, board } = part;
  const output =
    edge === "trip" && target.protection.opens.includes("charge") ? chargeFallLag(board) : { value: 0, bound: 0 };
  const input = inputLag(part, target, edge, level);
  const { gain, uncertainty } =
    bench.rig.clockTolerance > 1e-3 ? (bench.rig.calibration.corrections.clock ?? NO_GAIN) : NO_GAIN;
  const value = Math.max(
    0,
    seconds * (uncertainty < bench.rig.clockTolerance ? gain : 1) - input.value - output.value - INPUT_STAGE.delay,
  );
  const budget: BudgetTerm[] = [
    rms("the part's repeatability", (value * REPEATABILITY.delay) / Math.sqrt(repeats)),
    within("the fixture's clock", 5e-6 + value * bench.rig.clockTolerance),
    within("the step's way to the pin", input.bound),
    within("the charge gate's fall", output.bound),
    within("the part's cell voltage on the way", value * 0.002),
  ];
  return { value, budget };
}

const NO_GAIN = { gain: 1, uncertainty: 0 };

/** From the fixture's step until the pin crosses its threshold. */
function inputLag(part: Part, target: Target, edge: Edge, level?: number): { value: number; bound: number } {
  const { bench, board } = part;
  const input: Input = inputFor(board, target, target.trip.when[0]);
  if (tripsByCurrent(board, target)) return { value: edge === "trip" ? PULSE_LAG : 5e-6, bound: PULSE_LAG };
  if (!isCell(input) && input !== "sense") return RELAY_LAG;
  const [from, to] = [armedLevels(board, target)[input], level ?? tripLevel(board, target)];
  const [start, end] = edge === "trip" ? [from, to] : [to, from];
  const { band, parameter }: Condition = ruleOf(target, edge).when[0];
  const measured = part.thresholds.get(parameter?.symbol ?? "");
  const { resistors, capacitors } = board.parts.tolerance;
  const timeConstants = (measured === undefined ? band : [measured, measured]).map((threshold) =>
    Math.log(Math.abs(end - start) / Math.max(1e-3, Math.abs(end - threshold))),
  );
  const [least, most] = [Math.min(...timeConstants), Math.max(...timeConstants)];
  const tau = bench.tau(input) + STAGE_TAU[bench.rig.stage.kind];
  const value = (tau * (least + most)) / 2;
  return { value, bound: value * (resistors + capacitors) + (tau * (most - least)) / 2 + 2e-6 };
}

/** An analog switch's edge, and a DAC's settling. */
const STAGE_TAU = { supplies: 0.2e-6, dacs: 1.2e-6 };
