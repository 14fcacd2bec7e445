import { randomUUID } from "node:crypto";
import { hostname, uptime } from "node:os";
import { systemCodeOf } from "../../common/errors.js";

/** The process that is testing a unit. */
export interface Owner {
  host: string;
  pid: number;
  /** Tells this process from an earlier one with its pid, which is the rule in a container. */
  token: string;
  /** The machine's, when the process started. */
  uptime: number;
}

export const thisProcess: Owner = { host: hostname(), pid: process.pid, token: randomUUID(), uptime: uptime() };

/** False in case of doubt: a note that is left can be recovered later. */
export function isDead(owner: Owner): boolean {
  if (owner.host !== thisProcess.host) return false;
  if (owner.pid === thisProcess.pid) return owner.token !== thisProcess.token;
  const restartedSince = uptime() < owner.uptime - 1;
  if (restartedSince) return true;
  try {
    process.kill(owner.pid, 0);
    return false;
  } catch (error) {
    return systemCodeOf(error) === "ESRCH";
  }
}
