import type { Board } from "../../boards/board.js";
import { TripbenchError } from "../../common/errors.js";
import type { Host } from "../../instruments/wire.js";
import type { InstrumentSnapshot, Setup } from "../store/record.js";
import { ensureCalibrated } from "./calibrate-station.js";
import { type Connected, connectStation } from "./connect-station.js";
import type { StationFile } from "./station-file.js";

/** A station that is ready to test a board. */
export interface Station extends Connected {
  snapshot: Setup["station"];
}

export interface ReadyOptions {
  /** Tests with an instrument that is past its calibration date, and records that. */
  allowOverdue?: boolean;
  signal?: AbortSignal;
}

export async function readyStation(
  file: StationFile,
  host: Host,
  board: Board,
  options: ReadyOptions = {},
): Promise<Station> {
  const overdue = overdueInstruments(file);
  if (overdue.length > 0 && !options.allowOverdue) {
    throw new TripbenchError(
      "station",
      `${overdue.join("; ")}. To test all the same, and record that, add --allow-overdue`,
    );
  }
  const station = await connectStation(file, host, board);
  try {
    const { date } = await ensureCalibrated(station, board, options.signal);
    const warnings = [
      ...overdue.map((each) => `${each}, and --allow-overdue overrode that`),
      ...unconfirmedAccuracies(station),
      ...station.leftOn.map((name) => `${name} had been left on, and was turned off`),
    ];
    const { name, kind, virtual } = file;
    return {
      ...station,
      snapshot: { name, kind, virtual, instruments: instrumentsOf(station), calibrated: date, warnings },
    };
  } catch (error) {
    await station.close();
    throw error;
  }
}

export function overdueInstruments({ instruments }: StationFile): string[] {
  const today = new Date().toLocaleDateString("sv");
  return Object.entries(instruments)
    .filter(([, { calibrationDue }]) => calibrationDue !== undefined && calibrationDue < today)
    .map(([name, { calibrationDue }]) => `${name} was due for calibration on ${calibrationDue}`);
}

/** Every guard band rests on the meter. A supply's own accuracy sets none, since the meter calibrates it. */
export function unconfirmedAccuracies({ file, instruments }: Connected): string[] {
  const { meter, identity } = instruments.get(file.meter) ?? {};
  const ranges = { voltage: [0.1, 5, 20], current: [9e-6, 40e-6] };
  return (["voltage", "current"] as const)
    .filter((quantity) =>
      ranges[quantity].some((upTo) => meter && !meter.rangeFor({ quantity, upTo, cycles: 1 }).accuracy.confirmed),
    )
    .map(
      (quantity) =>
        `the ${quantity} accuracy of ${file.meter} (${identity?.model}) is unconfirmed, and uncertainties rest on it; confirm or replace it with \`accuracy\` in the station file`,
    );
}

function instrumentsOf({ file, instruments, sites }: Connected): InstrumentSnapshot[] {
  const bench = [...instruments].map(([name, { identity }]) => {
    const { resource = "", calibrationDue = null } = file.instruments[name] ?? {};
    return {
      name,
      model: identity.model,
      serial: identity.serial,
      firmware: identity.firmware,
      resource,
      calibrationDue,
    };
  });
  const fixtures = sites.map(({ fixture }, index) => ({
    name: `fixture ${index + 1}`,
    model: "tripbench fixture",
    serial: "",
    firmware: fixture.identity.firmware,
    resource: file.fixtures[index]?.resource ?? "",
    calibrationDue: null,
  }));
  return [...bench, ...fixtures];
}
