import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import type { VirtualDevice } from "../ports.js";

export interface DeviceServer {
  port: number;
  /** The VISA string of the raw socket. */
  resource: string;
  close(): Promise<void>;
}

/** Serves a device on a free loopback port. `beforeInput` runs before the device hears of anything. */
export async function serveOnTcp(device: VirtualDevice, beforeInput: () => void = () => {}): Promise<DeviceServer> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    beforeInput();
    const connection = device.connect({
      send: (bytes) => void (socket.writable && socket.write(bytes)),
      close: () => void socket.end(),
    });
    socket.on("data", (bytes: Buffer) => {
      beforeInput();
      connection.receive(bytes);
    });
    // A client that dies resets its connection, and `close` follows.
    socket.on("error", () => {});
    socket.on("close", () => {
      sockets.delete(socket);
      beforeInput();
      connection.close();
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  return {
    port,
    resource: `TCPIP::127.0.0.1::${port}::SOCKET`,
    close() {
      for (const socket of sockets) socket.destroy();
      return new Promise((resolve) => server.close(() => resolve()));
    },
  };
}
