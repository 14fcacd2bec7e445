import { closeSync, constants, openSync, writeSync } from "node:fs";
import { createRequire } from "node:module";
import type { Readable } from "node:stream";
import { FIXTURE_BAUD } from "../../instruments/fixture/protocol.js";
import { dialSerial } from "../../instruments/transports/serial.js";
import type { VirtualDevice } from "./ports.js";

/** What node-pty's `open` gives, which its typings leave out. `fd` is the master's. */
interface Pair {
  fd: number;
  ptsName: string;
  master: Readable;
  slave: Readable;
}

function openPair(): Pair | undefined {
  try {
    const require = createRequire(import.meta.url);
    const pty = require("@lydell/node-pty") as { open(options: { encoding: null }): Pair };
    return pty.open({ encoding: null });
  } catch {
    return undefined;
  }
}

/** Serves a device on a pseudo-terminal. Undefined where the system has none to give, as on Windows. */
export async function serveOnPty(
  device: VirtualDevice,
  beforeInput: () => void,
): Promise<{ resource: string; close(): Promise<void> } | undefined> {
  const pair = openPair();
  if (!pair) return undefined;
  // Holding the client's end keeps the terminal alive while clients come and go. node-pty's own hold would read from it.
  const hold = openSync(pair.ptsName, constants.O_RDWR | constants.O_NOCTTY);
  pair.slave.destroy();
  // Opening it once as a serial port leaves it raw.
  const endpoint = { kind: "serial", path: pair.ptsName, baudRate: FIXTURE_BAUD } as const;
  await (await dialSerial(endpoint, { data() {}, closed() {} })).close();

  const connection = device.connect({
    send(bytes) {
      try {
        writeSync(pair.fd, bytes);
      } catch {
        // Nobody is reading and the buffer is full. A real UART's bytes would be lost too.
      }
    },
    close() {},
  });
  pair.master.on("data", (bytes: Buffer) => {
    beforeInput();
    connection.receive(bytes);
  });
  return {
    resource: `ASRL${pair.ptsName}::INSTR`,
    async close() {
      connection.close();
      pair.master.destroy();
      closeSync(hold);
    },
  };
}
