import { TripbenchError } from "../../common/errors.js";
import { Lock } from "../../common/lock.js";
import type { Resource } from "../resource.js";
import type { Host } from "../wire.js";
import type { Route } from "./route.js";

export function routeTo(host: Host, resource: Resource, serial: { baudRate: number; stopBits: 1 | 2 }): Route {
  const lock = new Lock();
  switch (resource.kind) {
    case "tcp":
      return { lock, open: (listener) => host.dial(resource, listener) };
    case "serial":
      return { lock, baudRate: serial.baudRate, open: (listener) => host.dial({ ...resource, ...serial }, listener) };
    default:
      throw new TripbenchError("usage", `${resource.kind} is not supported`);
  }
}
