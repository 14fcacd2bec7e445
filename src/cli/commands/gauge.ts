import type { Command } from "commander";
import { number } from "../options/arguments.js";
import { withSampleOptions } from "../options/sample.js";
import { withOutputOptions } from "../output.js";

export function gauge(command: Command): void {
  withSampleOptions(withOutputOptions(command))
    .option("--column <name>", "the column of readings, or a lot's symbol such as VCU", "value")
    .option("--appraiser <name>", "the column that names appraisers; for a lot, site (the default) or run")
    .option("--pool-above <p>", "pool the interaction with repeatability if its p-value is above this", number, 0.25)
    .action(async (file, options) => {
      const { showGauge } = await import("../actions/statistics.js");
      await showGauge(file, options);
    });
}
