import jStat from "jstat";
import { TripbenchError } from "../../common/errors.js";
import { sum } from "../../common/numbers.js";
import { meanOf, squaresOf } from "./descriptive.js";
import { limitsOf, requireFinite, type Specification } from "./specification.js";

export interface GaugeReading {
  part: string;
  appraiser: string;
  value: number;
}

export interface GaugeOptions extends Specification {
  /** The interaction is pooled with repeatability when its p-value is above this; 0.25 by default. */
  poolAbove?: number | undefined;
}

interface Squares {
  df: number;
  ss: number;
}

interface AnovaRow extends Squares {
  source: "part" | "appraiser" | "interaction" | "repeatability";
  ms: number;
  f: number | null;
  p: number | null;
}

interface VarianceComponent {
  source: AnovaRow["source"] | "grr" | "total";
  sd: number;
  contributionPercent: number;
  studyPercent: number;
  /** Six sigma against the width of the limits, if there are two. */
  tolerancePercent: number | null;
}

export interface GaugeStudy {
  /** Of the study's variation. */
  grrPercent: number;
  /** The number of distinct categories. Null if the gauge shows no variation at all. */
  ndc: number | null;
  tolerancePercent: number | null;
  /** By `grrPercent`: under 10, up to 30, or more. */
  rating: "acceptable" | "conditional" | "unacceptable";
  parts: number;
  appraisers: number;
  trials: number;
  interactionPooled: boolean;
  anova: AnovaRow[];
  components: VarianceComponent[];
  notes: string[];
}

function refuse(problem: string): never {
  throw new TripbenchError("usage", problem);
}

/** The values by part, appraiser and trial, less the first value so that an offset costs no digits. */
function cross(readings: readonly GaugeReading[]): number[][][] {
  const [first] = readings;
  const appraisers = [...new Set(readings.map(({ appraiser }) => appraiser))];
  const parts = new Map<string, Map<string, number[]>>();
  for (const { part, appraiser, value } of readings) {
    const cells = parts.get(part) ?? new Map<string, number[]>();
    const trials = cells.get(appraiser) ?? [];
    trials.push(value - (first?.value ?? 0));
    parts.set(part, cells.set(appraiser, trials));
  }
  if (!first || parts.size < 2) refuse("a gauge study needs at least two parts");
  const trials = parts.get(first.part)?.get(first.appraiser)?.length ?? 0;
  const crossed = [...parts].map(([part, cells]) =>
    appraisers.map((appraiser) => {
      const cell = cells.get(appraiser) ?? [];
      if (cell.length === trials) return cell;
      return refuse(
        `each appraiser must measure each part equally often, but the number of readings is ${trials} for part ` +
          `"${first.part}" by "${first.appraiser}" and ${cell.length} for part "${part}" by "${appraiser}"`,
      );
    }),
  );
  return trials > 1 ? crossed : refuse("each appraiser must measure each part at least twice");
}

const meanSquare = ({ df, ss }: Squares) => (df > 0 ? ss / df : 0);

function anovaRow(source: AnovaRow["source"], squares: Squares, against?: Squares): AnovaRow {
  const row = { source, ...squares, ms: meanSquare(squares), f: null, p: null };
  if (!against || against.ss === 0 || squares.df === 0) return row;
  const f = row.ms / meanSquare(against);
  return { ...row, f, p: jStat.ibeta(against.df / (against.df + squares.df * f), against.df / 2, squares.df / 2) };
}

function twoWayAnova(crossed: number[][][]) {
  const parts = crossed.length;
  const appraisers = crossed[0]?.length ?? 0;
  const trials = crossed[0]?.[0]?.length ?? 0;
  const cellMeans = crossed.map((cells) => cells.map(meanOf));
  const partMeans = cellMeans.map(meanOf);
  const byAppraiser = Array.from({ length: appraisers }, (_, appraiser) =>
    cellMeans.map((means, part) => (means[appraiser] as number) - (partMeans[part] as number)),
  );
  return {
    design: { parts, appraisers, trials },
    part: { df: parts - 1, ss: appraisers * trials * squaresOf(partMeans) },
    appraiser: { df: appraisers - 1, ss: parts * trials * squaresOf(byAppraiser.map(meanOf)) },
    interaction: { df: (parts - 1) * (appraisers - 1), ss: trials * sum(byAppraiser.map(squaresOf)) },
    error: { df: parts * appraisers * (trials - 1), ss: sum(crossed.flat().map(squaresOf)) },
  };
}

/** A crossed, balanced gauge R&R study by analysis of variance. */
export function gaugeStudy(readings: readonly GaugeReading[], options: GaugeOptions = {}): GaugeStudy {
  const { min, max } = limitsOf(options);
  const { poolAbove = 0.25 } = options;
  if (!(poolAbove >= 0 && poolAbove <= 1)) refuse("the p-value for pooling must be from 0 to 1");
  requireFinite(readings.map(({ value }) => value));
  const { design, part, appraiser, interaction, error } = twoWayAnova(cross(readings));
  const { parts, appraisers, trials } = design;

  const interactionRow = anovaRow("interaction", interaction, error);
  const interactionPooled = appraisers === 1 || (interactionRow.p ?? 0) > poolAbove;
  const pooled = { df: interaction.df + error.df, ss: interaction.ss + error.ss };
  const repeatability = meanSquare(interactionPooled ? pooled : error);
  const background = meanSquare(interactionPooled ? pooled : interaction);
  const variances = {
    repeatability,
    appraiser: Math.max(0, (meanSquare(appraiser) - background) / (parts * trials)),
    interaction: Math.max(0, (background - repeatability) / trials),
  };
  const grr = sum(Object.values(variances));
  const ofParts = Math.max(0, (meanSquare(part) - background) / (appraisers * trials));
  const total = grr + ofParts;
  if (total === 0) refuse("all readings are equal, so there is no variation to study");

  const component = (source: VarianceComponent["source"], variance: number): VarianceComponent => ({
    source,
    sd: Math.sqrt(variance),
    contributionPercent: (100 * variance) / total,
    studyPercent: 100 * Math.sqrt(variance / total),
    tolerancePercent: min === null || max === null || min === max ? null : (600 * Math.sqrt(variance)) / (max - min),
  });
  const gauge = component("grr", grr);
  const ndc = grr > 0 ? Math.floor(1.41 * Math.sqrt(ofParts / grr)) : null;
  const notes: string[] = [];
  if (appraisers === 1) notes.push("With one appraiser, the study shows repeatability alone.");
  if (error.ss === 0) notes.push("Repeated readings never differ. The gauge may be too coarse to show its variation.");
  if (ndc !== null && ndc < 5) notes.push("The gauge tells fewer than 5 categories of these parts apart.");

  const mainEffectsAgainst = appraisers > 1 ? interaction : error;
  return {
    grrPercent: gauge.studyPercent,
    ndc,
    tolerancePercent: gauge.tolerancePercent,
    rating: gauge.studyPercent < 10 ? "acceptable" : gauge.studyPercent <= 30 ? "conditional" : "unacceptable",
    ...design,
    interactionPooled,
    anova: [
      anovaRow("part", part, mainEffectsAgainst),
      anovaRow("appraiser", appraiser, mainEffectsAgainst),
      interactionRow,
      anovaRow("repeatability", error),
    ].filter(({ df }) => df > 0),
    components: [
      component("repeatability", variances.repeatability),
      component("appraiser", variances.appraiser),
      component("interaction", variances.interaction),
      gauge,
      component("part", ofParts),
      component("total", total),
    ],
    notes,
  };
}
