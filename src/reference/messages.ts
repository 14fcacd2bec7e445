import type { Protection, Rule } from "../../boards/board.js";
import { formatQuantity } from "../../common/units.js";

const seconds = (value: number) => formatQuantity(value, "s", 3);
const conditions = (rule: Rule) => rule.when.map(({ text }) => text).join(" and ");
const level = (on: boolean) => (on ? "on" : "off");

export function missing(output: string, on: boolean, rule: Rule): string {
  const limit = `${seconds(rule.delay.band[1])} (${rule.delay.symbol})`;
  return `${output} did not turn ${level(on)} within ${limit} of ${conditions(rule)} [${rule.id}]`;
}

export function late(output: string, on: boolean, rule: Rule, held: number): string {
  const limit = `${rule.delay.symbol} is at most ${seconds(rule.delay.band[1])}`;
  return `${output} turned ${level(on)} late, ${seconds(held)} after ${conditions(rule)}; ${limit} [${rule.id}]`;
}

export function early(output: string, on: boolean, rule: Rule, held: number): string {
  const limit = `${rule.delay.symbol} is at least ${seconds(rule.delay.band[0])}`;
  return `${output} turned ${level(on)} early, within ${seconds(held)} of ${conditions(rule)}; ${limit} [${rule.id}]`;
}

export function unaskedTrip(
  output: string,
  inputs: string,
  otherGate?: { protection: string; output: string },
): string {
  const cause = otherGate
    ? `on ${otherGate.protection}, which must turn off only ${otherGate.output}`
    : "with no protection's condition met";
  return `${output} turned off ${cause} (${inputs})`;
}

export function unaskedRelease(output: string, inputs: string, protection: Protection): string {
  const needs = protection.releases.map(conditions).join(", or ");
  return `${output} turned on during ${protection.name}, which must hold until ${needs} (${inputs})`;
}
