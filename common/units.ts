import { TripbenchError } from "./errors.js";
import { quoted } from "./text.js";

export interface Quantity {
  /** In `unit`, without a prefix. */
  value: number;
  unit: string;
}

/** A written unit as a multiple of an SI one: `mV` is 10^-3 V, and `min` is 60 s. */
export interface Scale {
  unit: string;
  exponent: number;
  factor: number;
}

const EXPECTED: Record<string, string> = {
  V: "a voltage, such as 4.2 V or 4200 mV",
  A: "a current, such as 3 A or 0.1 µA",
  s: "a time, such as 1 s or 70 ms",
  Ω: "a resistance, such as 330 Ω or 10 kohm",
  F: "a capacitance, such as 0.1 µF or 100 nF",
  Hz: "a frequency, such as 50 Hz or 16 MHz",
  W: "a power, such as 1 W or 250 mW",
  "°C": "a temperature, such as 25 °C",
  "V/°C": "a drift, such as 0.6 mV/°C",
  "": "a number, such as 0.05, 5 % or 50 ppm",
};

const NAMES: Record<string, string[]> = {
  V: ["v", "volt", "volts", "vdc"],
  A: ["a", "amp", "amps", "ampere", "amperes", "adc"],
  s: ["s", "sec", "secs", "second", "seconds"],
  Ω: ["ω", "ohm", "ohms"],
  F: ["f", "farad", "farads"],
  Hz: ["hz", "hertz"],
  W: ["w", "watt", "watts"],
  "V/°C": ["v/°c", "v/c", "v/degc", "v/k"],
};

const SMALL_PREFIXES = { p: -12, n: -9, nano: -9, u: -6, μ: -6, micro: -6, m: -3, milli: -3, "": 0, k: 3, kilo: 3 };
const LARGE_PREFIXES = { meg: 6, mega: 6, g: 9 };
/** No bench sees a megavolt, so `MV` and `MS` are `mV` and `ms` in capitals. Only these units can be that large. */
const LARGE_UNITS = ["Ω", "Hz"];

/** By lower-case spelling. */
const SCALES = new Map<string, Scale>([
  ["%", { unit: "", exponent: -2, factor: 1 }],
  ["ppm", { unit: "", exponent: -6, factor: 1 }],
  ["min", { unit: "s", exponent: 0, factor: 60 }],
  ["h", { unit: "s", exponent: 0, factor: 3600 }],
]);
for (const name of ["°c", "c", "degc"]) SCALES.set(name, { unit: "°C", exponent: 0, factor: 1 });
for (const [unit, names] of Object.entries(NAMES)) {
  const prefixes = { ...SMALL_PREFIXES, ...(LARGE_UNITS.includes(unit) ? LARGE_PREFIXES : {}) };
  for (const [prefix, exponent] of Object.entries(prefixes)) {
    for (const name of names) SCALES.set(prefix + name, { unit, exponent, factor: 1 });
  }
}

/** Milli or mega, or the old way to write microfarads: the letter case does not tell. */
const AMBIGUOUS = /^(MOHMS?|mhz|MF)$/;
/** Component values as a schematic has them: `10k`, `100n`. */
const BARE_PREFIXES: Record<string, RegExp> = { Ω: /^[kKM]$/, F: /^[pnuμ]$/i };
const QUANTITY = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:e([+-]?\d{1,4}))?\s*([^\d\s.,+-].*)?$/i;

/** Folds look-alikes such as µ, ℃ and full-width digits. Superscripts stay, or 10² would become 102. */
function fold(text: string): string {
  return text
    .replace(/[\u00b5\u2103\u2126\u3380-\u33c1\uff01-\uff5e]/g, (character) => character.normalize("NFKC"))
    .replace(/[\u2212\u2013]/g, "-")
    .replace(/[º˚]/g, "°")
    .trim();
}

