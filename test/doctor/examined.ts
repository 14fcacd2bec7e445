import { expect } from "vitest";
import { diagnose } from "../../src/doctor/doctor.js";
import { createVirtualStation } from "../../src/virtual/station.js";
import { hostOf } from "../support/virtual-run.js";

/** Diagnoses a virtual station with a bare board and these faults. No part may be harmed. */
export async function examined({
  board = "FM2113",
  kind = "line",
  faults = {},
  station = {},
  edit = () => {},
  ...options
}) {
  let virtual = null;
  const diagnosis = await diagnose({ board, station: "", ...options }, async (_options, loaded) => {
    virtual = createVirtualStation({ kind, board: loaded, parts: [], ...station });
    virtual.sites[0].inject({ bareBoard: true, ...faults });
    const file = { ...virtual.file, ...edit(virtual.file, virtual) };
    return { file, host: hostOf(virtual) };
  });
  expect(virtual.sites[0].overstress).toEqual([]);
  const said = (wanted) => diagnosis.findings.filter(({ status }) => status === wanted).map(({ message }) => message);
  return { ...diagnosis, faults: said("fault"), warnings: said("warning") };
}

export const part = (more = {}) => ({ serial: "G1", values: {}, faults: [], ...more });
