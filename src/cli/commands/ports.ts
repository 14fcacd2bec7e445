import type { Command } from "commander";
import { type CommonOptions, command, print, table } from "../output.js";

export function ports(program: Command): void {
  command(program, "ports", "list this computer's serial ports, without opening them").action(
    async (options: CommonOptions) => {
      const { listSerialPorts } = await import("../../../instruments/transports/serial-ports.js");
      const found = await listSerialPorts();
      const rows = found.map((port) => [port.resource, port.manufacturer ?? "-", port.serial ?? "-", port.usb ?? "-"]);
      print(options, { ports: found }, () =>
        rows.length > 0 ? table([["Resource", "Maker", "Serial", "USB ID"], ...rows]) : "No serial ports found.",
      );
    },
  );
}