/** What a written unit such as `mV` or `kohm` stands for, if it is known and has one meaning. */
export function scaleOf(written: string): Scale | undefined {
  const symbol = fold(written).replace(/\s/g, "");
  const scale = AMBIGUOUS.test(symbol) ? undefined : SCALES.get(symbol.toLowerCase());
  const mega = scale?.exponent === -3 && LARGE_UNITS.includes(scale.unit) && /^M(?!illi|ILLI)/.test(symbol);
  return mega ? { ...scale, exponent: 6 } : scale;
}

/** A number and what is written after it, before the unit is understood. */
export interface WrittenQuantity {
  digits: string;
  exponent: number;
  symbol: string;
}

export function splitQuantity(text: string): WrittenQuantity | undefined {
  const [, digits, exponent = "0", symbol = ""] = QUANTITY.exec(fold(text)) ?? [];
  return digits === undefined ? undefined : { digits, exponent: Number(exponent), symbol };
}

/** Moves the decimal point instead of multiplying, so that 4200 mV is exactly the number 4.2. */
export function inSi({ digits, exponent }: WrittenQuantity, scale: Scale | undefined): number {
  return Number(`${digits}e${exponent + (scale?.exponent ?? 0)}`) * (scale?.factor ?? 1);
}

/** What a quantity in `unit` looks like, to follow the word "expected". */
export function describeUnit(unit: string): string {
  return EXPECTED[unit] ?? `a number in ${unit}`;
}

function refuse(text: string, expected: string): never {
  let hint = "";
  if (/\d,\d/.test(text)) hint = " (write a decimal point, and no thousands separator)";
  if (AMBIGUOUS.test(splitQuantity(text)?.symbol ?? "")) hint = " (the prefix is ambiguous in this letter case)";
  throw new TripbenchError("usage", `expected ${expected}, but found ${quoted(text)}${hint}`);
}

/** The SI value of text such as `4200mV`, which must be in `unit`. A bare number is SI already. */
export function parseQuantity(text: string, unit: string): number {
  const written = splitQuantity(text) ?? refuse(text, describeUnit(unit));
  const scale = scaleOf(BARE_PREFIXES[unit]?.test(written.symbol) ? written.symbol + unit : written.symbol);
  const value = inSi(written, scale);
  const fits = written.symbol === "" || scale?.unit === unit;
  return fits && Number.isFinite(value) ? value : refuse(text, describeUnit(unit));
}

/** Reads a quantity in whichever unit it is written. A bare number has the unit "". */
export function readQuantity(text: string): Quantity {
  const expected = "a number with its unit, such as 4.2 V or 70 ms";
  const written = splitQuantity(text) ?? refuse(text, expected);
  const scale = scaleOf(written.symbol);
  const value = inSi(written, scale);
  if ((written.symbol !== "" && !scale) || !Number.isFinite(value)) refuse(text, expected);
  return { value, unit: scale?.unit ?? "" };
}

const PRINTED_PREFIXES = ["p", "n", "µ", "m", "", "k", "M", "G"];

/** `digits` significant digits with an engineering prefix: `4.200 V`, `70.00 ms`. */
export function formatQuantity(value: number, unit: string, digits = 4): string {
  if (value === 0 || !Number.isFinite(value)) return `${value} ${unit}`.trim();
  const [mantissa, power] = value.toExponential(digits - 1).split("e");
  const largest = LARGE_UNITS.includes(unit) ? 3 : unit === "s" ? 0 : 1;
  const step = Object.hasOwn(NAMES, unit) ? Math.max(-4, Math.min(largest, Math.floor(Number(power) / 3))) : 0;
  const exponent = Number(power) - 3 * step;
  const scaled = Number(`${mantissa}e${exponent}`);
  const number = exponent >= digits ? String(scaled) : scaled.toPrecision(digits);
  return `${number} ${PRINTED_PREFIXES[step + 4]}${unit}`.trim();
}
