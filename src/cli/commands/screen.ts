import type { Command } from "commander";
import { withRunFlags } from "../options/run.js";
import { withOutputOptions } from "../output.js";

export function screen(command: Command): void {
  withRunFlags(withOutputOptions(command))
    .option("--stop-on-fail", "end a unit at its first failure")
    .action(async (flags) => {
      const { screenAtTerminal } = await import("../actions/screen.js");
      process.exitCode = await screenAtTerminal(flags);
    });
}
