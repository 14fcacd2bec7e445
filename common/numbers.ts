export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** For models, drawings and statistics. A setpoint is refused, never clamped. */
export function clamp(value: number, least: number, most: number): number {
  return Math.min(most, Math.max(least, value));
}
