import type { Command } from "commander";
import { type CommonOptions, print, table, withOutputOptions } from "../output.js";

export function ports(command: Command): void {
  withOutputOptions(command).action(async (options: CommonOptions) => {
    const { listSerialPorts } = await import("../../../instruments/transports/serial-ports.js");
    const found = await listSerialPorts();
    const rows = found.map((port) => [port.resource, port.manufacturer ?? "-", port.serial ?? "-", port.usb ?? "-"]);
    print(options, { ports: found }, () =>
      rows.length > 0 ? table([["Resource", "Maker", "Serial", "USB ID"], ...rows]) : "No serial ports found.",
    );
  });
}
