import { z } from "zod";
import { messageOf } from "../common/errors.js";
import { quantity, text } from "../common/files/fields.js";
import { type Quantity, readQuantity } from "../common/units.js";
import { wiringSchema } from "./board-file.js";

function parsed<T>(read: (written: string) => T) {
  return z.union([z.string(), z.number()], { error: "expected a number with its unit" }).transform((input, context) => {
    try {
      return read(String(input));
    } catch (error) {
      context.addIssue({ code: "custom", message: messageOf(error) });
      return z.NEVER;
    }
  });
}

const figure = parsed<Quantity>(readQuantity);
const range = z.strictObject({ min: figure, max: figure });

/** `6 V`, or `VDD + 0.3 V`. */
const bound = parsed((written) => {
  const [, pin, sign = "", rest = written] = /^\s*([A-Za-z]\w*)\s*([-+−])\s*(.*)$/.exec(written) ?? [];
  return { pin, ...readQuantity(sign + rest) };
});

const gate = z.enum(["charge", "discharge"]);
const volts = quantity("V");
const oneOrMore = <T extends z.ZodType>(item: T) =>
  z.union([item, z.array(item).min(1)]).transform((value) => [value].flat() as z.output<T>[]);

const test = z.discriminatedUnion("method", [
  z.strictObject({ method: z.literal("supply-current"), cell: volts, in: text.optional() }),
  z.strictObject({
    method: z.enum(["gate-level", "gate-resistance"]),
    output: gate,
    cell: volts.optional(),
    in: text.optional(),
  }),
  z.strictObject({ method: z.enum(["pull-up", "pull-down"]), in: text }),
  z.strictObject({ method: z.literal("on-resistance"), cell: volts, current: quantity("A") }),
  z.strictObject({ method: z.literal("continuous-load") }),
  z.strictObject({ method: z.literal("zero-volt-charge") }),
  z.strictObject({ method: z.literal("coefficient"), of: text }),
]);

const parameter = z.strictObject({
  name: text,
  nameZh: text.optional().describe("The name in Simplified Chinese"),
  min: figure.optional(),
  typ: figure.optional(),
  max: figure.optional(),
  overTemperature: range.optional().describe("The limits outside 20 to 30 °C"),
  assumed: range.optional().describe("A generous range for the reference, where the datasheet gives no limits"),
  grades: z.record(z.string(), range).optional(),
  step: z
    .strictObject({ from: figure.optional(), to: figure, cell: volts.optional() })
    .optional()
    .describe("For a trip delay: the step that times it, and the cell voltage meanwhile"),
  scalesWith: z.record(z.string(), quantity("F")).optional().describe("The capacitors that the limits are given for"),
  test: test.optional().describe("How to measure a parameter that is in no rule"),
  labOnly: z.boolean().default(false).describe("Measured by characterize, but not by screen"),
  unmeasured: z.boolean().default(false).describe("Used by the rules, but never measured"),
});

const rule = { when: oneOrMore(text).describe("Such as `cell > VCU`; all must hold"), for: text };

const protection = z.strictObject({
  opens: oneOrMore(gate),
  stress: text.optional().describe("Why its tests run only with --stress"),
  trip: z
    .strictObject({ ...rule, fromAnyState: z.boolean().default(false) })
    .optional()
    .describe("Left out for a state that only power-up can enter"),
  release: z.array(z.strictObject({ by: text, ...rule, optional: z.boolean().default(false) })).min(1),
});

/** The shape of a chip file. `contradictions` checks its sense. */
export const chipSchema = z.strictObject({
  format: z.literal(1),
  chip: text,
  description: text.optional(),
  cells: z.int().min(1).max(5),
  mosfets: z.enum(["external", "internal", "behind-sense-pin"]),
  pins: z.strictObject({
    supply: text,
    taps: z.array(text).optional(),
    sense: text,
    load: text.optional(),
    charge: text.optional(),
    discharge: text.optional(),
    ntc: text.optional(),
    strapCharge: text.optional(),
    strapDischarge: text.optional(),
    strapCells: text.optional(),
  }),
  rest: volts.describe("A cell voltage at which nothing trips"),
  operatesFrom: volts,
  absoluteMaxima: z
    .record(z.string(), z.strictObject({ min: bound, max: bound }))
    .describe("For `cell`, and optionally for `current` and the supply, sense and load pins"),
  parameters: z.record(z.string(), parameter),
  protections: z.record(z.string(), protection),
  untested: z.array(z.strictObject({ row: text, why: text })).default([]),
  readings: z.array(z.strictObject({ says: text, reading: text })).default([]),
  socket: wiringSchema.optional().describe("The parts around the chip when this file is used as the board"),
  virtual: z
    .strictObject({
      family: z.enum(["gate-driver", "sense-pin-switch", "power-pin-switch", "stack-monitor"]),
      roles: z.record(z.string(), text),
    })
    .optional(),
});

export type ChipFile = z.output<typeof chipSchema>;
export type ParameterEntry = z.output<typeof parameter>;

export function unitOf(entry: ParameterEntry): string {
  return figuresOf(entry).find(({ unit }) => unit !== "")?.unit ?? "";
}

export function figuresOf({ min, typ, max, overTemperature, assumed, grades = {} }: ParameterEntry): Quantity[] {
  const ranges = [overTemperature, assumed, ...Object.values(grades)];
  return [min, typ, max, ...ranges.flatMap((each) => [each?.min, each?.max])].filter((each) => each !== undefined);
}
