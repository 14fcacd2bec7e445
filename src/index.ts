/** The public API. Whatever is exported here must keep working in every later release. */

export { type ErrorCode, TripbenchError } from "../common/errors.js";
export type { BudgetTerm, Measurement, MeasurementVerdict, Sweep } from "../common/measurement.js";
export { type Driver, defineDriver } from "../instruments/driver.js";
export {
  type CheckResult,
  check,
  type Limit,
  limits,
  type Results,
  report,
  results,
  type ScreenOptions,
  screen,
  type Unit,
} from "./library.js";
export type { Transition, Violation } from "./reference/judgement.js";
export type { UnitVerdict } from "./store/record.js";
