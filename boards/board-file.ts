import { z } from "zod";
import { quantity, text } from "../common/files/fields.js";

const positive = (unit: string) => quantity(unit).refine((value) => value > 0, "expected more than zero");
const notNegative = (unit: string) => quantity(unit).refine((value) => value >= 0, "expected zero or more");

const filter = z.strictObject({ resistor: notNegative("Ω"), capacitor: notNegative("F") });
const ohms = z
  .strictObject({ min: positive("Ω"), max: positive("Ω") })
  .refine(({ min, max }) => min <= max, "the minimum is above the maximum");

/** The parts around a chip. */
export const wiringSchema = z.strictObject({
  cellFilter: filter.default({ resistor: 0, capacitor: 0 }).describe("In series with, and across, each cell input"),
  supplyFilter: filter.optional().describe("On a stack's supply pin"),
  senseResistor: notNegative("Ω").default(0).describe("In series with the sense pin"),
  loadResistor: notNegative("Ω").default(0).describe("In series with the load-detection pin"),
  gateCapacitance: notNegative("F").default(20e-12),
  chargePullDown: positive("Ω").optional().describe("Pulls an open-drain charge gate low"),
  delayCapacitors: z
    .record(z.string(), positive("F"))
    .default({})
    .describe("As measured; delay limits scale with them"),
  ntcReference: positive("Ω").optional().describe("The resistor that the NTC is compared with"),
  tolerance: z
    .strictObject({ resistors: notNegative(""), capacitors: notNegative("") })
    .default({ resistors: 0.01, capacitors: 0.05 }),
  straps: z
    .strictObject({
      charge: text.optional(),
      discharge: text.optional(),
      cells: z.strictObject({ level: text, unusedCell: z.int().min(1).max(5) }).optional(),
    })
    .default({})
    .describe("The level to which each of the fixture's strap relays ties its pin"),
  finished: z
    .strictObject({ mosfets: ohms, shunt: ohms.optional() })
    .optional()
    .describe("For a finished protection board, which shows only its cell and pack terminals"),
});

export const boardSchema = z.strictObject({
  format: z.literal(1),
  board: text,
  chip: text.describe("A built-in chip, or the path of a chip file from this one"),
  grade: text.optional(),
  ...wiringSchema.shape,
});

export type BoardFile = z.output<typeof boardSchema>;
