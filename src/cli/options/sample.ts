import type { Command } from "commander";
import type { CommonOptions } from "../output.js";
import { DEFAULT_STORE, number } from "./arguments.js";

export interface SampleOptions extends CommonOptions {
  column: string;
  min?: string;
  max?: string;
  lot?: string;
  store: string;
  temperature?: number;
}

/** The source and limits of the values that `capability` and `gauge` work on. */
export function withSampleOptions(declared: Command): Command {
  return declared
    .argument("[file]", "a CSV or XLSX table")
    .option("--min <limit>", "the lower limit, such as 4.375 or 4375mV")
    .option("--max <limit>", "the upper limit")
    .option("--lot <lot>", "use a stored lot, and its limits, instead of a table")
    .option("--store <file>", "a store's file, or a PostgreSQL URL", DEFAULT_STORE)
    .option("--temperature <celsius>", "which of a lot's temperatures to use", number);
}
