import { sleep } from "../../common/clock.js";
import { TripbenchError } from "../../common/errors.js";
import { formatQuantity } from "../../common/units.js";
import { type Dac, RELAY_SETTLING, type Relay } from "../../instruments/fixture/wiring.js";
import { errorBound } from "../../instruments/roles.js";
import { TAPS } from "./dac-stage.js";
import { METER_CELLS, type MeterReading, type Request, readAmps, readVolts, voltsUpTo } from "./meter-bus.js";
import { CELLS, type Correction, nominalFor, type Rig, type StageLevels, UNCORRECTED } from "./rig.js";
import type { SupplyChannel } from "./supply-channel.js";
import { SupplyStage } from "./supply-stage.js";

/** A source that the DMM can read with no board connected. */
interface Calibrated {
  name: string;
  points: number[];
  /** How far off it may be before calibration. More is a wiring fault. */
  worst: number;
  /** Sets it through its present correction, and gives the level that this should make. */
  read(level: number): Promise<MeterReading & { expected: number }>;
}

const CELL_POINTS = [1.5, 2.3, 3.1, 3.8, 4.6];
const REST = 3.5;
const CELL_LIMIT = 5.5;
const LEAKAGE: Request = { quantity: "current", upTo: 9e-6, cycles: 10 };

function dacSource(
  rig: Rig,
  dac: Dac,
  node: Relay,
  points: number[],
  options: { base?: number; drive?: Relay } = {},
): Calibrated {
  const { base = 0, drive } = options;
  const below = TAPS[TAPS.indexOf(dac as "tap1") - 1];
  const nominal = (each: Dac, level: number) => nominalFor(rig.calibration.corrections[each] ?? UNCORRECTED, level);
  return {
    name: dac,
    points: points.map((point) => point + base),
    worst: 0.1,
    async read(level) {
      await rig.fixture.apply({
        dacs: { [dac]: nominal(dac, level), ...(below && { [below]: nominal(below, base) }) },
      });
      const { value, bound } = await readVolts(
        rig,
        drive ? [node, drive] : [node],
        voltsUpTo(Math.abs(level - base) * 1.1),
      );
      return { value: value + base, bound, expected: level };
    },
  };
}

function supplySource(rig: Rig, channel: SupplyChannel, points: number[], nodes: Relay[], switches = {}): Calibrated {
  return {
    name: channel.name,
    points,
    worst: 0.02 + 2 * channel.ratio * errorBound(channel.source.spec.accuracy, Math.max(...points) / channel.ratio),
    async read(level) {
      await channel.set(level);
      await channel.settled();
      await rig.fixture.apply({ switches: { cell: false, sense: false, ...switches } });
      return { ...(await readVolts(rig, nodes, voltsUpTo(level * 1.1))), expected: channel.snap(level) };
    },
  };
}

function sourcesOf(rig: Rig, cells: number): Calibrated[] {
  const pack = dacSource(rig, "pack", "meterPack", [-1.3, -0.2, 0.2, 1.3], { drive: "packDrive" });
  const meterCell = (index: number) => METER_CELLS[index] as Relay;
  if (!(rig.stage instanceof SupplyStage)) {
    const taps = TAPS.slice(0, cells).map((tap, index) =>
      dacSource(rig, tap, meterCell(index), CELL_POINTS, { base: index * REST }),
    );
    return [
      ...taps,
      dacSource(rig, "sense", "meterSense", [-0.9, -0.08, 0.08, 0.4, 0.9], { drive: "senseDrive" }),
      pack,
    ];
  }
  const { cells: own, spare, sense } = rig.stage.channels;
  const senseTop = Math.min(1.6, rig.stage.senseReach);
  return [
    ...own.map((channel, index) => supplySource(rig, channel, CELL_POINTS, [meterCell(index)])),
    supplySource(rig, spare, CELL_POINTS, ["meterCell1", "step1"], { cell: true }),
    ...(sense
      ? [
          supplySource(rig, sense, [0.03, 0.09, 0.2, senseTop / 2, senseTop], ["meterSense", "senseDrive"], {
            sense: true,
          }),
        ]
      : []),
    pack,
  ];
}

