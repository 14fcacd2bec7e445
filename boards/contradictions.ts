import { formatQuantity } from "../common/units.js";
import { type ChipFile, figuresOf, type ParameterEntry, unitOf } from "./chip-file.js";
import { type Phrase, parsePhrase, SIGNAL_UNITS } from "./conditions.js";

export interface Contradiction {
  path: (string | number)[];
  message: string;
}

type Found = Generator<Contradiction>;

/** Where a chip file disagrees with itself. */
export function* contradictions(chip: ChipFile): Found {
  yield* inPins(chip);
  const resistance = Object.values(chip.parameters).find(({ test }) => test?.method === "on-resistance");
  if (chip.mosfets === "behind-sense-pin" && !(resistance?.typ && resistance.max)) {
    yield { path: ["mosfets"], message: "its current tests rest on an `on-resistance` parameter with `typ` and `max`" };
  }
  const used = new Set<string>();
  for (const [name, { trip, release }] of Object.entries(chip.protections)) {
    if (trip) yield* inRule(chip, trip, ["protections", name, "trip"], used);
    if (trip) yield* inStep(chip, name, trip, release[0]?.when[0]);
    for (const [index, rule] of release.entries())
      yield* inRule(chip, rule, ["protections", name, "release", index], used);
  }
  for (const [symbol, entry] of Object.entries(chip.parameters)) {
    const path = ["parameters", symbol];
    yield* inLimits(entry, path);
    yield* inTest(chip, entry, [...path, "test"]);
    if (!used.has(symbol) && !entry.test)
      yield { path, message: "it is in no rule and has no `test`, so nothing would measure it" };
    if (entry.unmeasured && (entry.min || entry.max))
      yield { path, message: "a parameter with limits must be measured" };
  }
  for (const [role, symbol] of Object.entries(chip.virtual?.roles ?? {})) {
    if (!entryOf(chip, symbol)) yield { path: ["virtual", "roles", role], message: `there is no parameter ${symbol}` };
  }
}

function entryOf(chip: ChipFile, symbol: string | undefined): ParameterEntry | undefined {
  return symbol !== undefined && Object.hasOwn(chip.parameters, symbol) ? chip.parameters[symbol] : undefined;
}

/** The range on the signal, low end first. */
function bandOf(entry: ParameterEntry | undefined, sign = 1): number[] | undefined {
  const [min, max] = [entry?.min ?? entry?.assumed?.min, entry?.max ?? entry?.assumed?.max];
  return min && max && [min.value * sign, max.value * sign].sort((a, b) => a - b);
}

function* inPins({ pins, cells, mosfets, absoluteMaxima }: ChipFile): Found {
  if (mosfets === "external" && !(pins.charge && pins.discharge)) {
    yield { path: ["pins"], message: "external MOSFETs need a `charge` and a `discharge` pin" };
  }
  if (cells > 1 && pins.taps?.length !== cells)
    yield { path: ["pins"], message: `expected ${cells} \`taps\`, one a cell` };
  if (!absoluteMaxima.cell) yield { path: ["absoluteMaxima"], message: "expected an entry for `cell`" };
  const known = ["cell", "current", pins.supply, pins.sense, ...(pins.load ? [pins.load] : [])];
  for (const [name, { min, max }] of Object.entries(absoluteMaxima)) {
    const path = ["absoluteMaxima", name];
    const unit = name === "current" ? "A" : "V";
    if (!known.includes(name)) yield { path, message: `expected one of ${known.join(", ")}` };
    for (const end of [min, max]) {
      if (end.pin !== undefined && end.pin !== pins.supply)
        yield { path, message: `a bound can only follow ${pins.supply}` };
      if (end.unit !== "" && end.unit !== unit) yield { path, message: `expected bounds in ${unit}` };
    }
    if (min.pin === max.pin && min.value > max.value) yield { path, message: "the minimum is above the maximum" };
  }
}

function* inLimits(entry: ParameterEntry, path: string[]): Found {
  const { min, typ, max, overTemperature, assumed, grades = {} } = entry;
  const figures = figuresOf(entry);
  if (figures.length === 0) yield { path, message: "expected a limit, a typical value or an `assumed` range" };
  if (figures.some(({ unit }) => unit !== "" && unit !== unitOf(entry)))
    yield { path, message: "its figures have different units" };
  for (const range of [{ min, max }, overTemperature, assumed, ...Object.values(grades)]) {
    if (range?.min && range.max && range.min.value >= range.max.value) {
      yield { path, message: `the minimum is ${range.min.value > range.max.value ? "above" : "equal to"} the maximum` };
    }
  }
  const outside = (value: number) => value < (min?.value ?? value) || value > (max?.value ?? value);
  if (typ && outside(typ.value)) yield { path, message: "the typical value is outside the limits" };
  for (const [grade, range] of Object.entries(grades)) {
    if (outside(range.min.value) || outside(range.max.value))
      yield { path, message: `grade ${grade} is outside the limits` };
  }
}

const METHOD_UNITS = {
  "supply-current": "A",
  "gate-level": "V",
  "gate-resistance": "Ω",
  "pull-up": "Ω",
  "pull-down": "Ω",
  "on-resistance": "Ω",
  "continuous-load": "A",
  "zero-volt-charge": "V",
  coefficient: "V/°C",
};

