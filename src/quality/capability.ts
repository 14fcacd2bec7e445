import jStat from "jstat";
import { TripbenchError } from "../../common/errors.js";
import type { Interval } from "../../common/trace.js";
import { meanOf, squaresOf } from "./descriptive.js";
import { limitsOf, requireFinite, type Specification } from "./specification.js";

export interface CapabilityOptions extends Specification {
  /** The subgroup of each value. Without it, the values must be in the order of testing. */
  subgroups?: ArrayLike<string | number> | undefined;
  /** Of the intervals and bounds; 0.95 by default. */
  confidence?: number | undefined;
}

type Indices<T> = Record<"cp" | "cpk" | "pp" | "ppk", T | null>;

/** What cannot be computed is null, and `notes` says why. */
export interface Capability extends Indices<number> {
  n: number;
  mean: number | null;
  /** Of all the values, with divisor n - 1. Pp and Ppk use it. */
  sd: number | null;
  /** The short-term sigma that Cp and Cpk use. */
  sdWithin: number | null;
  estimator: "mean range" | "moving range";
  min: number | null;
  max: number | null;
  /** How many values lie beyond a limit. */
  outside: number;
  confidence: number;
  /** Two-sided. */
  intervals: Indices<Interval>;
  /** One-sided. */
  lowerBounds: Indices<number>;
  notes: string[];
}

const FEW_VALUES = 30;
const d2BySize = new Map<number, number>();

/** The expected range of `size` normal values, rounded as the published tables have it. */
function d2(size: number): number {
  const known = d2BySize.get(size);
  if (known) return known;
  const step = 0.05;
  let area = 0;
  for (let x = -8; x < 8; x += step) {
    const below = jStat.normal.cdf(x, 0, 1);
    area += (1 - below ** size - (1 - below) ** size) * step;
  }
  d2BySize.set(size, Number(area.toFixed(3)));
  return d2(size);
}

function movingRangeSigma(values: ArrayLike<number>): number | null {
  let sum = 0;
  for (let i = 1; i < values.length; i++) sum += Math.abs((values[i] as number) - (values[i - 1] as number));
  return values.length > 1 ? sum / (values.length - 1) / d2(2) : null;
}

function meanRangeSigma(values: ArrayLike<number>, subgroups: ArrayLike<string | number>): number | null {
  if (subgroups.length !== values.length) throw new TripbenchError("usage", "each value needs a subgroup");
  const groups = new Map<unknown, { size: number; low: number; high: number }>();
  for (let i = 0; i < values.length; i++) {
    const value = values[i] as number;
    const { size, low, high } = groups.get(subgroups[i]) ?? { size: 0, low: value, high: value };
    groups.set(subgroups[i], { size: size + 1, low: Math.min(low, value), high: Math.max(high, value) });
  }
  const sigmas = [...groups.values()]
    .filter(({ size }) => size > 1)
    .map(({ size, low, high }) => (high - low) / d2(size));
  return sigmas.length > 0 ? meanOf(sigmas) : null;
}

/** The value that each index exceeds with probability `1 - p`: chi-square for Cp and Pp, Bissell's for the others. */
function bounds({ cp, cpk, pp, ppk }: Indices<number>, n: number, p: number): Indices<number> {
  const ofSpread = (index: number | null) =>
    index === null ? null : index * Math.sqrt(jStat.chisquare.inv(p, n - 1) / (n - 1));
  const ofMargin = (index: number | null) =>
    index === null ? null : index + jStat.normal.inv(p, 0, 1) * Math.sqrt(1 / (9 * n) + index ** 2 / (2 * (n - 1)));
  return { cp: ofSpread(cp), cpk: ofMargin(cpk), pp: ofSpread(pp), ppk: ofMargin(ppk) };
}

function intervals(indices: Indices<number>, n: number, confidence: number): Indices<Interval> {
  const lows = bounds(indices, n, (1 - confidence) / 2);
  const highs = bounds(indices, n, (1 + confidence) / 2);
  const of = (name: keyof typeof indices): Interval | null =>
    lows[name] === null || highs[name] === null ? null : [lows[name], highs[name]];
  return { cp: of("cp"), cpk: of("cpk"), pp: of("pp"), ppk: of("ppk") };
}

function notesOn({ n, sd, sdWithin, min, max }: Omit<Capability, "notes">): string[] {
  if (sd === null) return ["A spread needs at least two values."];
  if (sd === 0) return ["All values are equal, so there is no index. The measurement may be too coarse."];
  if (min === null && max === null) return ["There is no limit, so there is no index."];
  const notes: string[] = [];
  if (sdWithin === null) notes.push("No subgroup has two values, so there is no Cp or Cpk.");
  if (sdWithin === 0) notes.push("Values are equal within each subgroup, so there is no Cp or Cpk.");
  if (min === null || max === null) notes.push("With one limit there is no Cp or Pp.");
  if (n < FEW_VALUES) notes.push(`Indices from fewer than ${FEW_VALUES} values are rough; go by their bounds.`);
  return notes;
}

/** Process capability and performance. The indices assume a stable, roughly normal process. */
export function capability(values: ArrayLike<number>, options: CapabilityOptions = {}): Capability {
  const { subgroups, confidence = 0.95 } = options;
  if (!(confidence > 0 && confidence < 1)) throw new TripbenchError("usage", "confidence must be between 0 and 1");
  const { min, max } = limitsOf(options);
  const [low, high] = [min ?? -Infinity, max ?? Infinity];
  requireFinite(values);

  const n = values.length;
  const mean = meanOf(values);
  const sd = n > 1 ? Math.sqrt(squaresOf(values) / (n - 1)) : null;
  const sdWithin = subgroups ? meanRangeSigma(values, subgroups) : movingRangeSigma(values);
  const inSigmas = (distance: number, sigma: number | null) =>
    sigma && Number.isFinite(distance) ? distance / (3 * sigma) : null;
  const margin = Math.min(high - mean, mean - low);
  const indices = {
    cp: inSigmas((high - low) / 2, sdWithin),
    cpk: inSigmas(margin, sdWithin),
    pp: inSigmas((high - low) / 2, sd),
    ppk: inSigmas(margin, sd),
  };
  let outside = 0;
  for (let i = 0; i < n; i++) if ((values[i] as number) < low || (values[i] as number) > high) outside++;

  const result = {
    n,
    mean: n > 0 ? mean : null,
    sd,
    ...indices,
    sdWithin,
    estimator: subgroups ? ("mean range" as const) : ("moving range" as const),
    min,
    max,
    outside,
    confidence,
    intervals: intervals(indices, n, confidence),
    lowerBounds: bounds(indices, n, 1 - confidence),
  };
  return { ...result, notes: notesOn(result) };
}
