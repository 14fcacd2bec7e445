import { InvalidArgumentError } from "commander";

export const DEFAULT_STORE = "tripbench.db";

export function number(text: string): number {
  const value = text.trim() === "" ? Number.NaN : Number(text);
  if (!Number.isFinite(value)) throw new InvalidArgumentError("Expected a number.");
  return value;
}

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = number(text);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    const range = most === Number.MAX_SAFE_INTEGER ? `${least} or more` : `${least} to ${most}`;
    throw new InvalidArgumentError(`Expected a whole number, ${range}.`);
  };
}

export function positive(most: number): (text: string) => number {
  return (text) => {
    const value = number(text);
    if (value > 0 && value <= most) return value;
    throw new InvalidArgumentError(`Expected a number above 0, up to ${most}.`);
  };
}

/** A site, or a count of them. */
export const siteNumber = wholeNumber(1, 8);

/** Items between commas. A flag that is given again adds to the `earlier` ones. */
export function list(text: string, earlier: string[] = []): string[] {
  const items = text.split(/[,，]/).map((item) => item.trim());
  if (items.includes("")) throw new InvalidArgumentError("Expected values between commas, with none left blank.");
  return [...earlier, ...items];
}
