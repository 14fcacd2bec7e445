import type { Command } from "commander";
import { command } from "../output.js";
import { withRunFlags } from "../run-options.js";

export function screen(program: Command): void {
  withRunFlags(command(program, "screen", "Test units against every limit and rule that applies at 25 °C"))
    .option("--stop-on-fail", "end a unit at its first failure")
    .action(async (flags) => {
      const { runAtTerminal } = await import("../run-command.js");
      process.exitCode = await runAtTerminal(flags);
    });
}
