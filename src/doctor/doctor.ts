import type { Board } from "../../boards/board.js";
import { loadBoard } from "../../boards/load.js";
import { exitCodeOf, messageOf, TripbenchError } from "../../common/errors.js";
import type { Rig } from "../../procedures/bench/rig.js";
import { PartError } from "../../procedures/part.js";
import { type Plan, planFor } from "../../procedures/plan.js";
import { readPlan } from "../run/plan-file.js";
import { calibrationOf, loadCalibration } from "../run/station/calibrate-station.js";
import { type Connected, connectStation } from "../run/station/connect-station.js";
import { type Located, locateStation, type StationOptions } from "../run/station/open-station.js";
import { instrumentsOf, overdueInstruments } from "../run/station/station.js";
import { unconfirmedAccuracy } from "../run/station/unconfirmed-accuracy.js";
import type { InstrumentSnapshot, UnitResult } from "../store/record.js";
import { type Ability, abilityOf } from "./abilities.js";
import { checkSiteCalibration, NO_CALIBRATION_FILE, saveCalibration } from "./calibration-checks.js";
import { type Finding, fault, hasFault, warning } from "./finding.js";
import { checkFixture } from "./fixture-checks.js";
import { type Comparison, type Golden, readGolden, recheckGolden } from "./golden.js";
import { checkSocket } from "./socket-checks.js";

export interface DoctorOptions extends StationOptions {
  board: string;
  plan?: string;
  stress?: boolean;
  /** Makes a new calibration, and stores it if nothing is at fault. */
  calibrate?: boolean;
  /** A part to test against its stored values, on `site` or the first. No socket is checked as an empty one then. */
  golden?: Golden & { site?: number };
  signal?: AbortSignal;
}

export interface Diagnosis {
  station: string;
  board: string;
  virtual: boolean;
  /** No finding is a fault. */
  healthy: boolean;
  instruments: InstrumentSnapshot[];
  findings: Finding[];
  /** Empty if a fault kept a site from being calibrated. */
  tests: Ability[];
  golden: Comparison[] | null;
}

/** One visit to a station. */
interface Visit {
  options: DoctorOptions;
  plan: Plan;
  signal: AbortSignal;
  golden?: UnitResult;
  found: Omit<Diagnosis, "healthy">;
}

/** Checks a station. What is wrong with it is a finding; bad usage, a bad file and an abort are thrown. */
export async function diagnose(options: DoctorOptions, locate = locateStation): Promise<Diagnosis> {
  const board = loadBoard(options.board);
  const planFile = readPlan(options.plan, board);
  const plan = planFor(board, { ...planFile, stress: options.stress });
  const located = await locate({ ...options, bareBoard: !options.golden && options.parts === undefined }, board);
  const { file, host } = located;
  if (options.calibrate && !file.calibrationPath && !file.virtual)
    throw new TripbenchError("usage", `there is nowhere to store a calibration: ${NO_CALIBRATION_FILE}`);
  const golden = options.golden && (await readGolden(options.golden, board, file.virtual));
  if (options.golden) seatGolden(located, options.golden);

  const visit: Visit = {
    ...{ options, plan, golden, signal: options.signal ?? new AbortController().signal },
    found: {
      ...{ station: file.name, board: board.name, virtual: file.virtual },
      ...{ instruments: [], findings: [], tests: [], golden: null },
    },
  };
  const { findings } = visit.found;
  const station = await connectStation(file, host, board).catch((error) => {
    findings.push(...asFaults("instruments", error));
  });
  if (station) {
    try {
      await examine(station, visit, file.calibrationPath);
    } finally {
      findings.push(...(await station.close()).map((doubt) => fault("instruments", doubt)));
    }
  }
  for (const overdue of overdueInstruments(file)) findings.push(fault("instruments", `${overdue}, which stops a run`));
  return { ...visit.found, healthy: !hasFault(findings) };
}

function seatGolden({ file, tray, serials }: Located, { serial, site = 1 }: NonNullable<DoctorOptions["golden"]>) {
  if (site > file.fixtures.length) throw new TripbenchError("usage", `station ${file.name} has no site ${site}`);
  if (!serials || !tray) return;
  const part = [...tray][serials.indexOf(serial)];
  if (!part) throw new TripbenchError("usage", `the parts file has no ${serial}`);
  part.seat?.(site);
}

function asFaults(check: string, error: unknown): Finding[] {
  const ours = error instanceof TripbenchError && exitCodeOf(error) === 3 && error.code !== "aborted";
  if (!ours && !(error instanceof PartError)) throw error;
  return messageOf(error)
    .split("\n")
    .map((line) => fault(check, line));
}

async function examine(station: Connected, visit: Visit, calibrationPath: string | undefined): Promise<void> {
  const { options, plan, found } = visit;
  const { findings } = found;
  found.instruments = instrumentsOf(station);
  findings.push(
    ...station.leftOn.map((name) => warning("instruments", `${name} had been left on, and was turned off`)),
  );
  const stored = loadCalibration(station);
  let calibrated = true;
  for (const [index, rig] of station.sites.entries()) {
    const site = await examineSite(rig, index + 1, options.calibrate ? undefined : stored?.date, visit);
    findings.push(...site.map((finding) => ({ ...finding, site: index + 1 })));
    calibrated &&= site.some(({ check }) => check === "leakage");
  }
  if (options.calibrate) findings.push(store(station, calibrationPath, findings));
  else if (!stored && !station.file.virtual)
    findings.push(warning("calibration", "none is stored, so each run makes its own; store one with --calibrate"));
  if (!calibrated) return;
  found.tests = plan.tests.map((test) => abilityOf(test, station.sites));
  findings.push(...accuracyAndReach(station, plan, found.tests));
}

/** Each step rests on those before it, so the first with a fault is the last. */
async function examineSite(rig: Rig, site: number, calibrated: string | undefined, visit: Visit): Promise<Finding[]> {
  const { options, plan, signal, golden, found } = visit;
  const board: Board = plan.board;
  const steps: Record<string, () => Promise<Finding[]>> = {
    fixture: () => checkFixture(rig, board.cells, signal),
    calibration: () => checkSiteCalibration(rig, board, calibrated, signal),
  };
  if (!golden) steps.socket = () => checkSocket(rig, board, signal);
  else if (site === (options.golden?.site ?? 1)) {
    steps["golden unit"] = async () => {
      const { findings, comparisons } = await recheckGolden(rig, plan, golden, signal);
      found.golden = comparisons;
      return findings;
    };
  }
  const findings: Finding[] = [];
  for (const [check, step] of Object.entries(steps)) {
    signal.throwIfAborted();
    if (!hasFault(findings)) findings.push(...(await step().catch((error) => asFaults(check, error))));
  }
  return findings;
}

function store({ sites }: Connected, path: string | undefined, findings: Finding[]): Finding {
  if (hasFault(findings)) return warning("calibration", "not stored, because of the faults above");
  if (!path) return warning("calibration", "not stored, because this virtual station names no calibration file");
  return saveCalibration(path, calibrationOf(sites));
}

function accuracyAndReach(station: Connected, { board, tests }: Plan, abilities: Ability[]): Finding[] {
  const missing = abilities.filter(({ runs, waived }) => !runs && !waived).length;
  const reach = `${missing} cannot be run, so no unit can pass; add what they need, or waive them in a plan file`;
  return [
    ...unconfirmedAccuracy(station, board, tests).map((text) => warning("accuracy", text)),
    ...(missing > 0 ? [warning("tests", reach)] : []),
  ];
}
