import type { Command } from "commander";
import { budget } from "./budget.js";
import { capability } from "./capability.js";
import { characterize } from "./characterize.js";
import { check } from "./check.js";
import { demo } from "./demo.js";
import { doctor } from "./doctor.js";
import { gauge } from "./gauge.js";
import { identify } from "./identify.js";
import { init } from "./init.js";
import { inspect } from "./inspect.js";
import { limits } from "./limits.js";
import { measure } from "./measure.js";
import { ports } from "./ports.js";
import { report } from "./report.js";
import { results } from "./results.js";
import { samplePlan } from "./sample-plan.js";
import { screen } from "./screen.js";
import { serve } from "./serve.js";
import { sync } from "./sync.js";
import { virtual } from "./virtual.js";

/** Each command's file only declares it, and imports its work when run, so that `--help` stays quick. */
export const commands: ((program: Command) => void)[] = [
  demo,
  limits,
  screen,
  characterize,
  budget,
  inspect,
  results,
  serve,
  sync,
  check,
  samplePlan,
  capability,
  gauge,
  report,
  init,
  doctor,
  identify,
  measure,
  ports,
  virtual,
];
