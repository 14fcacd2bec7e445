import { type Command, InvalidArgumentError } from "commander";
import type { InspectionRequest } from "../../inspection/terms.js";
import { number, wholeNumber } from "../options/arguments.js";
import { type RunFlags, withRunFlags } from "../options/run.js";
import { withOutputOptions } from "../output.js";

export type InspectFlags = RunFlags & InspectionRequest;

function words(text: string): string {
  if (text.trim() === "") throw new InvalidArgumentError("Expected some text.");
  return text.trim();
}

export function inspect(command: Command): void {
  withRunFlags(withOutputOptions(command), "pause after this many units (default: the whole sample)")
    .requiredOption("--lot-size <units>", "the number of units in the lot", wholeNumber(2))
    .requiredOption("--aql <percent>", "the acceptance quality limit, 0.010 to 10", (text) =>
      number(text.replace(/%$/, "")),
    )
    .option("--level <level>", "the inspection level: I, II, III, or S-1 to S-4 (default: II)")
    .option("--standard <standard>", "z1.4, iso2859 or c0 (default: z1.4)")
    .option("--severity <severity>", "normal, tightened or reduced (default: by the supplier's history)")
    .option("--supplier <name>", "whose history sets the severity, and shows a shift", words)
    .option("--order <number>", "the purchase order", words)
    .option("--date-code <code>", "the parts' date code", words)
    .option("--inspector <name>", "who inspects the lot", words)
    .action(async (flags: InspectFlags) => {
      const { inspectLot } = await import("../actions/inspect.js");
      process.exitCode = await inspectLot(flags);
    });
}
