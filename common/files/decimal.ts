import type { Row } from "./row.js";

export type DecimalMark = "." | ",";

const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const NUMBER = /^([+\u2212-]?)([\d.,]+(?:[ \u00a0\u202f'’]\d{3}[\d.,]*)*)(.*)$/s;
/** 4,200 and 4.200 are each a decimal in one country and a thousands group in another. */
const TWO_READINGS = /^[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED: [DecimalMark, RegExp][] = [
  [".", /^[1-9]\d{0,2}(?:[, \u00a0\u202f'’]\d{3})+(?:\.\d*)?$/],
  [",", /^[1-9]\d{0,2}(?:[. \u00a0\u202f'’]\d{3})+(?:,\d*)?$/],
];

/** The decimal mark that a cell proves, if any. */
function provenMark(cell: string): DecimalMark | undefined {
  const digits = NUMBER.exec(cell)?.[2] ?? "";
  if (TWO_READINGS.test(digits)) return undefined;
  return /^\d*([.,])\d+$/.exec(digits)?.[1] as DecimalMark | undefined;
}

/** Goes by the cells that are to be read, then by the other numbers beside them, then by the separator. */
export function decimalMarkOf(rows: readonly Row[], columns: readonly number[], separator: string | null): DecimalMark {
  const cells = rows.flatMap((row) => columns.map((column) => row.cell(column)));
  const proven = (texts: string[]) => new Set(texts.flatMap((text) => provenMark(text) ?? []));
  let marks = proven(cells);
  if (marks.size === 0) marks = proven(rows.flatMap((row) => row.cells).filter((cell) => /^-?[\d.,]+$/.test(cell)));
  if (marks.size === 0 && separator === ";" && !cells.some((cell) => cell.includes("."))) return ",";
  return marks.has(",") && !marks.has(".") ? "," : ".";
}

/** The cell with a decimal point and no thousands separators. Null if its number can be read in two ways. */
export function withDecimalPoint(cell: string, mark: DecimalMark): string | null {
  const [, sign, digits, rest] = NUMBER.exec(cell) ?? [];
  if (digits === undefined) return cell;
  const twoReadings = TWO_READINGS.test(digits);
  if (twoReadings && !digits.includes(mark)) return null;
  const grouping = twoReadings ? undefined : GROUPED.find(([, pattern]) => pattern.test(digits))?.[0];
  const ungrouped = grouping ? digits.replace(grouping === "." ? /[^\d.]/g : /[^\d,]/g, "") : digits;
  return `${sign}${ungrouped.replace(",", ".")}${rest}`;
}

/**
 * Reads a bare number times 10^`exponent` in place, or gives NaN for the caller to take the slow way. An exact integer
 * and an exact power of ten round once, so the result is the one that `Number` gives.
 */
export function plainNumber(text: string, from: number, to: number, mark: number, exponent: number): number {
  let at = from;
  let end = to;
  while (at < end && text.charCodeAt(at) === 0x20) at++;
  while (at < end && text.charCodeAt(end - 1) === 0x20) end--;
  const start = at;
  const sign = text.charCodeAt(at);
  if (sign === 0x2d || sign === 0x2b) at++;

  let whole = 0;
  let digits = 0;
  let beforeMark = -1;
  for (; at < end; at++) {
    const code = text.charCodeAt(at);
    if (code >= 0x30 && code <= 0x39) {
      whole = whole * 10 + (code - 0x30);
      digits++;
    } else if (code === mark && beforeMark < 0) beforeMark = digits;
    else break;
  }
  if (digits === 0) return Number.NaN;

  const mantissaEnd = at;
  const shift = exponent + (at < end ? writtenExponent(text, at, end) : 0);
  const power = shift - (beforeMark < 0 ? 0 : digits - beforeMark);
  if (Number.isNaN(power)) return Number.NaN;
  if (whole > Number.MAX_SAFE_INTEGER || Math.abs(power) >= POWERS_OF_TEN.length) {
    if (exponent === 0 && mark === 0x2e) return Number(text.slice(start, end));
    return Number(`${text.slice(start, mantissaEnd).replace(",", ".")}e${shift}`);
  }
  const size = power < 0 ? whole / (POWERS_OF_TEN[-power] as number) : whole * (POWERS_OF_TEN[power] as number);
  return sign === 0x2d ? -size : size;
}

function writtenExponent(text: string, start: number, end: number): number {
  if ((text.charCodeAt(start) | 0x20) !== 0x65) return Number.NaN;
  const sign = text.charCodeAt(start + 1);
  const first = start + (sign === 0x2d || sign === 0x2b ? 2 : 1);
  let exponent = first < end ? 0 : Number.NaN;
  for (let at = first; at < end; at++) {
    const digit = text.charCodeAt(at) - 0x30;
    exponent = digit >= 0 && digit <= 9 ? exponent * 10 + digit : Number.NaN;
  }
  return sign === 0x2d ? -exponent : exponent;
}
