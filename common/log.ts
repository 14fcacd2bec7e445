import { destination, type Logger, pino } from "pino";

export type { Logger };

/** Logs go to standard error. At `debug` they include every byte on every wire. */
export function createLogger(level = "warn"): Logger {
  return pino({ level, base: null }, destination({ fd: 2, sync: true }));
}

export const silentLogger: Logger = pino({ level: "silent" }, { write() {} });
