import type { Command } from "commander";
import { DEFAULT_STORE, list } from "../options/arguments.js";
import { type CommonOptions, withOutputOptions } from "../output.js";

export interface BudgetOptions extends CommonOptions {
  lot: string;
  store: string;
  serial?: string;
  only?: string[];
}

export function budget(command: Command): void {
  withOutputOptions(command)
    .requiredOption("--lot <lot>", "the lot")
    .option("--store <file>", "a store's file, or a PostgreSQL URL", DEFAULT_STORE)
    .option("--serial <serial>", "just this unit")
    .option("--only <symbol,...>", "just these parameters", list)
    .action(async (options: BudgetOptions) => {
      const { showBudgets } = await import("../actions/budget.js");
      await showBudgets(options);
    });
}
