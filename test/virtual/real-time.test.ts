import { expect, test, vi } from "vitest";
import { sleep, wallClock } from "../../common/clock.js";
import { runInRealTime } from "../../src/virtual/real-time.js";
import { Simulation } from "../../src/virtual/simulation.js";

test("events run in order, at their own simulated time and never before the wall clock reaches it", async () => {
  const simulation = new Simulation();
  const start = wallClock.now();
  const pace = runInRealTime(simulation);
  const times = [0.03, 0.0004, 0.011];
  const ran = await Promise.all(
    times.map(
      (time) => new Promise((resolve) => simulation.at(time, () => resolve([simulation.now, wallClock.now()]))),
    ),
  );
  pace.stop();
  expect(ran.map(([simulated]) => simulated)).toEqual(times);
  for (const [simulated, wall] of ran) expect(wall - start).toBeGreaterThanOrEqual(simulated);
});

test("an idle simulation is left alone until it is caught up, and a stopped one for good", async () => {
  const simulation = new Simulation();
  const runs = vi.spyOn(simulation, "runUntil");
  const pace = runInRealTime(simulation);
  const start = wallClock.now();
  await sleep(wallClock, 0.08);
  expect(runs.mock.calls.length).toBeLessThan((wallClock.now() - start) / 0.02);
  pace.catchUp();
  expect(simulation.now).toBeGreaterThanOrEqual(0.08);

  const action = vi.fn();
  simulation.after(0, action);
  pace.stop();
  pace.catchUp();
  await sleep(wallClock, 0.01);
  expect(action).not.toHaveBeenCalled();
});
