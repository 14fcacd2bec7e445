import { join } from "node:path";
import { onTestFinished } from "vitest";
import { serveOperatorPage } from "../../src/operator/serve.js";
import { screening } from "../../src/run/screening.js";
import { scratch } from "../support/cli.js";
import { openVirtualRun } from "../support/virtual-run.js";

export const GOOD = {};
export const HIGH_VCU = { values: { VCU: 4.47 } };

/**
 * Serves a virtual line on a free loopback port until the test ends. It tests VCU alone unless asked for the
 * `wholePlan`, and a unit whose serial starts with HOLD stays powered until it is stopped. Other options are
 * openVirtualRun's.
 */
export async function served({ parts = undefined, sites = 1, token = undefined, lot = undefined, ...options } = {}) {
  const { store = join(scratch(), "store.db") } = options;
  const purpose = { command: "screen", method: holding, planOptions: options.wholePlan ? {} : { only: ["VCU"] } };
  let virtual = null;
  const serving = await serveOperatorPage(
    { host: "127.0.0.1", port: options.port ?? 0, speed: Number.POSITIVE_INFINITY, token, store, lot },
    async () => {
      const opened = await openVirtualRun({
        ...{ board: "FM2113", purpose, station: { sites }, store },
        parts: parts?.map((part) => ({ serial: "", values: {}, faults: [], ...part })),
        ...options,
      });
      virtual = opened.virtual;
      return opened;
    },
  );
  onTestFinished(() => serving.close());
  const { line } = serving;
  const idle = () => Promise.all(line.sites.map(({ testing }) => testing?.ended));
  const test = (serial) => line.scan(serial).then(idle);
  return { ...serving, store, virtual, idle, test };
}

function holding({ plan, planFile }) {
  const screen = screening(plan, planFile);
  return (unit) => {
    const hold = async ({ bench: { signal } }) => {
      if (!signal.aborted) await new Promise((resolve) => signal.addEventListener("abort", resolve));
      throw signal.reason;
    };
    return screen(unit.serial.startsWith("HOLD") ? { ...unit, withPart: (board) => unit.withPart(board, hold) } : unit);
  };
}
