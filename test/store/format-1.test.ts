import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { packagePath } from "../../common/package.js";
import { openReader } from "../../src/store/reader.js";
import { openStore } from "../../src/store/store.js";
import { scratch } from "../support/cli.js";
import { aRecord, collect } from "../support/records.js";

// Users hold stores like format-1.sqlite. Never write it, or format-1.json, again.
it("opens a store of format 1 whole, and adds to it", async () => {
  const { records, inspection } = JSON.parse(readFileSync(packagePath("test/store/format-1.json"), "utf8"));
  const path = join(scratch(), "old.db");
  copyFileSync(packagePath("test/store/format-1.sqlite"), path);
  const [store, reader] = [openStore(path), await openReader(path)];
  onTestFinished(() => reader.close().then(() => store.close()));

  const read = await Promise.all((await collect(reader.units("L1"))).map(({ id }) => reader.unit(id)));
  expect(JSON.parse(JSON.stringify(read))).toMatchObject(records);
  expect([store.inspections(), store.checkpoints("run")]).toMatchObject([[inspection], [{ point: 1 }]]);
  store.save(aRecord());
  expect(store.countUnits("L1")).toBe(3);
});