/** Least squares, with the worst residual standing for the source's curvature between the points. */
function fit(points: (MeterReading & { expected: number })[]): Correction {
  const mean = (of: (point: (typeof points)[number]) => number) =>
    points.reduce((sum, point) => sum + of(point), 0) / points.length;
  const [x, y] = [mean(({ expected }) => expected), mean(({ value }) => value)];
  const gain =
    mean(({ expected, value }) => (expected - x) * (value - y)) / mean(({ expected }) => (expected - x) ** 2);
  const offset = y - gain * x;
  const residual = Math.max(...points.map(({ expected, value }) => Math.abs(value - gain * expected - offset)));
  return { gain, offset, uncertainty: Math.max(...points.map(({ bound }) => bound)) + 2 * residual + 5e-5 };
}

async function withSources(rig: Rig, signal: AbortSignal | undefined, job: () => Promise<void>): Promise<void> {
  rig.relays.begin(signal);
  try {
    await rig.stage.start(CELL_LIMIT);
    await job();
  } finally {
    await powerDown(rig);
  }
}

/** Opens every relay, then turns the sources off. Each is tried whatever happens to the other. */
export async function powerDown(rig: Rig): Promise<void> {
  const opened = rig.fixture.reset().then(() => sleep(rig.clock, RELAY_SETTLING));
  const failed = (await Promise.allSettled([opened, rig.stage.stop()])).find((each) => each.status === "rejected");
  if (failed) throw failed.reason;
}

async function readWithin(source: Calibrated, level: number, allowed: number, advice: string) {
  const reading = await source.read(level);
  if (Math.abs(reading.value - reading.expected) <= allowed + reading.bound) return reading;
  const [read, set] = [reading.value, reading.expected].map((volts) => formatQuantity(volts, "V", 5));
  throw new TripbenchError("station", `source ${source.name} reads ${read} when set to ${set}; ${advice}`);
}

/** Measures a site's sources, leakage and clock into `rig.calibration`. The board is not connected. */
export function calibrate(rig: Rig, cells: number, signal?: AbortSignal): Promise<void> {
  const { calibration, clock, fixture } = rig;
  calibration.corrections = {};
  return withSources(rig, signal, async () => {
    const timeNow = async () => ({ fixture: (await fixture.levels()).time, host: clock.now() });
    const begun = await timeNow();
    const idle = await leakageAt(rig, cells, 0);
    for (const source of sourcesOf(rig, cells)) {
      const readings = [];
      for (const point of source.points)
        readings.push(await readWithin(source, point, source.worst, "check its wiring with `tripbench doctor`"));
      calibration.corrections[source.name] = fit(readings);
    }
    const loaded = await leakageAt(rig, cells, REST);
    const siemens = (loaded.value - idle.value) / (cells * REST);
    // Leakage moves with humidity and dirt, so a tenth of it is not trusted.
    calibration.leakage = { siemens, amps: idle.value, uncertainty: loaded.bound + Math.abs(loaded.value) / 10 };
    const ended = await timeNow();
    const seconds = ended.host - begun.host;
    calibration.corrections.clock = {
      gain: seconds / (ended.fixture - begun.fixture),
      offset: 0,
      uncertainty: LINK_JITTER / seconds,
    };
  });
}

const LINK_JITTER = 4e-3;

async function leakageAt(rig: Rig, cells: number, volts: number): Promise<MeterReading> {
  const levels = Object.fromEntries(CELLS.slice(0, cells).map((cell) => [cell, volts])) as StageLevels;
  await rig.fixture.apply({ switches: { cell: false, sense: false } });
  if (rig.stage.slew) await rig.stage.slew(levels);
  else await rig.fixture.apply((await rig.stage.prepare(levels, levels)).change);
  await rig.relays.set({ ground: true });
  await sleep(rig.clock, 0.1);
  const reading = await readAmps(rig, LEAKAGE, 0.05);
  await rig.relays.set({ ground: false });
  return reading;
}

/** Whether a stored calibration has every source that this site now needs. */
export function isCalibrated(rig: Rig, cells: number): boolean {
  return sourcesOf(rig, cells).every(({ name }) => name in rig.calibration.corrections);
}

/** Reads each source once, so that a stale calibration cannot shift every threshold unseen. */
export function checkCalibration(rig: Rig, cells: number, signal?: AbortSignal): Promise<void> {
  return withSources(rig, signal, async () => {
    for (const source of sourcesOf(rig, cells)) {
      const allowed = (rig.calibration.corrections[source.name]?.uncertainty ?? 0) + 4e-4;
      await readWithin(
        source,
        source.points.at(-2) ?? 0,
        allowed,
        "calibrate again with `tripbench doctor --calibrate`",
      );
    }
  });
}
