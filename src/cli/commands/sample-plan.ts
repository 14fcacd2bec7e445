import type { Command } from "commander";
import { number, wholeNumber } from "../options/arguments.js";
import { withOutputOptions } from "../output.js";

export function samplePlan(command: Command): void {
  withOutputOptions(command)
    .requiredOption("--lot-size <units>", "the number of units in the lot", wholeNumber(2))
    .requiredOption("--aql <percent>", "the acceptance quality limit, 0.010 to 10", (text) =>
      number(text.replace(/%$/, "")),
    )
    .option("--level <level>", "the inspection level: I, II, III, or S-1 to S-4", "II")
    .option("--severity <severity>", "normal, tightened or reduced", "normal")
    .option("--standard <standard>", "z1.4, iso2859 or c0", "z1.4")
    .action(async (options) => {
      const { showSamplePlan } = await import("../actions/sample-plan.js");
      showSamplePlan(options);
    });
}
