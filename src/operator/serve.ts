import { once } from "node:events";
import { createServer } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import { getRequestListener } from "@hono/node-server";
import type { Hono } from "hono";
import { messageOf, TripbenchError } from "../../common/errors.js";
import type { OpenRun } from "../run/open-run.js";
import { openReader } from "../store/reader.js";
import { checkExposure } from "./access.js";
import { createApp } from "./app.js";
import { Line } from "./line.js";
import { lastLot, OpenLot } from "./open-lot.js";

const EVERYWHERE = ["0.0.0.0", "::"];
/** The adapter would otherwise replace the process's own Request and Response. */
const UNTOUCHED = { overrideGlobalObjects: false };

export interface ServeOptions {
  host: string;
  /** 0 takes any that is free. */
  port: number;
  token?: string;
  /** The run's store. */
  store: string;
  /** If left out, the lot that the page last had open, or else the run's own. */
  lot?: string;
  /** How many times faster than real time a virtual station may run. */
  speed?: number;
}

export interface Serving {
  url: string;
  line: Line;
  /** Aborts the units under test for this reason, stores them, and powers the station down. */
  close(reason?: unknown): Promise<void>;
}

/** Serves the operator's page for the run that `open` gives. It touches no instrument until it holds its port. */
export async function serveOperatorPage(options: ServeOptions, open: () => Promise<OpenRun>): Promise<Serving> {
  const { host, port, token, speed = 1 } = options;
  checkExposure(host, token);
  let ready = (_: Hono) => {};
  // A request that comes while the station is still being readied waits for it.
  const app = new Promise<Hono>((resolve) => {
    ready = resolve;
  });
  const server = createServer(getRequestListener(async (request) => (await app).fetch(request), UNTOUCHED));
  const address = host.replace(/^\[(.*)\]$/, "$1");
  await once(server.listen(port, address), "listening").catch((cause) => {
    const advice = "Choose another --port or --host";
    throw new TripbenchError("usage", `cannot listen on ${host}:${port} (${messageOf(cause)}). ${advice}`, { cause });
  });

  const closers: ((reason: unknown) => Promise<unknown>)[] = [];
  async function close(reason?: unknown): Promise<void> {
    server.close();
    server.closeAllConnections();
    for (const closer of closers.splice(0).reverse()) await closer(reason);
  }

  try {
    const opened = await open();
    closers.push(opened.close);
    const reader = await openReader(options.store);
    closers.push(() => reader.close());
    const openLot = async (name: string) => OpenLot.read(opened.forLot(name), reader);
    const line = new Line(await openLot(options.lot ?? lastLot(opened.run) ?? opened.run.lot), openLot);
    closers.push((reason) => line.close(reason));
    opened.run.station.clock.pace?.(speed);
    ready(createApp({ line, reader, token }));
    const shown = EVERYWHERE.includes(address) ? "localhost" : isIPv6(address) ? `[${address}]` : address;
    return { url: `http://${shown}:${(server.address() as AddressInfo).port}/`, line, close };
  } catch (error) {
    await close();
    throw error;
  }
}
