import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, vi } from "vitest";
import { openStore } from "../../src/store/store.js";
import { scratch, start, tripbench } from "../support/cli.js";
import { characterize, soundParts, truthOf } from "../support/lab.js";

const LINE = ["characterize", "--station", "virtual-line", "--json"];

it("carries on after kill -9 with the same command, and the budgets can be read back", async () => {
  const cwd = scratch();
  const args = [...LINE, "--board", "fm2113", "--seed", "1", "--only", "vcu,toc", "--repeats", "25"];
  const saved = () => {
    if (!existsSync(join(cwd, "tripbench.db"))) return [];
    const store = openStore(join(cwd, "tripbench.db"));
    const points = store.checkpoints("characterize").flatMap((key) => store.checkpoints(`${key} unit 0 "U1"`));
    store.close();
    return points.map(({ measurement }) => measurement);
  };
  const { child, ended } = start(args, { cwd });
  await vi.waitUntil(() => saved().length > 1, { timeout: 50_000, interval: 20 });
  child.kill("SIGKILL");
  await ended;
  const before = saved();
  expect(before.length).toBeLessThan(50);

  const resumed = await tripbench([...args, "--resume"], { cwd });
  const { lot, units } = resumed.json();
  expect(resumed.stderr).toMatch(
    new RegExp(`U1: 25 °C, starting: ${before.length} of 50 done, about \\d+ (s|min) left`),
  );
  expect([resumed.code, units[0].measurements.length]).toEqual([0, 50]);
  expect(units[0].measurements).toEqual(expect.arrayContaining(before));
  const [results, budget, again] = await Promise.all([
    tripbench(["results", "--lot", lot, "--json"], { cwd }),
    tripbench(["budget", "--lot", lot, "--only", "vcu"], { cwd }),
    tripbench([...args, "--resume"], { cwd }),
  ]);
  expect([results.code, results.json().units]).toEqual([0, units]);
  expect(budget.stdout).toMatch(/U1 VCU: 4\.\d+ V ± .*meter .*Expanded, k = 2/s);
  expect([again.code, again.stdout, again.stderr]).toEqual([2, "", expect.stringContaining("nothing to resume")]);
});

it("follows a part through the chamber, and fails it on its drift alone", async () => {
  const cwd = scratch();
  const part = { serial: "drifts", values: { KU1: 3e-4, KU2: -1.3e-4 } };
  writeFileSync(join(cwd, "parts.json"), JSON.stringify([part]));
  const settings = ["--only", "KU1,KU2", "--temperatures=25℃,85", "--repeats", "1"];
  const { code, json } = await tripbench([...LINE, "--board", "FM05PF", "--parts", "parts.json", ...settings], { cwd });
  const [{ measurements, coefficients }] = json().units;
  expect([code, measurements.length, coefficients.length]).toEqual([1, 18, 6]);
  expect(measurements.filter(({ verdict }) => verdict !== "pass")).toMatchObject([
    { symbol: "VOC1", temperature: 85, verdict: "info" },
    { symbol: "KU2", verdict: "fail" },
  ]);
  for (const each of measurements) {
    const allowed = each.unit === "V" ? 1e-3 : 2e-5;
    expect(Math.abs(each.value - truthOf("FM05PF", part, each)), each.symbol).toBeLessThan(allowed);
  }
});

it("agrees with the datasheet's staircase in a twentieth of its time", async () => {
  const options = { board: "FM2113", parts: soundParts("FM2113", 1), only: ["VCU", "VDR"], repeats: 1 };
  const { record: fast } = await characterize(options);
  const { record: slow } = await characterize({ ...options, method: "datasheet" });
  expect(slow.seconds / fast.seconds).toBeGreaterThan(20);
  for (const [index, { value, uncertainty }] of fast.measurements.entries()) {
    const referee = slow.measurements[index];
    expect(Math.abs(value - referee.value)).toBeLessThan(uncertainty + referee.uncertainty);
  }
});

it("sweeps delays against current within the pulse stage's limits", async () => {
  const [part] = soundParts("FM5059B", 1);
  const options = { board: "FM5059B", kind: "bench", parts: [part], only: ["TEDI", "TSHORT"], repeats: 1 };
  const { record } = await characterize({ ...options, sweeps: true });
  expect(record).toMatchObject({ verdict: "pass", sweeps: Array(2).fill({ against: { unit: "A" } }) });
  const [{ points }] = record.sweeps;
  expect(points).toHaveLength(5);
  expect(points[0].x).toBeGreaterThan(part.values.IIOV);
  for (const { value } of points) expect(value / part.values.TEDI).toBeCloseTo(1, 1);
});

it("refuses an unknown symbol before it makes a store", async () => {
  const cwd = scratch();
  const { code, stderr } = await tripbench([...LINE, "--board", "FM2113", "--only", "VCU,VOC"], { cwd });
  expect([code, stderr]).toEqual([2, expect.stringContaining('no parameter "VOC"')]);
  expect(existsSync(join(cwd, "tripbench.db"))).toBe(false);
});
