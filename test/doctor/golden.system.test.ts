import { join } from "node:path";
import { expect, test } from "vitest";
import { openStore } from "../../src/store/store.js";
import { scratch } from "../support/cli.js";
import { openVirtualRun } from "../support/virtual-run.js";
import { examined, part } from "./examined.js";

test("a golden unit agrees with its record until a value moves, and adds nothing to its lot", async () => {
  const store = join(scratch(), "store.db");
  const screening = await openVirtualRun({ board: "FM2113", parts: [part()], store });
  await screening.test("G1");
  await screening.close();
  const recheck = (values, serial = "G1") =>
    examined({ golden: { serial, lot: "L", store }, station: { seed: 5, parts: [part({ values })] } });

  const same = await recheck({});
  expect(same.faults).toEqual([]);
  expect(same.golden.length).toBeGreaterThan(15);
  expect((await recheck({ VCU: 4.42 })).faults).toEqual([
    expect.stringMatching(/^VCU is 4.4[12]\d+ V, and was 4.[34]/),
  ]);
  await expect(recheck({}, "G2")).rejects.toThrow("lot L has no unit G2 that passed");
  const stored = openStore(store);
  expect(stored.countUnits("L")).toBe(1);
  stored.close();
});
