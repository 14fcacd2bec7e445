import { randomUUID } from "node:crypto";
import type { Board } from "../../boards/board.js";
import { reportedParameters } from "../../boards/names.js";
import { TripbenchError } from "../../common/errors.js";
import { Lock } from "../../common/lock.js";
import type { Measurement, Sweep } from "../../common/measurement.js";
import type { Relay } from "../../instruments/fixture/wiring.js";
import { binary } from "../../procedures/bench/relays.js";
import type { Rig } from "../../procedures/bench/rig.js";
import type { Part } from "../../procedures/part.js";
import type { Setup, UnitRecord } from "../store/record.js";
import type { Store } from "../store/store.js";
import { binsOf, gradeOf } from "./bins.js";
import { type Session, withPart } from "./contact-session.js";
import type { Station } from "./station.js";
import { verdictOf } from "./unit-verdict.js";

export interface Progress {
  test: string;
  done: number;
  total: number;
}

/** How a unit is tested. It reports what stopped it, and does not throw. */
export type Method = (unit: {
  serial: string;
  signal: AbortSignal;
  withPart(board: Board, job: (part: Part) => Promise<void>): Promise<Session>;
  progress(progress: Progress): void;
}) => Promise<Session & { measurements: Measurement[]; sweeps: Sweep[]; partErrors: string[] }>;

export interface Tested {
  record: UnitRecord;
  /** Whether the site can take another unit. A bad contact does not stop it. */
  siteUsable: boolean;
}

/** One board, one station, one lot and one method. */
export class Run {
  readonly #id = randomUUID();
  readonly #connecting = new Lock();

  constructor(
    readonly board: Board,
    readonly station: Station,
    readonly store: Store,
    readonly lot: string,
    readonly setup: Setup,
    private readonly method: Method,
  ) {}

  /** Tests the unit on a site, counted from 1. It is powered down and on disk when this resolves. */
  async test(
    site: number,
    serial: string,
    signal: AbortSignal,
    progress: (progress: Progress) => void = () => {},
  ): Promise<Tested> {
    const { board, station, store, lot, setup } = this;
    const rig = station.sites[site - 1];
    if (!rig) throw new TripbenchError("usage", `there is no site ${site}`);
    const unit = { id: randomUUID(), lot, serial, site, started: new Date().toISOString(), setup };
    store.begin(unit);
    const offset = station.clock.now();
    const found = await this.method({
      serial,
      signal,
      progress,
      withPart: (at, job) => withPart(rig, at, signal, this.#connecting, job),
    });
    const seconds = station.clock.now() - offset;

    const { trace, sweeps, error } = found;
    // What a faulty station saw says nothing against the part.
    const { transitions, violations, exercised } =
      error === undefined ? found.judgement : { ...found.judgement, violations: [] };
    const measurements = inDatasheetOrder(board, found.measurements);
    const verdict = verdictOf({ ...found, violations }, setup.plan.marginal);
    const judged = { ...verdict, measurements, violations, grade: gradeOf(board, { ...verdict, measurements }) };
    const record = {
      ...unit,
      seconds,
      run: { id: this.#id, offset },
      ...judged,
      ...binsOf(board, judged),
      sweeps,
      transitions,
      exercised,
      trace,
    };
    store.save(record);
    const usable = error === undefined || (error instanceof TripbenchError && error.code === "contact");
    return { record, siteUsable: (await showBin(rig, record.bin)) && usable };
  }
}

/** For a handler. The outputs stand until the next unit starts. */
function showBin({ fixture }: Rig, bin: number): Promise<boolean> {
  const bits = Object.entries(binary(["bin0", "bin1", "bin2", "bin3"], bin)).filter(([, high]) => high);
  return fixture.setRelays([...bits.map(([output]) => output as Relay), "binValid"]).then(
    () => true,
    () => false,
  );
}

function inDatasheetOrder(board: Board, measurements: Measurement[]): Measurement[] {
  const rows = new Map(reportedParameters(board).map(({ symbol }, row) => [symbol, row]));
  const rowOf = ({ symbol }: Measurement) => rows.get(symbol) ?? rows.size;
  return measurements.toSorted((a, b) => rowOf(a) - rowOf(b) || (a.cell ?? 0) - (b.cell ?? 0));
}
