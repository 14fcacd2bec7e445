import { TripbenchError } from "../../common/errors.js";
import type { Measurement } from "../../common/measurement.js";
import { type UnitResult, wasCutShort } from "../store/record.js";
import type { Sample } from "./sample.js";
import type { Specification } from "./specification.js";

export interface LotQuery {
  /** In any letter case. `VDET1.3` is that parameter on cell 3 alone. */
  symbol: string;
  /** Needed if the lot was measured at more than one. */
  temperature?: number | undefined;
  labels: readonly string[];
  /** Keeps repeats and retests. Otherwise each part counts once, by its first value. */
  repeats: boolean;
}

type Label = (unit: UnitResult, measurement: Measurement) => string;

/** Each cell of a chip has comparators of its own, so each counts as a part. */
const partOf: Label = ({ serial }, { cell }) => (cell === null ? serial : `${serial}, cell ${cell}`);

const LABELS = new Map<string, Label>([
  ["part", partOf],
  ["serial", ({ serial }) => serial],
  ["site", ({ site }) => `site ${site}`],
  ["run", ({ run, id }) => run?.id ?? id],
]);

function refuse(problem: string): never {
  throw new TripbenchError("usage", problem);
}

/** One parameter's values in a stored lot. Station errors and aborted units say nothing of the parts, and are left out. */
export async function lotSample(units: AsyncIterable<UnitResult>, query: LotQuery): Promise<Sample> {
  const wanted = query.symbol.toLowerCase();
  const labellers = query.labels.map(
    (name) => LABELS.get(name.toLowerCase()) ?? refuse(`a lot has no "${name}"; use ${[...LABELS.keys()].join(", ")}`),
  );
  const values: number[] = [];
  const labels = labellers.map((): string[] => []);
  const [symbols, measured, valueless] = [new Set<string>(), new Set<string>(), new Set<string>()];
  const temperatures = new Set<number>();
  const limits = new Map<string, Specification>();
  let unit = "";

  for await (const result of units) {
    if (wasCutShort(result)) continue;
    for (const measurement of result.measurements) {
      const { symbol, cell, temperature, value, min, max } = measurement;
      symbols.add(symbol);
      if (wanted !== symbol.toLowerCase() && wanted !== `${symbol}.${cell}`.toLowerCase()) continue;
      temperatures.add(temperature);
      if (temperature !== (query.temperature ?? temperature)) continue;
      const part = partOf(result, measurement);
      if (value === null) valueless.add(part);
      if (value === null || (measured.has(part) && !query.repeats)) continue;
      measured.add(part);
      values.push(value);
      for (const [index, label] of labellers.entries()) labels[index]?.push(label(result, measurement));
      limits.set(`${min} ${max}`, { min, max });
      unit = measurement.unit;
    }
  }

  if (temperatures.size === 0)
    refuse(`the lot has no ${query.symbol}; it has ${[...symbols].join(", ") || "no results"}`);
  if (query.temperature === undefined ? temperatures.size > 1 : !temperatures.has(query.temperature)) {
    refuse(`${query.symbol} was measured at ${[...temperatures].join(", ")} °C; choose one with --temperature`);
  }
  if (values.length === 0) refuse(`no unit of the lot gave a value for ${query.symbol}`);
  const missing = [...valueless].filter((part) => !measured.has(part)).length;
  return { values, labels, unit, scaledFrom: null, missing, limits: [...limits.values()] };
}
