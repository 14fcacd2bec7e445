import { sleep, wallClock } from "../../common/clock.js";
import { hasCode, type TripbenchError } from "../../common/errors.js";
import { Plant } from "./plant.js";
import { type SyncOutcome, sendAll } from "./send.js";
import { StoreFile } from "./store-file.js";

const LONGEST_PAUSE_SECONDS = 30;

export interface FollowOptions {
  /** Seconds between looks at the store. */
  interval: number;
  signal: AbortSignal;
  onPass(outcome: SyncOutcome): void;
  onOutage(error: TripbenchError): void;
}

/** Sends all that the plant lacks. The station's store is only read, so a sync never holds up its line. */
export async function sync(path: string, url: string): Promise<SyncOutcome> {
  return connected(path, url, (file, plant) => sendAll(file, plant));
}

/** Keeps sending until `signal`, and waits out whatever time can cure. */
export async function follow(path: string, url: string, options: FollowOptions): Promise<void> {
  const { interval, signal } = options;
  const pause = (seconds: number) => sleep(wallClock, seconds, signal).catch(() => {});
  let failures = 0;
  while (!signal.aborted) {
    try {
      await connected(path, url, async (file, plant) => {
        while (!signal.aborted) {
          options.onPass(await sendAll(file, plant, signal));
          failures = 0;
          await pause(interval);
        }
      });
    } catch (error) {
      if (!hasCode(error, "disconnected", "busy")) throw error;
      options.onOutage(error);
      // At random, so that a plant's stations do not all return at once.
      await pause(Math.min(interval * 2 ** failures++, LONGEST_PAUSE_SECONDS) * (0.5 + Math.random() / 2));
    }
  }
}

async function connected<T>(path: string, url: string, work: (file: StoreFile, plant: Plant) => Promise<T>) {
  const plant = new Plant(url);
  const file = StoreFile.forReading(path);
  try {
    await plant.connect();
    await plant.createSchema();
    return await work(file, plant);
  } finally {
    file.close();
    await plant.close();
  }
}