function* inTest(chip: ChipFile, entry: ParameterEntry, path: string[]): Found {
  const { test } = entry;
  if (!test) return;
  const unit = METHOD_UNITS[test.method];
  if (unitOf(entry) !== unit) yield { path, message: `${test.method} measures a parameter in ${unit}` };
  if ("in" in test && test.in !== undefined && !chip.protections[test.in]?.trip) {
    yield { path: [...path, "in"], message: `there is no protection "${test.in}" that can be tripped` };
  }
  if ("of" in test && !entryOf(chip, test.of))
    yield { path: [...path, "of"], message: `there is no parameter ${test.of}` };
  if ("cell" in test && test.cell !== undefined) yield* pastMaximum(chip, "cell", test.cell, test.cell, path);
  if ("current" in test) yield* pastMaximum(chip, "current", test.current, test.cell, path);
}

function* inRule(
  chip: ChipFile,
  rule: { when: string[]; for: string },
  path: (string | number)[],
  used: Set<string>,
): Found {
  function* refersTo(symbol: string, unit: string | undefined, field: string): Found {
    const entry = entryOf(chip, symbol);
    const at = [...path, field];
    used.add(symbol);
    if (!entry) yield { path: at, message: `there is no parameter ${symbol}` };
    else if (!bandOf(entry)) yield { path: at, message: `${symbol} needs both limits, or an \`assumed\` range` };
    else if (unitOf(entry) !== unit)
      yield { path: at, message: `expected ${symbol} to be ${unit ? `in ${unit}` : "a ratio"}` };
  }
  for (const text of rule.when) {
    const phrase = parsePhrase(text, chip.pins);
    if (!phrase)
      yield { path: [...path, "when"], message: `expected a condition such as "cell > VCU", but found "${text}"` };
    else if (phrase.symbol) yield* refersTo(phrase.symbol, SIGNAL_UNITS[phrase.signal], "when");
  }
  yield* refersTo(rule.for, "s", "for");
}

function* inStep(chip: ChipFile, name: string, trip: { when: string[]; for: string }, release = ""): Found {
  const phrase = parsePhrase(trip.when[0] ?? "", chip.pins);
  const band = bandOf(entryOf(chip, phrase?.symbol), phrase?.sign);
  const delay = entryOf(chip, trip.for);
  if (!phrase || !band || !delay || phrase.signal === "ntc") return;
  const path = ["parameters", trip.for, "step"];
  const unit = SIGNAL_UNITS[phrase.signal] ?? "";
  const idle = phrase.signal === "cell" ? chip.rest : 0;
  if (!short(idle, band, phrase)) {
    yield { path: ["protections", name, "trip"], message: `it may trip at rest, at ${formatQuantity(idle, unit)}` };
  }
  if (!delay.step) return yield { path: path.slice(0, 2), message: `expected a \`step\` with which to time ${name}` };
  const { from, to, cell = chip.rest } = delay.step;
  const level = to.value * phrase.sign;
  const shown = formatQuantity(to.value, unit);
  if ([from, to].some((end) => end?.unit && end.unit !== unit)) yield { path, message: `expected a step in ${unit}` };
  if (!past(level, band, phrase))
    yield { path, message: `a step to ${shown} cannot reach every good part's ${phrase.symbol}` };
  if (from && !short(from.value * phrase.sign, band, phrase))
    yield { path, message: `the step may start past ${phrase.symbol}` };
  const back = parsePhrase(release, chip.pins);
  const backBand = back?.signal === "cell" && bandOf(entryOf(chip, back.symbol));
  if (back && backBand && ![chip.rest, from?.value ?? chip.rest].every((volts) => past(volts, backBand, back))) {
    yield {
      path,
      message: `${name} may not release at \`rest\` or where this step starts, which must be past ${back.symbol}`,
    };
  }
  const pin = { sense: chip.pins.sense, load: chip.pins.load }[phrase.signal as string] ?? phrase.signal;
  yield* pastMaximum(chip, pin, level, cell, path);
  yield* pastMaximum(chip, "cell", cell, cell, path);
  for (const other of Object.values(chip.protections)) {
    const next = other.trip && parsePhrase(other.trip.when[0] ?? "", chip.pins);
    const nextBand = bandOf(entryOf(chip, next?.symbol), next?.sign);
    const further =
      next?.signal === phrase.signal &&
      next.above === phrase.above &&
      nextBand?.every((edge) => past(edge, band, phrase));
    if (further && nextBand && !short(level, nextBand, phrase)) {
      yield { path, message: `a step to ${shown} may pass ${next.symbol}, and time that level instead` };
    }
  }
}

const past = (level: number, band: number[], { above }: Phrase) =>
  band.every((edge) => (above ? level > edge : level < edge));
const short = (level: number, band: number[], phrase: Phrase) => past(level, band, { ...phrase, above: !phrase.above });

function* pastMaximum(chip: ChipFile, name: string, level: number, cell: number, path: string[]): Found {
  const bounds = chip.absoluteMaxima[name];
  if (!bounds) return;
  const at = (end: typeof bounds.min) => end.value + (end.pin ? cell * chip.cells : 0);
  if (level < at(bounds.min) || level > at(bounds.max)) {
    yield {
      path,
      message: `${formatQuantity(level, name === "current" ? "A" : "V")} is past the absolute maximum of ${name}`,
    };
  }
}
