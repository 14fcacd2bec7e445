import type { Alarm } from "../run/alarms.js";
import type { Run } from "../run/run.js";
import { unusedSerials } from "../run/units.js";
import type { Reader } from "../store/reader.js";
import type { UnitResult } from "../store/record.js";
import { LotSummary } from "../store/summary.js";

const LATEST = 12;

/** The lot under test: its run, and what the store holds of it. */
export class OpenLot {
  readonly summary = new LotSummary();
  /** Newest first. */
  latest: UnitResult[] = [];

  private constructor(
    readonly run: Run,
    /** The store's lots that this station could add to, newest first. */
    readonly others: string[],
  ) {}

  /** Also notes it in the store, as the lot to come back to. */
  static async read(run: Run, reader: Reader): Promise<OpenLot> {
    const fitting = (await reader.lots()).filter(
      ({ board, virtual }) => board === run.board.name && virtual === run.station.file.virtual,
    );
    const names = fitting.slice(-LATEST).map(({ name }) => name);
    const lot = new OpenLot(run, names.reverse());
    for await (const unit of reader.units(run.lot)) lot.add(unit);
    if (lastLot(run) !== run.lot) run.store.addCheckpoint(checkpointKey(run), run.lot);
    const alarms = run.store.checkpoints<Alarm[]>(checkpointKey(run, run.lot)).at(-1) ?? [];
    run.alarms.reinstate(alarms.filter(({ site = 1 }) => site <= run.station.sites.length));
    return lot;
  }

  add(unit: UnitResult): void {
    this.summary.add(unit);
    this.latest = [unit, ...this.latest].slice(0, LATEST);
  }

  /** Restarting the server is no way to acknowledge an alarm. */
  storeAlarms(): void {
    const { run } = this;
    run.store.addCheckpoint(checkpointKey(run, run.lot), run.alarms.standing);
  }

  /** For a unit that nobody scanned: numbered on from the lot's others, as `screen` does. */
  nextSerial(underTest: (string | undefined)[]): string {
    const serials = unusedSerials(this.run);
    for (;;) {
      const serial = serials.next().value;
      if (!underTest.includes(serial)) return serial;
    }
  }
}

/** The lot that the page last had open for this board on this station. */
export function lastLot(run: Run): string | undefined {
  return run.store.checkpoints<string>(checkpointKey(run)).at(-1);
}

function checkpointKey({ board, station }: Run, ...within: string[]): string {
  return JSON.stringify(["serve", station.file.name, station.file.virtual, board.name, ...within]);
}
