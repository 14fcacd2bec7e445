import { allEnded } from "../../common/all-ended.js";
import { sleep } from "../../common/clock.js";
import { RELAY_SETTLING } from "../../instruments/fixture/wiring.js";
import type { Rig } from "./rig.js";

/** By this long after its last command, a fixture has opened every relay by itself. */
export const WATCHDOG = 0.35;

/** Opens every relay, then turns the sources off. Each is tried whatever happens to the other. */
export async function powerDown(rig: Rig): Promise<void> {
  const opened = rig.fixture.reset().then(
    () => sleep(rig.clock, RELAY_SETTLING),
    // Nobody should be told to take the board out before then.
    (error) => sleep(rig.clock, WATCHDOG).then(() => Promise.reject(error)),
  );
  await allEnded([opened, rig.stage.stop()]);
}

/**
 * Runs `job`, and powers the site down however it ends. An abort does so at once, since the job may be waiting on a
 * slow instrument and the board must not. The first thing that went wrong is what is thrown.
 */
export async function thenPowerDown<T>(rig: Rig, signal: AbortSignal | undefined, job: () => Promise<T>): Promise<T> {
  const cutPower = () => void powerDown(rig).catch(() => {});
  signal?.addEventListener("abort", cutPower);
  const [outcome] = await Promise.allSettled([job()]);
  signal?.removeEventListener("abort", cutPower);
  // Whatever the job found after the power was cut is worthless.
  const cut = signal?.aborted;
  const [off] = await Promise.allSettled([powerDown(rig)]);
  if (cut) throw signal?.reason;
  if (outcome.status === "rejected") throw outcome.reason ?? new Error("unknown error");
  if (off.status === "rejected") throw off.reason;
  return outcome.value;
}
