import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { silentLogger } from "../../common/log.js";
import { openRun } from "../../src/run/open-run.js";
import { createVirtualStation } from "../../src/virtual/station.js";

/**
 * Opens a run on a virtual station that the test keeps hold of, with a store of its own.
 * `station` takes createVirtualStation's options, `edit` may change the station file, and the rest are openRun's.
 */
export async function openVirtualRun({
  board,
  kind = "line",
  parts,
  seed = 0,
  station = {},
  edit = (file) => file,
  purpose,
  ...options
}) {
  const folder = mkdtempSync(join(tmpdir(), "tripbench-"));
  let virtual = null;
  const locate = async (_options, loaded) => {
    virtual = createVirtualStation({ kind, board: loaded, parts, seed, ...station });
    return {
      file: edit(virtual.file),
      tray: virtual.tray,
      host: { clock: virtual.clock, dial: virtual.dial, log: silentLogger },
    };
  };
  const remove = () => rmSync(folder, { recursive: true, force: true });
  const opened = await openRun(
    { board, station: "", store: join(folder, "store.db"), lot: "L", ...options },
    purpose,
    locate,
  ).catch((error) => {
    remove();
    throw error;
  });
  return {
    ...opened,
    virtual,
    test: async (serial = "U", signal = new AbortController().signal, progress = undefined) =>
      (await opened.run.test(1, serial, signal, progress)).record,
    close: () => opened.close().finally(remove),
  };
}

/** Screens these parts, and gives their records. No part may be overstressed on the way. */
export async function screenParts(parts, options) {
  const whole = parts.map((part, index) => ({ serial: `U${index + 1}`, values: {}, faults: [], ...part }));
  const { test, close, virtual } = await openVirtualRun({ ...options, parts: whole });
  try {
    const records = [];
    for (const { serial } of whole) records.push(await test(serial));
    const overstress = virtual.sites.flatMap((site) => site.overstress);
    if (overstress.length > 0) throw new Error(`overstressed: ${JSON.stringify(overstress.slice(0, 3))}`);
    return records;
  } finally {
    await close();
  }
}
