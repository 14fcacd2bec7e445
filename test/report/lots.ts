import { join } from "node:path";
import { writeReport } from "../../src/report/report.js";
import { scratch } from "../support/cli.js";
import { aFailure, aMeasurement, aRecord, aSetup, aViolation, storeWith } from "../support/records.js";

const AWKWARD_SERIALS = ["=1+1", '<b>&"x",', "电池Ω😀", "_x0041_\u0007"];

/** A failure and its retest on another site, a violation, a station error, and passes with awkward serials. */
export function aMixedLot(setup = aSetup()) {
  const notRun = aMeasurement("IDD", { value: null, uncertainty: null, verdict: "not-run", reason: "no ammeter" });
  return [
    aFailure(),
    aRecord({ site: 2 }),
    aRecord({ serial: "U2", verdict: "fail", bin: 3, softBin: 30, violations: [aViolation()] }),
    aRecord({ serial: "U3", verdict: "error", bin: 9, softBin: 90, reason: "empty socket", measurements: [] }),
    aRecord({ serial: "U4", verdict: "incomplete", bin: 8, softBin: 80, measurements: [notRun] }),
    ...AWKWARD_SERIALS.map((serial) => aRecord({ serial })),
  ].map((record) => ({ ...record, setup }));
}

/** Stores the records, and returns the path of their report. */
export async function reportOn(records, extension, { inspections = [], ...options } = {}) {
  const folder = scratch();
  const out = join(folder, `report.${extension}`);
  await writeReport({
    store: storeWith(join(folder, "s.db"), records, inspections),
    lot: records[0].lot,
    out,
    ...options,
  });
  return out;
}
