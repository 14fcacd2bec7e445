import { onTestFinished } from "vitest";
import { testLot } from "../../src/run/lot.js";
import { unitsOf } from "../../src/run/units.js";
import { fileWith } from "../support/files.js";
import { openVirtualRun } from "../support/virtual-run.js";

export const planFile = (plan) => fileWith(JSON.stringify(plan), "plan.json");

/** An FM2113 line that closes when the test ends. It measures only VDIP, which is quick, unless `only` says more. */
export async function openLine({ parts, sites = 1, plan = undefined, only = ["VDIP"], ...options }) {
  const opened = await openVirtualRun({
    board: "FM2113",
    parts,
    station: { sites },
    plan: plan && planFile(plan),
    purpose: { command: "screen", planOptions: only ? { only } : {} },
    ...options,
  });
  onTestFinished(opened.close);
  /** Gives what was tested, in the order started. */
  const testAll = async (more = {}) => {
    const tested = [];
    await testLot(opened.run, {
      units: unitsOf({ serials: parts.map(({ serial }) => serial), tray: opened.tray }),
      onUnit: ({ record, order, ...rest }) => {
        tested[order] = { ...record, ...rest };
      },
      ...more,
    });
    return tested;
  };
  return { ...opened, testAll };
}

/** Parts P1, P2 and so on, with these values of VDIP. */
export const partsWith = (values) => values.map((VDIP, index) => ({ serial: `P${index + 1}`, values: { VDIP } }));
