import type { Command } from "commander";
import { forInstrument, type InstrumentFlags, withInstrument } from "../options/instrument.js";
import { print, table, withOutputOptions } from "../output.js";

export function identify(command: Command): void {
  forInstrument(withOutputOptions(command)).action((resource: string, flags: InstrumentFlags) =>
    withInstrument(resource, flags, ({ identity }) => {
      print(flags, identity, () => table(Object.entries(identity).map(([field, text]) => [field, text || "-"])));
    }),
  );
}
