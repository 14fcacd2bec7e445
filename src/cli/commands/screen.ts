import type { Command } from "commander";
import { withRunFlags } from "../options/run.js";
import { command } from "../output.js";

export function screen(program: Command): void {
  withRunFlags(command(program, "screen", "Test units against every limit and rule that applies at 25 °C"))
    .option("--stop-on-fail", "end a unit at its first failure")
    .action(async (flags) => {
      const { screenAtTerminal } = await import("../actions/screen.js");
      process.exitCode = await screenAtTerminal(flags);
    });
}
