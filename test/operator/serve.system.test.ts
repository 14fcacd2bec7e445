import { expect, test, vi } from "vitest";
import { sleep } from "../../common/clock.js";
import { openReader } from "../../src/store/reader.js";
import { Simulation } from "../../src/virtual/simulation.js";
import { VirtualClock } from "../../src/virtual/virtual-clock.js";
import { scratch, start, tripbench } from "../support/cli.js";

// On Windows a signal to a child kills it outright.
test.skipIf(process.platform === "win32")(
  "serve prints its address, and SIGTERM stores the unit under test",
  async () => {
    const cwd = scratch();
    const flags = "--station virtual-bench --port 0 --lot L --json".split(" ");
    const env = { ...process.env, TRIPBENCH_TOKEN: "s3cret" };
    const { child, output, ended } = start(["serve", ...flags], { cwd, env });
    await vi.waitUntil(() => output.stdout.endsWith("\n") || child.exitCode !== null, { timeout: 100_000 });
    const { url } = JSON.parse(output.stdout);
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:[1-9]\d*\/$/);
    expect((await fetch(url)).status).toBe(401);
    const headers = { authorization: "Bearer s3cret", "content-type": "application/json" };
    const watching = await fetch(`${url}events`, { headers });
    await fetch(`${url}commands`, { method: "POST", headers, body: '{"do": "scan", "serial": "A"}' });
    child.kill("SIGTERM");
    const { code, stdout, stderr } = await ended;
    expect([code, watching.status, (stdout + stderr).includes("s3cret")]).toEqual([0, 200, false]);
    const reader = await openReader(`${cwd}/tripbench.db`);
    const units = [];
    for await (const unit of reader.units("L")) units.push(unit);
    await reader.close();
    expect(units).toMatchObject([{ serial: "A", verdict: "aborted", reason: "stopped by SIGTERM" }]);
  },
);

test("only a virtual station has a board by default", async () => {
  const { code, stderr } = await tripbench(["serve", "--station", "line.yaml"], { cwd: scratch() });
  expect([code, stderr]).toEqual([2, "tripbench: a station file needs --board\n"]);
});

test("a paced virtual clock does not run ahead of the wall clock", async () => {
  const clock = new VirtualClock(new Simulation());
  clock.pace(10);
  const started = performance.now();
  for (let step = 0; step < 30; step++) await sleep(clock, 0.1);
  expect(clock.now()).toBeCloseTo(3, 9);
  // It may be a tenth of a second early, to make up for late timers.
  expect(performance.now() - started).toBeGreaterThan(180);
});
