import type { Reader } from "../store/reader.js";
import type { UnitResult } from "../store/record.js";
import type { Store } from "../store/store.js";

const PAGE = 100;

export interface Search {
  lot: string;
  /** If not empty, this serial is sought in every lot. */
  serial: string;
  /** Counted from 1 at the newest. */
  page: number;
}

export interface Found {
  /** Newest first. */
  units: UnitResult[];
  older: boolean;
}

export async function findUnits(reader: Reader, store: Store, { lot, serial, page }: Search): Promise<Found> {
  const sightings = serial === "" ? undefined : store.seen(serial);
  const end = Math.max(0, (sightings?.length ?? store.countUnits(lot)) - (page - 1) * PAGE);
  const start = Math.max(0, end - PAGE);
  const units: UnitResult[] = [];
  if (sightings) {
    for (const { id } of sightings.slice(start, end)) {
      const unit = await reader.unit(id);
      if (unit) units.push(unit);
    }
  } else {
    let index = 0;
    for await (const unit of reader.units(lot)) {
      if (index >= end) break;
      if (index++ >= start) units.push(unit);
    }
  }
  return { units: units.reverse(), older: start > 0 };
}
