import { TripbenchError } from "../../common/errors.js";
import {
  AQLS,
  LETTERS,
  LETTERS_BY_LEVEL,
  LOT_SIZES,
  MASTER_TABLES,
  type MasterTable,
  SEVERITIES,
  type Severity,
  STANDARDS,
  type Standard,
  ZERO_ACCEPTANCE_SIZES,
} from "./sampling-tables.js";

/** Test `n` units; accept with `ac` or fewer nonconforming, and reject with `re` or more. */
export interface Plan {
  n: number;
  ac: number;
  re: number;
}

/** Names may be in any letter case. The defaults are level II, normal and z1.4. */
export interface PlanRequest {
  lotSize: number;
  /** In percent. */
  aql: number;
  level?: string | undefined;
  severity?: string | undefined;
  standard?: string | undefined;
}

export interface SamplePlan extends Plan {
  lotSize: number;
  aql: number;
  level: string;
  severity: Severity;
  standard: Standard;
  /** The lot's code letter, before any arrow. The c = 0 plans have none. */
  letter: string | null;
}

export const STANDARD_TITLES: Record<Standard, string> = {
  "z1.4": "ANSI/ASQ Z1.4 (MIL-STD-105E)",
  iso2859: "ISO 2859-1:1999 (GB/T 2828.1-2012)",
  c0: "c = 0",
};

function oneOf<T extends string>(what: string, written: string, names: readonly T[]): T {
  const plain = (name: string) => name.toLowerCase().replace(/[\s=-]/g, "");
  const name = names.find((name) => plain(name) === plain(written));
  if (name) return name;
  throw new TripbenchError("usage", `there is no ${what} "${written}"; expected one of ${names.join(", ")}`);
}

/** Follows an arrow to the first plan in its direction. One that would leave the table turns round. */
function lookUp({ sizes, first, cells }: MasterTable, letter: number, column: number): Plan {
  const cellAt = (row: number) => cells[row + column - first] ?? (row + column < first ? "down" : "up");
  const step = cellAt(letter) === "up" ? -1 : 1;
  for (const direction of [step, -step]) {
    for (let row = letter; row >= 0 && row < sizes.length; row += direction) {
      const cell = cellAt(row);
      if (typeof cell !== "string") return { n: sizes[row] as number, ac: cell[0], re: cell[1] };
    }
  }
  throw new Error("every column of a master table holds a plan");
}

/** A single sampling plan. Where the table asks for more units than the lot has, `n` is the lot size. */
export function samplePlan(request: PlanRequest): SamplePlan {
  const { lotSize, aql } = request;
  const standard = oneOf("standard", request.standard ?? "z1.4", STANDARDS);
  const severity = oneOf("severity", request.severity ?? "normal", SEVERITIES);
  const level = oneOf("inspection level", request.level ?? "II", [...LETTERS_BY_LEVEL.keys()]);
  if (!Number.isSafeInteger(lotSize) || lotSize < 2) {
    throw new TripbenchError("usage", `the lot size must be a whole number, 2 or more, not ${lotSize}`);
  }
  const column = AQLS.indexOf(aql);
  if (column < 0)
    throw new TripbenchError("usage", `the tables have no AQL ${aql}; expected one of ${AQLS.join(", ")}`);
  const range = LOT_SIZES.findIndex((largest) => lotSize <= largest);
  const terms = { lotSize, aql, level, severity, standard };

  if (standard === "c0") {
    if (severity !== "normal" || level !== "II") {
      throw new TripbenchError("usage", "the c = 0 plans have no inspection levels or severities");
    }
    const sizes = ZERO_ACCEPTANCE_SIZES[column] as number[];
    const n = sizes[Math.max(0, sizes.length - LOT_SIZES.length + range)] as number;
    return { n: Math.min(n, lotSize), ac: 0, re: 1, ...terms, letter: null };
  }

  const letter = LETTERS_BY_LEVEL.get(level)?.[range] as string;
  // The one cell off its diagonal: Z1.4 has an arrow here, where ISO 2859-1 has a plan.
  const corner = standard === "z1.4" && severity === "tightened" && letter === "A" && aql === 10;
  const plan = lookUp(MASTER_TABLES[standard][severity], LETTERS.indexOf(corner ? "B" : letter), column);
  return { ...plan, n: Math.min(plan.n, lotSize), ...terms, letter };
}
