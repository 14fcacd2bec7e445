import type { Command } from "commander";
import { capability } from "./capability.js";
import { gauge } from "./gauge.js";
import { identify } from "./identify.js";
import { limits } from "./limits.js";
import { measure } from "./measure.js";
import { ports } from "./ports.js";
import { report } from "./report.js";
import { results } from "./results.js";
import { samplePlan } from "./sample-plan.js";
import { screen } from "./screen.js";
import { sync } from "./sync.js";
import { virtual } from "./virtual.js";

/** Each command's file only declares it, and imports its work when run, so that `--help` stays quick. */
export const commands: ((program: Command) => void)[] = [
  limits,
  screen,
  results,
  sync,
  samplePlan,
  capability,
  gauge,
  report,
  identify,
  measure,
  ports,
  virtual,
];
