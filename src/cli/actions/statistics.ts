import { TripbenchError } from "../../../common/errors.js";
import { clamp } from "../../../common/numbers.js";
import { formatQuantity } from "../../../common/units.js";
import { type Capability, capability } from "../../quality/capability.js";
import { type GaugeStudy, gaugeStudy } from "../../quality/gauge.js";
import { type LotQuery, lotSample } from "../../quality/lot-sample.js";
import { type Sample, specificationOf, tableSample } from "../../quality/sample.js";
import type { SampleOptions } from "../options/sample.js";
import { print, table } from "../output.js";

interface Source extends Sample {
  /** Whether a stored lot came from a virtual station; null for a table. */
  virtual: boolean | null;
}

async function readSource(
  file: string | undefined,
  { column, lot, store, temperature }: SampleOptions,
  query: Pick<LotQuery, "labels" | "repeats">,
): Promise<Source> {
  if (file !== undefined && lot === undefined) {
    if (temperature !== undefined) throw new TripbenchError("usage", "--temperature applies only to a stored lot");
    return { ...(await tableSample(file, column, query.labels)), virtual: null };
  }
  if (file !== undefined || lot === undefined) throw new TripbenchError("usage", "give either a table's file or --lot");
  const { withLot } = await import("../../store/reader.js");
  return withLot(store, lot, async (reader, { virtual }) => ({
    ...(await lotSample(reader.units(lot), { symbol: column, temperature, ...query })),
    virtual,
  }));
}

function show<Result extends { notes: string[] }>(
  options: SampleOptions,
  { unit, missing, virtual }: Source,
  result: Result,
  sections: (result: Result, unit: string) => string[],
): void {
  const notes = [
    ...(virtual ? ["These values come from a virtual station."] : []),
    ...(missing > 0 ? [`Left out for having no value: ${missing}.`] : []),
    ...result.notes,
  ];
  const forPerson = () => [...sections(result, unit), notes.join("\n")].join("\n\n").trimEnd();
  print(options, { ...result, unit, missing, virtual, notes }, forPerson);
}

const fixed = (value: number | null, decimals: number) => value?.toFixed(decimals) ?? "-";

function capabilitySections(result: Capability, unit: string): string[] {
  const { mean, sd, min, max } = result;
  const quantity = (value: number | null, digits = 4) => (value === null ? "-" : formatQuantity(value, unit, digits));
  // Enough digits to show the third digit of the spread.
  const digits = mean && sd ? clamp(3 + Math.ceil(Math.log10(Math.abs(mean / sd))), 4, 15) : 6;
  const level = `${Number((100 * result.confidence).toPrecision(6))} %`;
  const indices = (["cp", "cpk", "pp", "ppk"] as const).map((name) => [
    name.charAt(0).toUpperCase() + name.slice(1),
    fixed(result[name], 3),
    result.intervals[name]?.map((bound) => fixed(bound, 3)).join(" to ") ?? "-",
    fixed(result.lowerBounds[name], 3),
  ]);
  return [
    table([
      ["Values", `${result.n}, with ${result.outside} outside the limits`],
      ["Lower limit", quantity(min, digits)],
      ["Upper limit", quantity(max, digits)],
      ["Mean", quantity(mean, digits)],
      ["Within sigma", `${quantity(result.sdWithin)} (${result.estimator}; for Cp and Cpk)`],
      ["Overall sigma", `${quantity(sd)} (sample standard deviation; for Pp and Ppk)`],
    ]),
    table([["Index", "Value", `${level} interval`, `${level} lower bound`], ...indices]),
  ];
}

export async function showCapability(
  file: string | undefined,
  options: SampleOptions & { subgroup?: string; confidence?: number },
): Promise<void> {
  const labels = options.subgroup === undefined ? [] : [options.subgroup];
  const source = await readSource(file, options, { labels, repeats: false });
  const settings = { ...specificationOf(source, options), subgroups: source.labels[0], confidence: options.confidence };
  show(options, source, capability(source.values, settings), capabilitySections);
}

function gaugeSections(study: GaugeStudy, unit: string): string[] {
  const anova = study.anova.map(({ source, df, ss, ms, f, p }) => [
    source,
    String(df),
    ss.toPrecision(6),
    ms.toPrecision(6),
    fixed(f, 3),
    fixed(p, 3),
  ]);
  const components = study.components.map((component) => [
    component.source === "grr" ? "gauge R&R" : component.source,
    formatQuantity(component.sd, unit),
    ...[component.contributionPercent, component.studyPercent, component.tolerancePercent].map((x) => fixed(x, 2)),
  ]);
  return [
    `Gauge R&R is ${fixed(study.grrPercent, 2)} % of the study's variation: ${study.rating}.`,
    table([
      ["Distinct categories", fixed(study.ndc, 0)],
      ["Parts × appraisers × trials", [study.parts, study.appraisers, study.trials].join(" × ")],
      ["Interaction", study.interactionPooled ? "pooled with repeatability" : "kept apart"],
    ]),
    table([["Source", "df", "SS", "MS", "F", "p"], ...anova]),
    table([["Component", "Sigma", "% contribution", "% study variation", "% tolerance"], ...components]),
  ];
}

export async function showGauge(
  file: string | undefined,
  options: SampleOptions & { appraiser?: string; poolAbove?: number },
): Promise<void> {
  const labels = ["part", options.appraiser ?? (file === undefined ? "site" : "appraiser")];
  const source = await readSource(file, options, { labels, repeats: true });
  const [parts, appraisers] = source.labels;
  const readings = source.values.map((value, at) => ({
    part: parts?.[at] ?? "",
    appraiser: appraisers?.[at] ?? "",
    value,
  }));
  const settings = { ...specificationOf(source, options), poolAbove: options.poolAbove };
  show(options, source, gaugeStudy(readings, settings), gaugeSections);
}
