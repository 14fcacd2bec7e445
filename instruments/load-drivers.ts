import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { z } from "zod";
import { messageOf, TripbenchError } from "../common/errors.js";
import type { Driver } from "./driver.js";

const callable = z.custom((value) => typeof value === "function", "expected a function");
const positive = z.number().positive();
const notNegative = z.number().nonnegative();
const accuracy = z.strictObject({ gain: notNegative, offset: notNegative, confirmed: z.boolean() });
const rising = (values: number[]) => values.every((value, index) => value > (values[index - 1] ?? 0));
const SMALLEST_FIRST = "expected the smallest first";

const protocol = z
  .strictObject({
    terminator: z.string(),
    serialTerminator: z.string(),
    ending: z.enum(["lf", "crlf", "any", "silence"]),
    baudRate: positive,
    stopBits: z.literal([1, 2]),
    pause: callable,
    identify: z.string(),
    prepare: z.array(z.string()),
    serialRemote: z.strictObject({ enter: z.string(), leave: z.string() }),
    errors: z.strictObject({ command: z.string(), mayBeBlank: z.boolean().optional() }),
    hint: z.string(),
  })
  .partial();

const query = z.object({ command: z.string(), parse: callable });
const setting = z.strictObject({ set: callable, get: z.union([z.string(), query]), format: callable.optional() });

const channelCommands = z.strictObject({
  select: z.string().optional(),
  setUp: z.array(z.string()).optional(),
  volts: setting,
  amps: setting,
  overVolts: setting.optional(),
  on: z.array(z.string()).min(1),
  off: z.string(),
  isOn: query,
  faults: z.array(query).min(1),
});

const channel = z.strictObject({
  maxVolts: positive,
  resolution: positive,
  minAmps: notNegative,
  maxAmps: positive,
  ampsResolution: positive,
  accuracy,
  riseTime: notNegative,
  fallTime: notNegative,
  ground: z.number(),
  overVolts: z
    .union([
      z.strictObject({ min: notNegative, max: positive }),
      z.strictObject({ steps: z.array(positive).min(1).refine(rising, SMALLEST_FIRST) }),
    ])
    .optional(),
});

const meterFunction = z.strictObject({
  ranges: z
    .array(z.strictObject({ fullScale: positive, accuracy, ohms: notNegative }))
    .refine((ranges) => rising(ranges.map(({ fullScale }) => fullScale)), SMALLEST_FIRST),
  select: callable,
  selected: query.optional(),
  range: callable,
  cycles: callable,
  read: z.union([z.string(), query]),
});

const driverSchema = z
  .strictObject({
    name: z.string().min(1),
    model: z.string().min(1),
    identity: z.instanceof(RegExp).optional(),
    protocol,
    supply: z.strictObject({ channels: z.array(channel).min(1), commands: callable }).optional(),
    meter: z
      .strictObject({
        voltage: meterFunction,
        current: meterFunction,
        cycles: z.array(positive).min(1).refine(rising, SMALLEST_FIRST),
        noise: notNegative,
      })
      .optional(),
    chamber: callable.optional(),
  })
  .refine((driver) => driver.supply || driver.meter || driver.chamber, "expected a supply, a meter or a chamber")
  .refine((driver) => !driver.meter || driver.protocol.errors, {
    path: ["protocol", "errors"],
    message: "a meter needs it, to prove that each reading is the reply to its own query",
  });

function validate(schema: z.ZodType, value: unknown, ...where: string[]): void {
  const issue = schema.safeParse(value).error?.issues[0];
  if (issue) throw new Error(`${[...where, ...issue.path].join(".") || "the default export"}: ${issue.message}`);
}

/** Imports ES modules whose default export is a driver, or a list of drivers. They run as code, with no sandbox. */
export async function loadDrivers(paths: readonly string[]): Promise<Driver[]> {
  const drivers: Driver[] = [];
  for (const path of paths) {
    try {
      const module: { default: Driver | Driver[] } = await import(pathToFileURL(resolve(path)).href);
      for (const driver of [module.default].flat()) {
        validate(driverSchema, driver);
        if (driver.supply) validate(channelCommands, driver.supply.commands(1), "supply", "commands");
        drivers.push(driver);
      }
    } catch (cause) {
      throw new TripbenchError("bad-file", `${path}: ${messageOf(cause)}`, { cause });
    }
  }
  return drivers;
}
