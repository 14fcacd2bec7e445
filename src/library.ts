/** The commands that programs most need, as functions. Each imports its work when called, as the command line does. */

import { TripbenchError } from "../common/errors.js";
import type { Measurement, Sweep } from "../common/measurement.js";
import type { Transition, Violation } from "./reference/judgement.js";
import { resultOf, type UnitResult, type UnitVerdict } from "./store/record.js";

export interface Limit {
  symbol: string;
  name: string;
  unit: string;
  min: number | null;
  typ: number | null;
  max: number | null;
}

export interface Unit {
  serial: string;
  site: number;
  verdict: UnitVerdict;
  reason: string | null;
  bin: number;
  grade: string | null;
  seconds: number;
  measurements: Measurement[];
  sweeps: Sweep[];
  transitions: Transition[];
  violations: Violation[];
}

export interface Results {
  board: string;
  lot: string;
  virtual: boolean;
  seconds: number;
  units: Unit[];
}

export interface ScreenOptions {
  /** A built-in board's name, or a board or chip file. */
  board: string;
  /** A station file, `virtual-bench` or `virtual-line`. */
  station: string;
  /** The SQLite file. */
  store: string;
  lot?: string;
  /** One unit is tested for each. By default there is one unit, or one for each of `parts`. */
  serials?: readonly string[];
  /** A plan file. */
  plan?: string;
  stress?: boolean;
  stopOnFail?: boolean;
  /** Virtual stations only. */
  seed?: number;
  parts?: string;
  sites?: number;
  /** Powers the board down, and stores its unit as `aborted`. */
  signal?: AbortSignal;
  /** Resolves once a unit is in its socket. Several units on a physical station need it. */
  seat?(serial: string, site: number): Promise<void>;
  /** Called once a unit is on disk. */
  onUnit?(unit: Unit): void;
  onWarning?(message: string): void;
}

export interface CheckResult {
  verdict: "pass" | "fail";
  transitions: Transition[];
  violations: Violation[];
}

/** A board's limits at a temperature in °C. */
export async function limits(board: string, temperature = 25): Promise<Limit[]> {
  const [{ loadBoardAt }, { limitsOf }] = await Promise.all([import("../boards/load.js"), import("./run/setup.js")]);
  return limitsOf(loadBoardAt(board, temperature));
}

/** Screens units and stores them. A station's fault or an alarm ends the run early, with fewer units than serials. */
export async function screen(options: ScreenOptions): Promise<Results> {
  const [{ openRun }, { testLot }, { unitsOf, unusedSerials }, { resultsDocument }] = await Promise.all([
    import("./run/open-run.js"),
    import("./run/lot.js"),
    import("./run/units.js"),
    import("./report/results.js"),
  ]);
  const { board, station, store, lot, plan, stress, stopOnFail, seed, parts, sites, signal, seat, onUnit } = options;
  if (options.serials?.some((serial) => serial.trim() === "")) throw new TripbenchError("usage", "a serial is empty");
  const opened = await openRun({
    board,
    station,
    store,
    lot,
    plan,
    stress,
    stopOnFail,
    seed,
    parts,
    sites,
    signal,
    warn: options.onWarning,
  });
  try {
    const { run, tray } = opened;
    const [first = ""] = unusedSerials(run);
    const serials = options.serials ?? opened.serials ?? [first];
    if (serials.length > 1 && !seat && !run.station.file.virtual) {
      throw new TripbenchError(
        "usage",
        "several units on a physical station need `seat`, or one board would be tested as all of them",
      );
    }
    const units: UnitResult[] = [];
    await testLot(run, {
      units: unitsOf({ serials, tray }),
      signal,
      seated: seat && (({ serial }, site) => seat(serial, site).then(() => serial)),
      onUnit({ record, order }) {
        const unit = resultOf(record);
        units[order] = unit;
        onUnit?.(unit);
      },
    });
    return resultsDocument(run.lot, run.setup, units.filter(Boolean));
  } finally {
    await opened.close();
  }
}

/** Reads a lot back from a store's file or a PostgreSQL URL. */
export async function results({ store, lot }: { store: string; lot: string }): Promise<Results> {
  const [{ withLot }, { storedResults }] = await Promise.all([
    import("./store/reader.js"),
    import("./report/results.js"),
  ]);
  return withLot(store, lot, async (reader, found) => {
    let text = "";
    for await (const piece of storedResults(reader, found)) text += piece;
    return JSON.parse(text);
  });
}

/** Writes a lot's report, in the format that `out`'s extension names. */
export async function report(options: {
  store: string;
  lot: string;
  out: string;
  language?: "en" | "zh";
}): Promise<void> {
  const { store, lot, out, language } = options;
  await (await import("./report/report.js")).writeReport({ store, lot, out, language });
}

/** Holds a trace file against a board's rules. `columns` gives the file's own headings, by pin. */
export async function check(
  trace: string,
  options: { board: string; columns?: Record<string, string> },
): Promise<CheckResult> {
  const [{ loadBoard }, { checkTrace }] = await Promise.all([
    import("../boards/load.js"),
    import("./check/check-trace.js"),
  ]);
  const transitions: Transition[] = [];
  const violations: Violation[] = [];
  const sink = {
    transition: (each: Transition) => transitions.push(each),
    violation: (each: Violation) => violations.push(each),
  };
  const { verdict } = await checkTrace(trace, loadBoard(options.board), sink, { columns: options.columns });
  return { verdict, transitions, violations };
}
