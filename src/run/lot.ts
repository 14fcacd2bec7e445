import type { UnitRecord } from "../store/record.js";
import type { Progress, Run } from "./run.js";

export interface LotOptions {
  /** Waits until a unit is ready on a site, and gives its serial; undefined ends that site's work. */
  next(site: number, signal: AbortSignal): Promise<string | undefined> | string | undefined;
  signal?: AbortSignal;
  onProgress?(progress: Progress & { site: number; serial: string }): void;
  /** Called once the unit is on disk. */
  onUnit?(unit: UnitRecord): void;
}

/** Keeps every site testing until there are no more units. A site's own fault stops only that site. */
export async function testLot(run: Run, { next, signal, onProgress, onUnit }: LotOptions): Promise<void> {
  const failure = new AbortController();
  const stopped = signal ? AbortSignal.any([signal, failure.signal]) : failure.signal;
  const work = async (site: number) => {
    while (!stopped.aborted) {
      const serial = await next(site, stopped);
      if (serial === undefined || stopped.aborted) return;
      const { record, siteUsable } = await run.test(site, serial, stopped, (progress) =>
        onProgress?.({ ...progress, site, serial }),
      );
      onUnit?.(record);
      if (!siteUsable) return;
    }
  };
  // What is thrown, such as a full disk, concerns the whole station.
  await Promise.all(run.station.sites.map((_, index) => work(index + 1).catch((error) => failure.abort(error))));
  failure.signal.throwIfAborted();
}

/** `count` serials: those listed, or from `first` upwards, or else numbered on from the lot's earlier units. */
export function* serialsFor(
  run: Run,
  count: number,
  { first, listed }: { first?: string; listed?: string[] },
): Generator<string, undefined> {
  const earlier = run.store.countUnits(run.lot);
  const [, stem = "", digits] = /^(.*?)(\d*)$/s.exec(first ?? "") ?? [];
  for (let index = 0; index < count; index++) {
    if (first === undefined) yield listed?.[index] ?? `U${earlier + index + 1}`;
    else if (count === 1) yield first;
    else
      yield digits
        ? stem + String(BigInt(digits) + BigInt(index)).padStart(digits.length, "0")
        : `${stem}-${index + 1}`;
  }
}
