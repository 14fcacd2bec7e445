import { describe, expect, it } from "vitest";
import { loadBoard } from "../../boards/load.js";
import { FAULTS, faultsOf } from "../../src/virtual/station.js";
import { screenParts } from "../support/virtual-run.js";

/** What a finished board's terminals cannot show. Its plan leaves those tests out, and its reports say so. */
const HIDDEN = {
  "FM2113-pack": ["weak-gate-drive"],
  "FM5103-pack": ["dead-short-detector"],
};

describe("the catalogue of faulty parts", () => {
  it.each([
    ["FM2113", "bench"],
    ["FM2113", "line"],
    ["FM5103", "line"],
    ["FM05PF", "line"],
    ["FM5057", "line"],
    ["FM5059B", "bench"],
    ["FM2113-pack", "line"],
    ["FM5103-pack", "line"],
  ])("is caught whole on %s at the %s", async (board, kind) => {
    const faults = faultsOf(loadBoard(board)).filter(
      (name) => FAULTS[name].kind !== "socket" && !HIDDEN[board]?.includes(name),
    );
    const units = await screenParts(
      faults.map((name) => ({ faults: [name] })),
      { board, kind, stress: true },
    );
    expect(faults.length).toBeGreaterThanOrEqual(25);
    expect(faults.filter((_, index) => units[index].verdict !== "fail")).toEqual([]);
    const withinLimits = ({ measurements }) =>
      measurements.every(({ verdict }) => verdict === "pass" || verdict === "info");
    const byReferenceAlone = units.filter((unit) => withinLimits(unit) && unit.violations.length > 0);
    // Without gate pins, more of the broken rules also spoil a value.
    expect(byReferenceAlone.length).toBeGreaterThanOrEqual(loadBoard(board).access === "gates" ? 8 : 5);
  });
});
