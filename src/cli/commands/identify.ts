import type { Command } from "commander";
import { forInstrument, type InstrumentFlags, withInstrument } from "../options/instrument.js";
import { command, print, table } from "../output.js";

export function identify(program: Command): void {
  forInstrument(command(program, "identify", "ask an instrument what it is, and find its driver")).action(
    (resource: string, flags: InstrumentFlags) =>
      withInstrument(resource, flags, ({ identity }) => {
        print(flags, identity, () => table(Object.entries(identity).map(([field, text]) => [field, text || "-"])));
      }),
  );
}
