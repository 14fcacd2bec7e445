import { describe, expect, it } from "vitest";
import { loadBoard } from "../../boards/load.js";
import { scheduleOf } from "../../src/lab/schedule.js";
import { settingsOf } from "../../src/lab/settings.js";
import { durationText } from "../../src/lab/time-left.js";

const stack = loadBoard("FM05PF");
const single = loadBoard("FM2113");

describe("a characterization's settings", () => {
  it("are three repeats at 25 °C with sweeps, and no sweeps once symbols are chosen", () => {
    expect(settingsOf(single, {})).toMatchObject({ temperatures: [25], repeats: 3, method: "fast", sweeps: true });
    expect(settingsOf(single, { only: ["vcu", " Toc"] })).toMatchObject({ only: ["TOC", "VCU"], sweeps: false });
  });

  it("add the threshold that a coefficient rests on", () => {
    expect(settingsOf(stack, { only: ["ku2"], temperatures: [25, 85] }).only).toEqual(["KU2", "VOC1"]);
  });

  it.each([
    [{ only: ["VDET1", "VCU"] }, /FM05PF has no parameter "VCU". It has VDET1, /],
    [{ only: ["KU1"] }, /KU1 needs temperatures at least 40 °C apart/],
    [{ only: [] }, /at least one symbol/],
    [{ temperatures: [25, 125] }, /125 °C is outside/],
    [{ temperatures: [Number.NaN] }, /outside/],
    [{ repeats: 0 }, /--repeats/],
    [{ soak: -1 }, /--soak/],
  ])("refuse %j", (options, message) => {
    expect(() => settingsOf(stack, options)).toThrow(expect.objectContaining({ code: "usage" }));
    expect(() => settingsOf(stack, options)).toThrow(message);
  });
});

describe("a schedule", () => {
  const schedule = (board, options, plan = {}) => scheduleOf(board, settingsOf(board, options), plan);

  it("repeats each value, and does each walk and sweep once a temperature, under keys of their own", () => {
    const points = schedule(stack, { temperatures: [-40, 25, 25], repeats: 2 });
    const count = (name) => points.filter((point) => point.name === name).length;
    expect(["VDET1.3", "overcharge rules", "TOC1 against overdrive"].map(count)).toEqual([4, 2, 2]);
    expect(new Set(points.map(({ key }) => key)).size).toBe(points.length);
  });

  it("takes each temperature's limits, and a plan file's only from 20 to 30 °C", () => {
    const options = { temperatures: [-40, 30, 31], repeats: 1, only: ["VDET1.1", "VOC1"] };
    const points = schedule(stack, options, { limits: { VOC1: { min: 0.09 } } });
    expect(points.map(({ test }) => test.parameter.min)).toEqual([3.71, null, 3.725, 0.09, 3.71, null]);
  });
});

it("words a duration", () => {
  expect([0.2, 89, 600, 3599, 7500].map(durationText)).toEqual(["1 s", "89 s", "10 min", "1 h 00 min", "2 h 05 min"]);
});
