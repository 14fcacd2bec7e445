import type { Command } from "commander";
import { results } from "./results.js";
import { sync } from "./sync.js";

/** Each command's file only declares it, and imports its work when run, so that `--help` stays quick. */
export const commands: ((program: Command) => void)[] = [results, sync];
