import { readdir } from "node:fs/promises";
import { SerialPort } from "serialport";
import { messageOf, TripbenchError } from "../../common/errors.js";

export interface SerialPortInfo {
  path: string;
  resource: string;
  manufacturer: string | null;
  serial: string | null;
  /** As `vendor:product`, in hexadecimal. */
  usb: string | null;
}

type Found = Partial<Awaited<ReturnType<typeof SerialPort.list>>[number]> & { path: string };

/** On Linux, serialport needs udev, which containers and small systems lack. */
async function withoutUdev(cause: unknown): Promise<Found[]> {
  if (process.platform !== "linux") {
    throw new TripbenchError("station", `cannot list the serial ports: ${messageOf(cause)}`, { cause });
  }
  const names = await readdir("/dev");
  return names.filter((name) => /^tty(?:USB|ACM|AMA)\d+$/.test(name)).map((name) => ({ path: `/dev/${name}` }));
}

/** Opens none of them: opening a port restarts an Arduino. */
export async function listSerialPorts(): Promise<SerialPortInfo[]> {
  const found: Found[] = await SerialPort.list().catch(withoutUdev);
  return found
    .map(({ path, manufacturer, serialNumber, vendorId, productId }) => ({
      path,
      resource: `ASRL${path.replace(/^COM(?=\d+$)/, "")}::INSTR`,
      manufacturer: manufacturer ?? null,
      serial: serialNumber ?? null,
      usb: vendorId && productId ? `${vendorId}:${productId}`.toLowerCase() : null,
    }))
    .sort((one, other) => one.path.localeCompare(other.path, "en", { numeric: true }));
}
