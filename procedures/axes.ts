/** How each kind of threshold is probed, and how a level on the fixture becomes a value at the chip's pin. */

import type { Condition, Rule } from "../boards/board.js";
import type { Interval } from "../common/trace.js";
import { ADCS, PULSE_ACCURACY } from "../instruments/fixture/wiring.js";
import { type Input, isCell, type Levels, NTC_CODES, ntcRatio } from "./bench/levels.js";
import { METER_CELLS, readVolts, voltsUpTo } from "./bench/meter-bus.js";
import { drawCurrent, holdCharger } from "./bench/pulse-stage.js";
import { CELLS } from "./bench/rig.js";
import { chargeFallLag } from "./bench/view.js";
import type { Part } from "./part.js";
import { corrected, type Effort, scaled, type Value, within } from "./reading.js";
import { readDuringPulse } from "./resistance.js";
import { armedLevels } from "./scenarios.js";
import type { Axis } from "./search.js";
import { currentStep, inputFor, isOff, isOn, type Target, tripLevel } from "./stimulus.js";

export interface ThresholdAxis extends Axis {
  /** Puts the part in the state from which the search starts, at this level. */
  begin(level: number): Promise<void>;
  /** The true value of a level that the search found. `safe` is a level near it that changes nothing. */
  trueValue(found: Value, safe: number, effort: Effort): Promise<Value>;
}

/** An input in the unit of its condition: the NTC goes by ratio, and is set by the nearest code. */
function scaleOf({ board, bench }: Part, input: Input) {
  if (input === "ntc") {
    const ratios = Array.from({ length: NTC_CODES }, (_, code) => ntcRatio(board, code));
    const toLevel = (ratio: number) =>
      ratios.reduce(
        (best, each, code) => (Math.abs(each - ratio) < Math.abs((ratios[best] ?? 0) - ratio) ? code : best),
        0,
      );
    return {
      toLevel,
      fromLevel: (code: number) => ntcRatio(board, code),
      snap: (ratio: number) => ntcRatio(board, toLevel(ratio)),
    };
  }
  const same = (level: number) => level;
  const staged = input === "sense" || isCell(input);
  return {
    toLevel: same,
    fromLevel: same,
    snap: staged ? (level: number) => bench.rig.stage.snap(input, level) : same,
  };
}

/** A supply's calibration is not trusted for a cell: the DMM reads it. A DAC's is, unless there is time to spare. */
async function sourceValue(part: Part, input: Input, found: Value, safe: number, effort: Effort): Promise<Value> {
  const { bench, board } = part;
  const { stage, calibration } = bench.rig;
  const term = (source: string, bound: number) => corrected(found, { value: 0, budget: [within(source, bound)] });
  if (input === "ntc") return term("the resistors", found.value * (board.parts.tolerance.resistors + 0.002));
  if (!isCell(input)) {
    return term(
      "the source's calibration",
      input === "sense" ? stage.uncertainty(input) : (calibration.corrections.pack?.uncertainty ?? 0),
    );
  }
  if (stage.kind === "dacs" && effort === "screen") return term("the source's calibration", stage.uncertainty(input));
  const level = stage.snap(input, safe);
  await bench.set({ [input]: level });
  const index = CELLS.indexOf(input);
  const { value, bound } = await readVolts(bench.rig, METER_CELLS.slice(index, index + 1), voltsUpTo(5));
  const steps = stage.kind === "dacs" ? stage.resolution(input) : 1e-4;
  return corrected(found, {
    value: value - level,
    budget: [within("meter", bound), within("the source between two levels", steps)],
  });
}

/** A trip on a voltage or the NTC. `seconds` is how long each level is held. */
export function tripAxis(part: Part, target: Target, seconds: number): ThresholdAxis {
  const { bench, board } = part;
  const [condition] = target.trip.when;
  const input = inputFor(board, target, condition);
  const { toLevel, fromLevel, snap } = scaleOf(part, input);
  const armed = armedLevels(board, target);
  const off = isOff(target.protection);
  const begin = async (level: number) => {
    if (off(bench.outputs) || part.differsFrom(armed, input)) await part.arm(target);
    await bench.set({ [input]: toLevel(level) });
  };
  return {
    band: condition.band,
    before: isCell(input) ? board.rest : fromLevel(armed[input]),
    beyond: fromLevel(tripLevel(board, target)),
    snap,
    begin,
    async probe(level) {
      if (level === 0) return false;
      // A pulse of the sense pin ends before any slower level can trip.
      const pulsed = input === "sense";
      await begin(pulsed ? 0 : fromLevel(off(bench.outputs) ? armed[input] : bench.levels[input]));
      const move = await (pulsed ? bench.pulse(input, level, seconds) : bench.set({ [input]: toLevel(level) }));
      const tripped = (await bench.waitFor(off, move, pulsed ? 2 * chargeFallLag(board).value : seconds)) !== undefined;
      if (tripped) await part.arm(target);
      return tripped;
    },
    trueValue: (found, safe, effort) => sourceValue(part, input, found, safe, effort),
  };
}

