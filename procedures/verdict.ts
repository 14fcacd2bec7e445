import type { Parameter } from "../boards/board.js";
import type { Measurement } from "../common/measurement.js";
import { formatQuantity } from "../common/units.js";
import { expanded, limitsWidth, type Reading } from "./reading.js";

/** A station may be uncertain by at most this share of a parameter's limits. */
const MOST_UNCERTAINTY = 1 / 8;

/** `width` is that of the datasheet's limits, even where a plan has tightened them. */
export function tooUncertain({ unit }: Parameter, width: number | undefined, uncertainty: number): string | undefined {
  if (width === undefined || uncertainty <= width * MOST_UNCERTAINTY) return undefined;
  const [has, needs] = [uncertainty, width * MOST_UNCERTAINTY].map((each) => formatQuantity(each, unit, 3));
  return `this station is uncertain by ${has}, and the limits need ${needs} or better`;
}

/** Whether a reading is so near a limit or a grade's edge, or so rough, that it is worth taking again. */
export function isDoubtful(parameter: Parameter, reading: Reading): boolean {
  if (reading.value === null) return false;
  const uncertainty = expanded(reading.budget);
  const grades = Object.values(parameter.grades ?? {}).flatMap(({ min, max }) => [min, max]);
  const near = [parameter.min, parameter.max, ...grades].some(
    (edge) => edge !== null && Math.abs(reading.value - edge) <= 2 * uncertainty,
  );
  return near || tooUncertain(parameter, limitsWidth(parameter), uncertainty) !== undefined;
}

/** Guarded acceptance: a value passes only if its whole uncertainty is inside the limits. */
export function judgeReading(
  parameter: Parameter,
  reading: Reading,
  where: Pick<Measurement, "cell" | "temperature">,
  width = limitsWidth(parameter),
): Measurement {
  const { symbol, unit, min, max } = parameter;
  const measurement = (
    value: number | null,
    uncertainty: number | null,
    verdict: Measurement["verdict"],
    reason: string | null,
  ) => ({ symbol, ...where, value, unit, uncertainty, min, max, verdict, reason }) satisfies Measurement;
  const limited = min !== null || max !== null;
  if (reading.value === null)
    return measurement(null, null, reading.verdict === "info" && limited ? "fail" : reading.verdict, reading.reason);
  const { value } = reading;
  const uncertainty = expanded(reading.budget);
  if (!Number.isFinite(value + uncertainty))
    return measurement(null, null, "not-run", "the readings gave no finite value");
  const below = min === null ? Number.NEGATIVE_INFINITY : min - value;
  const above = max === null ? Number.NEGATIVE_INFINITY : value - max;
  const outside = Math.max(below, above);
  const limit = below > above ? "minimum" : "maximum";
  const judged = (verdict: Measurement["verdict"], reason: string | null) =>
    measurement(value, uncertainty, verdict, reason);
  if (!limited) return judged("info", null);
  if (outside > uncertainty) return judged("fail", `${below > above ? "below" : "above"} its ${limit}`);
  const rough = tooUncertain(parameter, width, uncertainty);
  if (rough) return judged("not-run", rough);
  return outside >= -uncertainty ? judged("marginal", `within its uncertainty of its ${limit}`) : judged("pass", null);
}
