import type { Command } from "commander";
import { number } from "../options/arguments.js";
import { withSampleOptions } from "../options/sample.js";
import { withOutputOptions } from "../output.js";

export function capability(command: Command): void {
  withSampleOptions(withOutputOptions(command))
    .requiredOption("--column <name>", "the table's column, or a lot's symbol such as VCU")
    .option("--subgroup <name>", "the column that names subgroups; for a lot, site or run")
    .option("--confidence <level>", "of the intervals and lower bounds", number, 0.95)
    .action(async (file, options) => {
      const { showCapability } = await import("../actions/statistics.js");
      await showCapability(file, options);
    });
}