/** A trip that only current reaches. Levels are signed amperes. `delay` is the part's own. */
export function currentAxis(part: Part, target: Target, seconds: number, delay: number): ThresholdAxis {
  const { bench, board } = part;
  const [{ parameter, band: voltsBand, above }] = target.trip.when;
  const { amps, band } = currentStep(board, target, bench.traits);
  const inVolts = parameter?.unit === "V";
  const adc = Math.max(...voltsBand.map(Math.abs)) < ADCS.packFine.high * 0.8 ? "packFine" : "packCoarse";
  // The part trips on what it saw from one delay before the pulse's end, and it is warming all the while.
  const sample = inVolts ? ({ adc, after: Math.max(40e-6, seconds - delay) } as const) : undefined;
  const samples: { amps: number; volts: number }[] = [];
  return {
    band,
    before: 0,
    beyond: amps,
    snap: (level) => level,
    begin: async () => {},
    async probe(level) {
      if (level === 0) return false;
      if (isOff(target.protection)(bench.outputs) || part.differsFrom(armedLevels(board, target), "pack"))
        await part.arm(target);
      const fired = await drawCurrent(bench, level, seconds + 2 * chargeFallLag(board).value, { sample });
      if (fired.volts !== null) samples.push({ amps: level, volts: fired.volts });
      return fired.stopped;
    },
    async trueValue(found, _safe, effort) {
      if (inVolts) return sensedVolts(part, target, found, samples.slice(effort === "screen" ? -3 : -6), adc);
      const error = within("the pulse current", Math.abs(found.value) * PULSE_ACCURACY.gain + PULSE_ACCURACY.offset);
      // A board that senses across its MOSFETs trips sooner as the search warms them.
      const warms = board.finished && !board.finished.shunt ? [within("self-heating", found.value * 0.01)] : [];
      return scaled(corrected(found, { value: 0, budget: [error, ...warms] }), above ? 1 : -1);
    },
  };
}

/** The voltage at the threshold current, from the ADC's samples, which the DMM then checks on the tripped part. */
async function sensedVolts(
  part: Part,
  target: Target,
  amps: Value,
  samples: { amps: number; volts: number }[],
  adc: "packFine" | "packCoarse",
): Promise<Value> {
  const { bench } = part;
  const ohms = samples.reduce((sum, each) => sum + each.volts / each.amps, 0) / samples.length;
  const volts = scaled(amps, ohms);
  const step = (ADCS[adc].high - ADCS[adc].low) / 1024;
  await part.trip(target);
  // Near the threshold, so that the ADC errs as it did there, but far enough past it to hold the latch.
  await bench.set({ pack: Math.sign(volts.value) * Math.min(Math.abs(volts.value) * 1.25, ADCS[adc].high * 0.96) });
  const { value: exact, bound } = await readVolts(bench.rig, ["meterPack"], voltsUpTo(5));
  const error = exact - (await bench.rig.fixture.readAdc(adc, 32));
  const budget = [
    within("the ADC's samples", 1.5 * step),
    within("the ADC against the meter", bound + step / 2),
    within("self-heating", volts.value * 0.004),
  ];
  return corrected(volts, { value: error, budget });
}

/** The threshold of one condition of a release, from `hold` towards `beyond`. */
export function releaseAxis(
  part: Part,
  target: Target,
  rule: Rule,
  condition: Condition,
  hold: Levels,
  seconds: number,
): ThresholdAxis {
  const { bench, board } = part;
  const input = inputFor(board, target, condition);
  const { toLevel, fromLevel, snap } = scaleOf(part, input);
  const on = isOn(target.protection);
  const ownInput = input === inputFor(board, target, target.trip.when[0]);
  const [low, high]: Interval = condition.band;
  const outside = condition.above ? high + (high - low) / 4 : low - (high - low) / 4;
  const axis: ThresholdAxis = {
    band: condition.band,
    before: fromLevel(ownInput ? tripLevel(board, target) : hold[input]),
    beyond: ownInput ? fromLevel(armedLevels(board, target)[input]) : outside,
    snap,
    async begin(level) {
      await part.holdAt(target, { ...hold, [input]: toLevel(level) });
    },
    async probe(level) {
      const move = await part.holdAt(target, { ...hold, [input]: toLevel(level) });
      const released = (await bench.waitFor(on, move, seconds)) !== undefined;
      if (released) part.noteTrip(undefined);
      return released;
    },
    trueValue: (found, safe, effort) => sourceValue(part, input, found, safe, effort),
  };
  return board.access === "terminals" && input === "pack" ? chargerAxis(part, target, rule, hold, seconds, axis) : axis;
}

/** Charger detection on a power pin, whose body diode conducts before the threshold is reached. */
function chargerAxis(
  part: Part,
  target: Target,
  rule: Rule,
  hold: Levels,
  seconds: number,
  axis: ThresholdAxis,
): ThresholdAxis {
  const { bench } = part;
  const beyond = Math.max(axis.beyond, axis.band[0] * 1.06);
  return {
    ...axis,
    before: -0.15,
    beyond,
    async probe(level) {
      await part.holdAt(target, hold);
      // The last word is given the rule's whole time, so that a part which never releases breaks it.
      const fired = await holdCharger(bench, level, level === beyond ? rule.delay.band[1] * 1.2 : seconds);
      const released = (await bench.waitFor(isOn(target.protection), fired, 0)) !== undefined;
      if (released) part.noteTrip(undefined);
      return released;
    },
    async trueValue(found, safe) {
      const level = safe + 0.01;
      await part.holdAt(target, hold);
      const { during, stopped } = await readDuringPulse(bench, 1, (width, onStart) =>
        holdCharger(bench, level, width, { onStart }),
      );
      const read = during && !stopped && !isOn(target.protection)(bench.outputs);
      return corrected(
        found,
        read
          ? { value: during.value - level, budget: [within("meter", during.bound + 1e-3)] }
          : { value: 0, budget: [within("the pulse stage's voltage", 0.03)] },
      );
    },
  };
}
