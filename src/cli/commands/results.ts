import type { Command } from "commander";
import { DEFAULT_STORE } from "../options/arguments.js";
import { type CommonOptions, withOutputOptions } from "../output.js";

export interface ResultsOptions extends CommonOptions {
  lot?: string;
  store: string;
  measurements?: boolean;
}

export function results(command: Command): void {
  withOutputOptions(command)
    .option("--lot <lot>", "the lot to show; without it, the lots are listed")
    .option("--store <file>", "a store's file, or a PostgreSQL URL", DEFAULT_STORE)
    .option("--measurements", "show every measurement of every unit")
    .action(async (options: ResultsOptions) => {
      const { listLots, showLot } = await import("../actions/results.js");
      if (options.lot === undefined) await listLots(options);
      else process.exitCode = await showLot(options.lot, options);
    });
}
