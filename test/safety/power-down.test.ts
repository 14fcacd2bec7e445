import { describe, expect, onTestFinished, test } from "vitest";
import { sleep } from "../../common/clock.js";
import { TripbenchError } from "../../common/errors.js";
import { silentLogger } from "../../common/log.js";
import { openInstrument } from "../../instruments/open.js";
import { readVolts, voltsUpTo } from "../../procedures/bench/meter-bus.js";
import { openVirtualRun } from "../support/virtual-run.js";

/** Runs `job` on a powered FM2113, and gives the unit with the seconds from `job`'s start until the board was off. */
async function whilePowered(kind, job, options = {}) {
  const times = { start: 0, off: 0 };
  const stop = new AbortController();
  const onEnergized = () => {
    times.off = opened.virtual.clock.now();
  };
  const method =
    () =>
    async ({ withPart }) => ({
      ...{ measurements: [], sweeps: [], partErrors: [] },
      ...(await withPart(opened.run.board, ({ bench }) => {
        times.start = opened.virtual.clock.now();
        return job({ ...opened.virtual, bench, stop });
      })),
    });
  const purpose = { command: "screen", method };
  const opened = await openVirtualRun({ board: "FM2113", kind, station: { onEnergized }, purpose, ...options });
  onTestFinished(opened.close);
  const unit = await opened.test("U", stop.signal);
  const { clock, sites } = opened.virtual;
  expect(sites[0]).toMatchObject({ energized: false, overstress: [] });
  expect(opened.run.store.seen("U")).toMatchObject([{ verdict: unit.verdict }]);
  return { ...opened, unit, off: times.off - times.start, stored: clock.now() - times.start };
}

const idle = (bench) => bench.watcher.wait(20);
const slowReading = (bench) => readVolts(bench.rig, ["meterCell1"], voltsUpTo(5, 100));

describe("the board is off within 0.5 s, and the unit is an error", () => {
  test.each([
    ["line", "the idle DMM falls silent", ({ cables }) => cables.dmm.silence(), /^dmm: no reply/],
    ["line", "the supply falls silent", ({ cables }) => cables.supply.silence(), /^supply: no reply/],
    ["bench", "a supply falls silent", ({ cables }) => cables.supply1.silence(), /^supply1: no reply/],
    ["bench", "a supply's link closes", ({ cables }) => cables.supply1.unplug(), /^supply1: /],
    ["line", "the fixture falls silent", ({ sites }) => sites[0].cable.silence(), /^fixture: .*stopped answering/],
    ["line", "the fixture's link closes", ({ sites }) => sites[0].cable.unplug(), /^fixture: the link closed/],
    ["line", "the fixture restarts", ({ sites }) => sites[0].resetMcu(), /^fixture: .*restarted/],
  ])("on a %s when %s", async (kind, _what, strike, reason) => {
    const { unit, off, stored } = await whilePowered(kind, (station) => {
      strike(station);
      return idle(station.bench);
    });
    expect(unit).toMatchObject({ verdict: "error", reason: expect.stringMatching(reason) });
    expect(off).toBeLessThan(0.5);
    expect(stored).toBeLessThan(2.5);
  });

  test("when a test throws", async () => {
    const { unit, off } = await whilePowered("line", () => Promise.reject(new RangeError("a bug")));
    expect(unit).toMatchObject({ verdict: "error", reason: "a bug" });
    expect(off).toBeLessThan(0.05);
  });

  test("when the guard refuses a setpoint", async () => {
    const { unit } = await whilePowered("line", ({ bench }) => bench.set({ cell1: 10.1 }));
    expect(unit).toMatchObject({ verdict: "error", reason: expect.stringMatching(/absolute maximum of 10.00 V/) });
  });

  test("when somebody switches the line's supply off", async () => {
    const { unit, off } = await whilePowered("line", async ({ bench, clock, dial, file }) => {
      const panel = await openInstrument({ clock, dial, log: silentLogger }, { name: "", ...file.instruments.supply });
      await panel.sources[1].output(false);
      await idle(bench);
    });
    expect(unit).toMatchObject({ verdict: "error", reason: expect.stringMatching(/off or unregulated/) });
    expect(off).toBeLessThan(0.5);
  });
});

test("a four-second reading is neither a lost DMM nor a lost host", async () => {
  const { unit, off } = await whilePowered("line", ({ bench }) => slowReading(bench));
  expect(unit.verdict).toBe("pass");
  expect(off).toBeGreaterThan(4);
});

test("an abort during that reading does not wait for it", async () => {
  const { unit, off } = await whilePowered("line", ({ bench, clock, stop }) => {
    clock.after(0.1, () => stop.abort(new TripbenchError("aborted", "stopped by Ctrl-C")));
    return slowReading(bench);
  });
  expect(unit).toMatchObject({ verdict: "aborted", reason: "stopped by Ctrl-C" });
  expect(off).toBeLessThan(0.15);
});

test("`patience` lets a slow instrument be that late, and no later", async () => {
  const edit = (file) => ({
    ...file,
    instruments: { ...file.instruments, dmm: { ...file.instruments.dmm, patience: 1 } },
  });
  const silence = ({ cables, bench }) => {
    cables.dmm.silence();
    return idle(bench);
  };
  const { off } = await whilePowered("line", silence, { edit });
  expect(off).toBeGreaterThan(1);
  expect(off).toBeLessThan(1.25);
});

test("a station whose supply has gone closes in seconds, and says what may still be on", async () => {
  const { run, virtual } = await whilePowered("bench", async ({ cables, bench }) => {
    cables.supply1.silence();
    await idle(bench);
  });
  const before = virtual.clock.now();
  expect(await run.station.close()).toEqual([1, 2, 3].map((n) => expect.stringMatching(`output ${n} may still be on`)));
  expect(virtual.clock.now() - before).toBeLessThan(3);
});

test("a site is usable again once a lost instrument is back", async () => {
  const { test: screen, virtual, close } = await openVirtualRun({ board: "FM2113", station: { seed: undefined } });
  onTestFinished(close);
  virtual.cables.dmm.silence();
  expect((await screen()).verdict).toBe("error");
  virtual.cables.dmm.mend();
  await sleep(virtual.clock, 5);
  expect((await screen()).verdict).toBe("pass");
});
