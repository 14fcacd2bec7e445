import { type Command, Option } from "commander";
import { print, withOutputOptions } from "../output.js";

export function init(command: Command): void {
  withOutputOptions(command)
    .argument("[file]", "where to write it", "station.yaml")
    .addOption(
      new Option("--example <name>", "the bench that is most like yours")
        .choices(["cheap", "keysight", "smu"])
        .default("keysight"),
    )
    .action(async (file: string, flags: { example: string; json?: boolean }) => {
      const { writeExample } = await import("../../doctor/example-station.js");
      const written = writeExample(flags.example, file);
      const quoted = (path: string) => (/^[\w./\\:-]+$/.test(path) ? path : `"${path}"`);
      const plan = written.plan ? ` --plan ${quoted(written.plan)}` : "";
      print(flags, written, () =>
        [
          `Wrote ${written.station}${written.plan ? ` and ${written.plan}` : ""}.`,
          "Put your instruments' addresses in place of each <placeholder>; `tripbench ports` lists the serial ports. Then:",
          `  tripbench doctor --station ${quoted(written.station)} --board FM2113${plan} --calibrate`,
        ].join("\n"),
      );
    });
}
