import fc from "fast-check";
import { expect, test } from "vitest";
import { formatQuantity, parseQuantity, readQuantity } from "../../common/units.js";

test.each([
  ["4200mV", "V", 4.2],
  ["4.2 V", "V", 4.2],
  ["4200 MV", "V", 4.2],
  ["４２００ｍＶ", "V", 4.2],
  ["4.2", "V", 4.2],
  ["\u2212150 mV", "V", -0.15],
  ["70 ms", "s", 0.07],
  ["1.5e3 us", "s", 0.0015],
  ["10 min", "s", 600],
  ["0.1uF", "F", 1e-7],
  ["0.1\u00b5F", "F", 1e-7],
  ["0.1\u03bcF", "F", 1e-7],
  ["100n", "F", 1e-7],
  ["25℃", "°C", 25],
  ["-40 degC", "°C", -40],
  ["10 kohm", "Ω", 1e4],
  ["10 M\u2126", "Ω", 1e7],
  ["10 mΩ", "Ω", 0.01],
  ["16 MHz", "Hz", 16e6],
  ["0.6 mV/℃", "V/°C", 0.0006],
  ["7 %", "", 0.07],
  ["50ppm", "", 0.00005],
])("%s in %j is exactly %d", (text, unit, value) => {
  expect(parseQuantity(text, unit)).toBe(value);
});

test.each([
  ["4.2 A", "V", "expected a voltage"],
  ["", "V", "expected a voltage"],
  ["1e999", "V", "expected a voltage"],
  ["0x10", "V", "expected a voltage"],
  ["4.2.1 V", "V", "expected a voltage"],
  ["10² V", "V", "expected a voltage"],
  ["4,200 mV", "V", "decimal point"],
  ["10 MOHM", "Ω", "ambiguous"],
  ["1 MF", "F", "ambiguous"],
  ["77 F", "°C", "expected a temperature"],
  ["5 V", "", "expected a number"],
])("%j is refused as %j", (text, unit, message) => {
  expect(() => parseQuantity(text, unit)).toThrow(message);
});

test("a quantity can be read without knowing its unit", () => {
  expect(readQuantity("3 µA")).toEqual({ value: 3e-6, unit: "A" });
  expect(readQuantity("3")).toEqual({ value: 3, unit: "" });
  expect(() => readQuantity("3 furlongs")).toThrow("a number with its unit");
});

test.each([
  [0.07, "s", "70.00 ms"],
  [0.99999, "V", "1.000 V"],
  [-1.5e-7, "A", "-150.0 nA"],
  [1e7, "Ω", "10.00 MΩ"],
  [3600, "s", "3600 s"],
  [0.5, "°C", "0.5000 °C"],
  [0, "V", "0 V"],
])("%d %s is shown as %s", (value, unit, text) => {
  expect(formatQuantity(value, unit)).toBe(text);
});

test("what is shown reads back to its digits", () => {
  const units = fc.constantFrom("V", "A", "s", "Ω", "F", "W", "°C", "V/°C", "");
  const property = fc.property(fc.double({ min: 1e-15, max: 1e12, noNaN: true }), units, (value, unit) => {
    expect(parseQuantity(formatQuantity(value, unit), unit)).toBe(Number(value.toPrecision(4)));
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
