#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { exitCodeOf, messageOf, TripbenchError } from "../../common/errors.js";
import { version } from "../../common/package.js";
import { declareCommands } from "./commands/index.js";
import { note } from "./output.js";

const program = new Command("tripbench")
  .description("Tests lithium battery-protection boards against their datasheets.")
  .version(version)
  .showHelpAfterError("(add --help for usage)")
  .exitOverride();
const wanted = process.argv.slice(2).find((word) => word !== "help" && !word.startsWith("-"));
await declareCommands(program, wanted);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    const expected = error instanceof TripbenchError || !(error instanceof Error);
    note(`tripbench: ${expected ? messageOf(error) : error.stack}`);
    process.exitCode = exitCodeOf(error);
  }
}
