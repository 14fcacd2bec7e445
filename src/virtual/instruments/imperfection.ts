import type { Random } from "../random.js";

/** One unit's error on one range: gain, offset and a bow, which together stay within `gain` × value + `offset`. */
export function imperfection(random: Random, limits: { gain: number; offset: number; fullScale: number }) {
  const gain = limits.gain * random.between(-0.9, 0.9);
  const offset = limits.offset * random.between(-0.6, 0.6);
  const bow = limits.offset * random.between(-0.1, 0.1);
  return (value: number) => value * (1 + gain) + offset + bow * Math.sin((Math.PI * value) / limits.fullScale);
}

export function quantize(value: number, step: number): number {
  return Math.round(value / step) * step;
}

export function serialDigits(random: Random, count: number): string {
  return Array.from({ length: count }, () => Math.floor(random.next() * 10)).join("");
}
