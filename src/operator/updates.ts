import { once } from "node:events";
import type { SSEStreamingApi } from "hono/streaming";
import type { Line } from "./line.js";
import type { Update } from "./protocol.js";
import { layoutOf, regionsOf } from "./views/regions.js";
import type { Voice } from "./views/words.js";

/** The page takes three seconds of silence for a lost connection. */
const BEAT_MILLISECONDS = 1000;
/** Eight sites change state far more often than anyone can read. */
const REST_MILLISECONDS = 40;

/** Sends a browser the regions that have changed, until it goes away. A slow one skips states, and none piles up. */
export async function sendUpdates(line: Line, voice: Voice, stream: SSEStreamingApi): Promise<void> {
  const sent = new Map<string, string>();
  while (!stream.aborted) {
    const { revision } = line;
    const changed = Object.entries(regionsOf(line, voice))
      .map(([id, { source }]) => [id, source] as const)
      .filter(([id, html]) => sent.get(id) !== html);
    for (const [id, html] of changed) sent.set(id, html);
    const update: Update = {
      revision,
      layout: layoutOf(line),
      lot: line.run.lot,
      regions: Object.fromEntries(changed),
    };
    await stream.writeSSE({ data: JSON.stringify(update) });
    await stream.sleep(REST_MILLISECONDS);
    if (line.revision !== revision) continue;
    await once(line.changes, "change", { signal: AbortSignal.timeout(BEAT_MILLISECONDS) }).catch(() => {});
  }
}
