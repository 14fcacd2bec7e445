import type { Dac, Relay } from "../../instruments/fixture/wiring.js";
import { errorBound } from "../../instruments/roles.js";
import { TAPS } from "./dac-stage.js";
import { METER_CELLS, type MeterReading, readVolts, voltsUpTo } from "./meter-bus.js";
import { nominalFor, type Rig, UNCORRECTED } from "./rig.js";
import type { SupplyChannel } from "./supply-channel.js";
import { SupplyStage } from "./supply-stage.js";

/** A source that the DMM can read with no board connected. */
export interface Calibrated {
  name: string;
  points: number[];
  /** How far off it may be before calibration. More is a wiring fault. */
  worst: number;
  /** The volts that the DMM sees at a level. */
  across(level: number): number;
  /** Sets it through its present correction, and gives the level that this should make. */
  read(level: number, upTo?: number): Promise<MeterReading & { expected: number }>;
}

const CELL_POINTS = [1.5, 2.3, 3.1, 3.8, 4.6];
export const REST = 3.5;
/** A range must leave room for a source that is not yet corrected. */
export const HEADROOM = 1.1;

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
    across: (level) => Math.abs(level - base),
    async read(level, upTo) {
      await rig.fixture.apply({
        dacs: { [dac]: nominal(dac, level), ...(below && { [below]: nominal(below, base) }) },
      });
      const { value, bound } = await readVolts(
        rig,
        drive ? [node, drive] : [node],
        voltsUpTo(upTo ?? this.across(level) * HEADROOM),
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
    across: (level) => level,
    async read(level, upTo) {
      await channel.set(level);
      await channel.settled();
      await rig.fixture.apply({ switches: { cell: false, sense: false, ...switches } });
      return { ...(await readVolts(rig, nodes, voltsUpTo(upTo ?? level * HEADROOM))), expected: channel.snap(level) };
    },
  };
}

export function sourcesOf(rig: Rig, cells: number): Calibrated[] {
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
